// The paper's divisions as a table.

import { call } from "./api.js";
import { control, counted, html } from "./dom.js";
import { showLink } from "./link.js";
import * as math from "./math.js";
import { Panel, banner, card, onEdit } from "./panel.js";
import { headline } from "./result.js";

/**
 * @typedef {{length: number, quotient: string[], remainder: string[], cofactor: string[]}} Step
 * @typedef {import("./result.js").Result & {steps: Step[], hankel_rank: number, fits: boolean}} Explanation
 */

const panel = new Panel("steps");

/** @param {Step[]} steps */
function table(steps) {
  const titles = ["Terms", "Quotient Q", "Remainder R", "Cofactor V"];
  const rows = steps.map((step) => html("tr", {}, html("td", {}, `${step.length}`),
    ...[step.quotient, step.remainder, step.cofactor].map((p) => html("td", {}, math.polynomial(p)))));
  return html("div", { class: "part scroll", tabindex: 0, role: "region", "aria-label": "The divisions" },
    html("table", {},
      html("thead", {}, html("tr", {}, ...titles.map((title) => html("th", { scope: "col" }, title)))),
      html("tbody", {}, ...rows)));
}

/** @param {Explanation} e */
function explanationCard(e) {
  const rank = `The Hankel matrix has rank ${e.hankel_rank}.`;
  return card(
    e.fits
      ? banner("good", "Fits every term", rank)
      : banner("bad", "Does not fit",
        "The algorithm assumes a degree of at most half the terms, and these break that.", rank),
    headline(e, `after ${counted(e.steps.length, "division")}`),
    e.steps.length > 0 && table(e.steps));
}

export function updateSteps() {
  showLink("steps");
  const query = { field: control("steps-field").value.trim(), algorithm: control("algorithm").value };
  panel.run(async (signal) => {
    panel.show(explanationCard(await call("v1/explain", query, signal, control("steps-terms").value)));
  });
}

export function setUpSteps() {
  onEdit("steps-form", updateSteps);
}
