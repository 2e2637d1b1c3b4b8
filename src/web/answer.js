// The card for a sequence, and the requests that fill it: first the status, which is cheap, and then
// only what is worth showing.

import { countsChart } from "./chart.js";
import { button, counted, html } from "./dom.js";
import { guessParts } from "./guesses.js";
import { MasseyError } from "./massey.js";
import { banner, card, part, problemCard } from "./panel.js";
import { placesPart, polynomialParts } from "./result.js";
import { lacksRecurrence, stateBanner, warningParts } from "./words.js";

/**
 * @typedef {import("./massey.js").Query} Query
 * @typedef {import("./words.js").Status} Status
 * @typedef {object} Source Where the terms are: in a request, or in a session.
 * @property {() => Promise<Status>} status
 * @property {(query: Query) => Promise<import("./replies.js").Polynomial>} polynomial
 * @property {(query: Query) => Promise<import("./replies.js").Guesses>} guess
 * @property {() => Promise<{count: number, randomness: import("./replies.js").Randomness}>} [randomness]
 * @property {(name: string, value: string) => void} [mend]
 * @property {(guess: import("./replies.js").Guess, status: Status) => Promise<Element | null>} [registerOf]
 * @property {string} [base] for places and values
 * @property {AbortSignal} signal
 * @property {number} [size] of the terms, in bytes
 * @property {boolean} [wantsFit] even if no term confirms it
 */

const MOST_FACTORED_DEGREE = 256;
const MOST_CLOSED_DEGREE = 24;
const MOST_PLACES = 64;
const MOST_DIGITS = 2e6;
const LEAST_TESTED_BITS = 10000;

/** @param {unknown} error */
function unlessTooLarge(error) {
  if (error instanceof MasseyError && /limit_exceeded|compute_timeout/.test(error.code)) return null;
  throw error;
}

/**
 * Over Q, each coefficient of a mere fit is about as long as all the terms together.
 * @param {Status} status @param {Source} source
 */
function isHuge(status, source) {
  const noise = status.field === "Q" && status.surplus <= 0;
  return status.degree * (noise ? source.size || 20 * status.length : status.field.length) > MOST_DIGITS;
}

class Answer {
  /** @param {import("./panel.js").Panel} panel @param {Source} source @param {Status} status */
  constructor(panel, source, status) {
    this.panel = panel;
    this.source = source;
    this.status = status;
    /** @type {import("./replies.js").Polynomial | null} */
    this.polynomial = null;
    /** @type {import("./replies.js").Guesses | null} */
    this.guessed = null;
    /** @type {Element | null} */
    this.test = null;
    /** @type {Element | null} */
    this.register = null;
    /** @type {import("./replies.js").Polynomial["sparse"]} */
    this.places = null;
    this.offersFit = false;
  }

  fitOffer() {
    if (isHuge(this.status, this.source)) {
      return html("p", { class: "part hint" }, "The polynomial is too large for a page; massey and the API give it.");
    }
    return html("div", { class: "part chips" }, button("Show the fitted polynomial", () => {
      this.source.wantsFit = true;
      this.fetchPolynomial().catch((error) => this.source.signal.aborted || this.panel.show(problemCard(error)));
    }));
  }

  /** Its banner, and whatever is to be seen before the polynomial. */
  lead() {
    const { status, polynomial, guessed, places } = this;
    if (places) {
      return [banner(status.surplus > 0 ? "good" : "fair", `${counted(places.length, "place")} found`,
        "The terms are a sum of so many powers of the base, as the syndromes of so many errors are.",
        status.surplus > 0 ? "" : "No term is left to confirm it: with more errors, this would be wrong."),
      placesPart(places)];
    }
    const leads = guessed && (!polynomial || guessed.guesses[0].kind !== "linear");
    return leads ? guessParts(guessed, status.surplus <= 0) : [stateBanner(polynomial || status)];
  }

  draw() {
    const { status, polynomial } = this;
    this.panel.show(card(
      ...warningParts(status.warnings || [], this.source.mend),
      ...this.lead(),
      status.degrees ? part("Generator", html("div", {},
        `Degree ${status.degree.toLocaleString("en")}, in columns of ${status.degrees.join(", ")}`)) : null,
      ...(polynomial ? polynomialParts(polynomial, this.panel.element.clientWidth) : []),
      this.register,
      this.test,
      !polynomial && this.offersFit && this.fitOffer()));
  }

