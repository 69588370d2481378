// The map's element. While it is panned or zoomed, the painted picture is only moved, and it is painted again at rest.

import { get } from "../base/api.js";
import { livery } from "../base/colours.js";
import { button, classes, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { reading } from "../base/words.js";
import { Camera, depotsOf } from "./camera.js";
import { RouteLayer } from "./routes.js";
import { StreetLayer } from "./streets.js";

/** The picture reaches so many pixels beyond each edge, so that a pan does not show its end at once. */
const MARGIN = 250;
const REST_MS = 140;

export class MapView {
  element = h("section", { class: "map", "aria-label": "Map" });
  /** @type {StreetLayer | null} */
  #streets = null;
  #below = h("canvas");
  #above = h("canvas");
  #trucks = h("div", { class: "markers" });
  #picture = h("div", { class: "picture", "--margin": `${MARGIN}px` }, this.#below, this.#above, this.#trucks);
  #credit = h("small", { class: "credit" });
  /** @type {Map<string, HTMLElement>} */
  #markers = new Map();
  #painted = { scale: 0, left: 0, top: 0, width: 0, height: 0 };
  #rest = 0;
  #frame = 0;
  #wasMoved = false;

  /** @param {import("../model/day.js").Day} day */
  constructor(day) {
    this.day = day;
    this.camera = new Camera(day.keys);
    this.routes = new RouteLayer(day, this.camera);
    const zoom = (/** @type {number} */ factor) => () =>
      this.zoom(factor, [this.element.clientWidth / 2, this.element.clientHeight / 2]);
    const controls = h(
      "div",
      { class: "zoom" },
      button(icon("plus"), zoom(1.6), { "aria-label": "Zoom in" }),
      button(icon("minus"), zoom(1 / 1.6), { "aria-label": "Zoom out" }),
      button(icon("fit"), () => this.fit(), { "aria-label": "Show all stops", title: "Show all stops" }),
    );
    this.element.append(this.#picture, controls, this.#credit);
    new ResizeObserver(() => (this.#wasMoved ? this.#paintSoon() : this.fit())).observe(this.element);
    day.watch(() => this.#paintSoon());
    day.selection.watch(() => this.#followTheSelection());
    this.#loadStreets();
  }

  async #loadStreets() {
    /** @type {Streets | null} */
    const streets = await get(`${this.day.path}/streets`);
    const hasPoints = this.day.document.visits.some((visit) => visit.point);
    fill(
      this.#credit,
      streets?.attribution ??
        (hasPoints ? "This day has no map, so its routes are straight lines." : "This day has no positions."),
    );
    this.#streets = streets && new StreetLayer(streets, this.camera);
    this.#painted.scale = 0;
    this.#paintSoon();
  }

  /** @param {{clientX: number, clientY: number}} event @returns {Point} */
  pixelOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  fit() {
    const points = this.day.document.visits.map((visit) => visit.point).filter((point) => point !== null);
    this.camera.fit([...points, ...depotsOf(this.day.keys)], this.element.clientWidth, this.element.clientHeight);
    this.#wasMoved = false;
    this.#paintSoon();
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.camera.pan(right, down);
    this.#slide();
  }

  /** @param {number} factor @param {Point} pixel */
  zoom(factor, pixel) {
    this.camera.zoom(factor, pixel);
    this.#slide();
  }

  #slide() {
    const by = this.camera.scale / (this.#painted.scale || this.camera.scale);
    const [x, y] = [this.camera.left - this.#painted.left * by, this.camera.top - this.#painted.top * by];
    this.#picture.style.transform = `translate(${x}px, ${y}px) scale(${by})`;
    this.#wasMoved = true;
    clearTimeout(this.#rest);
    this.#rest = setTimeout(() => this.#paintSoon(), REST_MS);
  }

  #followTheSelection() {
    const point = this.day.selection.stops.size === 1 && this.day.visits.get(this.day.selection.last ?? "")?.point;
    const { clientWidth, clientHeight } = this.element;
    const [x, y] = point ? this.camera.pixel(point) : [0, 0];
    if (x < 0 || y < 0 || x > clientWidth || y > clientHeight) this.pan(clientWidth / 2 - x, clientHeight / 2 - y);
    this.#paintSoon();
  }

  #paintSoon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#paint());
  }

  #paint() {
    const { scale, left, top } = this.camera;
    const { clientWidth: width, clientHeight: height } = this.element;
    const view = { scale, left, top, width, height };
    const hasMoved = JSON.stringify(view) !== JSON.stringify(this.#painted);
    const cleared = (/** @type {HTMLCanvasElement} */ canvas) => {
      canvas.width = (width + 2 * MARGIN) * devicePixelRatio;
      canvas.height = (height + 2 * MARGIN) * devicePixelRatio;
      const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.translate(MARGIN, MARGIN);
      return pen;
    };
    if (hasMoved) this.#streets?.paint(cleared(this.#below));
    this.routes.paint(cleared(this.#above), width, height);
    this.#painted = view;
    this.#picture.style.transform = "";
    this.#trucks.classList.toggle("gliding", !hasMoved);
    this.#placeTrucks();
  }

  /** A truck keeps its element, so that it glides from one status to the next. */
  #placeTrucks() {
    for (const marker of this.#markers.values()) marker.hidden = true;
    for (const truck of this.day.plan.trucks) {
      const { vehicle, sighting } = truck;
      const isHome = !truck.trips.some((trip) => trip.has_left) && truck.broke_down === null;
      if (!sighting?.point || isHome) continue;
      const marker =
        this.#markers.get(vehicle) ??
        this.#trucks.appendChild(h("button", { type: "button", "data-truck": vehicle, ...livery(truck) }));
      const [x, y] = this.camera.pixel(sighting.point);
      const isInTrouble =
        truck.broke_down !== null || truck.cooling_lost || sighting.probes.some((probe) => probe.is_too_warm);
      const readings = sighting.probes.filter((probe) => probe.celsius !== null).map(reading);
      Object.assign(marker, { hidden: false, className: classes({ marker: true, trouble: isInTrouble }) });
      marker.style.translate = `${x}px ${y}px`;
      fill(marker, h("b", {}, vehicle), truck.broke_down === null ? readings.join(" · ") : "broken down");
      this.#markers.set(vehicle, marker);
    }
  }
}
