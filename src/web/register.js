// A shift register as a drawing, and as a loop to paste.

import { copyButton } from "./copy.js";
import { html, svg } from "./dom.js";
import { part } from "./panel.js";

/** @typedef {import("./replies.js").Register} Register */

const MOST_DRAWN = 64;
const CELL = 22;

/**
 * The newest term comes in at the left, and the first term leaves at the right.
 * @param {Register} register @param {number} length
 */
function drawing({ taps, seed }, length) {
  /** @param {number} delay */
  const middle = (delay) => 14 + CELL * (delay - 0.5);
  const cells = Array.from({ length }, (_, i) => [
    svg("rect", { class: taps.includes(i + 1) ? "tap" : "cell", x: 14 + CELL * i, y: 16, width: CELL, height: CELL }),
    svg("text", { x: middle(i + 1), y: 31 }, `${(BigInt(seed) >> BigInt(length - 1 - i)) & 1n}`),
    taps.includes(i + 1) && svg("text", { x: middle(i + 1), y: 11 }, `${i + 1}`),
  ]);
  const wires = taps.map((tap) => `M${middle(tap)} 38V56`).join("") + `M${middle(taps[0] || 1)} 56H4V27H14` +
    `M${14 + CELL * length} 27h16l-5 -3m5 3l-5 3`;
  const gates = taps.slice(1).flatMap((tap) => [svg("circle", { class: "cell", cx: middle(tap), cy: 56, r: 6 }),
    svg("path", { d: `M${middle(tap) - 6} 56h12m-6 -6v12` })]);
  const width = 34 + CELL * length;
  const label = `A register of ${length} bits, with taps at ${taps.join(", ")}`;
  return html("div", { class: "scroll", tabindex: 0, role: "img", "aria-label": label },
    svg("svg", { class: "register", width, height: 66, viewBox: `0 0 ${width} 66` },
      svg("path", { d: wires }), ...cells.flat(), ...gates));
}

/** @param {Register} register @param {number} length */
function loopInC({ galois: { mask, state } }, length) {
  return `#include <stdint.h>

static uint${length > 32 ? 64 : 32}_t state = ${state};

int next_bit(void)
{
    int out = state & 1;
    state >>= 1;
    if (out)
        state ^= ${mask};
    return out;
}
`;
}

/** @param {Register} register */
function loopInPython({ galois: { mask, state } }) {
  return `def bits(state=${state}):
    while True:
        out = state & 1
        state >>= 1
        if out:
            state ^= ${mask}
        yield out
`;
}

/** @param {Register} register @param {number} length */
export function registerPart(register, length) {
  const { name, taps, gnuradio } = register;
  const small = length <= MOST_DRAWN;
  return part("Register", html("div", {},
    name && html("p", {}, html("strong", {}, name)),
    small && drawing(register, length),
    small && html("p", { class: "hint" }, `Taps ${taps.join(", ")}; seed ${register.seed}, with the first term as ` +
      `its lowest bit. In GNU Radio: lfsr(${gnuradio.mask}, ${gnuradio.seed}, ${gnuradio.reg_len}).`),
    html("p", { class: "chips" },
      small && copyButton("C", () => loopInC(register, length)),
      copyButton("Python", () => loopInPython(register)))));
}
