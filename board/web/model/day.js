// The open day as the server last showed it, and the requests that change it.

import { Failure, get, post } from "../base/api.js";
import { released } from "../base/pointer.js";
import { Selection } from "./selection.js";

/** @param {Plan} plan */
export function placements(plan) {
  /** @type {Map<string, Placement>} */
  const all = new Map();
  for (const truck of plan.trucks) for (const logged of truck.stops) all.set(logged.customer, { truck, logged });
  // A stop that has failed may be tried again.
  for (const truck of plan.trucks) {
    for (const trip of truck.trips) for (const stop of trip.stops) all.set(stop.id, { truck, trip, stop });
  }
  for (const { id, reason } of plan.left_out) all.set(id, { reason });
  return all;
}

export class Day {
  /** @type {(() => void)[]} */
  #watchers = [];
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  selection = new Selection();
  /** @type {string | null} */
  brokerFault = null;

  /** @param {DayView} view @param {DayDocument} document @param {Key[]} formKeys */
  constructor(view, document, formKeys) {
    this.path = `days/${view.id}`;
    this.view = view;
    this.document = document;
    this.formKeys = formKeys;
    this.visits = new Map(document.visits.map((visit) => [visit.id, visit]));
    this.placements = placements(view.plan);
  }

  /** @param {string} id */
  static async open(id) {
    const path = `days/${Number(id)}`;
    /** @type {[DayView, DayDocument, Start]} */
    const [view, document, start] = await Promise.all([get(path), get(`${path}/document`), get("start")]);
    return new Day(view, document, start.keys);
  }

  get plan() {
    return this.view.plan;
  }

  get keys() {
    return this.document.keys;
  }

  get hasRoutes() {
    return this.plan.trucks.some((truck) => truck.trips.length > 0 || truck.stops.length > 0);
  }

  get isUnderWay() {
    return this.plan.now !== null;
  }

  /** @param {string} id */
  placement = (id) => this.placements.get(id) ?? {};
  /** @param {string} id */
  name = (id) => this.visits.get(id)?.name ?? id;
  /** @param {string | null | undefined} id */
  truck = (id) => this.plan.trucks.find((truck) => truck.vehicle === id);
  /** @param {string} id */
  truckKeys = (id) => this.keys.vehicles.find((truck) => truck.id === id);

  /** Calls it now, and after each change. @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
    watcher();
  }

  /** @param {DayView} view */
  async show(view) {
    /** @type {DayDocument} */
    const document = view.document === this.document.id ? this.document : await get(`${this.path}/document`);
    await released();
    // Answers can overtake each other. If the document has moved on, a newer view is on its way.
    if (view.serial < this.view.serial || view.document !== document.id) return;
    if (document !== this.document) this.visits = new Map(document.visits.map((visit) => [visit.id, visit]));
    this.view = view;
    this.document = document;
    this.placements = placements(view.plan);
    this.selection.keep(this.visits, view.plan.trucks);
    for (const watcher of this.#watchers) watcher();
  }

  reload = async () => this.show(await get(this.path));

  /**
   * @template T
   * @param {string} route @param {object} request
   * @param {number} revision That which the user saw. The server refuses the request if another tab has changed the day since.
   * @returns {Promise<T>}
   */
  async ask(route, request = {}, revision = this.view.revision) {
    try {
      return await post(`${this.path}/${route}`, { revision, ...request });
    } catch (error) {
      if (error instanceof Failure && error.kind === "outdated") await this.reload();
      throw error;
    }
  }

  /** @param {object} request @param {number} revision */
  async change(request, revision = this.view.revision) {
    await this.show(await this.ask("change", request, revision));
  }

  /** Runs it once the steps before it have ended, so that quick key presses build on each other. @param {() => unknown} step */
  inTurn(step) {
    const done = this.#queue.then(step);
    this.#queue = done.catch(() => {});
    return done.then(() => {});
  }

  /** @param {Move[]} moves @returns {Promise<Price[]>} */
  prices = (moves) => post(`${this.path}/prices`, moves);
}
