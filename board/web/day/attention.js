// What is late or at risk. It stands on top of the list.

import { bullets, button, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { capital } from "../base/words.js";
import { alertInWords } from "./parts.js";

/** @param {import("../model/day.js").Day} day */
export function attention(day) {
  const [count, body] = [h("span", { class: "count" }), h("div")];
  const element = h("details", { class: "attention", open: true }, h("summary", {}, "Needs attention", count), body);
  const line = (/** @type {Alert} */ alert) => {
    const point = () => (alert.customer ? day.selection.set([alert.customer]) : day.selection.set([], alert.vehicle));
    return button([icon("warning"), h("span", {}, alertInWords(day, alert))], point, {
      class: alert.is_breach ? "alert breach" : "alert",
    });
  };
  day.watch(() => {
    const faults = [day.view.fault, day.brokerFault].filter((fault) => fault !== null);
    const lines = [...faults.map((fault) => h("p", { class: "bad" }, capital(fault))), ...day.plan.alerts.map(line)];
    element.hidden = lines.length === 0;
    fill(count, String(lines.length));
    fill(body, bullets(lines));
  });
  return element;
}
