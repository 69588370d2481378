// What is late or at risk, and whom to phone. It stands on top of the list.

import { bullets, button, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { capital } from "../base/words.js";
import { alertInWords, callList } from "./parts.js";

/** @param {import("../model/day.js").Day} day */
export function attention(day) {
  const part = (/** @type {string} */ name) => {
    const [summary, body] = [h("summary"), h("div")];
    const element = h("details", { open: true, "aria-label": name }, summary, body);
    const show = (/** @type {number} */ count, /** @type {Child} */ content) => {
      element.hidden = count === 0;
      fill(summary, name, h("span", { class: "count" }, String(count)));
      fill(body, content);
    };
    return { element, show };
  };
  const [alerts, calls] = [part("Needs attention"), part("Whom to phone")];
  day.watch(() => {
    const faults = [day.view.fault, day.brokerFault]
      .filter((fault) => fault !== null)
      .map((fault) => h("p", { class: "bad" }, capital(fault)));
    const lines = day.plan.alerts.map((alert) => {
      const point = () =>
        day.selection.set(alert.customer ? [alert.customer] : [], alert.customer ? null : alert.vehicle);
      return button([icon("warning"), h("span", {}, alertInWords(day, alert))], point, {
        class: alert.is_breach ? "alert breach" : "alert",
      });
    });
    alerts.show(faults.length + lines.length, bullets([...faults, ...lines]));
    calls.show(day.view.calls.length, callList(day, day.view.calls));
  });
  return h("div", { class: "attention" }, alerts.element, calls.element);
}
