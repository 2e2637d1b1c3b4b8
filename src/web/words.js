// An answer's state and preperiod in plain words.

import { counted } from "./dom.js";
import { banner } from "./panel.js";

/** @typedef {import("./api.js").Polynomial} Polynomial */

/** @param {Polynomial} p @returns {["good" | "fair" | "bad", string, string]} */
function verdict(p) {
  const spare = `Fits with ${p.surplus ? counted(p.surplus, "term") : "no terms"} to spare`;
  const more = `${p.terms_needed.toLocaleString("en")} more`;
  const proves = p.degree_bound !== null && p.length + p.terms_needed >= p.degree + p.degree_bound;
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

/** @param {Polynomial} p */
function preperiod(p) {
  if (p.preperiod === 0 || p.surplus < 0) return "";
  const [terms, them] = p.preperiod === 1 ? ["term is", "it"] : [`${counted(p.preperiod, "term")} are`, "them"];
  return `The first ${terms} a preperiod: the recurrence never reaches back to ${them}.`;
}

/** @param {Polynomial} p */
export function stateBanner(p) {
  const warnings = (p.warnings || []).map((warning) => `Note: ${warning}.`);
  const unchecked = p.state === "candidate" && p.surplus === 0 && p.length > 0;
  const caution = unchecked ? `Almost any ${p.length} terms fit some recurrence of this degree.` : "";
  return banner(...verdict(p), caution, preperiod(p), ...warnings);
}
