// Between the day's points, a flat world in about kilometres, and the pixels of the map.

const KM_PER_DEGREE = 111.2;
const PADDING = 36;

/** @param {Position} position @returns {Point | null} */
export function pointOf({ lat, lon, x, y }) {
  if (lat !== undefined && lon !== undefined) return [lon, lat];
  return x !== undefined && y !== undefined ? [x, y] : null;
}

/** @param {DayKeys} keys */
export const depotsOf = (keys) => (keys.depots ?? [keys.depot ?? {}]).map(pointOf).filter((point) => point !== null);

/** @param {DayKeys} keys */
export const isOnTheGlobe = (keys) => (keys.depots?.[0] ?? keys.depot)?.x === undefined;

export class Camera {
  /** Pixels for each unit of the world. */
  scale = 1;
  /** The pixel at which the world's origin is. */
  left = 0;
  top = 0;

  /** @param {DayKeys} keys */
  constructor(keys) {
    this.origin = depotsOf(keys)[0] ?? [0, 0];
    this.north = isOnTheGlobe(keys) ? KM_PER_DEGREE : 1;
    this.east = isOnTheGlobe(keys) ? KM_PER_DEGREE * Math.cos((this.origin[1] * Math.PI) / 180) : 1;
  }

  /** @param {Point} point @returns {Point} */
  world([east, north]) {
    return [(east - this.origin[0]) * this.east, (this.origin[1] - north) * this.north];
  }

  /** @param {Point} point @returns {Point} */
  pixel(point) {
    const [x, y] = this.world(point);
    return [this.left + x * this.scale, this.top + y * this.scale];
  }

  /** @param {Point} pixel @returns {Point} */
  point([x, y]) {
    return [
      this.origin[0] + (x - this.left) / this.scale / this.east,
      this.origin[1] - (y - this.top) / this.scale / this.north,
    ];
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.left += right;
    this.top += down;
  }

  /** @param {number} factor @param {Point} pixel That which stays where it is. */
  zoom(factor, [x, y]) {
    const by = Math.min(Math.max(this.scale * factor, 0.001), 10_000) / this.scale;
    this.scale *= by;
    this.left = x + (this.left - x) * by;
    this.top = y + (this.top - y) * by;
  }

  /** @param {Point[]} points @param {number} width @param {number} height */
  fit(points, width, height) {
    const world = points.length ? points.map((point) => this.world(point)) : [[0, 0]];
    const span = (/** @type {number} */ axis) => {
      const values = world.map((point) => point[axis] ?? 0);
      const [least, most] = [Math.min(...values), Math.max(...values)];
      return { middle: (least + most) / 2, size: Math.max(most - least, 0.5) };
    };
    const [across, down] = [span(0), span(1)];
    this.scale = Math.max(Math.min((width - 2 * PADDING) / across.size, (height - 2 * PADDING) / down.size), 0.001);
    this.left = width / 2 - across.middle * this.scale;
    this.top = height / 2 - down.middle * this.scale;
  }
}
