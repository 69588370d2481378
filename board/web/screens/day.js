// The board itself: one day's map, timeline, list and details.

import { fill, h } from "../base/dom.js";
import { attention } from "../day/attention.js";
import { details } from "../day/details.js";
import { figures, header } from "../day/header.js";
import { listenToTheKeyboard } from "../day/keyboard.js";
import { stopList } from "../day/list.js";
import { player } from "../day/player.js";
import { resultPage } from "../day/result.js";
import { listenToSelecting } from "../day/selecting.js";
import { timeline } from "../day/timeline.js";
import { addOrder } from "../dialogs/order.js";
import { listenToGestures } from "../map/gestures.js";
import { MapView } from "../map/view.js";

/** @param {import("../model/day.js").Day} day @param {AbortSignal} signal Ends with the screen. */
export function dayScreen(day, signal) {
  const map = new MapView(day);
  const list = stopList(day, () => addOrder(map));
  const board = h(
    "main",
    { class: "board" },
    h("div", { class: "strip" }, figures(day), player(day, signal)),
    h("div", { class: "side" }, attention(day), list.element),
    map.element,
    details(map),
    timeline(day),
  );
  listenToGestures(map, listenToSelecting(map, board, list.rows));
  listenToTheKeyboard(map, list, signal);
  const closed = h("div", { class: "contents" });
  day.watch(() => {
    board.hidden = day.view.result !== null;
    fill(closed, day.view.result && resultPage(day, day.view.result));
  });
  return [header(day), board, closed];
}
