// The way in.

import { decode, settingsOf, writeTerms } from "./elements.js";
import { MasseyError } from "./errors.js";
import { Session } from "./session.js";
import { Transport } from "./transport.js";

/** @typedef {import("./massey.js").Client} Contract */
/** @typedef {import("./massey.js").Abortable} Abortable */
/** @typedef {import("./massey.js").Terms} Terms */

/** Chosen here, a retry makes no second session. Node 18 has no `crypto`, and leaves it to the daemon. */
function randomId() {
  const words = typeof crypto === "object" ? crypto.getRandomValues(new Uint32Array(4)) : [];
  return Array.from(words, (word) => word.toString(16).padStart(8, "0")).join("");
}

/** @implements {Contract} */
export class Client {
  /** @param {string | URL} url @param {import("./massey.js").ClientOptions} options */
  constructor(url = "http://127.0.0.1:8469", options = {}) {
    this.transport = new Transport(url, options);
  }

  /** @param {string} method @param {string} path @param {import("./massey.js").RequestOptions} options */
  request(method, path, options = {}) {
    return this.transport.call(method, path.replace(/^\//, ""), options);
  }

  /** @param {string} route @param {object} body @param {Abortable} settings */
  async post(route, body, { signal, ...query }) {
    return decode(await this.request("POST", `v1/${route}`, { query, body: JSON.stringify(body), signal }));
  }

  /** @param {Terms} terms @param {Abortable} settings */
  async solve(terms, settings = {}) {
    return this.post("solve", { terms: writeTerms(terms) }, settings);
  }

  /** @param {Iterable<any>} sequences @param {Abortable & {split?: number}} settings */
  async solveMany(sequences, settings = {}) {
    const given = settings.split ? { terms: writeTerms(sequences) }
      : { sequences: Array.from(sequences, (terms) => writeTerms(terms)) };
    return this.post("solve-many", given, settings);
  }

  /** @param {Iterable<unknown>} terms @param {Abortable} settings */
  async guess(terms, settings = {}) {
    const { guesses, searched } = await this.post("guess", { terms: writeTerms(terms, "?") }, settings);
    return Object.defineProperty(guesses, "searched", { value: searched });
  }

  /** @param {Terms} recurrence @param {Terms} terms @param {any[]} rest */
  async predict(recurrence, terms, ...rest) {
    const { start, ...settings } = settingsOf(["start", "count", "field"], rest);
    const written = writeTerms(recurrence);
    const body = { [Array.isArray(written[0]) ? "equation" : "recurrence"]: written, terms: writeTerms(terms) };
    return (await this.post("predict", body, { from: start, ...settings })).terms;
  }

  /** @param {Abortable & {id?: string}} settings */
  async session({ id = randomId(), signal, ...query } = {}) {
    const path = `v1/sessions${id && "/"}${encodeURIComponent(id)}`;
    const summary = await this.request(id ? "PUT" : "POST", path, { query, signal }).catch((error) => {
      if (!(error instanceof MasseyError) || error.code !== "forbidden") throw error;
      return this.request("GET", path, { signal }); // a grant cannot create, and joins whatever is there
    });
    return new Session(this.transport, summary.id, summary.column_lengths || [summary.length]);
  }

  /** @param {string} id */
  join(id) {
    return new Session(this.transport, id, null);
  }
}
