// The little LaTeX that the daemon writes, as MathML.

import { mathml } from "./dom.js";
import { formula, node, whole } from "./math.js";

const MOST_TOKENS = 3000;
const MOST_PIECES = 40;
const SIGNS = new Map([["-", "−"], ["\\cdot", "·"], ["\\geq", "≥"], ["\\leq", "≤"], ["\\mid", "∣"],
  ["\\ldots", "…"], ["\\quad", "\u2003"]]);

class Reader {
  /** @param {string} latex */
  constructor(latex) {
    this.tokens = latex.match(/\\(?:text\{[^}]*\}|left\(|right\)|[a-z]+)|\d+|'+|\S/g) || [];
    this.at = 0;
  }

  /**
   * Everything up to a closing token, which is taken too.
   * @param {string} end @returns {Element[]}
   */
  until(end) {
    const nodes = [];
    while (this.at < this.tokens.length && this.tokens[this.at] !== end) nodes.push(...this.scripted());
    this.at++;
    return nodes;
  }

  argument() {
    this.at++;
    return node("mrow", ...this.until("}"));
  }

  /** @returns {Element[]} */
  scripted() {
    const base = this.atom();
    const next = this.tokens[this.at] || "";
    if (next !== "^" && next !== "_") return base;
    this.at++;
    return [node(next === "_" ? "munder" : "msup", node("mrow", ...base), this.argument())];
  }

  /**
   * Brackets grow only around fractions. Others stay apart, so that a line may break within them.
   * @param {Element[]} inside @param {boolean} tall
   */
  static bracketed(inside, tall) {
    const [open, close] = [..."()"].map((sign) => mathml("mo", { stretchy: `${tall}` }, sign));
    return tall ? [node("mrow", open, ...inside, close)] : [open, ...inside, close];
  }

  /** @returns {Element[]} */
  atom() {
    const token = this.tokens[this.at++];
    const first = /^(\{|\\left\(|=|)$/.test(this.tokens[this.at - 2] || "");
    switch (token) {
      case "\\frac":
        return [node("mfrac", this.argument(), this.argument())];
      case "\\binom":
        return Reader.bracketed([mathml("mfrac", { linethickness: 0 }, this.argument(), this.argument())], true);
      case "\\sqrt":
        return [node("msqrt", this.argument())];
      case "\\sum":
        return [node("mo", "∑")];
      case "\\prod":
        return [node("mo", "∏")];
      case "!":
      case ",":
        return [node("mtext", token === "," ? ",\u2009" : token)];
      case "\\pmod":
        return [node("mrow", node("mtext", "\u2003(mod\u00a0"), this.argument(), node("mtext", ")"))];
      case "(":
        return [node("mrow", ...Reader.bracketed(this.until(")"), false))];
      case "\\left(": {
        const inside = this.until("\\right)");
        return Reader.bracketed(inside, inside.some((part) => part.localName === "mfrac"));
      }
      default:
        if (token.startsWith("\\text{")) {
          return [mathml("mtext", { form: "infix" }, token.slice(6, -1).replace(/ /g, "\u00a0"))];
        }
        if (/^\d/.test(token)) return [whole(token)];
        if (token[0] === "'") return [node("mtext", `\u200a${"′".repeat(token.length)}`)];
        if (/^[a-z]$/i.test(token)) return [node("mi", token)];
        return [mathml("mo", { form: first ? "prefix" : "infix" }, SIGNS.get(token) || token)];
    }
  }
}

/**
 * A line may break before each sign. A long formula is cut short.
 * @param {string} latex
 */
export function typeset(latex) {
  const reader = new Reader(latex);
  reader.tokens = reader.tokens.slice(0, MOST_TOKENS);
  /** @type {Element[][]} */
  const pieces = [[]];
  for (const part of reader.until("")) {
    if (part.getAttribute("form") === "infix" && part.textContent !== "·") pieces.push([]);
    pieces[pieces.length - 1].push(part);
  }
  return formula(pieces.length > MOST_PIECES ? [...pieces.slice(0, MOST_PIECES), [node("mi", "⋯")]] : pieces);
}
