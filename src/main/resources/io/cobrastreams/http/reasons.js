// Draws why: the columns by importance, and one prediction's contributions and closest rows.

import { bar, el, empty, fill, firstAndRest, number, table } from "./text.js";

const COLUMNS_SHOWN = 10;

export function showImportance({ importance }) {
  if (!importance.length) return fill("importance", empty("This model is from a release that did not measure it."));
  const rows = firstAndRest(importance.map(({ column, share }) => [column, share]), COLUMNS_SHOWN);
  const largest = Math.max(...rows.map(([, share]) => share));
  fill("importance", table([["Column"], ["", "stretch"], ["Share", "number"]],
    rows.map(([name, share]) => [name, bar("live", share / largest), `${(100 * share).toFixed(1)}%`])));
}

export function contributions(answer, shown = COLUMNS_SHOWN) {
  // A script's objects put names that are integers first, whatever order the server sent.
  const rows = firstAndRest(
    Object.entries(answer.contributions).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])), shown);
  const largest = Math.max(...rows.map(([, value]) => Math.abs(value)));
  const sides = (value) => el("div.sides",
    el("div", value < 0 && bar("down", -value / largest)), el("div", value > 0 && bar("live", value / largest)));
  const total = answer.prediction ?? answer.probabilities[answer.class];
  return table([["What drove it"], ["", "stretch"], ["Contribution", "number"]], [
    [el("span.note", "Baseline"), "", number(answer.baseline, 4)],
    ...rows.map(([name, value]) => [name, sides(value), (value > 0 ? "+" : "") + number(value)]),
    [el("span.lead", answer.class ? `Probability of ${answer.class}` : "Prediction"), "", number(total, 4)],
  ]);
}

export function trainingRow({ key, features }) {
  if (!features) return key ?? "–";
  const cells = Object.entries(features).map(([name, value]) => `${name} ${value}`);
  return el("details", el("summary", key ?? "features"), el("p.note", cells.join(" · ")));
}
