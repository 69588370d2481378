// Dragging stops onto a truck or into a position, with the price shown on the way.

import { closest, fill, h } from "../base/dom.js";
import { follow } from "../base/pointer.js";
import { movable, move, named } from "../model/edits.js";
import { priceCard } from "./parts.js";

/** @typedef {import("../map/view.js").MapView} MapView @typedef {{move: Move, element?: HTMLElement, mark?: string}} Target */

/** A list scrolls while the pointer is so many pixels from its end. */
const EDGE = 28;

/** @param {MapView} map @param {string[]} stops @param {PointerEvent} event @returns {Target | undefined} */
function targetAt(map, stops, event) {
  const under = document.elementFromPoint(event.clientX, event.clientY);
  const beside = closest(under, ".planned[data-stop]");
  const { truck, trip, stop } = map.day.placement(beside?.dataset.stop ?? "");
  if (beside && truck && trip && stop) {
    if (stops.includes(stop.id)) return undefined;
    const { x, y, width, height } = beside.getBoundingClientRect();
    const isAfter = beside.matches(".row") ? event.clientY > y + height / 2 : event.clientX > x + width / 2;
    const position = trip.stops.filter(({ id }) => !stops.includes(id)).indexOf(stop) + (isAfter ? 2 : 1);
    return {
      move: { stops, vehicle: truck.vehicle, trip: trip.number, position },
      element: beside,
      mark: isAfter ? "after" : "before",
    };
  }
  const element = closest(under, "[data-truck], [data-unassigned]");
  if (element) {
    const { truck: vehicle, trip: number } = element.dataset;
    const isNoChange = !vehicle && stops.every((id) => !map.day.placement(id).stop);
    return isNoChange
      ? undefined
      : { move: { stops, vehicle, trip: number ? Number(number) : undefined }, element, mark: "onto" };
  }
  const pixel = map.pixelOf(event);
  const vehicle =
    closest(under, ".map") && !stops.includes(map.routes.stopAt(pixel) ?? "") && map.routes.truckAt(pixel);
  return vehicle ? { move: { stops, vehicle } } : undefined;
}

/** @param {PointerEvent} event */
function scrollAtTheEdge({ clientX, clientY }) {
  const list = closest(document.elementFromPoint(clientX, clientY), ".rows, .timeline");
  const { top = 0, bottom = 0 } = list?.getBoundingClientRect() ?? {};
  list?.scrollBy(0, clientY < top + EDGE ? -12 : clientY > bottom - EDGE ? 12 : 0);
}

/** @param {MapView} map @param {string} id That which was pressed. @param {PointerEvent} press @param {() => void} click */
export function dragOrClick(map, id, press, click) {
  const { day } = map;
  const { revision } = day.view;
  const isMovable = Boolean(day.placement(id).stop || day.placement(id).reason);
  const stops = day.selection.stops.has(id) ? movable(day) : [id];
  const price = h("div");
  const card = h("div", { class: "drag-card" }, h("b", {}, named(day, stops)), price);
  /** @type {Target | undefined} */
  let target;
  let [pointer, scrolling, isAsking] = [press, 0, false];

  // One question at a time, and always about the latest target.
  async function showThePrice() {
    const asked = target;
    card.ariaBusy = String(Boolean(asked));
    if (!asked)
      return fill(
        price,
        h("p", { class: "soft" }, "Drop on a truck for its best place, or between two stops. Esc cancels."),
      );
    if (isAsking) return;
    isAsking = true;
    const [answer] = await day.prices([asked.move]).finally(() => {
      isAsking = false;
    });
    if (asked !== target) return showThePrice();
    fill(price, answer && priceCard(day, asked.move, answer));
    card.ariaBusy = "false";
    placeTheCard();
  }

  function placeTheCard() {
    const { clientX: x, clientY: y } = pointer;
    const left = x + 18 + card.offsetWidth > innerWidth ? x - 18 - card.offsetWidth : x + 18;
    card.style.translate = `${left}px ${y + 18 + card.offsetHeight > innerHeight ? y - 18 - card.offsetHeight : y + 18}px`;
  }

  function aim() {
    const next = targetAt(map, stops, pointer);
    if (JSON.stringify(next) === JSON.stringify(target) && next?.element === target?.element) return;
    target?.element?.removeAttribute("data-drop");
    next?.element?.setAttribute("data-drop", next.mark ?? "");
    target = next;
    showThePrice();
  }

  follow(press, {
    click,
    move(event) {
      if (!isMovable) return;
      pointer = event;
      if (!card.isConnected) {
        document.body.append(card);
        showThePrice();
        scrolling = setInterval(() => {
          scrollAtTheEdge(pointer);
          aim();
        }, 40);
      }
      placeTheCard();
      aim();
    },
    async drop() {
      if (!target) return;
      await move(day, target.move, revision);
      day.selection.set(stops);
    },
    end() {
      clearInterval(scrolling);
      card.remove();
      target?.element?.removeAttribute("data-drop");
    },
  });
}
