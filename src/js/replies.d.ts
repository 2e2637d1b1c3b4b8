// The API's replies, as they are sent. docs/api.md says what the keys mean.

/** A number written as a string, which the client reads as a bigint or a Fraction. */
export type Written = string & { readonly isWritten?: true };
/** The same, for one that is always whole. */
export type WrittenInteger = string & { readonly isWhole?: true };

export type State = "bound_exceeded" | "proven" | "stable" | "candidate" | "underdetermined";

export interface Problem {
  code: string;
  title: string;
  detail: string;
  status: number;
  index?: number;
  line?: number;
  sequence?: number;
}

export interface Settings {
  field: string;
  modulus: string | null;
  degree_bound: number | null;
  confirmations: number;
  rows?: number;
  columns?: number;
  length: number;
  format?: string;
  warnings?: string[];
}

export interface Summary extends Settings {
  id: string;
  ttl: number;
  pending: number;
  missing: number[][];
  column_lengths?: number[];
  kinds?: string[];
  residues?: true;
  prime?: WrittenInteger;
}

export interface Verdict {
  degree: number;
  surplus: number;
  state: State;
  terms_needed: number;
  degrees?: number[];
}

export interface Image {
  prime: WrittenInteger;
  length: number;
  degree: number;
  state: State;
  terms_needed: number;
}

export interface Status extends Summary, Verdict {
  guess?: { kind: string; order: number | null; degree: number | null; surplus: number } | null;
  images?: Image[];
  discarded?: WrittenInteger[];
  primes_needed?: number;
}

export interface Factor {
  coefficients: Written[];
  multiplicity: number;
}

export interface Register {
  taps: number[];
  seed: WrittenInteger;
  name: string | null;
  galois: { mask: WrittenInteger; state: WrittenInteger };
  gnuradio: { mask: WrittenInteger; seed: WrittenInteger; reg_len: number };
}

export interface Polynomial<Coefficient = Written> extends Settings, Verdict {
  coefficients: Coefficient[];
  preperiod: number;
  text: string | null;
  latex?: string;
  recurrence?: Written[];
  connection?: Written[];
  generating_function?: { numerator: Written[]; denominator: Written[] };
  factors?: Factor[];
  closed_form?: { parts: { factor: Written[]; weights: Written[][] }[]; text: string; latex: string; valid_from: number };
  profile?: number[][];
  period?: WrittenInteger | null;
  primitive?: boolean | null;
  register?: Register;
  sparse?: { exponent: WrittenInteger; weight: Written }[] | null;
  determinant?: Written[];
  jump?: Written[];
  next?: Written[];
}

export interface Randomness {
  counts: number[];
  expected: number[];
  chi_square: number;
  p_value: number;
}

export interface Solutions {
  field: string;
  count: number;
  degrees: number[];
  results?: Omit<Polynomial, Exclude<keyof Settings, "length">>[];
  randomness?: Randomness;
  warnings: string[];
}

export interface Guess {
  kind: string;
  text: string;
  equation: string;
  latex: string;
  surplus: number;
  evidence: number;
  state: "stable" | "candidate" | "tentative";
  coefficients?: Written[] | Written[][];
  order?: number;
  degree?: number;
  field?: string;
  multiplier?: Written;
  increment?: Written;
  corrections?: { index: number; given: Written | null; implied: Written }[];
  formula?: string;
  valid_from?: number;
  bit_order?: "high-first" | "low-first";
  segments?: number[][];
  next?: Written[];
  undetermined?: number;
}

export interface Guesses extends Settings {
  guesses: Guess[];
  first_index: number;
  searched: Record<string, { order: number; degree: number; terms: number; limited_by: string[] }>;
}
