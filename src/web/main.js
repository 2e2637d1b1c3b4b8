// Shows the view that the address names: #solve, #steps, #algebra, #sessions or #sessions/ID.
// After a ? it has what is in the view's form.

import { setUpAlgebra, updateAlgebra } from "./algebra.js";
import { setToken } from "./api.js";
import { copyOnClick } from "./copy.js";
import { byId, control } from "./dom.js";
import { followLink } from "./link.js";
import { onSubmit } from "./panel.js";
import { leaveSessions, setUpSessions, updateSessions } from "./sessions.js";
import { setUpSolve, updateSolve } from "./solve.js";
import { setUpSteps, updateSteps } from "./steps.js";

/** @type {Map<string, (argument: string) => void>} */
const VIEWS = new Map([
  ["solve", updateSolve],
  ["steps", updateSteps],
  ["algebra", updateAlgebra],
  ["sessions", updateSessions],
]);

function showView() {
  const [place, query] = location.hash.slice(1).split(/\?(.*)/s);
  const [asked, argument] = place.split("/");
  const current = VIEWS.has(asked) ? asked : "solve";
  if (query) followLink(current, query);
  byId("link").hidden = false;
  byId("link").setAttribute("href", location.hash);
  leaveSessions();
  for (const [name, update] of VIEWS) {
    const link = /** @type {Element} */ (document.querySelector(`nav a[href="#${name}"]`));
    byId(`view-${name}`).hidden = name !== current;
    link.removeAttribute("aria-current");
    if (name !== current) continue;
    link.setAttribute("aria-current", "page");
    update(argument || "");
  }
}

setUpSolve();
setUpSteps();
setUpAlgebra();
setUpSessions();
copyOnClick(byId("link"), () => location.href);
onSubmit("token-form", () => {
  setToken(control("token").value.trim());
  byId("access").removeAttribute("open");
  showView();
});
window.addEventListener("hashchange", showView);
showView();
