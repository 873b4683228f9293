// Asks the server for its status every two seconds, and hands it to the panels.

import * as form from "./form.js";
import { draw } from "./panels.js";
import { showImportance } from "./reasons.js";
import { byId, fill } from "./text.js";

const REFRESH_MILLIS = 2000;
const PATIENCE_MILLIS = 15000;

let status = null;
let model = null;

class Unauthorized extends Error {}

async function ask(path, body) {
  const token = sessionStorage.getItem("token");
  const reply = await fetch(`page/${path}`, {
    method: body ? "POST" : "GET",
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MILLIS),
  });
  if (reply.status === 401) throw new Unauthorized("The token is missing or wrong.");
  const answer = await reply.json();
  if (!reply.ok) throw new Error(answer.error);
  return answer;
}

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
    byId("offline").hidden = locked;
    byId("login").hidden = !locked;
    fill("login-note", locked && sessionStorage.getItem("token") && "That is not this server's token.");
    return;
  }
  byId("offline").hidden = byId("login").hidden = true;
  draw(status, model);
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
  ask("explain", form.record()).then(
    (answer) => form.showAnswer(answer, model),
    (failure) => form.showError(failure.message));
});

byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", byId("token").value.replace(/[^!-~]/g, ""));
  refresh();
});

addEventListener("resize", () => status && draw(status, model));
poll();
