// "Play this day": the page moves the clock, and the server drives simulated trucks up to it.

import { post } from "../base/api.js";
import { button, fill, h, select } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { clock } from "../base/words.js";

const TICK_MS = 500;
/** The day that was just copied to be played, which starts by itself. */
let toStart = 0;

/** @param {import("../model/day.js").Day} day */
async function playACopy(day) {
  toStart = await post(`${day.path}/rehearsal`);
  location.hash = `day=${toStart}`;
}

/** @param {import("../model/day.js").Day} day @param {AbortSignal} signal */
export function player(day, signal) {
  const element = h("div", { class: "player" });
  if (!day.view.playing) {
    const title = "Simulated trucks drive a copy of the morning's plan. The real day stays as it is.";
    const start = button([icon("play"), "Play this day"], () => playACopy(day), { title });
    day.watch(() =>
      fill(element, day.isUnderWay && h("b", { class: "clock" }, clock(day.plan.now ?? 0)), day.hasRoutes && start),
    );
    return element;
  }
  let isPlaying = toStart === day.view.id;
  toStart = 0;
  const speed = select(
    ["1", "5", "20"].map((minutes) => [minutes, `${minutes} min a second`]),
    "5",
    { "aria-label": "Speed" },
  );
  const [time, toggle] = [h("b", { class: "clock" }), button("", () => setPlaying(!isPlaying))];
  const setPlaying = (/** @type {boolean} */ wanted) => {
    const isOver = Boolean(day.view.playing?.is_over);
    isPlaying = wanted && !isOver;
    toggle.disabled = isOver;
    fill(toggle, isOver ? "All trucks are back" : isPlaying ? [icon("pause"), "Pause"] : [icon("play"), "Play"]);
    fill(time, clock(day.view.playing?.now ?? 0));
  };
  async function tick() {
    const began = performance.now();
    // Time stands still while the dispatcher is deciding something.
    const isWaiting = document.querySelector("dialog[open], .picking, :popover-open, .work:not([hidden])");
    const until = Math.round(day.view.playing?.now ?? 0) + Math.ceil((Number(speed.value) * TICK_MS) / 1000);
    try {
      if (isPlaying && !isWaiting) await day.inTurn(async () => day.show(await post(`${day.path}/clock`, until)));
    } catch (error) {
      setPlaying(false);
      throw error;
    } finally {
      const pause = speed.value === "1" ? 2 * TICK_MS : TICK_MS;
      if (!signal.aborted) setTimeout(tick, Math.max(pause - (performance.now() - began), 100));
    }
  }
  day.watch(() => setPlaying(isPlaying));
  tick();
  fill(element, time, toggle, speed);
  return element;
}
