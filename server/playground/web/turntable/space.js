// Points in space, and the camera that turns round them.
/** @import {Point, Section} from '../types' */

/** @param {Point} a @param {Point} b @returns {Point} */
export const difference = (a, b) => a.map((value, axis) => value - b[axis]);

/** @param {Point} a @param {Point} b */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @param {Point} a @param {Point} b @returns {Point} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** @param {Point} a @param {Point} b @param {number} share @returns {Point} */
export const mixed = (a, b, share) => a.map((value, axis) => value + share * (b[axis] - value));

/** @param {Section} section @param {Point} point in its plane @returns {Point} */
export const inSpace = ({plane}, [x, y]) =>
  plane.origin.map((value, axis) => value + x * plane.x_axis[axis] + y * plane.y_axis[axis]);

/** The rows of a request's surface. It has not been checked yet, so what is no point is left out.
 * @param {any} surface @returns {Point[][]} */
export function pointsIn(surface) {
  const rows = Array.isArray(surface?.points) ? surface.points.filter(Array.isArray) : [];
  return rows.map((/** @type {any[]} */ row) => row
    .map((point) => (Array.isArray(point) ? point : [point?.x, point?.y, point?.z]))
    .filter((point) => point.length === 3 && point.every(Number.isFinite)));
}

/** The box around some points; `size` is its diagonal. @param {Point[]} points */
export function boxOf(points) {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) => points.reduce((most, point) => pick(most, point[axis]), points[0]?.[axis] ?? 0)));
  return {centre: mixed(low, high, 0.5), size: Math.hypot(...difference(high, low))};
}

/** A parallel projection. */
export class Camera {
  /** @type {Point} */
  centre = [0, 0, 0];
  /** @type {Point[]} to the right, up, and towards the viewer */
  #axes = [];
  /** @type {Point[]} the floor's two axes, and the way up */
  #floor = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  #yaw = -0.55;
  #pitch = 0.62;

  constructor() {
    this.turn(0, 0);
  }

  /** Stands the scene on its floor, with x to the right where that can be. @param {Point} up */
  stand(up) {
    const unit = (/** @type {Point} */ vector) => vector.map((value) => value / Math.hypot(...vector));
    const z = Math.hypot(...up) > 0 ? unit(up) : [0, 0, 1];
    const y = unit(cross(z, Math.abs(z[0]) < 0.9 ? [1, 0, 0] : [0, -z[0], 0]));
    this.#floor = [cross(y, z), y, z];
    this.turn(0, 0);
  }

  /** @param {number} yaw @param {number} pitch in radians */
  turn(yaw, pitch) {
    this.#yaw += yaw;
    this.#pitch = Math.min(Math.max(this.#pitch + pitch, -Math.PI / 2), Math.PI / 2);
    const right = [Math.cos(this.#yaw), Math.sin(this.#yaw), 0];
    const up = [-right[1] * Math.sin(this.#pitch), right[0] * Math.sin(this.#pitch), Math.cos(this.#pitch)];
    this.#axes = [right, up, cross(right, up)].map((axis) => [0, 1, 2].map((k) => dot(axis, this.#floor.map((each) => each[k]))));
  }

  /** @param {Point} vector @returns {Point} */
  turned = (vector) => this.#axes.map((axis) => dot(axis, vector));

  /** @param {Point} point @returns {Point} */
  seen = (point) => this.turned(difference(point, this.centre));
}
