// Draws each panel from the server's status and the serving model, which may be null.

import { showChallenger } from "./challenger.js";
import { lineChart, pairedBars } from "./charts.js";
import { bar, byId, count, el, empty, fill, key, number, percent, span, table } from "./text.js";

const ROWS_SHOWN = 8;
const LARGE_LAG = 10000;
// The calibration chart spans at least this share of the error, so that noise looks flat.
const LEAST_SPAN = 0.2;
const OLD_FIGURES_MILLIS = 3600000;

const STATES = {
  CREATED: "waiting",
  REBALANCING: "rebalancing",
  PENDING_SHUTDOWN: "stopping",
  NOT_RUNNING: "stopped",
  PENDING_ERROR: "failing",
  ERROR: "failed",
};

// A fit tells its mean squared error, whose root is shown, or its log loss.
const OF_NUMBERS = { name: "RMSE", shown: Math.sqrt };
const OF_CLASSES = { name: "log loss", shown: (loss) => loss };
let measure = OF_NUMBERS;

export function draw(status, model) {
  const main = document.querySelector("main");
  main.hidden = false;
  main.classList.toggle("no-model", !model);
  byId("waiting").hidden = !!model;
  measure = model?.classes.length ? OF_CLASSES : OF_NUMBERS;
  for (const place of document.querySelectorAll("[data-measure]")) place.textContent = measure.name;
  heading(status, model);
  tiles(status, model);
  throughput(status.scoring.rates);
  letters(status);
  showChallenger(status, measure);
  if (!model) return waiting(status);
  liveNote(status.feedback);
  liveError(status, model);
  machines(model, status.feedback.latest);
  calibration(model.fit.calibration);
  drift(status.drift);
  history(status);
}

const scoreOf = (status, version) => status.feedback.scores.find((score) => score.model === version)?.latest;
const hasRole = (status, name) => status.roles.some((role) => role.name === name);
const before = (millis) => (millis < 500 ? "now" : `${span(millis)} ago`);

function heading(status, model) {
  document.title = `${status.name} · cobra-streams`;
  fill("name", status.name);
  fill("purpose", model ? `Predicts ${model.label} for the records on ${status.topics.features}` : "");
  fill("roles", ...status.roles.map(({ name, state, stalled }) => {
    if (stalled) return el("li.warn", `${name}: stalled`);
    if (state === "RUNNING") return el("li.good", name);
    return el("li.warn", `${name}: ${STATES[state]}`);
  }));
  fill("concerns",
    status.outage && el("p.banner.outage", status.outage),
    ...status.concerns.map((concern) => el("p.banner", concern)));
}

export function showUnknownRoles(status) {
  fill("roles", ...(status?.roles ?? []).map(({ name }) => el("li.note", `${name}: unknown`)));
}

function waiting(status) {
  const { rows, rowsNeeded, fit } = status.training;
  const [value, max] = fit.step ? [fit.done, fit.total] : [rows, rowsNeeded];
  const progress = Object.assign(el("progress"), { max, value });
  const send = `cobra send training FILE${status.name === "cobra" ? "" : ` --name ${status.name}`}`;
  let news = `This instance does not train. It waits for a model on ${status.topics.models}.`;
  if (fit.step) news = `Fitting the first one on ${count(rows)} rows.`;
  else if (rows >= rowsNeeded) news = `${count(rows)} rows have come. A fit starts when they pause.`;
  else if (hasRole(status, "training")) {
    news = `${status.topics.training} has given ${count(rows)} rows so far, and a fit needs ${rowsNeeded}.`;
  }
  fill("waiting",
    el("h2", "No model yet"),
    el("p", news),
    hasRole(status, "training") && progress,
    !fit.step && el("p", el("code", send)),
    el("p.note", `Records on ${status.topics.features} wait there, and are scored once there is a model.`));
}

