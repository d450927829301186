// A piece and its annotations as SVG path data, in pixels.
import {pixels, polyline, stepped} from '../geometry.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Piece, Point, Shown} from '../types' */

const QUARTER_TURN = Math.PI / 2;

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

/** A pair of jaws at each end of the blade, or of the piece where no blade was asked for.
 * @param {Shown} shown @param {Viewport} view */
export function clamps({piece}, view) {
  const jaw = [[0, 2], [13, 2], [13, 7], [3, 7]];
  return (piece.blade?.clamps ?? [piece.start, piece.end]).flatMap(({point, angle}, end) => [1, -1].map((side) => {
    const outward = end ? angle : angle + Math.PI;
    const corners = jaw.map(([along, across]) =>
      stepped(stepped(point, outward, along / view.scale), outward + side * QUARTER_TURN, across / view.scale));
    return `${polyline(corners.map(view.toScreen))}z`;
  })).join('');
}

/** The elastica beyond one end of a piece, by leapfrog steps of κ′ = −λ1 sin θ + λ2 cos θ.
 * @param {Piece['start']} state @param {Point} force @param {number} length negative to go backwards */
function continued({point, angle, curvature}, force, length) {
  const steps = 200, h = length / steps;
  /** @type {Point[]} */
  const points = [point];
  for (let i = 0; i < steps; i++) {
    angle += curvature * h / 2;
    points.push(stepped(points[i], angle, h));
    curvature += h * (force[1] * Math.cos(angle) - force[0] * Math.sin(angle));
    angle += curvature * h / 2;
  }
  return points;
}

/** The parts of a blade that do not cut. @param {Shown} shown @param {Viewport} view */
export function blade({piece}, view) {
  if (!piece.blade) return '';
  const {cut, length} = piece.blade;
  return [continued(piece.start, piece.force, -cut[0]), continued(piece.end, piece.force, length - cut[1])]
    .map((points) => polyline(points.map(view.toScreen))).join('');
}

/** @param {Shown} shown @param {Viewport} view */
export const guess = ({piece}, view) => polyline((piece.inspect?.guess ?? []).map(view.toScreen));

/** @param {Point[]} points of a spline @param {Viewport} view */
export function cubics(points, view) {
  const [first, ...rest] = points.map((point) => pixels(view.toScreen(point)));
  return `M${first}C${rest.join(' ')}`;
}
