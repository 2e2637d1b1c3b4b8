// The first view: terms in, and the answer as they are typed.

import { showAnswer } from "./answer.js";
import { call } from "./api.js";
import { button, byId, control, html } from "./dom.js";
import { showLink } from "./link.js";
import { MasseyError } from "./massey.js";
import { Panel, onEdit, placeholder, problemCard } from "./panel.js";
import { registerPart } from "./register.js";
import { mendButton } from "./words.js";

const MOST_MENDED_ORDER = 256;
const MOST_SHOWN_BYTES = 300000; // a longer text makes the box sluggish

/** @param {number[]} start @param {number} count @param {(terms: number[], n: number) => number} next */
function sequence(start, count, next) {
  const terms = [...start];
  while (terms.length < count) terms.push(next(terms, terms.length));
  return terms;
}

/** @param {number[]} primes */
function nextPrime(primes) {
  let candidate = primes[primes.length - 1] + 1;
  while (primes.some((prime) => candidate % prime === 0)) candidate++;
  return candidate;
}

/** Each has a field, terms, and perhaps a bound on the degree. */
const EXAMPLES = {
  Fibonacci: ["Q", sequence([0, 1], 22, (a, n) => a[n - 1] + a[n - 2]).join(", ")],
  Catalan: ["Q", sequence([1], 20, (a, n) => (a[n - 1] * (4 * n - 2)) / (n + 1)).join(", ")],
  "The paper's": ["Q", "1, 2, 7, -9, 2, 7", "3"],
  "A random generator": ["Q", sequence([1], 20, (a, n) => (1664525 * a[n - 1] + 1013904223) % 2 ** 32).join(", ")],
  "An LFSR": ["GF(2)", sequence([..."1010110011100001"].map(Number), 128,
    (a, n) => a[n - 16] ^ a[n - 14] ^ a[n - 13] ^ a[n - 11]).join("").replace(/.{8}(?!$)/g, "$& ")],
  Syndromes: ["GF(2^8)", "60, 178, 236, 118"],
  "The primes": ["Q", sequence([2], 40, nextPrime).join(", ")],
};

const panel = new Panel("answer");
const terms = control("terms");
const hint = terms.placeholder;
/**
 * The file that the terms came from, until they are edited. The box shows it if it is short text.
 * @type {File | null}
 */
let file = null;

/** @param {string} name @param {string} value */
function mend(name, value) {
  if (name === "encoding") control("format").value = `binary ${value}`;
  else control(name).value = value;
  updateSolve();
}

/**
 * The quoted term on the problem's line, or else that line.
 * @param {MasseyError} problem
 */
