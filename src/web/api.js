// The daemon that serves the page, with the token if there is one.

import { Client } from "./massey.js";

/** @param {number} retryFor seconds */
export function daemon(retryFor) {
  const token = sessionStorage.getItem("token") || undefined;
  return new Client(new URL(".", location.href), { token, retryFor, onWarning: () => {} });
}

/** @param {string} token */
export function setToken(token) {
  sessionStorage.setItem("token", token);
}

/**
 * A GET, or with a body a POST. The page shows elements as text, so it takes replies as they were sent.
 * @param {string} path @param {import("./massey.js").Query} query @param {AbortSignal} signal
 * @param {string | Blob} [body]
 */
export function call(path, query, signal, body) {
  return daemon(0).request(body === undefined ? "GET" : "POST", path, { query, body, signal });
}
