// The list of sessions, and a live view of one.

import { showAnswer } from "./answer.js";
import { Problem, call, listen } from "./api.js";
import { byId, counted, html } from "./dom.js";
import { Panel, banner, card, placeholder, problemCard } from "./panel.js";

/** @typedef {import("./api.js").Summary} Summary */

const REDRAW_MS = 300;
const RECONNECT_MS = 1500;

const list = new Panel("session-list");
const live = new Panel("live");
let watched = "";
let nextPage = "";

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @param {Summary} s */
function holdings(s) {
  return `${counted(s.length, "term")}${s.pending ? `, and ${s.pending.toLocaleString("en")} behind a gap` : ""}`;
}

/** @param {Summary} s */
function entry(s) {
  const current = s.id === watched ? { "aria-current": "true" } : null;
  return html("li", {}, html("a", { href: `#sessions/${s.id}`, ...current },
    html("code", {}, s.id), html("span", { class: "hint" }, `${s.field.slice(0, 32)} · ${holdings(s)}`)));
}

/** @param {string} after */
function showList(after) {
  list.run(async (signal) => {
    const page = await call("v1/sessions", { limit: "50", after }, signal);
    nextPage = page.next || "";
    byId("more-sessions").hidden = !nextPage;
    list.show(page.sessions.length
      ? card(html("ul", { class: "sessions" }, ...page.sessions.map(entry)))
      : html("p", {}, "None yet. Start one with ", html("code", {}, "massey stream --session demo"), "."));
  });
}

/** @param {number[]} lengths */
function columnBars(lengths) {
  const max = Math.max(...lengths, 1);
  return html("div", { class: "columns" }, ...lengths.map((value, j) => html("label", {},
    `Column ${j}: ${value.toLocaleString("en")}`, html("progress", { value, max }))));
}

/** @param {Summary} s */
function showProgress(s) {
  const gaps = s.missing.slice(0, 5).map(([from, to]) => (to - from > 1 ? `${from} to ${to - 1}` : `${from}`));
  const missing = gaps.length ? ` Missing: ${gaps.join(", ")}${s.missing.length > 5 ? ", …" : "."}` : "";
  byId("progress").replaceChildren(
    html("p", {}, html("strong", {}, "Live "), html("code", {}, s.id), ` has ${holdings(s)}.${missing}`),
    s.column_lengths ? columnBars(s.column_lengths) : "");
  const listed = list.element.querySelector(`a[href="#sessions/${s.id}"]`);
  if (listed) listed.replaceChildren(...entry(s).children[0].childNodes);
}

/**
 * Returns a function to call on each change. One redraw runs at a time, however fast they come.
 * @param {string} path @param {AbortSignal} signal
 */
function redrawer(path, signal) {
  const state = { stale: false, drawing: false };
  /** @type {import("./answer.js").Source} */
  const source = {
    status: () => call(path, {}, signal),
    polynomial: (query) => call(`${path}/polynomial`, query, signal),
    guess: (query) => call(`${path}/guess`, query, signal),
    signal,
  };
  const draw = async () => {
    for (state.drawing = true; state.stale && !signal.aborted; await pause(REDRAW_MS)) {
      state.stale = false;
      await showAnswer(live, source).catch((error) => {
        if (!signal.aborted) live.show(problemCard(error));
      });
    }
    state.drawing = false;
  };
  return () => {
    state.stale = true;
    if (!state.drawing) draw();
  };
}

/** @param {string} id @param {AbortSignal} signal */
async function watch(id, signal) {
  const path = `v1/sessions/${encodeURIComponent(id)}`;
  const redraw = redrawer(path, signal);
  /** @param {string} name @param {Summary} data */
  const onEvent = (name, data) => {
    if (name === "status") {
      showProgress(data);
      redraw();
    } else if (name === "deleted") {
      leaveSessions();
      live.show(card(banner("fair", "Gone", "This session has been deleted or has expired.")));
      showList("");
    }
  };
  for (; !signal.aborted; await pause(RECONNECT_MS)) {
    await listen(`${path}/events`, signal, onEvent).catch((error) => {
      if (error instanceof Problem && !/overloaded|unavailable/.test(error.code)) throw error;
    });
    if (!signal.aborted) byId("progress").replaceChildren(html("p", {}, "Reconnecting…"));
  }
}

export function leaveSessions() {
  live.stop();
  byId("progress").replaceChildren();
}

/** @param {string} id of the session to watch, or empty */
export function updateSessions(id) {
  watched = id;
  showList("");
  if (id) live.run((signal) => watch(id, signal));
  else live.show(placeholder("Pick a session, and its answer follows as terms arrive."));
}

export function setUpSessions() {
  byId("refresh").addEventListener("click", () => showList(""));
  byId("more-sessions").addEventListener("click", () => showList(nextPage));
}
