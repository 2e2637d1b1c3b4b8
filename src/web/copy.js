// Buttons that take an answer off the page.

import { announce, button, html } from "./dom.js";

/**
 * The clipboard API is missing from pages served over plain HTTP.
 * @param {string} text
 */
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  document.addEventListener("copy", (event) => {
    if (event.clipboardData) event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  }, { once: true });
  document.execCommand("copy");
}

/** @param {Element} element @param {() => string} content */
export function copyOnClick(element, content) {
  const label = element.textContent;
  element.addEventListener("click", async (event) => {
    event.preventDefault();
    const outcome = await copy(content()).then(() => "Copied", () => "Not allowed");
    announce(outcome);
    element.textContent = outcome;
    setTimeout(() => (element.textContent = label), 1200);
  });
  return element;
}

/** @param {string} name @param {() => string} content */
export function copyButton(name, content) {
  return copyOnClick(html("button", { type: "button" }, `Copy ${name}`), content);
}

/** @param {object} reply */
export function downloadButton(reply) {
  return button("Download", () => {
    const href = URL.createObjectURL(new Blob([JSON.stringify(reply)], { type: "application/json" }));
    /** @type {HTMLElement} */ (html("a", { href, download: "masseyd.json" })).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}
