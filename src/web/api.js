// The daemon's API, with the token if there is one.

/**
 * @typedef {{id: string, field: string, length: number, pending: number, missing: number[][],
 *            column_lengths?: number[]}} Summary
 * @typedef {{degree: number, surplus: number, state: string, terms_needed: number,
 *            degree_bound: number | null}} Verdict
 * @typedef {Verdict & {field: string, length: number, warnings?: string[], rows?: number,
 *            degrees?: number[], preperiod?: number}} Status
 * @typedef {{field: string, degree: number, coefficients: string[], text: string}} Result
 * @typedef {{taps: number[], seed: string, name: string | null, galois: {mask: string, state: string},
 *            gnuradio: {mask: string, seed: string, reg_len: number}}} Register
 * @typedef {{coefficients: string[], multiplicity: number}} Factor
 * @typedef {Result & Verdict & {length: number, preperiod: number, latex: string,
 *            modulus: string | null, format?: string, warnings?: string[], recurrence?: string[],
 *            generating_function?: {numerator: string[], denominator: string[]},
 *            profile?: number[][], next?: string[], factors?: Factor[],
 *            closed_form?: {latex: string, valid_from: number},
 *            register?: Register, sparse?: {exponent: number | string, weight: string}[] | null,
 *            period?: string | null, primitive?: boolean | null}} Polynomial
 * @typedef {{kind: string, text: string, latex: string, surplus: number, state: string,
 *            next?: string[], undetermined?: number, formula?: string, segments?: number[][],
 *            coefficients?: string[],
 *            corrections?: {index: number, given: string | null, implied: string}[]}} Guess
 * @typedef {{guesses: Guess[], first_index: number, length: number, field: string, warnings?: string[]}} Guesses
 * @typedef {{counts: number[], expected: number[], chi_square: number, p_value: number}} Randomness
 * @typedef {Record<string, string>} Query
 */

export class Problem extends Error {
  /** @param {{code: string, title: string, detail: string, line?: number}} body */
  constructor(body) {
    super(body.detail);
    this.code = body.code;
    this.title = body.title;
    this.line = body.line;
  }
}

/** @param {string} token */
export function setToken(token) {
  sessionStorage.setItem("token", token);
}

/** @param {string} path @param {Query} query @param {RequestInit} options */
async function send(path, query, options) {
  const token = sessionStorage.getItem("token");
  const given = Object.entries(query).filter(([, value]) => value !== "");
  const search = given.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&");
  const response = await fetch(search ? `${path}?${search}` : path, {
    ...options,
    headers: token ? { Authorization: `Bearer ${token}` } : {},
  });
  if (!response.ok) throw new Problem(await response.json());
  return response;
}

/**
 * A GET, or with a body a POST. Empty values are left out of the query.
 * @param {string} path @param {Query} query @param {AbortSignal} signal @param {BodyInit} [body]
 */
export async function call(path, query, signal, body) {
  const method = body === undefined ? "GET" : "POST";
  return (await send(path, query, { method, body, signal })).json();
}

/**
 * Reads server-sent events until the stream ends. EventSource cannot send a token.
 * @param {string} path @param {AbortSignal} signal
 * @param {(name: string, data: any) => void} onEvent
 */
export async function listen(path, signal, onEvent) {
  const body = /** @type {ReadableStream} */ ((await send(path, {}, { signal })).body);
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (unread + chunk.value).split("\n\n");
    unread = blocks.pop() || "";
    for (const block of blocks) {
      const event = /^event: (.*)\ndata: (.*)$/.exec(block);
      if (event) onEvent(event[1], JSON.parse(event[2]));
    }
  }
}