function locate(problem) {
  const lines = terms.value.split("\n");
  const start = lines.slice(0, (problem.line || 1) - 1).reduce((sum, line) => sum + line.length + 1, 0);
  const text = problem.line ? lines[problem.line - 1] || "" : terms.value;
  const quoted = /"(.+?)"/.exec(problem.message);
  for (const cell of text.matchAll(/[^\s,;"'[\](){}]+/g)) {
    const at = start + (cell.index || 0);
    if (quoted && cell[0] === quoted[1]) return { start, text, from: at, to: at + cell[0].length };
  }
  return problem.line && text ? { start, text, from: start, to: start + text.length } : null;
}

/** @param {unknown} error */
function pointAtProblem(error) {
  const shown = problemCard(error);
  const aboutTerms = error instanceof MasseyError && /term$|ambiguous/.test(error.code);
  terms.setAttribute("aria-invalid", `${aboutTerms}`);
  const place = aboutTerms && locate(/** @type {MasseyError} */ (error));
  const offer = error instanceof MasseyError && mendButton(error.message, mend);
  if (offer) shown.append(html("div", { class: "part chips" }, offer));
  if (!place) return shown;
  const { start, text, from, to } = place;
  const end = Math.min(to, from + 60);
  shown.append(html("div", { class: "part heading chips" },
    html("code", {}, terms.value.slice(Math.max(start, from - 30), from),
      html("mark", {}, terms.value.slice(from, end)),
      terms.value.slice(end, Math.min(start + text.length, end + 30))),
    button("Go to it", () => {
      terms.setSelectionRange(from, to);
      terms.focus();
    })));
  return shown;
}

/**
 * A mended stream's register. It starts from the guess's own next bits, run back to the first.
 * @param {import("./replies.js").Guess} guess @param {import("./words.js").Status} status
 * @param {Blob} sent @param {import("./massey.js").Query} settings @param {AbortSignal} signal
 */
async function registerOf({ kind, coefficients = [] }, { field, length }, sent, settings, signal) {
  const order = coefficients.length - 1;
  if (kind !== "corrected" || field !== "GF(2)" || coefficients[0] === "0" || order > MOST_MENDED_ORDER) return null;
  const { guesses } = await call("v1/guess", { ...settings, kinds: kind, next: `${order}` }, signal, sent);
  if (guesses.length === 0) return null;
  const recurrence = coefficients.slice(0, -1).reverse();
  const start = await call("v1/predict", {}, signal,
    JSON.stringify({ field, recurrence, terms: guesses[0].next, from: -length, count: 2 * order + 16 }));
  const { register } = await call("v1/solve", { field, include: "register" }, signal, start.terms.join(""));
  return registerPart(register, order);
}

/** @param {string | Blob} body @param {AbortSignal} signal @returns {import("./answer.js").Source} */
function sourceOf(body, signal) {
  const [format, encoding = ""] = control("format").value.split(" ");
  const sent = new Blob([body], { type: encoding ? "application/octet-stream" : "text/plain" });
  const settings = {
    field: control("field").value.trim(),
    modulus: control("modulus").value.trim(),
    degree_bound: control("bound").value.trim(),
    format: encoding ? "" : format,
    encoding,
  };
  /** @param {string} route @param {import("./massey.js").Query} query */
  const ask = (route, query) => call(`v1/${route}`, { ...settings, ...query }, signal, sent);
  const first_index = control("first").value.trim();
  const split = control("block").value.trim() || "500";
  return {
    status: () => ask("solve", { coefficients: "false" }),
    polynomial: (query) => ask("solve", { ...query, first_index }),
    guess: (query) => ask("guess", { ...query, first_index }),
    registerOf: (guess, status) => registerOf(guess, status, sent, settings, signal),
    base: control("base").value.trim(),
    randomness: () => ask("solve-many", { split, coefficients: "false", include: "randomness" }),
    size: sent.size,
    mend,
    signal,
  };
}

export function updateSolve() {
  const body = file || terms.value.trim() && terms.value;
  terms.removeAttribute("aria-invalid");
  showLink("solve", !file || (terms.value !== "" && !control("format").value.startsWith("binary")));
  panel.run(async (signal) => {
    if (!body) return panel.show(placeholder("The answer appears here as you type. Or try an example."));
    await showAnswer(panel, sourceOf(body, signal));
  }, pointAtProblem);
}

/** @param {string} text @param {File | null} source */
function setTerms(text, source) {
  terms.value = text;
  terms.placeholder = source ? `Using ${source.name}, which cannot be shown here.` : hint;
  file = source;
  updateSolve();
}

/**
 * As the daemon would decode it.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const wide = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : "utf-16be";
  const narrow = bytes[0] < 0xfe && bytes[0] !== 0 && bytes[1] !== 0;
  try {
    return new TextDecoder(narrow ? "utf-8" : wide, { fatal: true }).decode(bytes);
  } catch (error) {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** @param {FileList | null} files */
async function openFile(files) {
  if (!files || files.length === 0) return;
  const chosen = files[0];
  const text = chosen.size > MOST_SHOWN_BYTES ? "" : decode(new Uint8Array(await chosen.arrayBuffer()));
  setTerms([...text].some((character) => character < "\t") ? "" : text, chosen);
}

function acceptDrops() {
  const view = byId("view-solve");
  view.addEventListener("dragover", (event) => {
    if (!event.dataTransfer || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    view.classList.add("dropping");
  });
  view.addEventListener("dragleave", () => view.classList.remove("dropping"));
  view.addEventListener("drop", (event) => {
    view.classList.remove("dropping");
    if (!event.dataTransfer || event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    openFile(event.dataTransfer.files);
  });
}

export function setUpSolve() {
  for (const [name, [field, text, bound]] of Object.entries(EXAMPLES)) {
    byId("examples").append(button(name, () => {
      /** @type {HTMLFormElement} */ (byId("solve-form")).reset();
      control("field").value = field;
      control("bound").value = bound || "";
      setTerms(text, null);
    }));
  }
  terms.addEventListener("input", () => {
    terms.placeholder = hint;
    file = null;
  });
  onEdit("solve-form", updateSolve);
  byId("choose").addEventListener("click", () => control("file").click());
  byId("file").addEventListener("change", () => openFile(control("file").files));
  acceptDrops();
}