  /** Draws it, and then again with its factors, which can take much longer. */
  async fetchPolynomial() {
    const ask = this.source.polynomial;
    const ofBits = this.status.field === "GF(2)";
    const include = `text,latex,recurrence,generating_function,profile${ofBits ? ",register" : ""}`;
    const p = (await ask({ include, next: "8" }).catch(unlessTooLarge)) || (await ask({ include: "text,latex" }));
    this.polynomial = p;
    this.draw();
    if (lacksRecurrence(p) || p.degree === 0 || p.degree > MOST_FACTORED_DEGREE || p.field[0] === "Z") return;
    const extras = p.field === "Q" ? "factors" : "factors,period";
    const closed = p.degree <= MOST_CLOSED_DEGREE && !p.modulus ? ",closed_form" : "";
    const more = await ask({ include: extras + closed }).catch(unlessTooLarge);
    if (!more || more.length !== p.length) return;
    this.polynomial = { ...more, ...p };
    this.draw();
  }

  /** A linear guess is better shown as the polynomial, unless the solver has too few terms for it. */
  async fetchGuesses() {
    const reply = await this.source.guess({ kinds: "all", next: "8" }).catch(unlessTooLarge);
    const best = reply && reply.guesses[0];
    if (best && (best.kind !== "linear" || lacksRecurrence(this.status))) this.guessed = reply;
    if (best && this.source.registerOf) this.register = await this.source.registerOf(best, this.status);
  }

  /** In an extension the base is x, unless one is given. */
  async fetchPlaces() {
    const { field, degree, surplus } = this.status;
    const base = this.source.base || "";
    const hasBase = field[0] === "G" && (base || field.includes("^"));
    if (surplus < 0 || degree === 0 || degree > MOST_PLACES || !hasBase) return;
    const reply = await this.source.polynomial({ include: "sparse", base }).catch(unlessTooLarge);
    this.places = reply && reply.sparse;
  }

  async fetchTest() {
    if (!this.source.randomness || this.status.field !== "GF(2)" || this.status.length < LEAST_TESTED_BITS) return;
    const { count, randomness } = await this.source.randomness();
    const figures = `χ² = ${randomness.chi_square.toFixed(3)}, p-value ${randomness.p_value.toFixed(4)}`;
    this.test = html("div", { class: "part" },
      html("h3", {}, `NIST's linear complexity test on ${counted(count, "block")}: ${figures}`),
      countsChart(randomness.counts, randomness.expected, Math.max(this.panel.element.clientWidth - 46, 260)));
  }
}

/**
 * Only a guess reads a triangle, or terms that are unknown.
 * @param {import("./panel.js").Panel} panel @param {Source} source @param {unknown} refusal
 */
async function showLooseGuess(panel, source, refusal) {
  const misread = refusal instanceof MasseyError && /invalid_(term|json)|ambiguous/.test(refusal.code);
  const reply = misread && await source.guess({ kinds: "all", next: "8" }).catch(() => null);
  if (!reply) throw refusal;
  panel.show(card(...warningParts(reply.warnings || [], source.mend), ...(reply.guesses.length > 0
    ? guessParts(reply, false)
    : [banner("fair", "No equation found", `Nothing explains these ${counted(reply.length, "term")}.`)])));
}

/** @param {import("./panel.js").Panel} panel @param {Source} source */
export async function showAnswer(panel, source) {
  const status = await source.status().catch((error) => showLooseGuess(panel, source, error));
  if (!status) return;
  const answer = new Answer(panel, source, status);
  if (status.rows) return answer.draw();
  await answer.fetchTest();
  await answer.fetchPlaces();
  if (lacksRecurrence(status) && status.length > 500) answer.draw(); // guessing may take a while
  if (!answer.places && (status.terms_needed > 0 || 4 * status.degree > status.length)) await answer.fetchGuesses();
  answer.offersFit = true;
  const explained = answer.guessed && answer.guessed.guesses[0].kind !== "formula";
  const wanted = source.wantsFit || !(lacksRecurrence(status) || explained);
  return wanted && !isHuge(status, source) ? answer.fetchPolynomial() : answer.draw();
}
