// Finds an entity and shows its view, and lists those that do worst. The address names the entity.

import { entityView } from "./entity-view.js";
import { byId, count, el, empty, fill, number, table } from "./text.js";

const REFRESH_MILLIS = 6000;
const TYPING_PAUSE_MILLIS = 250;

let server = null;
let worstKey = null;
let shown = null;
let typing = null;

const ask = async (path, query) => JSON.parse(await server.fetchText(`${path}?${new URLSearchParams(query)}`));
const chosenKey = () => new URLSearchParams(location.hash.slice(1)).get("entity");
const addressOf = ({ key }) => `#${new URLSearchParams({ entity: key })}`;
const link = (entity) => Object.assign(el("a", entity.shown), { href: addressOf(entity) });

/** Makes a function that does its work at most once in a while, and never twice at a time. */
function paced(work) {
  let next = 0;
  return async () => {
    if (Date.now() < next) return;
    next = Infinity;
    const settled = await work();
    next = settled ? Date.now() + REFRESH_MILLIS : 0;
  };
}

const refreshList = paced(showWorst);
const refreshView = paced(showEntity);

/** Is told of each status. Only a model with entities has the panel. */
export function follow(model, name, fetchText) {
  const first = !server && model?.entity;
  byId("entities").hidden = !model?.entity;
  if (!model?.entity) return;
  server = { model, name, fetchText };
  fill("search-label", `Find by ${model.entity.replaceAll(/,\s*/g, ", ")}`);
  refreshList();
  refreshView().then(() => first && chosenKey() !== null && reveal());
}

/** Tells whether the list is whole. */
async function showWorst() {
  let list;
  try {
    list = await ask("page/entities/worst");
  } catch (failure) {
    fill("worst", el("p.warn", failure.message));
    return true;
  }
  const { worst, compared, losing, complete } = list;
  const measure = server.model.classes.length ? "Log loss" : "RMSE";
  const ratio = ({ error, naiveError }) => el(`span.${error > naiveError ? "bad" : ""}`,
    naiveError ? `${number(error / naiveError)}×` : "∞");
  fill("worst",
    worst.length > 0 && table([["Entity"], [measure, "number"], ["Against naive", "number"]],
      worst.map((each) => [link(each.entity), number(each.error), ratio(each)])),
    el("p.note", compared
      ? `Lower is better. The naive forecast wins on ${count(losing)} of ${count(compared)}${complete ? "" : " so far"}.`
      : complete ? "No entity has enough true values yet." : "Comparing…"));
  // The first choice stays, so that the view does not change under its reader.
  worstKey ??= complete || compared > 100 ? worst[0]?.entity.key : null;
  refreshView();
  return complete;
}

/** Tells whether there was an entity to show. */
async function showEntity() {
  const wanted = () => chosenKey() ?? worstKey ?? null;
  const key = wanted();
  if (key === null) {
    fill("entity", empty("Find an entity to see its true values and predictions."));
    return false;
  }
  let next;
  try {
    const view = await ask("page/entity", { key });
    next = { view, forecast: server.model.forecasts && await forecastOf(view) };
  } catch (failure) {
    next = { failure };
  }
  if (key !== wanted()) return true;
  shown = next;
  byId("entity").classList.remove("stale");
  draw();
  return true;
}

const forecastOf = (view) =>
  ask(`v2/models/${server.name}/forecast`, view.cells).catch((failure) => ({ failure }));

function draw() {
  if (shown?.failure) fill("entity", el("p.warn", shown.failure.message));
  else if (shown) fill("entity", ...entityView(shown.view, shown.forecast, server.model, byId("entity").clientWidth));
}

function reveal() {
  const { top } = byId("entity").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 3) byId("entity").scrollIntoView();
}

/** Lists and returns the entities that match what is typed. */
async function search() {
  clearTimeout(typing);
  const typed = () => byId("search-text").value.trim();
  const text = typed();
  let found = [];
  let note = null;
  try {
    if (text) found = await ask("page/entities", { text });
    if (text && !found.length) note = el("p.note", `No entity's name starts with "${text}".`);
  } catch (failure) {
    note = el("p.warn", failure.message);
  }
  if (text !== typed()) return [];
  fill("found", ...found.map(link), note);
  return found;
}

byId("search-text").addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(search, TYPING_PAUSE_MILLIS);
});

byId("search").addEventListener("submit", async (event) => {
  event.preventDefault();
  const [best] = await search();
  if (best?.key === chosenKey()) reveal();
  else if (best) location.hash = addressOf(best);
});

addEventListener("hashchange", async () => {
  if (!server) return;
  byId("entity").classList.add("stale");
  await showEntity();
  reveal();
});

addEventListener("resize", draw);
