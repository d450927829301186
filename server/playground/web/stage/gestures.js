// Pointers, the wheel and keys, turned into moves of a view. It knows nothing of what is shown.
import {between, distance, plus} from '../geometry.js';
/** @import {Point} from '../types' */

/**
 * @typedef {object} Drag
 * @property {(pixel: Point, event: PointerEvent) => void} move
 * @property {() => void} [end]
 *
 * @typedef {object} Listener
 * @property {(pixel: Point, event: PointerEvent) => Drag | null} press Null makes the drag a pan.
 * @property {(from: Point, to: Point, factor?: number) => void} move
 * @property {(pixel: Point | null) => void} hover
 * @property {(pixel: Point, target: Element) => unknown} tap A press and release in one place.
 * @property {() => void} frame
 */

/** @type {Record<string, Point>} */
export const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
export const ZOOM_STEP = 1.4;
const TAP_SLACK = 4; // pixels that a hand strays in a click

/** @param {Element} element @param {MouseEvent} event @returns {Point} */
export function pixelOf(element, event) {
  const box = element.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** @param {SVGSVGElement} element @param {Listener} listener */
function watchPointers(element, listener) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  /** @type {Drag | null} */
  let drag = null;
  /** @type {{pixel: Point, target: Element} | null} the press, while it may still become a tap */
  let tap = null;

  element.addEventListener('pointerdown', (event) => {
    if (event.button > 1) return;
    element.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(element, event));
    const {target} = event;
    tap = pressed.size === 1 && target instanceof Element ? {pixel: pixelOf(element, event), target} : null;
    drag?.end?.(); // a second finger makes it a pinch
    drag = pressed.size === 1 && event.button === 0 ? listener.press(pixelOf(element, event), event) : null;
  });
  element.addEventListener('pointermove', (event) => {
    const from = pressed.get(event.pointerId), to = pixelOf(element, event);
    if (!from) return listener.hover(to);
    if (tap && distance(tap.pixel, to) < TAP_SLACK) return undefined;
    tap = null;
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    pressed.set(event.pointerId, to);
    if (drag) return drag.move(to, event);
    if (!other) return listener.move(from, to);
    const factor = (distance(to, other) + 1) / (distance(from, other) + 1);
    return listener.move(between(from, other, 0.5), between(to, other, 0.5), factor);
  });
  /** @param {PointerEvent} event */
  const release = (event) => {
    pressed.delete(event.pointerId);
    drag?.end?.();
    drag = null;
    if (tap && event.type === 'pointerup') listener.tap(tap.pixel, tap.target);
    tap = null;
  };
  element.addEventListener('pointerup', release);
  element.addEventListener('pointercancel', release);
  element.addEventListener('pointerleave', () => listener.hover(null));
}

/** @param {SVGSVGElement} element @param {Listener} listener */
export function watchGestures(element, listener) {
  watchPointers(element, listener);

  element.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixel = pixelOf(element, event);
    // A touchpad's pinch arrives as small turns of the wheel with Ctrl held.
    const rate = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002;
    listener.move(pixel, pixel, Math.exp(-event.deltaY * rate));
  }, {passive: false});

  element.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey) return;
    const middle = [element.clientWidth / 2, element.clientHeight / 2];
    const arrow = ARROWS[event.key];
    if (arrow) listener.move(plus(middle, [40 * arrow[0], 40 * arrow[1]]), middle);
    else if (event.key === '+' || event.key === '=') listener.move(middle, middle, ZOOM_STEP);
    else if (event.key === '-') listener.move(middle, middle, 1 / ZOOM_STEP);
    else if (event.key === '0') listener.frame();
    else return;
    event.preventDefault();
  });
}