function tiles(status, model) {
  const tile = (title, figure, note, style = "") =>
    el("div.card", el("p.note", title), el(`p.figure.${style}`, figure), el("p.note", note));
  const { scoring, training, feedback: { latest, againstNaive, coversTooFew } } = status;
  const against = (title, ratio, rival, worse) => (rival
    ? tile(title, `${number(ratio, ratio < 1 ? 2 : 3)}×`,
      `the ${measure.name} of ${rival}; lower is better`, worse ? "bad" : "")
    : tile(title, "–", "needs more true values"));
  const againstMachine = (title, scale) => {
    const best = latest?.againstMachines.find((each) => each.scale === scale);
    return against(title, best?.ratio, best?.machine, best?.clearlyWorse);
  };
  const lastSeconds = scoring.rates.slice(-5);
  const rate = lastSeconds.reduce((sum, each) => sum + each, 0) / (lastSeconds.length || 1);
  const entry = status.history.find((each) => each.version === status.serving);
  const alone = scoring.withoutNeighbors / scoring.sampled;
  const age = entry ? `${entry.pinned ? "pinned, " : ""}${span(status.now - entry.publishedAt)} old` : "";
  const delay = (millis) => (millis < 10000 ? `${count(millis)} ms` : span(millis));
  const ofClasses = (score) => [
    tile("Accuracy", percent(score?.accuracy), score ? `${percent(score.baseAccuracy)} for a guess` : "needs true values"),
    tile("AUC", number(score?.auc), "0.5 for a guess"),
    tile("Average precision", number(score?.averagePrecision),
      score ? `the base rate is ${number(score.baseRate)}` : "needs true values"),
  ];
  fill("tiles",
    model && tile("Serving model", `v${model.version}`, training.fit.step ? `${age}; refitting` : age),
    model && tile(`Live ${measure.name}`, number(latest?.error), `${number(measure.shown(model.fit.error))} in validation`),
    model && against("Against naive", againstNaive?.ratio, againstNaive?.forecast, againstNaive?.ratio >= 1),
    model && againstMachine("Against best machine", "PLAIN"),
    // Without entities, the second scale is of interest only when it warns.
    ((measure === OF_NUMBERS && model?.delayMillis >= 0) || latest?.againstMachines[1]?.clearlyWorse)
      && againstMachine("On entities' own scales", "OWN"),
    ...(measure === OF_CLASSES ? ofClasses(latest?.classes) : []),
    model && tile(measure === OF_CLASSES ? "Among the candidates" : "In the interval",
      percent(latest?.coverage), `the aim is ${percent(model.coverage)}`, coversTooFew ? "bad" : ""),
    model && tile("No neighbors", percent(alone), "of recent records", alone > 0.2 ? "warn" : ""),
    tile("Records a second", number(rate, rate < 10 ? 2 : 1), `${count(scoring.scored)} scored`),
    scoring.sampled
      ? tile("Median latency", delay(scoring.medianMillis), `99% within ${delay(scoring.p99Millis)}`)
      : tile("Median latency", "–", "no records yet"),
    tile("Lag", ...lag(status.roles)),
    hasRole(status, "training")
      ? tile("Training sample", count(training.rows), "rows")
      : tile("Training sample", "–", "this instance does not train"),
    tile("Dead letters", count(status.deadLetterCount), "since this start", status.deadLetterCount ? "warn" : ""));
}

/** Returns the figure, note and style of the lag. Only a role that reads knows its own. */
function lag(roles) {
  if (roles.some((role) => role.stalled)) return ["unknown", "while the roles are stalled", "warn"];
  const furthest = [...roles].sort((a, b) => b.lag - a.lag)[0];
  if (furthest?.lag) {
    return [count(furthest.lag), `records wait for ${furthest.name}`, furthest.lag > LARGE_LAG ? "warn" : ""];
  }
  const idle = roles.find((role) => role.state !== "RUNNING");
  return idle ? ["unknown", `while ${idle.name} is ${STATES[idle.state]}`] : ["0", "no records wait"];
}

function liveNote({ latest, ageMillis }) {
  fill("live-note",
    latest && `Live figures pool all versions, on the latest ${count(latest.labels)} true values. `,
    latest && el(`span.${ageMillis > OLD_FIGURES_MILLIS ? "warn" : ""}`, `The last one came ${span(ageMillis)} ago.`));
}

function throughput(rates) {
  fill("throughput", lineChart({
    title: "Records a second, over time",
    width: byId("throughput").clientWidth,
    curves: [{ style: "filled", points: rates.map((rate, i) => [i + 1 - rates.length, rate]) }],
    x: [-Math.max(30, rates.length - 1), 0],
    y: [0, Math.max(1, ...rates)],
    xLabel: (seconds) => before(-1000 * seconds),
  }));
}

function liveError(status, model) {
  const { points, received, joined, unmatched, tooLarge, againstNaive } = status.feedback;
  if (!hasRole(status, "feedback")) {
    return fill("live", empty(`Run with --feedback, and send true values to ${status.topics.labels}.`));
  }
  const validation = measure.shown(model.fit.error);
  const curve = points.map((point) => [point.time - status.now, point.error]);
  const naive = points
    .map((point) => [point.time - status.now, point.naive[againstNaive?.forecast]])
    .filter(([, error]) => error !== undefined);
  fill("live",
    curve.length ? lineChart({
      title: `Live ${measure.name}, over time`,
      width: byId("live").clientWidth,
      curves: [{ style: "other", points: naive }, { points: curve }],
      x: [Math.min(-30000, curve[0][0]), 0],
      y: [0, Math.max(validation, ...[...curve, ...naive].map(([, error]) => error))],
      xLabel: (millis) => before(-millis),
      guide: validation,
      dot: curve.at(-1),
    }) : empty(`The chart starts after 20 true values on ${status.topics.labels}.`),
    naive.length > 0 && el("p.note.legend", key("live", "COBRA"), key("", againstNaive.forecast)),
    el("p.note", `${count(received)} labels: ${count(joined)} joined, ${count(unmatched)} unmatched.`,
      tooLarge > 0 && el("span.warn", ` Records too large to join: ${count(tooLarge)}.`)));
}

