// The list of sessions, and a live view of one.

import { showAnswer } from "./answer.js";
import { call, daemon } from "./api.js";
import { byId, counted, html } from "./dom.js";
import { guessParts } from "./guesses.js";
import { Panel, banner, card, placeholder, problemCard } from "./panel.js";
import { polynomialParts } from "./result.js";

/** @typedef {import("./massey.js").Status} Status */
/** @typedef {Pick<Status, "id" | "field" | "length" | "pending">} Summary */

const REDRAW_MS = 300;
const MOST_PRIMES_SHOWN = 60;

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

/**
 * Those that are at work or left out come first.
 * @param {Status} s
 */
function primeBars({ images = [], discarded = [], primesNeeded = 0 }) {
  const left = new Set(discarded);
  const isDone = (/** @type {typeof images[0]} */ image) => Number(image.termsNeeded === 0 && !left.has(image.prime));
  const bars = [...images].sort((a, b) => isDone(a) - isDone(b)).slice(0, MOST_PRIMES_SHOWN).map((image) =>
    html("label", {}, html("code", {}, `${image.prime}`), html("br", {}),
      `${counted(image.length, "term")}, ${left.has(image.prime) ? "discarded" : image.state}`,
      html("progress", { value: image.length, max: image.length + image.termsNeeded })));
  const more = primesNeeded ? `At least ${primesNeeded} more will be needed.` : "No more are needed.";
  return html("div", {}, html("p", {}, `${counted(images.length, "prime")}. ${more}`),
    html("div", { class: "columns primes" }, ...bars));
}

/** @param {Status} s */
function showProgress(s) {
  const gaps = s.missing.slice(0, 5).map(([from, to]) => (to - from > 1 ? `${from} to ${to - 1}` : `${from}`));
  const missing = gaps.length ? ` Missing: ${gaps.join(", ")}${s.missing.length > 5 ? ", …" : "."}` : "";
  byId("progress").replaceChildren(
    html("p", {}, html("strong", {}, "Live "), html("code", {}, s.id), ` has ${holdings(s)}.${missing}`),
    s.columnLengths ? columnBars(s.columnLengths) : "", s.residues ? primeBars(s) : "");
  const listed = list.element.querySelector(`a[href="#sessions/${s.id}"]`);
  if (listed) listed.replaceChildren(...entry(s).children[0].childNodes);
}

/**
 * A session that waits for a guess, or for more primes, has its own idea of the answer.
 * @param {Status} s @param {string} path @param {AbortSignal} signal
 */
async function showSession(s, path, signal) {
  if (s.state === "underdetermined" && (s.kinds || s.residues)) {
    return live.show(card(banner("fair", "No answer yet", `It needs more terms${s.residues ? " or primes" : ""}.`)));
  }
  /** @param {import("./massey.js").Query} query */
  const guess = (query) => call(`${path}/guess`, query, signal);
  if (s.kinds) return live.show(card(...guessParts(await guess({ next: s.residues ? null : 8 }), false)));
  if (s.residues) {
    const p = await call(`${path}/polynomial`, { include: "text,latex,recurrence" }, signal);
    const title = s.state === "stable" ? "Stable" : "Not yet confirmed";
    return live.show(card(banner(s.state === "stable" ? "good" : "fair", title, "The primes give this over Q."),
      ...polynomialParts(p, live.element.clientWidth)));
  }
  const polynomial = (/** @type {import("./massey.js").Query} */ query) => call(`${path}/polynomial`, query, signal);
  return showAnswer(live, { status: () => call(path, {}, signal), polynomial, guess, signal });
}

/**
 * Returns a function to call on each change. One redraw runs at a time, however fast they come.
 * @param {string} path @param {AbortSignal} signal
 */
function redrawer(path, signal) {
  const state = { unseen: /** @type {Status[]} */ ([]), drawing: false };
  const draw = async () => {
    for (state.drawing = true; state.unseen.length > 0 && !signal.aborted; await pause(REDRAW_MS)) {
      await showSession(state.unseen.splice(0)[0], path, signal).catch((error) => {
        if (!signal.aborted) live.show(problemCard(error));
      });
    }
    state.drawing = false;
  };
  return (/** @type {Status} */ status) => {
    state.unseen = [status];
    if (!state.drawing) draw();
  };
}

/** @param {string} id @param {AbortSignal} signal */
async function watch(id, signal) {
  const redraw = redrawer(`v1/sessions/${encodeURIComponent(id)}`, signal);
  const onLost = () => byId("progress").replaceChildren(html("p", {}, "Reconnecting…"));
  for await (const status of daemon(Infinity).join(id).events({ signal, onLost })) {
    showProgress(status);
    redraw(status);
  }
  leaveSessions();
  live.show(card(banner("fair", "Gone", "This session has been deleted or has expired.")));
  showList("");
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
