// A client for masseyd. The contract is in massey.d.ts.

export { Client } from "./client.js";
export { Fraction } from "./elements.js";
export { MasseyError, NotFound, TermConflict, Unavailable } from "./errors.js";
export { primes } from "./primes.js";
export { Session } from "./session.js";
