// Edits to an outline. Each returns a new one.
import {between, direction, distance, minus, plus, stepped} from '../geometry.js';
/** @import {Point, Outline} from '../types' */

/** @param {number} index */
export const isNode = (index) => index % 3 === 0;

/** The node that a point is, or belongs to. @param {number} index */
export const nodeOf = (index) => 3 * Math.round(index / 3);

/** The index itself, or its twin across a closed outline's seam. @param {Outline} outline @param {number} index */
function wrapped({points, closed}, index) {
  const last = points.length - 1;
  return closed ? (index + last) % last : index;
}

/** @param {Outline} outline @param {Point[]} points @returns {Outline} */
function withPoints(outline, points) {
  return {...outline, points: outline.closed ? [...points.slice(0, -1), points[0]] : points};
}

/** A node takes its handles along. A handle turns the one opposite, if they were in line and `alone` is not set.
 * @param {Outline} outline @param {number} index @param {Point} to @param {boolean} alone */
export function moved(outline, index, to, alone) {
  const points = [...outline.points];
  const from = points[index];
  points[index] = to;
  if (isNode(index)) {
    for (const handle of [wrapped(outline, index - 1), index + 1]) {
      if (points[handle]) points[handle] = plus(points[handle], minus(to, from));
    }
    return withPoints(outline, points);
  }
  const node = points[nodeOf(index)];
  const opposite = wrapped(outline, 2 * nodeOf(index) - index);
  const smooth = points[opposite] && Math.cos(direction(from, node) - direction(node, points[opposite])) > 0.9999;
  if (smooth && !alone) points[opposite] = stepped(node, direction(to, node), distance(node, points[opposite]));
  return withPoints(outline, points);
}

/** De Casteljau: the five points that replace a cubic's handles when it is cut at t.
 * @param {Point[]} cubic @param {number} t */
function cut([p0, p1, p2, p3], t) {
  const first = between(p0, p1, t), middle = between(p1, p2, t), last = between(p2, p3, t);
  const before = between(first, middle, t), after = between(middle, last, t);
  return [first, before, between(before, after, t), after, last];
}

/** The same shape with a new node where it comes closest to `near`, if that is within `reach`.
 * @param {Outline} outline @param {Point} near @param {number} reach */
export function withNode(outline, near, reach) {
  const steps = 200;
  let best = outline;
  for (let start = 0; start + 3 < outline.points.length; start += 3) {
    for (let step = 1; step < steps; step++) {
      const inner = cut(outline.points.slice(start, start + 4), step / steps);
      if (distance(inner[2], near) >= reach) continue;
      reach = distance(inner[2], near);
      best = withPoints(outline, outline.points.toSpliced(start + 1, 2, ...inner));
    }
  }
  return best;
}

/** The same shape with a new node halfway along the segment that a point starts or belongs to.
 * @param {Outline} outline @param {number} index */
export function halved(outline, index) {
  const start = Math.min(index - index % 3, outline.points.length - 4);
  return withPoints(outline, outline.points.toSpliced(start + 1, 2, ...cut(outline.points.slice(start, start + 4), 0.5)));
}

/** Unchanged where too few nodes would be left. @param {Outline} outline @param {number} index */
export function withoutNode(outline, index) {
  const {points, closed} = outline;
  if (!isNode(index) || points.length <= (closed ? 7 : 4)) return outline;
  if (index === 0) return withPoints(outline, closed ? [...points.slice(3, -2), ...points.slice(2, 4)] : points.slice(3));
  return withPoints(outline, index === points.length - 1 ? points.slice(0, -3) : points.toSpliced(index - 1, 3));
}

/** Points on it, enough to draw it small. @param {Outline} outline @returns {Point[]} */
export function pointsAlong({points}) {
  const steps = 12;
  return Array.from({length: steps * (points.length - 1) / 3 + 1}, (_, i) => {
    const start = Math.min(3 * Math.floor(i / steps), points.length - 4);
    return cut(points.slice(start, start + 4), i / steps - start / 3)[2];
  });
}
