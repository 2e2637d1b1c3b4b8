// The form for the minimal polynomial of an element of an algebra.

import { call } from "./api.js";
import { byId, control, counted } from "./dom.js";
import { showLink } from "./link.js";
import { Panel, banner, card, onSubmit } from "./panel.js";
import { headline } from "./result.js";

const panel = new Panel("minimal");
/** The element that goes with the kind of algebra not in view. */
let otherElement = "x + y";

/** @param {string} id @param {RegExp} separator */
function items(id, separator) {
  return control(id).value.split(separator).map((item) => item.trim()).filter(Boolean);
}

export function updateAlgebra() {
  for (const kind of ["splitting", "basis"]) byId(`by-${kind}`).hidden = control("kind").value !== kind;
  showLink("algebra");
  const algebra = control("kind").value === "splitting"
    ? { splitting: control("splitting").value }
    : { variables: items("variables", /[\s,]/), basis: items("basis", /[\n,]/), order: control("order").value };
  const body = { field: control("algebra-field").value.trim() || "Q", element: control("element").value, ...algebra };
  panel.run(async (signal) => {
    const found = await call("v1/algebra/minimal-polynomial", {}, signal, JSON.stringify(body));
    panel.show(card(
      banner("good", "Proven", `It vanishes at the element, and took ${counted(found.terms_used, "term")} to find.`),
      headline(found, `in an algebra of dimension ${found.dimension.toLocaleString("en")}`)));
  });
}

export function setUpAlgebra() {
  onSubmit("algebra-form", updateAlgebra);
  byId("kind").addEventListener("change", () => {
    [control("element").value, otherElement] = [otherElement, control("element").value];
    updateAlgebra();
  });
}
