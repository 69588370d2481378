// Short messages at the foot of the page, and errors wherever they are shown.

import { Failure } from "./api.js";
import { bullets, button, fill, h } from "./dom.js";
import { icon } from "./icons.js";
import { capital } from "./words.js";

const SHOWN_MS = 6000;
const toast = document.body.appendChild(h("div", { class: "toast", role: "status" }));
let timer = 0;

/** @param {unknown} error @returns {Child} Each of its faults on a line of its own. */
export function explain(error) {
  const [first = "", ...others] = (error instanceof Error ? error.message : String(error)).split("\n");
  return [h("p", {}, capital(first)), bullets(others.filter((line) => line.trim()))];
}

export function dismiss() {
  clearTimeout(timer);
  fill(toast);
}

/** An error stays until it is closed, or until the next message. @param {Child} message */
export function say(message, isAnError = false) {
  clearTimeout(timer);
  toast.classList.toggle("bad", isAnError);
  fill(toast, h("div", {}, message), button(icon("close"), dismiss, { class: "bare", "aria-label": "Dismiss" }));
  if (!isAnError) timer = setTimeout(dismiss, SHOWN_MS);
}

// So a control needs no handler of its own for what the server refuses.
addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Failure) event.preventDefault();
  say(explain(event.reason), true);
});
