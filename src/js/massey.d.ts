// A client for masseyd. Settings and results have the API's names, in camel case.

import type * as Reply from "./replies.js";

export type { Reply };

export class Fraction {
  constructor(numerator: bigint, denominator: bigint);
  readonly numerator: bigint;
  readonly denominator: bigint;
  toString(): string;
}

export type Element = bigint | Fraction;
/** A `number` must be a safe integer. A matrix is an iterable of rows. */
export type Term = bigint | number | string | Fraction | Iterable<Term>;
export type Terms = Iterable<Term>;
type Whole = bigint | number;

type Camel<K> = K extends `${infer A}_${infer B}` ? `${A}${Capitalize<Camel<B> & string>}` : K;
/** A reply as the client gives it. */
export type Decoded<T> =
  T extends string ? ("isWritten" extends keyof T ? Element : "isWhole" extends keyof T ? bigint : T)
  : T extends (infer Item)[] ? Decoded<Item>[]
  : T extends object ? { [K in keyof T as Camel<K>]: Decoded<T[K]> }
  : T;

export type Summary = Decoded<Reply.Summary>;
export type Status = Decoded<Reply.Status>;
export type Polynomial = Decoded<Reply.Polynomial>;
export type MatrixGenerator = Decoded<Reply.Polynomial<Reply.WrittenInteger[][]>>;
export type Solutions = Decoded<Reply.Solutions>;
export type Guess = Decoded<Reply.Guess>;
/** The most useful first. */
export type Guesses = Guess[] & { searched: Decoded<Reply.Guesses["searched"]> };

export interface Abortable {
  signal?: AbortSignal;
}

export interface Settings extends Abortable {
  field?: string;
  modulus?: string;
  degreeBound?: Whole;
  confirmations?: Whole;
  rows?: number;
  columns?: number;
}

export interface Extras {
  include?: string | readonly string[];
  next?: Whole;
  firstIndex?: Whole;
  jump?: Whole | string;
  base?: Whole | string;
  exponentBound?: Whole | string;
}

export interface Search {
  kinds?: string | readonly string[];
  next?: Whole;
  maxOrder?: Whole;
  maxDegree?: Whole;
  firstIndex?: Whole;
}

/** In a session of residues, the image modulo `prime`. */
export interface OfImage extends Abortable {
  prime?: Whole | string;
}

/** Of a matrix sequence, `width` columns from `column` on. */
export interface Place extends OfImage {
  column?: number;
  width?: number;
}

export interface Span {
  start?: Whole;
  count?: Whole;
}

export interface ClientOptions {
  token?: string;
  /** Seconds for which a daemon that is away or busy is tried again: 120. */
  retryFor?: number;
  /** Seconds to wait for one reply: 330. */
  timeout?: number;
  /** Told of terms that were read, but perhaps not as they were meant: console.warn. */
  onWarning?: (warning: string) => void;
}

export type Query = Record<string, unknown>;

export interface RequestOptions extends Abortable {
  query?: Query;
  body?: string | Blob;
  accept?: string;
}

export interface EventOptions extends Abortable {
  /** Told each time that the stream is lost, before it is opened again. */
  onLost?: (error: Unavailable) => void;
}

export class Client {
  constructor(url?: string | URL, options?: ClientOptions);
  solve(terms: Terms, settings: Settings & Extras & ({ rows: number } | { columns: number })): Promise<MatrixGenerator>;
  solve(terms: Terms, settings?: Settings & Extras & { coefficients?: boolean }): Promise<Polynomial>;
  /** Solves each sequence; or, with `split`, each block of that many terms of one. */
  solveMany(sequences: Terms, settings?: Settings & Extras & { split?: number; coefficients?: boolean }):
    Promise<Solutions>;
  /** null is an unknown term. */
  guess(terms: Iterable<Term | null>, settings?: Settings & Search): Promise<Guesses>;
  /** `recurrence` is c1 .. cL, or the coefficients of a holonomic guess. */
  predict(recurrence: Terms, terms: Terms, settings?: Settings & Span & { firstIndex?: Whole }): Promise<Element[]>;
  predict(recurrence: Terms, terms: Terms, start: Whole, count?: Whole, settings?: Settings): Promise<Element[]>;
  /** Creates a session, or joins the one with this `id` and the same settings. With a grant it only joins. */
  session(settings?: Settings & { id?: string; ttl?: Whole; kinds?: Search["kinds"]; residues?: boolean }):
    Promise<Session>;
  /** The session of that id, whatever its settings. It sends nothing. */
  join(id: string): Session;
  /** Any route, with its reply as it was sent. It is repeated like the others, so an append needs its offset. */
  request(method: string, path: string, options?: RequestOptions): Promise<any>;
}

export class Session {
  private constructor();
  readonly id: string;
  /** By default the terms go after the last that this object sent. */
  append(terms: Terms, settings?: Place & { offset?: Whole }): Promise<Summary>;
  append(terms: Terms, offset: Whole, settings?: Place): Promise<Summary>;
  /** Continues the session, drawing `termsNeeded` terms each round. With `kinds`, see the result's `guess`. */
  feed(terms: Terms | AsyncIterable<Term>, settings?: Place & Extras): Promise<Polynomial & Status>;
  /** The same, with no polynomial fetched at the end. A worker that is ahead of the other columns waits. */
  feedColumns(terms: Terms | AsyncIterable<Term>, settings?: Place): Promise<Status>;
  status(settings?: OfImage): Promise<Status>;
  /** The status once `termsNeeded` is 0, or after `timeout` seconds. */
  wait(settings?: OfImage & { timeout?: number }): Promise<Status>;
  wait(timeout: number, settings?: OfImage): Promise<Status>;
  /** The status now and after each change, through restarts of the daemon, until the session is deleted. */
  events(options?: EventOptions): AsyncGenerator<Status, void, undefined>;
  polynomial<Result extends Polynomial | MatrixGenerator = Polynomial>(settings?: OfImage & Extras): Promise<Result>;
  /** A matrix generator's entries, by power, row and column. They must fit 64 bits. */
  generatorArray(settings?: Abortable): Promise<Uint8Array | BigUint64Array>;
  guess(settings?: OfImage & Search): Promise<Guesses>;
  predict(settings?: OfImage & Span & { firstIndex?: Whole }): Promise<Element[]>;
  predict(start: Whole, count?: Whole, settings?: OfImage): Promise<Element[]>;
  terms(settings?: OfImage & Span): Promise<Element[]>;
  terms(start: Whole, count?: Whole, settings?: OfImage): Promise<Element[]>;
  /** A token for this session alone, for `ttl` seconds. `expires` counts seconds since 1970. */
  grant(settings?: Abortable & { rights?: "read" | "append"; ttl?: Whole }): Promise<{ token: string; expires: number }>;
  /** Does nothing if it is gone already. */
  delete(settings?: Abortable): Promise<void>;
}

/** A refusal. `code` is the API's; `sequence`, `index` and `line` say where. */
export class MasseyError extends Error {
  readonly code: string;
  readonly title: string;
  readonly detail: string;
  readonly status?: number;
  readonly index?: number;
  readonly line?: number;
  readonly sequence?: number;
}
export class NotFound extends MasseyError {}
export class TermConflict extends MasseyError {}
/** The daemon stayed away or busy. If no reply came, `code` is "unreachable". */
export class Unavailable extends MasseyError {}

/** The primes below 2^bits, from the largest down; by default 62. */
export function primes(bits?: number): Generator<bigint, void, undefined>;
