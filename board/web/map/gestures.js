// What the pointer does on the map: pan, zoom, select, begin a drag, and pick a position.

import { button, closest, h } from "../base/dom.js";
import { follow } from "../base/pointer.js";

/** @typedef {import("./view.js").MapView} MapView */

/** @param {MapView} map @param {(id: string, press: PointerEvent) => void} pressOnAStop */
export function listenToGestures(map, pressOnAStop) {
  const { element, day, routes } = map;
  const isOnThePicture = (/** @type {Event} */ event) => !closest(event.target, "button, .prompt");
  const zoom = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    map.zoom(2 ** (-event.deltaY / (event.deltaMode ? 12 : 350)), map.pixelOf(event));
  };
  element.addEventListener("wheel", zoom, { passive: false });
  element.addEventListener("pointermove", (event) => {
    const stop = event.buttons === 0 && isOnThePicture(event) && routes.stopAt(map.pixelOf(event));
    element.title = stop ? day.name(stop) : "";
    element.classList.toggle("pointing", Boolean(stop));
  });
  element.addEventListener("pointerdown", (press) => {
    if (press.button !== 0 || !isOnThePicture(press)) return;
    const pixel = map.pixelOf(press);
    const isPicking = element.classList.contains("picking");
    const stop = routes.stopAt(pixel);
    if (stop && !isPicking) return pressOnAStop(stop, press);
    if (press.shiftKey && !isPicking) return selectABox(map, press);
    let last = press;
    follow(press, {
      move(event) {
        map.pan(event.clientX - last.clientX, event.clientY - last.clientY);
        last = event;
      },
      click() {
        if (isPicking) element.dispatchEvent(new CustomEvent("pick", { detail: map.camera.point(pixel) }));
        else day.selection.set([], routes.truckAt(pixel));
      },
    });
  });
}

/** @param {MapView} map @param {PointerEvent} press */
function selectABox(map, press) {
  const box = h("div", { class: "box" });
  const [x0, y0] = map.pixelOf(press);
  follow(press, {
    move(event) {
      const [x1, y1] = map.pixelOf(event);
      const sides = {
        left: Math.min(x0, x1),
        top: Math.min(y0, y1),
        width: Math.abs(x1 - x0),
        height: Math.abs(y1 - y0),
      };
      for (const [side, pixels] of Object.entries(sides)) box.style.setProperty(side, `${pixels}px`);
      map.element.append(box);
    },
    drop: (event) =>
      map.day.selection.set([...map.day.selection.stops, ...map.routes.stopsWithin([x0, y0], map.pixelOf(event))]),
    end: () => box.remove(),
  });
}

/**
 * Waits for a click on the map. From the keyboard, the arrows move the map under a cross, and Enter picks that.
 * @param {MapView} map @param {string} what @returns {Promise<Point | null>}
 */
export function pickAPoint(map, what) {
  const { element } = map;
  if (element.classList.contains("picking")) return Promise.resolve(null);
  return new Promise((resolve) => {
    const listening = new AbortController();
    const end = (/** @type {Point | null} */ point) => {
      listening.abort();
      prompt.remove();
      element.classList.remove("picking");
      resolve(point && [Number(point[0].toFixed(6)), Number(point[1].toFixed(6))]);
    };
    const prompt = h(
      "div",
      { class: "prompt" },
      `Click where ${what} is. Scroll to zoom in.`,
      button("Cancel", () => end(null)),
    );
    const middle = () => /** @type {Point} */ ([element.clientWidth / 2, element.clientHeight / 2]);
    /** @type {Record<string, () => void>} */
    const keys = {
      Escape: () => end(null),
      Enter: () => end(map.camera.point(middle())),
      ArrowLeft: () => map.pan(20, 0),
      ArrowRight: () => map.pan(-20, 0),
      ArrowUp: () => map.pan(0, 20),
      ArrowDown: () => map.pan(0, -20),
      "+": () => map.zoom(1.6, middle()),
      "-": () => map.zoom(1 / 1.6, middle()),
    };
    const press = (/** @type {KeyboardEvent} */ event) => {
      event.stopPropagation();
      if (keys[event.key]) event.preventDefault();
      keys[event.key]?.();
    };
    addEventListener("keydown", press, { capture: true, signal: listening.signal });
    addEventListener("hashchange", () => end(null), { signal: listening.signal });
    element.addEventListener("pick", (event) => end(/** @type {CustomEvent<Point>} */ (event).detail), {
      signal: listening.signal,
    });
    element.classList.add("picking");
    element.append(prompt);
  });
}
