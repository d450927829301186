/** @import {Point} from './types' */

/** @param {Point} a @param {Point} b @returns {Point} */
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];

/** @param {Point} a @param {Point} b @returns {Point} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];

/** @param {Point} a @param {number} factor @returns {Point} */
export const scaled = (a, factor) => [a[0] * factor, a[1] * factor];

/** @param {Point} a @param {Point} b */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point} from @param {Point} to */
export const direction = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);

/** @param {Point} a @param {Point} b @param {number} t @returns {Point} */
export const between = (a, b, t) => [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];

/** @param {Point} from @param {number} angle @param {number} length @returns {Point} */
export const stepped = (from, angle, length) =>
  [from[0] + length * Math.cos(angle), from[1] + length * Math.sin(angle)];

/** The box around some points; `size` is its diagonal.
 * @param {Point[]} points */
export function bounds(points) {
  const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
  for (const point of points) {
    for (const axis of [0, 1]) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return {centre: between(low, high, 0.5), extent: minus(high, low), size: distance(low, high)};
}

/** SVG path data through points, which are in pixels.
 * @param {Point[]} points */
export const polyline = (points) => (points.length ? `M${points.map(pixels).join('L')}` : '');

/** @param {Point} point */
export const pixels = (point) => `${point[0].toFixed(2)} ${point[1].toFixed(2)}`;
