// Draws one entity: its true values, predictions and forecast over time, and what drove the newest.

import { lineChart } from "./charts.js";
import { contributions } from "./reasons.js";
import { count, el, key, number, percent, table } from "./text.js";

const PIXELS_OF_A_POINT = 6;
const DRIVERS_SHOWN = 5;
const DAY_MILLIS = 86400000;

/** Reads a time as its own clock shows it, whatever the browser's zone. */
const clock = (time) => Date.parse(time.includes("T") ? time.replace(/[+-][\d:]+$/, "Z") : time);

/** Returns a function that spells times as exactly as these need. */
function speller(times) {
  const length = times.every((time) => time % DAY_MILLIS === 0) ? 10 : times.every((time) => time % 60000 === 0) ? 16 : 19;
  return (time) => new Date(time).toISOString().slice(0, length).replace("T", " ");
}

/** Returns the view's elements. The forecast is false without a horizon, or may have a failure. */
export function entityView(view, forecast, model, width) {
  const timed = (each) => ({ ...each, time: clock(each.time) });
  const points = view.points.slice(-Math.max(30, Math.floor(width / PIXELS_OF_A_POINT))).map(timed);
  const steps = forecast.steps?.map(timed) ?? [];
  const spell = speller([...points, ...steps].map(({ time }) => time));
  const fitted = clock(view.fittedUpTo);
  const divided = fitted >= points[0].time && fitted < points.at(-1).time;
  const learned = divided ? " It may have learned from the rows up to the dashed line."
    : fitted >= points[0].time ? " It may have learned from these rows." : "";
  const interval = `with its ${percent(model.coverage)} interval`;
  return [
    el("h2", view.entity.shown),
    standing(view),
    chart(view, points, steps, { width, spell, divider: divided ? fitted : undefined }),
    el("p.note.legend",
      key("dots", view.ofClass ? `1 if it was ${view.ofClass}` : `True ${model.label}`),
      key("live", view.ofClass ? `Probability of ${view.ofClass}` : `Predicted, ${interval}`),
      steps.length > 0 && key("ahead", "Forecast")),
    el("p.note", `Each row as v${view.model} predicts it from the true values before it.${learned}`),
    el("div.split",
      forecast && el("div.steps", ...forecastTable(forecast, steps, spell)),
      view.newest.contributions && el("div.drivers",
        el("p", el("span.lead", "The newest prediction"), `, for ${spell(points.at(-1).time)}`),
        contributions(view.newest, DRIVERS_SHOWN))),
  ];
}

function standing({ ofClass, error: { rows, error, naive, naiveError } }) {
  const verdict = error > naiveError ? "Worse than" : error < naiveError ? "Better than" : "As good as";
  return el(`p.${error > naiveError ? "bad" : ""}`,
    `${verdict} the naive forecast (${naive}): the ${ofClass ? "log loss" : "RMSE"} is ${number(error)},`
    + ` against ${number(naiveError)}, on the newest ${rows === 1 ? "row" : `${count(rows)} rows`}.`);
}

function chart(view, points, steps, { width, spell, divider }) {
  const all = [...points, ...steps];
  const values = all.flatMap(({ truth, lower, upper }) => [truth ?? lower, lower, upper]);
  const line = (rows) => rows.map(({ time, prediction }) => [time, prediction]);
  const band = (rows) => rows.map(({ time, lower, upper }) => [time, lower, upper]);
  // A single step would have no width.
  const ahead = steps.length ? [points.at(-1), ...steps] : [];
  const margin = (all.at(-1).time - all[0].time) / 100 || 1;
  const away = (row, time) => Math.abs(row.time - time);
  const nearest = (time) => all.reduce((a, b) => (away(b, time) < away(a, time) ? b : a)).time;
  return lineChart({
    title: `${view.entity.shown}, over time`,
    width,
    height: 250,
    bands: [{ points: band(points) }, { style: "ahead", points: band(ahead) }],
    curves: [
      { points: line(points) },
      { style: "ahead", points: line(ahead) },
      { style: "dots", points: points.map(({ time, truth }) => [time, truth]) },
    ],
    x: [all[0].time - margin, all.at(-1).time + margin],
    y: view.ofClass ? [0, 1] : [Math.min(...values), Math.max(...values)],
    xLabel: (time, anchor) => {
      if (anchor !== "middle") return spell(nearest(time));
      return width > 500 ? spell(time) : "";
    },
    divider,
  });
}

function forecastTable(forecast, steps, spell) {
  if (forecast.failure) return [el("p.warn", forecast.failure.message)];
  const cells = ({ prediction, lower, upper }) => [number(prediction, 4), number(lower, 4), number(upper, 4)];
  return [
    el("p", el("span.lead", "The forecast"), `, by v${forecast.model}`),
    table([["Time", "word"], ["Expected", "number"], ["Lower", "number"], ["Upper", "number"]], [
      [el("span.lead", "All steps together"), ...cells(forecast.total)],
      ...steps.map((step) => [spell(step.time), ...cells(step)]),
    ]),
    ...forecast.warnings.map((warning) => el("p.note.warn", warning)),
  ];
}
