// Keeps what a form holds after the # of the address, which a browser sends to no server.

import { byId, control } from "./dom.js";

const MOST_CHARACTERS = 100000;

/** @param {string} view */
function controlsOf(view) {
  const found = document.querySelectorAll(`#${view}-form :is(input:not([type=file]), textarea, select)`);
  return /** @type {HTMLInputElement[]} */ ([...found]);
}

/** @param {HTMLInputElement} element */
function usualValue(element) {
  if (!(element instanceof HTMLSelectElement)) return element.defaultValue;
  return ([...element.options].find((option) => option.defaultSelected) || element.options[0]).value;
}

/**
 * Makes the address, and the link, those of what is in a view's form.
 * @param {string} view @param {boolean} [isWhole] false if the form cannot hold all of its input
 */
export function showLink(view, isWhole = true) {
  if (byId(`view-${view}`).hidden) return;
  const changed = controlsOf(view).filter((element) => element.value !== usualValue(element));
  const query = `${new URLSearchParams(changed.map((element) => [element.id, element.value]))}`.replace(/%2C/g, ",");
  const fits = isWhole && query.length <= MOST_CHARACTERS;
  const address = `#${view}${fits && query ? `?${query}` : ""}`;
  history.replaceState(null, "", address);
  byId("link").hidden = !fits;
  byId("link").setAttribute("href", address);
}

/**
 * Fills in a view's form.
 * @param {string} view @param {string} query
 */
export function followLink(view, query) {
  const given = new URLSearchParams(query);
  for (const element of controlsOf(view)) {
    element.value = given.get(element.id) ?? usualValue(element);
    const more = element.closest("details");
    if (more && given.has(element.id)) more.open = true;
  }
  if (view === "solve") control("terms").dispatchEvent(new Event("input"));
}
