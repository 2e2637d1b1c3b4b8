// An answer's state, preperiod and warnings in plain words.

import { button, counted, html } from "./dom.js";
import { banner } from "./panel.js";

/** @typedef {import("./replies.js").Settings & import("./replies.js").Verdict & {preperiod?: number}} Status */

/** @param {Status} p @returns {["good" | "fair" | "bad", string, string]} */
function verdict(p) {
  const spare = `Fits with ${p.surplus ? counted(p.surplus, "term") : "no terms"} to spare`;
  const more = `${p.terms_needed.toLocaleString("en")} more`;
  const proves = !p.rows && p.degree_bound !== null && p.length + p.terms_needed >= p.degree + p.degree_bound;
  switch (p.state) {
    case "bound_exceeded":
      return ["bad", "Bound exceeded", `The degree is above ${p.degree_bound}: the bound is wrong, or a term is.`];
    case "proven":
      return ["good", "Proven", `If the degree is at most ${p.degree_bound}, no later term can change this.`];
    case "stable":
      return ["good", "Stable", `${spare}. Very likely final, though not proven.`];
    case "candidate":
      return ["fair", "Candidate", `${spare}; ${more} would ${proves ? "prove it" : "make it stable"}.`];
    default:
      return ["fair", "Underdetermined",
        `No lower degree fits, but other polynomials of this one do. It takes at least ${more} to settle.`];
  }
}

/** @param {Status} p */
function preperiod(p) {
  if (!p.preperiod || p.surplus < 0) return "";
  const [terms, them] = p.preperiod === 1 ? ["term is", "it"] : [`${counted(p.preperiod, "term")} are`, "them"];
  return `The first ${terms} a preperiod: the recurrence never reaches back to ${them}.`;
}

/**
 * The field that an equation holds in, unless that is Q.
 * @param {{field: string}} p
 */
export function where({ field }) {
  return field === "Q" ? "" : `, in ${field.length > 40 ? `${field.slice(0, 24)}…)` : field}`;
}

/** @param {Status} p */
export function lacksRecurrence(p) {
  return p.surplus <= 0 && p.terms_needed > 0 && p.length > 0 && !p.rows;
}

/** @param {Status} p */
export function stateBanner(p) {
  if (!lacksRecurrence(p)) return banner(...verdict(p), preperiod(p));
  return banner("fair", "No recurrence found",
    `The shortest linear one that fits has degree ${p.degree.toLocaleString("en")}, with no terms to spare. ` +
    `Almost any ${counted(p.length, "term")} fit one that long.`, preperiod(p));
}

/**
 * A button for the setting that a warning or a refusal says to give, if it names one.
 * @param {string} text @param {(name: string, value: string) => void} [mend]
 */
export function mendButton(text, mend) {
  const [, name, value] = /say (field)=(GF\(2\))/.exec(text) ||
    /say (format|field|encoding)=([\w/^()-]+)(?:$|[;,] | or )/.exec(text) || [];
  return mend && name ? button(`Use ${name}=${value}`, () => mend(name, value)) : null;
}

/** @param {string[]} warnings @param {(name: string, value: string) => void} [mend] */
export function warningParts(warnings, mend) {
  return warnings.map((text) => html("div", { class: "banner warning heading chips" },
    html("p", {}, html("strong", {}, "Note"), ` ${text}.`), mendButton(text, mend)));
}
