// JavaScript's numbers to and from the API's, exactly.

/** The keys whose strings are numbers, at any depth of arrays. */
const NUMBER_KEYS = new Set([
  "coefficients", "recurrence", "connection", "next", "jump", "determinant", "numerator", "denominator", "factor",
  "weights", "weight", "period", "multiplier", "increment", "given", "implied", "terms", "seed", "mask",
  "prime", "discarded", "state"]);

export class Fraction {
  /** @param {bigint} numerator @param {bigint} denominator */
  constructor(numerator, denominator) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  toString() {
    return `${this.numerator}/${this.denominator}`;
  }
}

/** @param {string} text */
function readElement(text) {
  const [numerator, denominator] = text.split("/").map(BigInt);
  return denominator ? new Fraction(numerator, denominator) : numerator;
}

/**
 * A reply, with its keys in camel case and its numbers read.
 * @param {any} value @param {string} [key] @returns {any}
 */
export function decode(value, key = "") {
  if (Array.isArray(value)) return value.map((item) => decode(item, key));
  if (value !== null && typeof value === "object") {
    return Object.fromEntries(Object.entries(value).map(([name, item]) =>
      [key === "searched" ? name : name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), decode(item, name)]));
  }
  const isWritten = key === "exponent" || (typeof value === "string" && NUMBER_KEYS.has(key) && /^-?\d/.test(value));
  return isWritten ? readElement(`${value}`) : value;
}

/** @param {any} term @returns {unknown} */
export function writeTerm(term) {
  if (typeof term === "string" || typeof term === "bigint" || Number.isSafeInteger(term)) return `${term}`;
  if (term && term[Symbol.iterator]) return Array.from(term, writeTerm);
  if (term && term.denominator !== undefined) return `${writeTerm(term.numerator)}/${writeTerm(term.denominator)}`;
  const shown = String(term).slice(0, 40);
  throw new TypeError(`${shown} may be rounded, or no number; pass a bigint, a Fraction or a string`);
}

/** @param {Iterable<unknown>} terms @param {string} [unknown] what null stands for */
export function writeTerms(terms, unknown) {
  if (typeof terms === "string" || !terms[Symbol.iterator]) {
    throw new TypeError("terms are an iterable of numbers, such as an array, and not one string");
  }
  return Array.from(terms, (term) => writeTerm(term === null ? unknown : term));
}

/** @param {import("./massey.js").Query} settings */
export function writeQuery(settings) {
  return Object.entries(settings)
    .filter(([, value]) => value !== undefined && value !== null && `${value}` !== "")
    .map(([name, value]) => {
      const text = typeof value === "number" && name !== "wait" ? writeTerm(value) : value;
      return `${name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}=${encodeURIComponent(`${text}`)}`;
    })
    .join("&");
}

/**
 * Arguments that may be given by place, as in Python, and then one object of settings.
 * @param {string[]} names @param {any[]} given @returns {any}
 */
export function settingsOf(names, given) {
  const isSettings = (/** @type {unknown} */ value) => value !== null && typeof value === "object";
  return Object.assign({}, ...given.map((value, i) => (isSettings(value) ? value : { [names[i]]: value })));
}
