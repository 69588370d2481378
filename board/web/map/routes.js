// The routes, the stops and the depots: painting them, and finding what is under the pointer.

import { inkOn } from "../base/colours.js";
import { depotsOf } from "./camera.js";

/** @typedef {import("./camera.js").Camera} Camera @typedef {import("../model/day.js").Day} Day */

const [INK, ALARM, GREY] = ["#17212e", "#b3261e", "#6b7585"];
const FADED = 0.2;
/** A stop has its number on it where the map has so many square pixels for each that is in view. */
const ROOM = 3000;
/** The shape of a stop without a truck. @type {Point[]} */
const DIAMOND = [
  [0, -1.2],
  [1.2, 0],
  [0, 1.2],
  [-1.2, 0],
];

/** @param {Point} at @param {Point} from @param {Point} to The distance to a piece of a line. */
function distance([x, y], [x0, y0], [x1, y1]) {
  const [across, down] = [x1 - x0, y1 - y0];
  const along = Math.min(Math.max(((x - x0) * across + (y - y0) * down) / (across ** 2 + down ** 2 || 1), 0), 1);
  return Math.hypot(x - x0 - along * across, y - y0 - along * down);
}

export class RouteLayer {
  /** @param {Day} day @param {Camera} camera */
  constructor(day, camera) {
    this.day = day;
    this.camera = camera;
  }

  /** Each trip's pixels. One without a line of its own goes straight from stop to stop. */
  #lines() {
    const points = (/** @type {Trip} */ trip) =>
      trip.line.length
        ? trip.line
        : trip.stops.map((stop) => this.day.visits.get(stop.id)?.point).filter((point) => !!point);
    return this.day.plan.trucks.flatMap((truck) =>
      truck.trips.map((trip) => ({ truck, pixels: points(trip).map((point) => this.camera.pixel(point)) })),
    );
  }

  #marks() {
    return this.day.document.visits.flatMap((visit) =>
      visit.point ? [{ visit, pixel: this.camera.pixel(visit.point) }] : [],
    );
  }

  /** @param {CanvasRenderingContext2D} pen @param {number} width @param {number} height */
  paint(pen, width, height) {
    const { selection } = this.day;
    const ofStops = [...selection.stops].map((id) => this.day.placement(id).truck?.vehicle);
    const isFaded = (/** @type {Truck | undefined} */ truck) =>
      selection.truck !== null && truck?.vehicle !== selection.truck;
    Object.assign(pen, { lineJoin: "bevel", textAlign: "center", textBaseline: "middle", font: "600 10px system-ui" });
    for (const { truck, pixels } of this.#lines()) {
      const isPointedOut = truck.vehicle === selection.truck || ofStops.includes(truck.vehicle);
      pen.globalAlpha = isFaded(truck) || selection.isSearching ? FADED : isPointedOut ? 1 : 0.7;
      Object.assign(pen, { strokeStyle: truck.colour, lineWidth: isPointedOut ? 3.5 : 2 });
      pen.beginPath();
      for (const pixel of pixels) pen.lineTo(...pixel);
      pen.stroke();
    }
    const marks = this.#marks();
    const crowd = marks.filter(({ pixel: [x, y] }) => x > 0 && y > 0 && x < width && y < height).length;
    const rank = (/** @type {Visit} */ { id }) =>
      selection.stops.has(id) ? 2 : isFaded(this.day.placement(id).truck) ? 0 : 1;
    for (const { visit, pixel } of marks.sort((one, other) => rank(one.visit) - rank(other.visit))) {
      pen.globalAlpha = rank(visit) === 0 || !selection.matches(visit) ? FADED : 1;
      const isLarge =
        rank(visit) === 2 || (rank(visit) === 1 && (selection.truck !== null || crowd * ROOM < width * height));
      this.#paintStop(pen, visit.id, pixel, isLarge ? 8 : crowd > 500 ? 3 : 4.5);
    }
    Object.assign(pen, { globalAlpha: 1, fillStyle: INK, strokeStyle: "#fff", lineWidth: 3 });
    for (const [x, y] of depotsOf(this.day.keys).map((depot) => this.camera.pixel(depot))) {
      const house = new Path2D(`M${x - 9} ${y + 8}v-11l9-7 9 7v11z`);
      pen.stroke(house);
      pen.fill(house);
    }
  }

  /** Shape and sign say as much as colour does. @param {CanvasRenderingContext2D} pen @param {string} id @param {Point} pixel @param {number} radius */
  #paintStop(pen, id, [x, y], radius) {
    const { truck, stop, logged } = this.day.placement(id);
    const disc = (/** @type {number} */ size, /** @type {string} */ colour) => {
      pen.fillStyle = colour;
      pen.beginPath();
      if (truck) pen.arc(x, y, size, 0, 2 * Math.PI);
      else for (const [right, down] of DIAMOND) pen.lineTo(x + size * right, y + size * down);
      pen.fill();
    };
    const isInTrouble = stop && (stop.late_minutes > 0 || stop.is_spoiled);
    const colour = truck?.colour ?? GREY;
    if (this.day.selection.stops.has(id)) disc(radius + 4.5, INK);
    else if (isInTrouble) disc(radius + 4, ALARM);
    disc(radius + (logged ? 0 : 1.2), logged ? colour : "#fff");
    disc(radius - (logged ? 1.5 : 0), logged ? "#fff" : colour);
    if (radius < 8) return;
    pen.fillStyle = stop ? inkOn(colour) : colour;
    pen.fillText(stop ? String(stop.number) : logged ? (logged.failed === null ? "✓" : "×") : "", x, y + 0.5);
  }

  /** The nearest. Of several at one door, a selected one. @param {Point} pixel */
  stopAt([x, y]) {
    const away = (/** @type {{visit: Visit, pixel: Point}} */ { visit, pixel }) =>
      Math.hypot(pixel[0] - x, pixel[1] - y) - (this.day.selection.stops.has(visit.id) ? 2 : 0);
    const near = this.#marks().filter((mark) => away(mark) <= 10);
    return near.sort((one, other) => away(one) - away(other))[0]?.visit.id;
  }

  /** @param {Point} corner @param {Point} opposite */
  stopsWithin([x0, y0], [x1, y1]) {
    const isWithin = (/** @type {Point} */ [x, y]) => (x - x0) * (x - x1) <= 0 && (y - y0) * (y - y1) <= 0;
    return this.#marks().flatMap(({ visit, pixel }) =>
      isWithin(pixel) && this.day.selection.matches(visit) ? [visit.id] : [],
    );
  }

  /** That of the stop or the route there. @param {Point} pixel */
  truckAt(pixel) {
    const stop = this.stopAt(pixel);
    if (stop) return this.day.placement(stop).truck?.vehicle;
    const isNear = (/** @type {Point[]} */ line) =>
      line.some((to, index) => distance(pixel, line[index - 1] ?? to, to) < 6);
    return this.#lines().findLast(({ pixels }) => isNear(pixels))?.truck.vehicle;
  }
}
