// Whom to phone, and ticking off the calls that are made.

import { post } from "../base/api.js";
import { bullets, h } from "../base/dom.js";
import { number } from "../base/words.js";

/** @typedef {import("../model/day.js").Day} Day */

/** @param {Day} day @param {Call} call @param {(id: string) => string} name That of a customer. */
export function callInWords(day, { to, id, phone, message }, name = day.name) {
  const driver = day.truckKeys(id)?.driver;
  const who = {
    driver: driver ? `${driver} (${id})` : `Driver of ${id}`,
    depot: "Loading at the depot",
    customer: name(id),
  }[to];
  return [h("b", {}, who), phone && h("span", { class: "phone" }, phone), h("p", {}, message)];
}

/** @param {Day} day */
export const callsToMake = (day) => day.view.calls.flatMap(({ calls }) => calls).filter((call) => !call.is_made).length;

/** Change by change, the latest first. @param {Day} day @returns {Child} */
export function callsOfTheDay(day) {
  const line = (/** @type {ListedCall} */ call) => {
    const box = h("input", { type: "checkbox", checked: call.is_made, id: `call-${call.key}` });
    box.addEventListener("change", () =>
      day.inTurn(() => post(`${day.path}/call`, [call.key, box.checked]).then(day.reload)),
    );
    return h("label", { class: "call" }, box, h("div", {}, callInWords(day, call)));
  };
  return [
    h("h2", {}, "Whom to phone ", h("span", { class: "count" }, `${number(callsToMake(day))} to do`)),
    day.view.calls.map(({ label, calls }) => [h("h3", {}, label), bullets(calls.map(line), { class: "calls" })]),
  ];
}
