// Asks the server all the time what is new: progress, another tab's change, or a truck's status.

import { Failure, get, post } from "./base/api.js";
import { button, fill, h } from "./base/dom.js";
import { capital } from "./base/words.js";

const EVERY_MS = 300;

/** @param {() => import("./model/day.js").Day | null} openDay */
export function keepInStep(openDay) {
  const [label, progress] = [h("span"), h("progress")];
  const stop = button("Stop", () => post("stop"));
  const bar = h("div", { class: "work", hidden: true, role: "status" }, label, progress, stop);
  const banner = h("div", { class: "gone", hidden: true, role: "alert" });
  document.body.append(bar, banner);

  /** @param {Work | null} work */
  function showWork(work) {
    bar.hidden = !work;
    if (!work) return;
    // Nothing outside an open dialog can be pressed.
    const parent = document.querySelector("dialog[open]") ?? document.body;
    if (bar.parentElement !== parent) parent.append(bar);
    fill(label, h("b", {}, work.label), work.stage && ` ${capital(work.stage)}`);
    stop.title = work.is_a_search ? "Keep the best plan so far" : "";
    if (work.share === null) progress.removeAttribute("value");
    else progress.value = work.share;
  }

  async function beat() {
    const day = openDay();
    /** @type {Pulse} */
    const { serial, work, broker_fault } = await get("pulse", day ? { day: String(day.view.id) } : {});
    showWork(work);
    if (!day) return;
    const isNew =
      serial !== day.view.serial || (work?.draft ?? null) !== day.view.draft || broker_fault !== day.brokerFault;
    day.brokerFault = broker_fault;
    if (isNew) await day.reload();
  }

  async function loop() {
    const failure = await beat().catch((/** @type {unknown} */ error) => error);
    banner.hidden = !(failure instanceof Failure);
    if (failure instanceof Failure) fill(banner, failure.message);
    setTimeout(loop, failure ? 5 * EVERY_MS : EVERY_MS);
  }
  loop();
}
