// The first view: terms in, and the answer as they are typed.

import { Problem, call } from "./api.js";
import { button, byId, control, html } from "./dom.js";
import { Panel, onEdit, placeholder, problemCard } from "./panel.js";
import { showPolynomial } from "./result.js";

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

const EXAMPLES = {
  Fibonacci: ["Q", sequence([0, 1], 22, (a, n) => a[n - 1] + a[n - 2]).join(", ")],
  "The paper's": ["Q", "1, 2, 7, -9, 2, 7"],
  "An LFSR": ["GF(2)", sequence([..."1010110011100001"].map(Number), 128,
    (a, n) => a[n - 16] ^ a[n - 14] ^ a[n - 13] ^ a[n - 11]).join("").replace(/.{8}(?!$)/g, "$& ")],
  "The primes": ["Q", sequence([2], 40, nextPrime).join(", ")],
};

const panel = new Panel("answer");
const terms = control("terms");
const hint = terms.placeholder;
/**
 * A file too long for the box.
 * @type {File | null}
 */
let longFile = null;

/**
 * The quoted term on the problem's line, or else that line.
 * @param {Problem} problem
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
  const aboutTerms = error instanceof Problem && /term$|ambiguous/.test(error.code);
  terms.setAttribute("aria-invalid", `${aboutTerms}`);
  const place = aboutTerms && locate(/** @type {Problem} */ (error));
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

export function updateSolve() {
  const body = terms.value.trim() ? terms.value : longFile;
  const settings = {
    field: control("field").value.trim(),
    modulus: control("modulus").value.trim(),
    degree_bound: control("bound").value.trim(),
    format: control("format").value,
  };
  terms.removeAttribute("aria-invalid");
  panel.run(async (signal) => {
    if (!body) return panel.show(placeholder("The answer appears here as you type. Or try an example."));
    await showPolynomial(panel, (query) => call("v1/solve", { ...settings, ...query }, signal, body));
  }, pointAtProblem);
}

/** @param {string} text @param {File | null} file */
function setTerms(text, file) {
  terms.value = text;
  terms.placeholder = file ? `Using ${file.name}, which is too long to show.` : hint;
  longFile = file;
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
  const file = files[0];
  if (file.size > MOST_SHOWN_BYTES) setTerms("", file);
  else setTerms(decode(new Uint8Array(await file.arrayBuffer())), null);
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
  for (const [name, [field, text]] of Object.entries(EXAMPLES)) {
    byId("examples").append(button(name, () => {
      /** @type {HTMLFormElement} */ (byId("solve-form")).reset();
      control("field").value = field;
      setTerms(text, null);
    }));
  }
  terms.addEventListener("input", () => {
    terms.placeholder = hint;
    longFile = null;
  });
  onEdit("solve-form", updateSolve);
  byId("choose").addEventListener("click", () => control("file").click());
  byId("file").addEventListener("change", () => openFile(control("file").files));
  acceptDrops();
}
