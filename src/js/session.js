// A sequence held by the daemon. Every append carries its offset, so it is safe to repeat.

import { decode, settingsOf, writeTerm, writeTerms } from "./elements.js";
import { throwIfAborted, within } from "./transport.js";

/** @typedef {import("./massey.js").Session} Contract */
/** @typedef {import("./massey.js").Abortable} Abortable */
/** @typedef {import("./massey.js").Place & Abortable} Place */
/** @typedef {import("./massey.js").Status} Status */

const LONGEST_POLL = 25; // seconds: below the idle timeouts that proxies commonly have
const BATCH_CHARACTERS = 8 << 20;
const DRAWING_MS = 500; // after which a worker sends what it has, so that little can be lost

/** @param {unknown[]} terms */
function* batches(terms) {
  let start = 0;
  for (let i = 0, size = 0; i < terms.length; i++) {
    if (size > BATCH_CHARACTERS) {
      yield terms.slice(start, i);
      [start, size] = [i, 0];
    }
    size += `${terms[i]}`.length + 3;
  }
  yield terms.slice(start);
}

/** @param {number[]} lengths @param {Place} place */
function endOf(lengths, { column, width = 1 }) {
  const own = column === undefined ? lengths : lengths.slice(column, column + width);
  return own.length > 0 ? Math.min(...own) : 0;
}

/** Draws terms from any iterable, and never one more than is asked for. */
class Source {
  /** @param {any} terms */
  constructor(terms) {
    if (typeof terms === "string") writeTerms(terms);
    this.iterator = terms[Symbol.asyncIterator] ? terms[Symbol.asyncIterator]() : terms[Symbol.iterator]();
    /** @type {any} the outcome of a `next` that has not come yet */
    this.pending = null;
  }

  /** @param {unknown[]} drawn @param {number} count @param {AbortSignal} [signal] */
  async draw(drawn, count, signal) {
    for (const until = Date.now() + DRAWING_MS; drawn.length < count && (!drawn.length || Date.now() < until);) {
      throwIfAborted(signal);
      let step = (this.pending = this.pending || this.iterator.next());
      if (step.then) step = await within(step, drawn.length ? until - Date.now() : Infinity, signal);
      if (!step) continue;
      this.pending = null;
      if (step.done) return;
      drawn.push(writeTerm(step.value));
    }
  }
}

/** @implements {Contract} */
export class Session {
  /** @param {import("./transport.js").Transport} transport @param {string} id @param {number[] | null} ends */
  constructor(transport, id, ends) {
    this.id = id;
    this.transport = transport;
    this.path = `v1/sessions/${encodeURIComponent(id)}`;
    /** @type {Map<string, number[]>} for each prime, or for none: how far this object has sent each column */
    this.ends = new Map(ends ? [["", ends]] : []);
    /** @type {Promise<unknown>} */
    this.appending = Promise.resolve();
  }

  /** @param {string} suffix @param {Abortable & import("./massey.js").Query} settings */
  async get(suffix, { signal, ...query }) {
    return decode(await this.transport.call("GET", this.path + suffix, { query, signal }));
  }

  /** @param {unknown[]} terms @param {number} offset @param {Place} place @param {boolean} evaluate */
  async send(terms, offset, { signal, ...place }, evaluate) {
    const { column = 0, width = place.column === undefined ? Infinity : 1, prime = "" } = place;
    let reply;
    for (const batch of batches(terms)) {
      const options = { query: { ...place, offset, evaluate }, body: JSON.stringify({ terms: batch }), signal };
      offset += batch.length;
      reply = await this.transport.call("POST", `${this.path}/terms`, options);
      const ends = this.ends.get(`${prime}`) || [];
      ends.forEach((end, j) => (ends[j] = j >= column && j < column + width ? Math.max(end, offset) : end));
    }
    return decode(reply);
  }

  /** @param {import("./massey.js").Terms} terms @param {any[]} rest */
  async append(terms, ...rest) {
    const { offset, ...place } = settingsOf(["offset"], rest);
    const written = writeTerms(terms);
    if (offset !== undefined && offset !== null) return this.send(written, Number(offset), place, false);
    const sent = this.appending.then(async () => {
      const key = `${place.prime || ""}`;
      const known = this.ends.has(key) ? null : await this.send([], 0, place, false);
      if (known) this.ends.set(key, known.columnLengths || [known.length]);
      return this.send(written, endOf(this.ends.get(key) || [], place), place, false);
    });
    this.appending = sent.catch(() => {});
    return sent;
  }

