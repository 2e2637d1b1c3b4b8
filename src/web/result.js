// The card for a polynomial, and the requests that fill it.

import { Problem } from "./api.js";
import { profileChart } from "./chart.js";
import { announce, button, counted, html } from "./dom.js";
import * as math from "./math.js";
import { card } from "./panel.js";
import { stateBanner } from "./words.js";

/** @typedef {import("./api.js").Polynomial} Polynomial */
/** @typedef {import("./api.js").Result} Result */

const MOST_FACTORED_DEGREE = 256;

/**
 * The clipboard API is missing from pages served over plain HTTP.
 * @param {string} text
 */
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  document.addEventListener("copy", (event) => {
    if (event.clipboardData) event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  }, { once: true });
  document.execCommand("copy");
}

/** @param {string} name @param {() => string} content */
function copyButton(name, content) {
  return button(`Copy ${name}`, async (element) => {
    const outcome = await copy(content()).then(() => "Copied", () => "Not allowed");
    announce(outcome);
    element.textContent = outcome;
    setTimeout(() => (element.textContent = `Copy ${name}`), 1200);
  });
}

/** @param {object} reply */
function downloadButton(reply) {
  return button("Download", () => {
    const href = URL.createObjectURL(new Blob([JSON.stringify(reply)], { type: "application/json" }));
    /** @type {HTMLElement} */ (html("a", { href, download: "masseyd.json" })).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}

/** @param {Result & {latex?: string}} result @param {string} caption */
export function headline(result, caption) {
  const { latex } = result;
  const abridged = math.isAbridged(result.coefficients);
  const field = result.field.length > 40 ? `${result.field.slice(0, 24)}…)` : result.field;
  return html("div", { class: `part headline ${result.text.length > 70 ? "long" : ""}` },
    html("div", { class: "heading" },
      html("h3", {}, "Minimal polynomial"),
      html("div", { class: "chips" },
        copyButton("text", () => result.text),
        latex ? copyButton("LaTeX", () => latex) : null,
        copyButton("JSON", () => JSON.stringify(result)),
        downloadButton(result))),
    math.polynomial(result.coefficients),
    html("p", { class: "hint" }, `Degree ${result.degree.toLocaleString("en")} over ${field}, ${caption}.`,
      abridged && " Abridged here; the download has all of it."));
}

/** @param {string} title @param {Element} content */
function part(title, content) {
  return html("div", { class: "part labelled" }, html("h3", {}, title), content);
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
    ...factorParts(p),
    part("Next terms", math.sequence(p.next)),
  ];
}

/** @param {Polynomial} p @param {number} width */
function resultCard(p, width) {
  const reading = p.format === "indexed" ? " read as index and term" : "";
  const modulus = p.modulus && p.modulus.length < 60 ? `, modulo ${p.modulus}` : "";
  return card(
    stateBanner(p),
    headline(p, `from ${counted(p.length, p.format === "bits" ? "bit" : "term")}${reading}${modulus}`),
    ...consequences(p),
    p.profile && p.length > 0
      ? html("div", { class: "part" }, html("h3", {}, "Linear complexity: the degree after N terms"),
        profileChart(p.profile, p.length, p.degree, Math.max(width - 46, 260)))
      : null);
}

/** @param {unknown} error */
function unlessTooLarge(error) {
  if (error instanceof Problem && error.code === "limit_exceeded") return null;
  throw error;
}

/**
 * Shows the answer, and then again with its factors, which can take much longer.
 * @param {import("./panel.js").Panel} panel
 * @param {(query: import("./api.js").Query) => Promise<Polynomial>} ask
 */
export async function showPolynomial(panel, ask) {
  const include = "text,latex,recurrence,generating_function,profile";
  const p = (await ask({ include, next: "8" }).catch(unlessTooLarge)) || (await ask({ include: "text,latex" }));
  panel.show(resultCard(p, panel.element.clientWidth));
  if (p.surplus < 0 || p.degree === 0 || p.degree > MOST_FACTORED_DEGREE) return;
  const more = await ask({ include: p.field === "Q" ? "factors" : "factors,period" }).catch(unlessTooLarge);
  if (more && more.length === p.length) panel.show(resultCard({ ...more, ...p }, panel.element.clientWidth));
}
