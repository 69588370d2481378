// What the map, the timeline and the list all point out: some stops or a truck, and the matches of a search.

import { plain } from "../base/words.js";

export class Selection {
  /** @type {(() => void)[]} */
  #watchers = [];
  /** In the order in which they were chosen. @type {Set<string>} */
  stops = new Set();
  /** @type {string | null} */
  truck = null;
  /** @type {string[]} */
  #words = [];

  /** @param {() => void} watcher */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /** @param {Iterable<string>} stops @param {string | null} truck */
  set(stops, truck = null) {
    this.stops = new Set(stops);
    this.truck = truck;
    for (const watcher of this.#watchers) watcher();
  }

  /** @param {string} id */
  toggle(id) {
    this.set(this.stops.has(id) ? [...this.stops].filter((other) => other !== id) : [...this.stops, id]);
  }

  /** Forgets what the day no longer has. @param {Map<string, Visit>} visits @param {Truck[]} trucks */
  keep(visits, trucks) {
    if (!trucks.some((truck) => truck.vehicle === this.truck)) this.truck = null;
    this.stops = new Set([...this.stops].filter((id) => visits.has(id)));
  }

  get last() {
    return [...this.stops].at(-1);
  }

  get isSearching() {
    return this.#words.length > 0;
  }

  /** @param {string} query @param {() => void} filter Runs before the watchers, so that they mark the rows that are left. */
  search(query, filter) {
    this.#words = plain(query).split(/\s+/).filter(Boolean);
    filter();
    this.set(this.stops, this.truck);
  }

  /** @param {Visit | undefined} visit */
  matches(visit) {
    if (!visit || !this.isSearching) return true;
    const { id, name, address, phone, notes, orders, details = {} } = visit;
    const text = plain([id, name, address, phone, notes, ...orders, ...Object.values(details)].join(" "));
    return this.#words.every((word) => text.includes(word));
  }
}
