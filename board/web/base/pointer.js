/** A press that moves fewer pixels than this is a click. */
const SLACK = 4;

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
