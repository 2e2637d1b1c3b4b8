// Charts of linear complexity, each beside what a random sequence would give.

import { svg } from "./dom.js";

const HEIGHT = 170;
const MARGIN = { left: 52, right: 56, top: 12, bottom: 24 };
const MOST_STEPS = 1000;

/**
 * Round numbers from 0 to `most`.
 * @param {number} most @param {number} count
 */
function ticks(most, count) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(most / count, 1)));
  const step = unit * ([1, 2, 5].find((factor) => most / (unit * factor) <= count) || 10);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => i * step);
}

/** @param {string} text @param {number} x @param {number} y @param {string} anchor */
function label(text, x, y, anchor, kind = "") {
  return svg("text", { x, y, "text-anchor": anchor, class: kind }, text);
}

/**
 * The degree after each term.
 * @param {number[][]} profile @param {number} length @param {number} degree @param {number} width
 */
export function profileChart(profile, length, degree, width) {
  const top = Math.max(degree, length / 2, 1);
  /** @param {number} n */
  const x = (n) => MARGIN.left + (n / length) * (width - MARGIN.left - MARGIN.right);
  /** @param {number} d */
  const y = (d) => HEIGHT - MARGIN.bottom - (d / top) * (HEIGHT - MARGIN.top - MARGIN.bottom);

  // A step too small to see may go; a large one, and the one before it, may not.
  const stride = Math.ceil(profile.length / MOST_STEPS);
  /** @param {number} i */
  const isLarge = (i) => i === 0 || i >= profile.length || profile[i][1] - profile[i - 1][1] > top / HEIGHT;
  const shown = profile.filter((_, i) => i % stride === 0 || isLarge(i) || isLarge(i + 1));
  const path = shown.map(([n, d]) => `H${x(n)}V${y(d)}`).join("");
  const apart = Math.abs(y(degree) - y(length / 2)) > 12;

  const description = `The degree rises to ${degree} over ${length} terms`;
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": description },
    ...ticks(top, 4).flatMap((d) => [
      svg("line", { class: "grid", x1: x(0), x2: x(length), y1: y(d), y2: y(d) }),
      label(d.toLocaleString("en"), x(0) - 8, y(d) + 4, "end"),
    ]),
    ...ticks(length, width / 110).map((n) => label(n.toLocaleString("en"), x(n), HEIGHT - 6, "middle")),
    svg("line", { class: "half", x1: x(0), y1: y(0), x2: x(length), y2: y(length / 2) }),
    svg("path", { class: "degree", d: `M${x(0)} ${y(0)}${path}H${x(length)}` }),
    label("degree", x(length) + 8, y(degree) + 4, "start", "degree-label"),
    label("N/2", x(length) + 8, apart ? y(length / 2) + 4 : y(degree) + 18, "start"));
}

/**
 * The blocks in each of the seven classes of NIST's test.
 * @param {number[]} counts @param {number[]} expected @param {number} width
 */
export function countsChart(counts, expected, width) {
  const classes = ["≤ −3", "−2", "−1", "0", "1", "2", "≥ 3"];
  const slot = (width - MARGIN.right - 20) / counts.length;
  const floor = HEIGHT - MARGIN.bottom;
  const scale = (floor - 2 * MARGIN.top) / Math.max(...counts, ...expected);
  /** @param {number} value @param {number} x @param {string} kind */
  const bar = (value, x, kind) => [
    svg("rect", { class: kind, x, y: floor - value * scale, width: 0.4 * slot, height: value * scale }),
    slot > 60 && label(Math.round(value).toLocaleString("en"), x + 0.2 * slot, floor - value * scale - 4, "middle"),
  ];
  const description = `Blocks in each class: ${counts.join(", ")}. Expected: ${expected.map(Math.round).join(", ")}`;
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": description },
    ...counts.flatMap((count, i) => [
      ...bar(count, (i + 0.08) * slot, "found"),
      ...bar(expected[i], (i + 0.52) * slot, "expected"),
      label(classes[i], (i + 0.5) * slot, HEIGHT - 6, "middle"),
    ]),
    label("found", width, 24, "end", "degree-label"),
    label("expected", width, 40, "end"));
}
