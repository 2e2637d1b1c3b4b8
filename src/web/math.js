// Mathematics as MathML. Browsers do not break its lines, so a formula is a row of pieces.

import { html, mathml } from "./dom.js";

const LINE_WIDTH = 110; // in digits: about two lines
const FRACTION_WIDTH = 56;
const MOST_FACTORS = 12;
const MOST_DIGITS = 24;

/** @typedef {Element[]} Piece */
/** @typedef {{coefficient: string, symbol: () => Element | null}} Term */

/** @param {string} tag @param {(Element | string)[]} children */
export const node = (tag, ...children) => mathml(tag, {}, ...children);
/** @param {string} sign */
const operator = (sign) => mathml("mo", { form: "infix" }, sign);
/** @param {string} sign */
const fence = (sign) => mathml("mo", { stretchy: "false" }, sign);

/** @param {string} digits */
export function whole(digits) {
  if (digits.length <= MOST_DIGITS) return node("mn", digits);
  return node("msub", node("mn", `${digits.slice(0, 8)}…${digits.slice(-8)}`),
    node("mtext", `\u2009${digits.length.toLocaleString("en")}\u00a0digits`));
}

/** @param {string} element */
function magnitude(element) {
  const [top, bottom] = element.replace("-", "").split("/");
  return bottom ? node("mfrac", whole(top), whole(bottom)) : whole(top);
}

/** @param {string} element @returns {Piece} */
function signOf(element) {
  return element[0] === "-" ? [mathml("mo", { form: "prefix" }, "−")] : [];
}

/** @param {Term} term @param {boolean} first @returns {Piece} */
function piece({ coefficient, symbol }, first) {
  const variable = symbol();
  const sign = first ? signOf(coefficient) : [operator(coefficient[0] === "-" ? "−" : "+")];
  if (!variable) return [...sign, magnitude(coefficient)];
  return /^-?1$/.test(coefficient) ? [...sign, variable] : [...sign, magnitude(coefficient), variable];
}

/**
 * How many of these coefficients fit a width, each with its sign and symbol.
 * @param {string[]} coefficients @param {number} width
 */
function fitting(coefficients, width) {
  let count = 0;
  for (let used = 0; count < coefficients.length; count++) {
    used += 5 + Math.min(MOST_DIGITS, Math.max(...coefficients[count].split("/").map((part) => part.length)));
    if (used > width) break;
  }
  return count;
}

/**
 * A long sum keeps its two ends.
 * @param {Term[]} terms @param {number} width @returns {Piece[]}
 */
function sum(terms, width) {
  const present = terms.filter((term) => term.coefficient !== "0");
  if (present.length === 0) return [[node("mn", "0")]];
  const room = Math.max(3, fitting(present.map((term) => term.coefficient), width));
  const shown = present.length <= room ? present : present.slice(0, Math.max(2, room - 2));
  const pieces = shown.map((term, i) => piece(term, i === 0));
  if (shown === present) return pieces;
  return [...pieces, [operator("+"), node("mi", "⋯")], piece(present[present.length - 1], false)];
}

/** @param {string[]} coefficients @returns {Term[]} */
function powers(coefficients) {
  return coefficients.map((coefficient, power) => ({
    coefficient,
    symbol: () => {
      if (power < 2) return power ? node("mi", "x") : null;
      return node("msup", node("mi", "x"), node("mn", `${power}`));
    },
  }));
}

/** @param {Piece[]} pieces */
export function formula(pieces) {
  return html("div", { class: "formula" }, ...pieces.map((children) => node("math", ...children)));
}

/**
 * Whether a formula leaves some of these out.
 * @param {string[]} elements
 */
export function isAbridged(elements) {
  const present = elements.filter((element) => element !== "0");
  return fitting(present, LINE_WIDTH) < present.length || present.some((element) => element.length > MOST_DIGITS);
}

/** @param {string[]} coefficients ascending */
export function polynomial(coefficients) {
  return formula(sum(powers(coefficients).reverse(), LINE_WIDTH));
}

/** @param {string[]} signature */
export function recurrence(signature) {
  /** @param {number} back */
  const term = (back) => node("msub", node("mi", "a"),
    node("mrow", node("mi", "n"), ...(back ? [operator("−"), node("mn", `${back}`)] : [])));
  const terms = signature.map((coefficient, i) => ({ coefficient, symbol: () => term(i + 1) }));
  return formula([
    [term(0), operator("=")],
    ...sum(terms, LINE_WIDTH),
    [node("mtext", "\u2003for\u00a0"), node("mi", "n"), operator("≥"), node("mn", `${signature.length}`)],
  ]);
}

/** @param {string[]} numerator @param {string[]} denominator */
export function fraction(numerator, denominator) {
  const [top, bottom] = [numerator, denominator].map((part) => sum(powers(part), FRACTION_WIDTH));
  if (denominator.length === 1) return formula(top);
  return formula([[node("mfrac", node("mrow", ...top.flat()), node("mrow", ...bottom.flat()))]]);
}

/** @param {import("./replies.js").Factor[]} factors */
export function product(factors) {
  const pieces = factors.slice(0, MOST_FACTORS).map(({ coefficients, multiplicity }) => {
    const terms = sum(powers(coefficients).reverse(), FRACTION_WIDTH);
    const base = node("mrow", ...(terms.length > 1 ? [fence("("), ...terms.flat(), fence(")")] : terms[0]));
    return [multiplicity > 1 ? node("msup", base, node("mn", `${multiplicity}`)) : base];
  });
  return formula(factors.length > MOST_FACTORS ? [...pieces, [node("mi", "⋯")]] : pieces);
}

/** @param {string} element @param {string} remark */
export function number(element, remark) {
  return formula([[...signOf(element), magnitude(element)], [node("mtext", remark)]]);
}

/** @param {string[]} elements */
export function sequence(elements) {
  const shown = elements.slice(0, Math.max(2, fitting(elements, 0.65 * LINE_WIDTH)));
  const pieces = shown.map((element) => [...signOf(element), magnitude(element), node("mtext", ",\u2002")]);
  return formula([...pieces, [node("mi", "…")]]);
}
