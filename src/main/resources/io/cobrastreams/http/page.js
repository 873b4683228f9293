// Asks the server for its status every two seconds, and hands it to the panels.

import * as entity from "./entity.js";
import * as form from "./form.js";
import { draw, showUnknownRoles } from "./panels.js";
import { showImportance } from "./reasons.js";
import { byId, fill } from "./text.js";

const REFRESH_MILLIS = 2000;
const PATIENCE_MILLIS = 15000;

let status = null;
let model = null;

class Unauthorized extends Error {}

/** Returns a route's text. A failure's message is a sentence. */
async function fetchText(url, body) {
  const token = sessionStorage.getItem("token");
  let reply, text;
  try {
    reply = await fetch(url, {
      method: body ? "POST" : "GET",
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(PATIENCE_MILLIS),
    });
    text = await reply.text();
  } catch (failure) {
    throw new Error(failure.name === "TimeoutError"
      ? `The server has not answered within ${PATIENCE_MILLIS / 1000} seconds. Try again.`
      : "The server cannot be reached. Check that it runs, and try again.");
  }
  if (reply.status === 401) throw new Unauthorized("The token is missing or wrong.");
  if (reply.ok) return text;
  // A proxy's page of errors is not JSON.
  const ours = reply.headers.get("Content-Type")?.includes("json") && JSON.parse(text).error;
  throw new Error(ours || `The server answered with status ${reply.status}. Try again.`);
}

const ask = async (path, body) => JSON.parse(await fetchText(`page/${path}`, body));

async function refresh() {
  try {
    status = await ask("status");
    if (status.serving !== (model?.version ?? null)) {
      model = status.serving && (await ask("model"));
      if (model) form.prepare(model);
      if (model) showImportance(model);
    }
  } catch (failure) {
    const locked = failure instanceof Unauthorized;
    document.body.classList.add("offline");
    showUnknownRoles(status);
    byId("offline").hidden = locked;
    byId("login").hidden = !locked;
    fill("login-note", locked && sessionStorage.getItem("token") && "That is not this server's token.");
    return;
  }
  byId("offline").hidden = byId("login").hidden = true;
  document.body.classList.remove("offline");
  draw(status, model);
  entity.follow(model, status.name, fetchText);
  if (model) form.follow(status.scoring.nextTime);
}

async function poll() {
  try {
    if (!status || !document.hidden) await refresh();
  } finally {
    setTimeout(poll, REFRESH_MILLIS);
  }
}

byId("record").addEventListener("submit", (event) => {
  event.preventDefault();
  form.score((record) => ask("explain", record), model);
});

// A plain link would go without the token.
for (const link of document.querySelectorAll("footer a")) {
  link.addEventListener("click", async (event) => {
    if (!sessionStorage.getItem("token")) return;
    event.preventDefault();
    fill("document-text", await fetchText(link.href).catch((failure) => failure.message));
    byId("document").showModal();
  });
}

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value.replace(/[^!-~]/g, ""));
  refresh();
});

addEventListener("resize", () => status && !document.body.matches(".offline") && draw(status, model));
poll();
