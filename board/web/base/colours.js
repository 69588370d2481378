const probe = new OffscreenCanvas(1, 1).getContext("2d");
/** @type {Map<string, string>} */
const known = new Map();

/** Black or white, whichever can be read on this colour. @param {string} colour */
export function inkOn(colour) {
  if (!known.has(colour) && probe) {
    // A canvas gives any colour back as #rrggbb.
    probe.fillStyle = colour;
    const channel = (/** @type {number} */ at) =>
      (Number.parseInt(String(probe.fillStyle).slice(at, at + 2), 16) / 255) ** 2.2;
    known.set(colour, 0.2126 * channel(1) + 0.7152 * channel(3) + 0.0722 * channel(5) > 0.29 ? "#111" : "#fff");
  }
  return known.get(colour) ?? "#fff";
}

/** The attributes that give an element a truck's colours. @param {Truck} truck */
export const livery = (truck) => ({ "--truck": truck.colour, "--on-truck": inkOn(truck.colour) });
