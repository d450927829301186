// A freehand stroke as an outline. Lengths here are in pixels.
import {between, distance} from '../geometry.js';
import {traced} from './tracing.js';
/** @import {Point} from '../types' */

const SPACING = 4;
const SMOOTHING_PASSES = 8;
const CLOSING_GAP = 14;
const TRACING_TOLERANCE = 2; // about a hand's tremor; less gives handles by the dozen

/** @param {Point[]} stroke */
function evenlySpaced(stroke) {
  const points = stroke.slice(0, 1);
  let last = stroke[0];
  for (const next of stroke) {
    while (distance(last, next) >= SPACING) {
      last = between(last, next, SPACING / distance(last, next));
      points.push(last);
    }
  }
  return points;
}

/** One pass of the filter (¼, ½, ¼). @param {Point[]} points @param {boolean} closed */
function smoothed(points, closed) {
  const count = points.length;
  return points.map((point, i) => {
    if (!closed && (i === 0 || i === count - 1)) return point;
    return between(point, between(points[(i + count - 1) % count], points[(i + 1) % count], 0.5), 0.5);
  });
}

/** Takes out the pixel grid and the hand's tremor. A stroke that returns to its start closes. Null for a tap.
 * @param {Point[]} stroke */
export function sketched(stroke) {
  let points = evenlySpaced(stroke);
  if (points.length < 4) return null;
  const [first] = points;
  const lastAway = points.findLastIndex((point) => distance(point, first) > CLOSING_GAP);
  const closed = lastAway > 20 && lastAway < points.length - 1;
  if (closed) points = evenlySpaced([...points.slice(0, lastAway + 1), first]).slice(0, -1);
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) points = smoothed(points, closed);
  return traced(closed ? [...points, points[0]] : points, closed, TRACING_TOLERANCE);
}
