// The parts of a card that show guessed equations.

import { copyButton } from "./copy.js";
import { counted, html } from "./dom.js";
import { typeset } from "./latex.js";
import * as math from "./math.js";
import { banner, part } from "./panel.js";
import { where } from "./words.js";

/** @typedef {import("./api.js").Guess} Guess */

const MOST_CORRECTIONS = 8;
/** @type {Record<string, string>} */
const TITLES = {
  linear: "Linear recurrence",
  holonomic: "Recurrence with polynomial coefficients",
  algebraic: "Algebraic equation of the series F",
  differential: "Differential equation of the series F",
  modular: "Recurrence modulo a number",
  corrected: "Recurrence, but for some wrong terms",
};

/** @param {Guess} guess */
function consequences({ corrections, next, undetermined }) {
  const mended = (corrections || []).slice(0, MOST_CORRECTIONS).map(({ index, given, implied }) =>
    html("div", {}, `a(${index}) should be `, html("code", {}, implied), ", not ", html("code", {}, given)));
  const more = (corrections || []).length - mended.length;
  return [
    corrections ? part("Wrong terms", html("div", {}, ...mended, more > 0 && `and ${more} more`)) : null,
    part("Next terms", next ? math.sequence(next) : html("div", {}, `a(${undetermined}) is not determined by it.`)),
  ];
}

/** @param {import("./api.js").Guesses} reply @param {import("./api.js").Status} status */
export function guessParts({ guesses: [best, ...others], first_index: first }, status) {
  const confirmed = `${counted(best.surplus, "term")} of ${status.length.toLocaleString("en")} confirm it, ` +
    "beyond those that fix it.";
  return [
    banner(best.state === "stable" ? "good" : "fair", best.state === "stable" ? "Stable guess" : "Guess", confirmed,
      status.surplus <= 0 ? "No recurrence with constant coefficients was found." : ""),
    html("div", { class: `part headline ${best.text.length > 50 ? "long" : ""}` },
      html("div", { class: "heading" },
        html("h3", {}, TITLES[best.kind]),
        html("div", { class: "chips" }, copyButton("text", () => best.text), copyButton("LaTeX", () => best.latex))),
      typeset(best.latex),
      html("p", { class: "hint" }, `The first term is a(${first})${where(status)}.`)),
    ...consequences(best),
    ...others.map((guess) => part(TITLES[guess.kind], typeset(guess.latex))),
  ];
}
