// HTTP with retries, and server-sent events. EventSource would not send a token.

import { writeQuery } from "./elements.js";
import { Unavailable, errorOf } from "./errors.js";

/** @typedef {import("./massey.js").RequestOptions} RequestOptions */

const FIRST_DELAY_MS = 50;
const LONGEST_DELAY_MS = 2000;
const LONGEST_SILENCE_MS = 30000; // three heartbeats
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** @param {AbortSignal} [signal] */
export function throwIfAborted(signal) {
  if (signal && signal.aborted) throw signal.reason;
}

/**
 * What the promise gives; or undefined if that takes longer.
 * @template T @param {Promise<T>} promise @param {number} milliseconds @param {AbortSignal} [signal]
 * @returns {Promise<T | undefined>}
 */
export async function within(promise, milliseconds, signal) {
  let end = () => {};
  const ended = new Promise((resolve) => (end = () => resolve(undefined)));
  const timer = setTimeout(end, Math.min(milliseconds, LONGEST_TIMER_MS));
  if (signal) signal.addEventListener("abort", end);
  if (signal && signal.aborted) end();
  try {
    const value = await Promise.race([promise, ended]);
    throwIfAborted(signal);
    return value;
  } finally {
    clearTimeout(timer);
    if (signal) signal.removeEventListener("abort", end);
  }
}

/** @param {number} milliseconds @param {AbortSignal} [signal] */
function pause(milliseconds, signal) {
  return within(new Promise(() => {}), milliseconds, signal);
}

/** @param {Response} response */
async function refusalOf(response) {
  return errorOf(response.status, await response.json().catch(() => ({})));
}

/** Waits longer after each failure, until its patience ends. */
class Backoff {
  /** @param {number} seconds @param {AbortSignal} [signal] */
  constructor(seconds, signal) {
    this.seconds = seconds;
    this.signal = signal;
    this.delay = 0;
    this.since = 0;
  }

  /** @param {unknown} error */
  async after(error) {
    throwIfAborted(this.signal);
    if (!(error instanceof Unavailable)) throw error;
    if (this.delay === 0) this.since = Date.now();
    else if (Date.now() - this.since >= 1000 * this.seconds) throw error;
    await pause(this.delay * (0.5 + Math.random() / 2), this.signal);
    this.delay = Math.min(Math.max(2 * this.delay, FIRST_DELAY_MS), LONGEST_DELAY_MS);
  }
}

export class Transport {
  /** @param {string | URL} url @param {import("./massey.js").ClientOptions} options */
  constructor(url, { token, retryFor = 120, timeout = 330, onWarning = console.warn }) {
    this.url = `${url}`.replace(/\/*$/, "/");
    if (!/^https?:$/.test(new URL(this.url).protocol)) throw new TypeError("the URL must start with http or https");
    this.authorization = token ? { Authorization: `Bearer ${token}` } : undefined;
    this.retryFor = retryFor;
    this.timeout = timeout;
    this.onWarning = onWarning;
  }

  /**
   * @template T @param {Promise<T>} promise @param {number} milliseconds @param {AbortSignal} [signal]
   * @returns {Promise<T>}
   */
  async heard(promise, milliseconds, signal) {
    const detail = `no reply from ${this.url}; a browser also needs its origin in cors-origin`;
    const unreachable = (/** @type {unknown} */ cause) => new Unavailable({ code: "unreachable", detail }, cause);
    const value = await within(promise.catch((cause) => Promise.reject(unreachable(cause))), milliseconds, signal);
    if (value === undefined) throw unreachable(undefined);
    return value;
  }

  /** @param {string} method @param {string} path @param {RequestOptions} options @param {AbortSignal} cut */
  async open(method, path, { query = {}, body, accept, signal }, cut) {
    throwIfAborted(signal);
    const search = writeQuery(query);
    const headers = new Headers({ ...this.authorization, ...(accept ? { Accept: accept } : {}) });
    const response = fetch(this.url + path + (search && `?${search}`), { method, body, headers, signal: cut });
    const opened = await this.heard(response, 1000 * this.timeout, signal);
    if (!opened.ok) throw await this.heard(refusalOf(opened), LONGEST_SILENCE_MS, signal);
    return opened;
  }

  /** @param {string} method @param {string} path @param {RequestOptions} options */
  async bytes(method, path, options) {
    for (const backoff = new Backoff(this.retryFor, options.signal); ;) {
      const cut = new AbortController();
      try {
        const response = await this.open(method, path, options, cut.signal);
        return await this.heard(response.arrayBuffer(), 1000 * this.timeout, options.signal);
      } catch (error) {
        cut.abort();
        // A session keeps its progress through a timeout; a solve would only repeat it.
        if (error instanceof Unavailable && error.code === "compute_timeout" && method !== "GET") throw error;
        await backoff.after(error);
      }
    }
  }

  /** @param {string} method @param {string} path @param {RequestOptions} options */
  async call(method, path, options) {
    const reply = JSON.parse(new TextDecoder().decode(await this.bytes(method, path, options)) || "{}");
    for (const warning of reply.warnings || []) this.onWarning(warning);
    return reply;
  }

  /**
   * The events of one connection.
   * @param {string} path @param {AbortSignal} [signal]
   */
  async* listen(path, signal) {
    const cut = new AbortController();
    try {
      const response = await this.open("GET", path, { signal }, cut.signal);
      const reader = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
      for (let unread = "", decoder = new TextDecoder(); ;) {
        const { value, done } = await this.heard(reader.read(), LONGEST_SILENCE_MS, signal);
        if (done) throw new Unavailable({ code: "unreachable", detail: `${this.url} ended the stream` });
        const blocks = (unread + decoder.decode(value, { stream: true })).split("\n\n");
        unread = blocks.pop() || "";
        for (const event of blocks.map((block) => /^event: (.*)\ndata: (.*)$/.exec(block))) {
          if (event) yield { name: event[1], data: JSON.parse(event[2]) };
        }
      }
    } finally {
      cut.abort();
    }
  }

  /** @param {string} path @param {import("./massey.js").EventOptions} options */
  async* statuses(path, { signal, onLost = () => {} }) {
    for (const backoff = new Backoff(this.retryFor, signal); ;) {
      try {
        for await (const { name, data } of this.listen(path, signal)) {
          if (name === "deleted") return;
          if (name === "problem") throw errorOf(data.status, data);
          backoff.delay = 0;
          yield data;
        }
      } catch (error) {
        if (error instanceof Unavailable) onLost(error);
        await backoff.after(error);
      }
    }
  }
}
