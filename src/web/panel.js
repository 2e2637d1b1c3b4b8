// A place on the page that shows the outcome of its latest task, and the cards that go in it.

import { announce, byId, html } from "./dom.js";
import { MasseyError } from "./massey.js";

/** @typedef {import("./dom.js").Child} Child */

const TYPING_PAUSE_MS = 180;

/** @param {"good" | "fair" | "bad"} tone @param {string} title @param {string[]} sentences */
export function banner(tone, title, ...sentences) {
  const [first, ...rest] = sentences.filter(Boolean);
  announce(`${title}. ${first}`);
  return html("div", { class: `banner ${tone}` },
    html("p", {}, html("strong", {}, title), " ", first),
    ...rest.map((sentence) => html("p", {}, sentence)));
}

/** @param {Child[]} parts */
export function card(...parts) {
  return html("div", { class: "card" }, ...parts);
}

/** @param {string} title @param {Element} content */
export function part(title, content) {
  return html("div", { class: "part labelled" }, html("h3", {}, title), content);
}

/** @param {string} text */
export function placeholder(text) {
  return html("div", { class: "empty" }, text);
}

/** @param {unknown} error */
export function problemCard(error) {
  if (!(error instanceof MasseyError) || error.code === "unreachable") {
    return card(banner("bad", "No answer", "The daemon cannot be reached."));
  }
  if (error.code === "unauthorized") {
    byId("access").setAttribute("open", "");
    return card(banner("fair", "A token is needed", "Enter a valid one under Token, above."));
  }
  const detail = error.message[0].toUpperCase() + error.message.slice(1);
  return card(banner("bad", error.title, `${detail}.`));
}

export class Panel {
  /** @param {string} id */
  constructor(id) {
    this.element = byId(id);
    this.running = new AbortController();
  }

  stop() {
    this.running.abort();
    this.running = new AbortController();
    this.element.removeAttribute("aria-busy");
  }

  /** @param {Element} content */
  show(content) {
    this.element.replaceChildren(content);
    this.element.removeAttribute("aria-busy");
  }

  /**
   * Cancels the task before, which also stops the daemon's work on it.
   * @param {(signal: AbortSignal) => Promise<void>} task
   * @param {(error: unknown) => Element} [describe]
   */
  async run(task, describe = problemCard) {
    this.stop();
    const { signal } = this.running;
    this.element.setAttribute("aria-busy", "true");
    try {
      await task(signal);
    } catch (error) {
      if (!signal.aborted) this.show(describe(error));
    }
  }
}

/**
 * Calls `update` when a form is submitted, or typing in it pauses.
 * @param {string} id @param {() => void} update
 */
export function onEdit(id, update) {
  let timer = 0;
  byId(id).addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(update, TYPING_PAUSE_MS);
  });
  onSubmit(id, update);
}

/** @param {string} id @param {() => void} action */
export function onSubmit(id, action) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}