  /** @param {unknown} terms @param {Place} place @returns {Promise<Status>} */
  async feedColumns(terms, place = {}) {
    const { prime, signal } = place;
    const source = new Source(terms);
    let status = await this.status({ prime, signal });
    if (status.residues && !prime) throw new TypeError("a session of residues is fed modulo a prime; say which");
    for (let offset = endOf(status.columnLengths || [status.length], place), pause = 0; status.termsNeeded > 0;) {
      const wanted = status.length + status.termsNeeded - offset;
      pause = wanted > 0 ? 0 : Math.min(2 * pause + 0.005, 1);
      /** @type {unknown[]} */
      const drawn = [];
      let reply = {};
      try {
        await source.draw(drawn, wanted, signal);
      } finally { // terms are costly: keep those that came before a failure
        if (drawn.length > 0) reply = await this.send(drawn, offset, place, true);
      }
      if (wanted > 0 && drawn.length === 0) break;
      offset += drawn.length;
      status = "state" in reply ? reply : await this.wait(pause, { prime, signal });
    }
    return status;
  }

  /** @param {unknown} terms @param {Place} settings */
  async feed(terms, { column, width, prime, signal, ...extras } = {}) {
    const status = await this.feedColumns(terms, { column, width, prime, signal });
    if (status.kinds && (!status.guess || status.guess.kind !== "linear")) return { ...status, coefficients: [] };
    return { ...status, ...(await this.polynomial({ ...extras, prime, signal })) };
  }

  status(settings = {}) {
    return this.get("", settings);
  }

  /** @param {any[]} given */
  async wait(...given) {
    const { timeout, ...settings } = settingsOf(["timeout"], given);
    for (const until = Date.now() + 1000 * (timeout ?? Infinity); ;) {
      const wait = Math.max(0, Math.min((until - Date.now()) / 1000, LONGEST_POLL)).toFixed(3);
      const status = await this.status({ ...settings, wait });
      if (status.termsNeeded === 0 || Date.now() >= until) return status;
    }
  }

  async* events(options = {}) {
    for await (const status of this.transport.statuses(`${this.path}/events`, options)) yield decode(status);
  }

  polynomial(settings = {}) {
    return this.get("/polynomial", settings);
  }

  /** @param {Abortable} settings */
  async generatorArray({ signal } = {}) {
    const ofBits = (await this.status({ signal })).field === "GF(2)";
    const options = { query: { encoding: ofBits ? "u8" : "u64le" }, accept: "application/octet-stream", signal };
    const bytes = await this.transport.bytes("GET", `${this.path}/polynomial`, options);
    return ofBits ? new Uint8Array(bytes) : new BigUint64Array(bytes);
  }

  async guess(settings = {}) {
    const { guesses, searched } = await this.get("/guess", settings);
    return Object.defineProperty(guesses, "searched", { value: searched });
  }

  /** @param {any[]} given */
  async predict(...given) {
    const { start, ...settings } = settingsOf(["start", "count"], given);
    return (await this.get("/prediction", { from: start, ...settings })).terms;
  }

  /** @param {any[]} given */
  async terms(...given) {
    const { start = 0, count, ...settings } = settingsOf(["start", "count"], given);
    /** @type {any[]} */
    let found = [];
    while (found.length < (count ?? Infinity)) {
      const page = { from: Number(start) + found.length, count: count && Number(count) - found.length };
      const { terms } = await this.get("/terms", { ...settings, ...page });
      if (terms.length === 0) break;
      found = found.concat(terms);
    }
    return found;
  }

  /** @param {any[]} given */
  grant(...given) {
    const { signal, ...query } = settingsOf(["rights", "ttl"], given);
    return this.transport.call("POST", `${this.path}/grants`, { query, signal });
  }

  /** @param {Abortable} settings */
  async delete({ signal } = {}) {
    await this.transport.call("DELETE", this.path, { signal }).catch((error) => {
      if (error.code !== "not_found") throw error;
    });
  }
}
