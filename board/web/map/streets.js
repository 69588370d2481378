// The streets, the water and the names of places, under the routes.

/** @typedef {import("./camera.js").Camera} Camera */

const LAND = "#f3f4f1";
/** Without a width, it is filled. @type {Record<string, {colour: string, width?: number}>} */
const STYLES = {
  water: { colour: "#cfe2f0" },
  land: { colour: LAND },
  river: { colour: "#b9d5ea", width: 1.5 },
  street: { colour: "#dcdfe0", width: 0.8 },
  through: { colour: "#cdd1d5", width: 1.4 },
  main: { colour: "#ddcfae", width: 2 },
};

export class StreetLayer {
  /** @param {Streets} streets @param {Camera} camera */
  constructor(streets, camera) {
    this.camera = camera;
    this.names = streets.names;
    this.layers = streets.layers.map(({ kind, lines }) => {
      const path = new Path2D();
      for (const line of lines) {
        for (const [index, point] of line.entries()) path[index ? "lineTo" : "moveTo"](...camera.world(point));
      }
      return { path, style: STYLES[kind] };
    });
  }

  /** @param {CanvasRenderingContext2D} pen */
  paint(pen) {
    const { scale, left, top } = this.camera;
    const widening = Math.min(Math.max(scale / 120, 1), 5);
    pen.save();
    pen.transform(scale, 0, 0, scale, left, top);
    for (const { path, style } of this.layers) {
      pen.fillStyle = pen.strokeStyle = style?.colour ?? LAND;
      pen.lineWidth = ((style?.width ?? 1) * widening) / scale;
      if (style?.width) pen.stroke(path);
      else pen.fill(path, "evenodd");
    }
    pen.restore();
    this.#paintNames(pen);
  }

  /** The greatest come first, and one that would crowd another is left out. @param {CanvasRenderingContext2D} pen */
  #paintNames(pen) {
    /** @type {Point[]} */
    const taken = [];
    Object.assign(pen, {
      font: "11px system-ui",
      textAlign: "center",
      fillStyle: "#6f7885",
      strokeStyle: LAND,
      lineWidth: 3,
    });
    for (const [name, point] of this.names) {
      const [x, y] = this.camera.pixel(point);
      const isFar = Math.max(Math.abs(x), Math.abs(y)) > pen.canvas.width;
      if (isFar || taken.some((other) => Math.abs(other[0] - x) < 170 && Math.abs(other[1] - y) < 70)) continue;
      taken.push([x, y]);
      pen.strokeText(name, x, y);
      pen.fillText(name, x, y);
    }
  }
}
