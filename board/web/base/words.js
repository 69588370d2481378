// Figures and times as people read them.

/** @param {number} value @param {number} digits */
export const number = (value, digits = 0) =>
  value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** @param {number} value */
export const money = (value) => number(value, 2);

/** @param {number} share */
export const percent = (share) => `${number(share * 100, share > 0 && share < 0.1 ? 1 : 0)}%`;

/** @param {number} value @param {number} digits */
export function signed(value, digits = 0) {
  const size = number(Math.abs(value), digits);
  return /[1-9]/.test(size) ? (value < 0 ? "−" : "+") + size : size;
}

/** @param {number} count @param {string} thing */
export const counted = (count, thing) => `${number(count)} ${thing}${count === 1 ? "" : "s"}`;

/** Past midnight the hours go on, as in the day's files. @param {number} minutes */
export function clock(minutes) {
  const whole = Math.round(minutes);
  return [Math.floor(whole / 60), whole % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** @param {Visit} visit */
export const windows = (visit) =>
  visit.windows
    .filter(([opens, closes]) => opens !== null || closes !== null)
    .map(([opens, closes]) =>
      opens === null
        ? `by ${clock(closes ?? 0)}`
        : closes === null
          ? `from ${clock(opens)}`
          : `${clock(opens)}–${clock(closes)}`,
    )
    .join(", ");

/** A text that begins with a file's name or an id stays as it is. @param {string} text */
export const capital = (text) => text.replace(/^\p{Ll}(?=[\p{L}_']*(,? |$))/u, (first) => first.toUpperCase());

/** For searching, without case or accents. @param {string} text */
export const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** As 2027-06-07, by this machine's clock. @param {Date} date */
export const isoDate = (date) =>
  new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);

/** A date that is written another way stays as it is. @param {string} date */
export function longDate(date) {
  const noon = new Date(`${date}T12:00`);
  const parts = /** @type {const} */ ({ weekday: "short", day: "numeric", month: "short", year: "numeric" });
  return Number.isNaN(noon.getTime()) ? date : noon.toLocaleDateString("en-GB", parts);
}

/** @param {Probe} probe */
export const reading = (probe) =>
  probe.celsius === null ? "no reading" : `${number(probe.celsius, 1).replace("-", "−")} °C`;
