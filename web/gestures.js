// Turns the mouse, fingers, the wheel and keys into what they ask of a map.

import { clamped } from "./moves.js";

const DOUBLINGS_PER_WHEEL_PX = 1 / 200;
const WHEEL_LINE_PX = 33;
const KEY_PAN_PX = 80;
/** A finger that moves less has tapped. */
const TAP_PX = 6;
/** @type {Record<string, Point>} */
const PAN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": 2, "=": 2, "-": 0.5 };

/**
 * Points are px from the picture's top left. Without points, a gesture is about the centre.
 * @typedef {object} Mover
 * @property {(event: MouseEvent) => Point} pointOf
 * @property {(zoom: number, from: Point, to: Point) => void} drag
 * @property {(zoom: number, about?: Point, by?: Point) => void} glide
 * @property {(at: Point | null) => void} point
 * @property {(step: number) => void} pointAtNext
 * @property {() => void} reset
 * @property {() => void} hintAtWheel
 */

/**
 * @param {HTMLElement} frame
 * @param {HTMLElement} surface
 * @param {Mover} map
 */
export function listenToWheel(frame, surface, map) {
  let isClicked = false;
  frame.addEventListener("pointerdown", () => {
    isClicked = true;
  });
  frame.addEventListener("focusout", (event) => {
    isClicked &&= event.relatedTarget instanceof Node && frame.contains(event.relatedTarget);
  });
  // The focus may leave for the map's own host on the way in.
  frame.addEventListener("pointerup", () => {
    isClicked = true;
    surface.focus({ preventScroll: true });
  });
  const turn = (/** @type {WheelEvent} */ event) => {
    if (!isClicked && !event.ctrlKey && !event.metaKey) return map.hintAtWheel();
    event.preventDefault();
    const px = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PX);
    // A pinch on a touchpad comes as small turns with Ctrl.
    const speed = event.ctrlKey && Math.abs(px) < 25 ? 3 : 1;
    const at = map.pointOf(event);
    map.drag(2 ** clamped(-px * speed * DOUBLINGS_PER_WHEEL_PX, -2, 2), at, at);
  };
  frame.addEventListener("wheel", turn, { passive: false });
}

/**
 * @param {HTMLElement} surface
 * @param {Mover} map
 */
export function listenToPointers(surface, map) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let travel = 0;
  const middleAndSpan = () => {
    const [first, second = first] = [...pressed.values()];
    const middle = first.map((px, axis) => (px + second[axis]) / 2);
    return { middle, span: Math.hypot(first[0] - second[0], first[1] - second[1]) };
  };
  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (event.isTrusted) surface.setPointerCapture(event.pointerId);
    travel = pressed.size === 0 ? 0 : Number.POSITIVE_INFINITY;
    pressed.set(event.pointerId, map.pointOf(event));
  });
  surface.addEventListener("pointermove", (event) => {
    if (!pressed.has(event.pointerId)) return map.point(map.pointOf(event));
    const before = middleAndSpan();
    pressed.set(event.pointerId, map.pointOf(event));
    const after = middleAndSpan();
    travel += Math.hypot(after.middle[0] - before.middle[0], after.middle[1] - before.middle[1]);
    map.drag(before.span > 0 && after.span > 0 ? after.span / before.span : 1, before.middle, after.middle);
  });
  surface.addEventListener("pointerup", (event) => {
    pressed.delete(event.pointerId);
    if (travel < TAP_PX) map.point(map.pointOf(event));
  });
  surface.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  surface.addEventListener("pointerleave", (event) => event.pointerType === "touch" || map.point(null));
  surface.addEventListener("dblclick", (event) => map.glide(event.shiftKey ? 0.5 : 2, map.pointOf(event)));
  // Two fingers are the map's, even where one scrolls the page.
  surface.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), {
    passive: false,
  });
}

/**
 * @param {HTMLElement} frame
 * @param {Mover} map
 */
export function listenToKeys(frame, map) {
  /** @type {Record<string, () => void>} */
  const actions = {
    0: () => map.reset(),
    n: () => map.pointAtNext(1),
    p: () => map.pointAtNext(-1),
    Escape: () => map.point(null),
  };
  for (const [key, zoom] of Object.entries(ZOOM_KEYS)) actions[key] = () => map.glide(zoom);
  for (const [key, [x, y]] of Object.entries(PAN_KEYS)) {
    actions[key] = () => map.glide(1, undefined, [x * KEY_PAN_PX, y * KEY_PAN_PX]);
  }
  frame.addEventListener("keydown", (event) => {
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });
}
