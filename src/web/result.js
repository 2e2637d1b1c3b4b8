// The parts of a card that show a polynomial.

import { profileChart } from "./chart.js";
import { copyButton, downloadButton } from "./copy.js";
import { counted, html } from "./dom.js";
import { typeset } from "./latex.js";
import * as math from "./math.js";
import { part } from "./panel.js";
import { registerPart } from "./register.js";
import { where } from "./words.js";

/** @typedef {import("./replies.js").Polynomial} Polynomial */
/** @typedef {Pick<Polynomial, "field" | "degree" | "coefficients" | "text">} Result */

/** @param {Result & {latex?: string}} result @param {string} caption */
export function headline(result, caption) {
  const { latex } = result;
  const text = result.text || "";
  const abridged = math.isAbridged(result.coefficients);
  const field = result.field.length > 40 ? `${result.field.slice(0, 24)}…)` : result.field;
  return html("div", { class: `part headline ${text.length > 70 ? "long" : ""}` },
    html("div", { class: "heading" },
      html("h3", {}, "Minimal polynomial"),
      html("div", { class: "chips" },
        copyButton("text", () => text),
        latex ? copyButton("LaTeX", () => latex) : null,
        copyButton("JSON", () => JSON.stringify(result)),
        downloadButton(result))),
    math.polynomial(result.coefficients),
    html("p", { class: "hint" }, `Degree ${result.degree.toLocaleString("en")} over ${field}, ${caption}.`,
      abridged && " Abridged here; the download has all of it."));
}

/** @param {Polynomial} p */
function factorParts(p) {
  const irreducible = p.factors && p.factors.length === 1 && p.factors[0].multiplicity === 1;
  const period = p.period ? math.number(p.period, p.primitive ? "\u2003(primitive: the longest possible)" : "") : null;
  return [
    p.factors ? part("Factors", irreducible ? html("div", {}, "Irreducible") : math.product(p.factors)) : null,
    period && part("Period", period),
  ];
}

/**
 * What follows from a polynomial means nothing while others fit as well.
 * @param {Polynomial} p
 */
function consequences(p) {
  const series = p.generating_function;
  if (p.surplus < 0 || !series || !p.recurrence || !p.next) return [];
  return [
    part("Recurrence", math.recurrence(p.recurrence)),
    part("Generating function", math.fraction(series.numerator, series.denominator)),
    p.closed_form ? part("Closed form", html("div", {}, typeset(`a(n) = ${p.closed_form.latex}`),
      html("p", { class: "hint" }, `For n ≥ ${p.closed_form.valid_from}${where(p)}; ` +
        `the first term is a(${p.closed_form.valid_from - p.preperiod}).`))) : null,
    p.register && p.degree > 0 && p.surplus > 0 ? registerPart(p.register, p.degree) : null,
    ...factorParts(p),
    p.surplus > 0 || p.state === "proven" ? part("Next terms", math.sequence(p.next)) : null,
  ];
}

/** @param {NonNullable<Polynomial["sparse"]>} places */
export function placesPart(places) {
  return part("Places and values", html("table", {},
    html("tr", {}, html("th", { scope: "col" }, "Place"), html("th", { scope: "col" }, "Value")),
    ...places.map(({ exponent, weight }) => html("tr", {}, html("td", {}, `${exponent}`), html("td", {}, weight)))));
}

/** @param {Polynomial} p @param {number} width */
export function polynomialParts(p, width) {
  const reading = p.format === "indexed" ? " read as index and term" : "";
  const modulus = p.modulus && p.modulus.length < 60 ? `, modulo ${p.modulus}` : "";
  return [
    headline(p, `from ${counted(p.length, p.format === "bits" ? "bit" : "term")}${reading}${modulus}`),
    ...consequences(p),
    p.profile && p.length > 0
      ? html("div", { class: "part" }, html("h3", {}, "Linear complexity: the degree after N terms"),
        profileChart(p.profile, p.length, p.degree, Math.max(width - 46, 260)))
      : null,
  ];
}
