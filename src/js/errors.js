// What a call throws.

export class MasseyError extends Error {
  /** @param {Partial<import("./replies.js").Problem>} problem @param {unknown} [cause] */
  constructor(problem, cause) {
    super(problem.detail);
    this.name = "MasseyError";
    this.code = problem.code || "http_error";
    this.title = problem.title || "No answer";
    this.detail = this.message;
    this.status = problem.status;
    this.index = problem.index;
    this.line = problem.line;
    this.sequence = problem.sequence;
    if (cause) this.cause = cause;
  }
}

export class NotFound extends MasseyError {}
export class TermConflict extends MasseyError {}
export class Unavailable extends MasseyError {}

/** @param {number} status @param {Partial<import("./replies.js").Problem>} problem */
export function errorOf(status, problem) {
  const Kind = [408, 502, 503, 504].includes(status) ? Unavailable
    : problem.code === "not_found" ? NotFound
      : problem.code === "term_conflict" ? TermConflict : MasseyError;
  return new Kind({ detail: `the server answered with HTTP status ${status}`, ...problem, status });
}
