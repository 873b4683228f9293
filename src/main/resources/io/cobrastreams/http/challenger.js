// Compares the challenger with the champion.

import { ratioRange } from "./charts.js";
import { byId, count, el, fill, number, percent } from "./text.js";

// As the alerts have them: a difference counts from 2% and two standard errors, on 30 labels.
const TOLERANCE = 0.02;
const FEWEST_LABELS = 30;

/** The measure has a name, and turns a mean loss into the error that the page shows. */
export function showChallenger({ challenger, serving, name }, measure) {
  const card = byId("challenger");
  card.hidden = !challenger || !serving;
  if (card.hidden) return;
  const { version, mode, share, labels, lossRatio, standardError } = challenger;
  const [ours, theirs] = [`v${version}`, `v${serving}`];
  const role = mode === "canary" ? `answers ${percent(share)} of the keys as a canary` : "scores every record as a shadow";
  const heading = [el("h2", `Challenger ${ours} against champion ${theirs}`), el("p.note", `${ours} ${role}.`)];
  if (lossRatio === null) return fill("challenger", ...heading, el("p", "The two have met no true values yet."));

  const margin = Math.max(TOLERANCE, 2 * standardError);
  const clear = labels >= FEWEST_LABELS && Math.abs(lossRatio - 1) > margin;
  const [style, verdict] = !clear ? ["", "No clear difference so far"]
    : lossRatio < 1 ? ["good", `${ours} is clearly better`] : ["bad", `${ours} is clearly worse`];
  const [low, ratio, high] = [-2, 0, 2].map((errors) => measure.shown(Math.max(0, +lossRatio + errors * standardError)));
  const command = `cobra models promote ${lossRatio < 1 ? version : serving}${name === "cobra" ? "" : ` --name ${name}`}`;
  fill("challenger", ...heading, el("div.split",
    el("div",
      el(`p.figure.${style}`, verdict),
      el("p", `Its ${measure.name} is ${number(ratio)}× the champion's, on the same ${count(labels)} true values;`
        + " lower is better."),
      clear && el("p.note", lossRatio < 1 ? "To serve it: " : "To end it: ", el("code", command))),
    Number.isFinite(high) && el("div",
      ratioRange({
        title: "The challenger's error over the champion's",
        width: Math.min(440, card.clientWidth > 780 ? card.clientWidth / 2 - 40 : card.clientWidth - 36),
        ratio, low, high, ends: [`${ours} is better`, `${theirs} is better`],
      }),
      el("p.note", `Within two standard errors: ${number(low)}× to ${number(high)}×.`))));
}
