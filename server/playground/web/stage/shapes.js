// A piece and its annotations as SVG path data, in pixels.
import {distance, pixels, polyline, stepped} from '../geometry.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Point, Pose, Shown} from '../types' */

const QUARTER_TURN = Math.PI / 2;
const SHORTEST_COMB = 6; // pixels; a shorter one only blurs its piece

/** Cubics through the samples, along their tangents, so that the curve stays smooth at any zoom.
 * @param {Shown} shown @param {Viewport} view */
export function curve({piece, points, angles}, view) {
  const arm = piece.length / (points.length - 1) / 3;
  /** @param {number} i @param {number} along */
  const at = (i, along) => pixels(view.toScreen(stepped(points[i], angles[i], along)));
  return points.map((_, i) => (i ? `C${at(i - 1, arm)} ${at(i, -arm)} ${at(i, 0)}` : `M${at(0, 0)}`)).join('');
}

/** Teeth on the outside of each bend, as long as the curvature times `gain`, and the line through their tips.
 * @param {Shown} shown @param {Viewport} view @param {{gain: number, longest: number}} size */
export function comb({pathLength, points, angles, curvatures}, view, {gain, longest}) {
  const limit = Math.min(longest, pathLength / 8); // or a small hole would bristle over its neighbours
  if (limit * view.scale < SHORTEST_COMB) return '';
  const tips = points.map((point, i) => {
    const length = Math.min(Math.max(curvatures[i] * gain, -limit), limit);
    return view.toScreen(stepped(point, angles[i] - QUARTER_TURN, length));
  });
  return points.map((point, i) => polyline([view.toScreen(point), tips[i]])).join('') + polyline(tips);
}

/** @param {Point} pixel @param {number} radius */
export function dot(pixel, radius) {
  const half = `a${radius} ${radius} 0 1 0`;
  return `M${pixels(pixel)}m${-radius} 0${half} ${2 * radius} 0${half} ${-2 * radius} 0`;
}

/** A dot where the next piece follows smoothly, and a diamond at a corner. None where it would hide its path.
 * @param {Shown} shown @param {Viewport} view */
export function joint({piece, pathLength}, view) {
  const pixel = view.toScreen(piece.end.point);
  if (!piece.joint || pathLength * view.scale < 50) return '';
  return piece.joint === 'corner' ? `M${pixels(pixel)}m0 -5.5l5.5 5.5l-5.5 5.5l-5.5 -5.5z` : dot(pixel, 4);
}

/** A clamp, which points away from its blade. @param {Pose} pose @param {number} end 0 or 1 @param {Viewport} view */
export function jaws({point, angle}, end, view) {
  const jaw = [[0, 2], [16, 2], [16, 8], [4, 8]];
  const outward = end ? angle : angle + Math.PI;
  return [1, -1].map((side) => {
    const corners = jaw.map(([along, across]) =>
      stepped(stepped(point, outward, along / view.scale), outward + side * QUARTER_TURN, across / view.scale));
    return `${polyline(corners.map(view.toScreen))}z`;
  }).join('');
}

/** A polyline, less the points that the screen cannot show apart. @param {Point[]} points @param {Viewport} view */
export function outline(points, view) {
  let last = points[0];
  const kept = points.filter((point, i) => {
    if (i > 0 && i < points.length - 1 && distance(last, points[i + 1]) * view.scale < 3) return false;
    last = point;
    return true;
  });
  return polyline(kept.map(view.toScreen));
}

/** @param {Shown} shown @param {Viewport} view */
export const guess = ({piece}, view) => polyline((piece.inspect?.guess ?? []).map(view.toScreen));

/** @param {Point[]} points of a spline @param {Viewport} view */
export function cubics(points, view) {
  const [first, ...rest] = points.map((point) => pixels(view.toScreen(point)));
  return `M${first}C${rest.join(' ')}`;
}
