// The form that scores one record.

import { contributions, trainingRow } from "./reasons.js";
import { byId, count, el, empty, fill, number, percent, span, table } from "./text.js";

const CLASSES_SHOWN = 8;

let names = [];

/** Makes the fields for a model. What was typed stays while the features are the same. */
export function prepare(model) {
  fill("time-note", model.delayMillis >= 0 && "The prediction uses the labels "
    + (model.delayMillis ? `from at least ${span(model.delayMillis)} ` : "") + "before the record's time.");
  const next = model.fields.map((field) => field.name);
  if (JSON.stringify(next) === JSON.stringify(names)) return;
  names = next;
  byId("fields").replaceChildren(...model.fields.map(field));
  fill("answer", empty("The prediction, what drove it, and the closest training rows appear here."));
}

function field({ name, typical, levels }, index) {
  const input = el("input");
  input.value = typeof typical === "number" ? +typical.toPrecision(7) : typical;
  // The arrow of a list takes the room of some letters.
  const label = `label.${input.value.length > (levels.length ? 11 : 14) ? "long" : ""}`;
  if (!levels.length) return el(label, name, input);
  const choices = el("datalist", ...levels.map((level) => new Option("", level)));
  choices.id = `levels-${index}`;
  input.setAttribute("list", choices.id);
  return el(label, name, input, choices);
}

export function record() {
  const inputs = byId("fields").querySelectorAll("input");
  return Object.fromEntries(names.map((name, i) => [name, inputs[i].value]));
}

function showClass(answer, model) {
  const likeliest = Object.entries(answer.probabilities).sort((a, b) => b[1] - a[1]).slice(0, CLASSES_SHOWN);
  const bar = (probability) => {
    const element = el("div.bar.live");
    element.style.width = `${100 * probability}%`;
    return element;
  };
  fill("answer",
    el("p.note", `${model.label}, by v${answer.model}`),
    el("p.figure", answer.class),
    el("p", `${percent(model.coverage)} candidates: ${answer.candidates.join(", ")};`
      + ` from ${count(answer.neighbors)} neighbors`),
    table([["Class"], ["", "stretch"], ["Probability", "number"]],
      likeliest.map(([name, probability]) => [name, bar(probability), number(probability)])),
    ...remarks(answer, (name) => name, model.fit.machines.map(({ name }) => name)));
}

function remarks(answer, spell, machines) {
  const agreed = (list) => {
    const others = machines.filter((name) => !list.includes(name));
    if (!others.length) return "all";
    return others.length < list.length ? `all but ${others.join(", ")}` : list.join(", ");
  };
  return [
    answer.calibration && el("p.note", `Calibration: ${answer.calibration}`),
    ...answer.warnings.map((warning) => el("p.warn", warning)),
    answer.contributions && contributions(answer),
    answer.closest?.length > 0 && table(
      [["Closest rows' labels", "word"], ["Distance", "number"], ["Machines that agree"], ["Row"]],
      answer.closest.map((each) => [spell(each.label), number(each.distance), agreed(each.agreed), trainingRow(each)])),
  ];
}

export const showAnswer = (answer, model) => (answer.probabilities ? showClass : showNumber)(answer, model);

function showNumber(answer, model) {
  // As many digits as it takes to tell the interval's ends apart.
  const size = Math.abs(answer.prediction) / (answer.upper - answer.lower);
  const digits = Math.min(15, 4 + Math.max(0, Math.floor(Math.log10(size)) || 0));
  const spell = (value) => number(value, digits);
  fill("answer",
    el("p.note", `${model.label}, by v${answer.model}`),
    el("p.figure", spell(answer.prediction)),
    el("p", `${percent(model.coverage)} interval ${spell(answer.lower)} to ${spell(answer.upper)},`
      + ` from ${count(answer.neighbors)} neighbors`),
    el("p.note", Object.entries(answer.machines).map(([name, output]) => `${name} ${spell(output)}`).join(" · ")),
    ...remarks(answer, spell, Object.keys(answer.machines)));
}

export const showError = (message) => fill("answer", el("p.bad", message));
