// Edits to a spline. Each returns a new one.
import {between, direction, distance, minus, plus, stepped} from '../geometry.js';
/** @import {Point, Spline} from '../types' */

/** @param {number} index */
export const isNode = (index) => index % 3 === 0;

/** The node that a point is, or belongs to. @param {number} index */
export const nodeOf = (index) => 3 * Math.round(index / 3);

/** The index itself, or its twin across a closed spline's seam. @param {Spline} spline @param {number} index */
function wrapped({points, closed}, index) {
  const last = points.length - 1;
  return closed ? (index + last) % last : index;
}

/** @param {Spline} spline @param {Point[]} points @returns {Spline} */
function withPoints(spline, points) {
  return {...spline, points: spline.closed ? [...points.slice(0, -1), points[0]] : points};
}

/** A node takes its handles along. A handle turns the one opposite, if they were in line and `alone` is not set.
 * @param {Spline} spline @param {number} index @param {Point} to @param {boolean} alone */
export function moved(spline, index, to, alone) {
  const points = [...spline.points];
  const from = points[index];
  points[index] = to;
  if (isNode(index)) {
    for (const handle of [wrapped(spline, index - 1), index + 1]) {
      if (points[handle]) points[handle] = plus(points[handle], minus(to, from));
    }
    return withPoints(spline, points);
  }
  const node = points[nodeOf(index)];
  const opposite = wrapped(spline, 2 * nodeOf(index) - index);
  const smooth = points[opposite] && Math.cos(direction(from, node) - direction(node, points[opposite])) > 0.9999;
  if (smooth && !alone) points[opposite] = stepped(node, direction(to, node), distance(node, points[opposite]));
  return withPoints(spline, points);
}

/** De Casteljau: the five points that replace a cubic's handles when it is cut at t.
 * @param {Point[]} cubic @param {number} t */
function cut([p0, p1, p2, p3], t) {
  const first = between(p0, p1, t), middle = between(p1, p2, t), last = between(p2, p3, t);
  const before = between(first, middle, t), after = between(middle, last, t);
  return [first, before, between(before, after, t), after, last];
}

/** The same shape with a new node where it comes closest to `near`, if that is within `reach`.
 * @param {Spline} spline @param {Point} near @param {number} reach */
export function withNode(spline, near, reach) {
  const steps = 200;
  let best = spline;
  for (let start = 0; start + 3 < spline.points.length; start += 3) {
    for (let step = 1; step < steps; step++) {
      const inner = cut(spline.points.slice(start, start + 4), step / steps);
      if (distance(inner[2], near) >= reach) continue;
      reach = distance(inner[2], near);
      best = withPoints(spline, spline.points.toSpliced(start + 1, 2, ...inner));
    }
  }
  return best;
}

/** The same shape with a new node halfway along the segment that a point starts or belongs to.
 * @param {Spline} spline @param {number} index */
export function halved(spline, index) {
  const start = Math.min(index - index % 3, spline.points.length - 4);
  return withPoints(spline, spline.points.toSpliced(start + 1, 2, ...cut(spline.points.slice(start, start + 4), 0.5)));
}

/** Unchanged where too few nodes would be left. @param {Spline} spline @param {number} index */
export function withoutNode(spline, index) {
  const {points, closed} = spline;
  if (!isNode(index) || points.length <= (closed ? 7 : 4)) return spline;
  if (index === 0) return withPoints(spline, closed ? [...points.slice(3, -2), ...points.slice(2, 4)] : points.slice(3));
  return withPoints(spline, index === points.length - 1 ? points.slice(0, -3) : points.toSpliced(index - 1, 3));
}
