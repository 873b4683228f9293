// The form that scores one record.

import { contributions, trainingRow } from "./reasons.js";
import { bar, byId, count, el, empty, fill, firstAndRest, number, percent, span, table } from "./text.js";

const CLASSES_SHOWN = 20;

let names = [];
let followsStream = false;
let edits = 0;

// The time must not move under the hands of someone who is filling in the form.
byId("record").addEventListener("focusin", () => (followsStream = false));
byId("record").addEventListener("input", () => {
  edits++;
  if (!byId("answer").querySelector(".empty")) byId("answer").classList.add("stale");
});

/** Makes the fields for a model. What was typed stays while the features are the same. */
export function prepare(model) {
  fill("time-note", model.delayMillis >= 0 && "The prediction uses the labels "
    + (model.delayMillis ? `from at least ${span(model.delayMillis)} ` : "") + "before the record's time.");
  const next = model.fields.map((field) => field.name);
  if (JSON.stringify(next) === JSON.stringify(names)) return;
  names = next;
  followsStream = model.delayMillis >= 0;
  byId("answer").classList.remove("stale");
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

/** Keeps the time, which is the first field, at the stream's next one. */
export function follow(nextTime) {
  if (followsStream && nextTime) byId("fields").querySelector("input").value = nextTime;
}

/** Has the form's record scored by `explain`, and shows the answer or the failure. */
export async function score(explain, model) {
  const [button, place, editsBefore] = [byId("score"), byId("answer"), edits];
  if (button.ariaDisabled) return;
  followsStream = false;
  // Not "disabled", which would take the keyboard's focus away.
  Object.assign(button, { ariaDisabled: "true", textContent: "Scoring…" });
  place.classList.add("stale");
  try {
    const { record: answer, opinions } = await explain(record());
    (answer.probabilities ? showClass : showNumber)(answer, model, opinions);
  } catch (failure) {
    fill("answer", el("p.bad", failure.message));
  }
  Object.assign(button, { ariaDisabled: null, textContent: "Score" });
  place.classList.toggle("stale", edits !== editsBefore);
  const { top } = place.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) place.scrollIntoView();
}

function record() {
  const inputs = byId("fields").querySelectorAll("input");
  return Object.fromEntries(names.map((name, i) => [name, inputs[i].value]));
}

function showClass(answer, model, opinions) {
  const likeliest = firstAndRest(Object.entries(answer.probabilities).sort((a, b) => b[1] - a[1]), CLASSES_SHOWN);
  fill("answer",
    el("p.note", `${model.label}, by v${answer.model}`),
    el("p.figure", answer.class),
    el("p", `${percent(model.coverage)} candidates: ${answer.candidates.join(", ")};`
      + ` from ${count(answer.neighbors)} neighbors`),
    table([["Class"], ["", "stretch"], ["Probability", "number"]],
      likeliest.map(([name, probability]) => [name, bar("live", probability), number(probability)])),
    table([["Machine", "word"], ["Its likeliest class"], [`Its probability of ${answer.class}`, "number"]],
      opinions.map((each) =>
        [each.machine, `${each.likeliest} (${number(each.probability)})`, number(each.ofPredicted)])),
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
