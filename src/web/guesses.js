// The parts of a card that show guessed equations.

import { copyButton } from "./copy.js";
import { counted, html } from "./dom.js";
import { typeset } from "./latex.js";
import * as math from "./math.js";
import { banner, part } from "./panel.js";
import { where } from "./words.js";

/** @typedef {import("./replies.js").Guess} Guess */

const MOST_LISTED = 8;
/** @type {Record<string, string>} */
const TITLES = {
  linear: "Linear recurrence",
  holonomic: "Recurrence with polynomial coefficients",
  algebraic: "Algebraic equation of the series F",
  differential: "Differential equation of the series F",
  modular: "Recurrence modulo a number",
  corrected: "Recurrence, but for some wrong terms",
  formula: "Formula",
  product: "The series as a product",
  divisor_sum: "Sum over divisors",
  nonlinear: "Nonlinear differential equation",
  divide_and_conquer: "Divide and conquer",
  triangle: "Triangle, read by rows",
  packed: "One stream of bits, in bytes",
  xor: "Recurrence of every bit",
  segments: "Recurrence on stretches",
};
/** @type {Record<string, ["good" | "fair", string]>} */
const STATES = {
  stable: ["good", "Stable guess"], candidate: ["fair", "Guess"], tentative: ["fair", "Tentative guess"],
};

/** @param {NonNullable<Guess["corrections"]>} corrections @param {number} length */
function correctionList(corrections, length) {
  const shown = corrections.slice(0, MOST_LISTED).map(({ index, given, implied }) => (given === null
    ? html("div", {}, `a(${index}) is `, html("code", {}, implied))
    : html("div", {}, `a(${index}) should be `, html("code", {}, implied), ", not ", html("code", {}, given))));
  const wrong = corrections.filter(({ given }) => given !== null).length;
  const rate = `${counted(wrong, "term")} wrong, an error rate of ${Number((100 * wrong / length).toPrecision(2))}%`;
  return part(wrong ? "Wrong terms" : "Unknown terms", html("div", {}, ...shown,
    corrections.length > shown.length
      && `and ${(corrections.length - shown.length).toLocaleString("en")} more: ${rate}`));
}

/** @param {Guess} guess @param {number} length */
function consequences({ corrections, segments, next, undetermined }, length) {
  const stretches = (segments || []).slice(0, MOST_LISTED).map(([from, to]) => `a(${from}) to a(${to - 1})`);
  return [
    corrections ? correctionList(corrections, length) : null,
    segments ? part("Stretches", html("div", {}, stretches.join(", "), segments.length > MOST_LISTED && ", …")) : null,
    part("Next terms", next ? math.sequence(next) : html("div", {}, `a(${undetermined}) is not determined by it.`)),
  ];
}

/** @param {import("./replies.js").Guesses} reply @param {boolean} unexplained by a linear recurrence */
export function guessParts(reply, unexplained) {
  const { guesses: [best, ...others], first_index: first, length } = reply;
  const confirmed = `${counted(best.surplus, "term")} of ${length.toLocaleString("en")} confirm it, ` +
    `beyond those that fix it.${best.state === "tentative" ? " That is thin evidence: add more terms." : ""}`;
  const isLinear = reply.guesses.some(({ kind }) => kind === "linear");
  return [
    banner(...STATES[best.state], confirmed,
      unexplained && !isLinear ? "No recurrence with constant coefficients was found." : ""),
    html("div", { class: `part headline ${best.text.length > 50 ? "long" : ""}` },
      html("div", { class: "heading" },
        html("h3", {}, TITLES[best.kind]),
        html("div", { class: "chips" },
          copyButton("text", () => best.formula || best.text), copyButton("LaTeX", () => best.latex))),
      typeset(best.latex),
      html("p", { class: "hint" }, `The first term is a(${first})${where(reply)}.`)),
    ...consequences(best, length),
    ...others.map(({ kind, state, latex }) =>
      part(`${TITLES[kind]}${state === "tentative" ? " (tentative)" : ""}`, typeset(latex))),
  ];
}