function machines(model, score) {
  const live = new Map(Object.entries(score?.machines ?? {}));
  const rows = [
    [el("span.lead", "COBRA"), measure.shown(model.fit.error), score?.error],
    ...model.fit.machines
      .map(({ name, error }) => [name, measure.shown(error), live.get(name)])
      .sort((a, b) => a[1] - b[1]),
    ...Object.entries(score?.naive ?? {})
      .filter(([name]) => !live.has(name))
      .map(([name, error]) => [name, undefined, error]),
  ];
  const longest = Math.max(...rows.flatMap(([, validation, now]) => [validation ?? 0, now ?? 0]));
  const sized = (style, value) => value !== undefined && bar(style, value / longest);
  fill("machines",
    table([["Machine", "word"], ["", "stretch"], [key("", "Validation"), "number"], [key("live", "Live"), "number"]],
      rows.map(([name, validation, now]) =>
        [name, el("div", sized("", validation), sized("live", now)), number(validation), number(now)])),
    ...Object.entries(model.fit.failedMachines).map(([name, why]) => el("p.note.warn", `${name} failed: ${why}`)));
}

function calibration({ epsilon, quorum, epsilons, risks }) {
  const what = measure === OF_CLASSES ? "the reach of a neighborhood" : "one curve for each quorum";
  fill("calibration-note", `The ${measure.name} by ε, ${what}. Chosen: ε = ${number(epsilon)}, quorum ${quorum}.`);
  const curves = risks.map((curve, q) => ({
    style: q + 1 === quorum ? "" : "other",
    points: curve
      .map((risk, i) => [Math.log10(epsilons[i]), measure.shown(risk)])
      .filter((point) => point.every(Number.isFinite)),
  }));
  const chosen = curves[quorum - 1]?.points ?? [];
  if (chosen.length < 2) return fill("calibration", empty("Epsilon is fixed, so there are no curves."));
  const away = ([x]) => Math.abs(x - Math.log10(epsilon));
  const errors = curves.flatMap((curve) => curve.points.map(([, error]) => error));
  const least = errors.reduce((a, b) => Math.min(a, b));
  const most = errors.reduce((a, b) => Math.max(a, b));
  const dot = chosen.reduce((a, b) => (away(b) < away(a) ? b : a));
  fill("calibration", lineChart({
    title: "Calibration curves",
    width: byId("calibration").clientWidth,
    curves: curves.sort((a, b) => b.style.length - a.style.length),
    x: [chosen[0][0], chosen.at(-1)[0]],
    y: [(1 - LEAST_SPAN / 2) * least, Math.max(dot[1], (1 + LEAST_SPAN / 2) * least, Math.min(most, 2 * least))],
    xLabel: (power) => `ε = ${number(10 ** power, 2)}`,
    dot,
  }), most < 1.03 * least && el("p.note", "All choices are within 3% of the best, so this one hardly matters."));
}

function drift(features) {
  if (!features.length) return fill("drift", empty("Drift shows once 100 records have been scored."));
  const verdict = (shift) => (shift > 0.25 ? ["bad", "large"] : shift > 0.1 ? ["warn", "some"] : ["note", "stable"]);
  fill("drift", table(
    [["Feature"], [el("span", key("", "Training"), " ", key("live", "Recent"))], ["Shift", "number"], ["", "number.extra"]],
    features.slice(0, ROWS_SHOWN).map(({ feature, trained, live, shift }) => {
      const [style, word] = verdict(shift);
      return [feature, pairedBars(trained, live), el(`span.${style}`, shift.toFixed(2)), el(`span.${style}`, word)];
    })));
}

function history(status) {
  const state = (entry) => {
    if (entry.version === status.serving) return el("span.good.lead", entry.pinned ? "pinned" : "serving");
    if (entry.version === status.challenger?.version) return el("span.lead", status.challenger.mode);
    if (entry.onTrial) return el("span.note", "on trial");
    return entry.promoted ? el("span.note", "standby") : el("span.warn", "held back");
  };
  const shown = status.history.slice().reverse()
    .filter((entry, i) => i < ROWS_SHOWN || [status.serving, status.challenger?.version].includes(entry.version));
  const newest = shown[0];
  const numbers = [["Age", "number"], ["Rows", "number.extra"], ["Validation", "number"], ["Live", "number"]];
  fill("history",
    table([["Version", "word"], ["", "word"], ...numbers], shown.map((entry) => [
      `v${entry.version}`,
      Object.assign(state(entry), { title: entry.verdict }),
      span(status.now - entry.publishedAt),
      count(entry.rows),
      number(measure.shown(entry.error)),
      number(scoreOf(status, entry.version)?.error),
    ])),
    newest && el("p.note", `v${newest.version}: ${newest.verdict}`));
}

function letters({ deadLetters }) {
  if (!deadLetters.length) return fill("letters", empty("No record has been refused."));
  fill("letters", ...deadLetters.map((letter) => el("div.letter",
    el("p", letter.message),
    el("p", el("code", letter.payload)),
    el("p.note", `${letter.cause} · ${letter.topic}, partition ${letter.partition}, offset ${letter.offset}`
      + ` · ${new Date(letter.time).toLocaleString()}`))));
}
