// Shows the screen that the address names: #day=3, #report, or the first one.

import { fill, h } from "./base/dom.js";
import { dismiss, explain } from "./base/notices.js";
import { brand } from "./day/header.js";
import { Day } from "./model/day.js";
import { keepInStep } from "./pulse.js";
import { dayScreen } from "./screens/day.js";
import { reportScreen } from "./screens/report.js";
import { startScreen } from "./screens/start.js";

const root = document.body.appendChild(h("div", { class: "screen" }));
let shown = new AbortController();
/** @type {Day | null} */
let day = null;

/** @param {URLSearchParams} asked @param {AbortSignal} signal @returns {Promise<Child>} */
async function screen(asked, signal) {
  if (asked.has("report")) return reportScreen(asked.get("report") === "simulated");
  if (!asked.has("day")) return startScreen(asked.get("rounds") ?? "", signal);
  const opened = await Day.open(asked.get("day") ?? "");
  if (signal.aborted) return null;
  day = opened;
  return dayScreen(day, signal);
}

async function navigate() {
  shown.abort();
  shown = new AbortController();
  const { signal } = shown;
  day = null;
  document.title = "freshroute";
  dismiss();
  for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
  const plain = (/** @type {Child} */ content) => [h("header", {}, brand()), h("main", { class: "page" }, content)];
  fill(root, plain(h("p", { class: "soft" }, "Opening…")));
  const failed = (/** @type {unknown} */ error) =>
    plain([h("div", { class: "error", role: "alert" }, explain(error)), h("a", { href: "#" }, "All days")]);
  const content = await screen(new URLSearchParams(location.hash.slice(1)), signal).catch(failed);
  if (!signal.aborted) fill(root, content);
}

addEventListener("hashchange", navigate);
navigate();
keepInStep(() => day);
