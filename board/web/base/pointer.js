/** A press that moves fewer pixels than this is a click. */
const SLACK = 4;

let isDown = false;
/** @type {(() => void)[]} */
const waiting = [];

// A list of options swallows the release, so a move without a button counts as one too.
for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup", "pointercancel"])) {
  const note = (/** @type {PointerEvent} */ event) => {
    isDown = type !== "pointercancel" && (event.buttons & 1) === 1;
    if (!isDown) for (const resume of waiting.splice(0)) setTimeout(resume);
  };
  addEventListener(type, note, true);
}

/** Waits for a press and its click to end. An element that is replaced in the middle of a press gets no click. @returns {Promise<void>} */
export const released = () => (isDown ? new Promise((resume) => waiting.push(resume)) : Promise.resolve());

/**
 * Follows a press to its end, which is a click, a drop, or neither if Escape is pressed.
 * @param {PointerEvent} press
 * @param {{move?: (event: PointerEvent) => void, drop?: (event: PointerEvent) => unknown, click?: () => void, end?: () => void}} on
 */
export function follow(press, on) {
  const following = new AbortController();
  const options = { signal: following.signal, capture: true };
  let hasMoved = false;
  const end = () => {
    following.abort();
    on.end?.();
  };
  const move = (/** @type {PointerEvent} */ event) => {
    hasMoved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > SLACK;
    if (hasMoved) on.move?.(event);
  };
  const release = (/** @type {PointerEvent} */ event) => {
    if (hasMoved) on.drop?.(event);
    else on.click?.();
    end();
  };
  const cancel = (/** @type {KeyboardEvent} */ event) => {
    event.stopPropagation();
    if (event.key === "Escape") end();
  };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", release, options);
  addEventListener("pointercancel", end, options);
  addEventListener("keydown", cancel, options);
}
