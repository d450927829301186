// A fit as a few SVG paths, one for each layer and colour, however many pieces there are.
import {isStable} from '../answer.js';
import {svg} from '../dom.js';
import {distance} from '../geometry.js';
import * as shapes from './shapes.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Shown} from '../types' */

const SAMPLE_GAP = 6; // pixels

/** Makes the comb of a typical bend a small part of the drawing, and cuts off that of a cusp.
 * @param {Shown[]} pieces @param {number} size of the drawing */
export function combSize(pieces, size) {
  const curvatures = pieces.map(({piece}) => piece.max_curvature).filter((value) => value > 0).sort((a, b) => a - b);
  const typical = Math.max(curvatures[Math.floor(0.75 * curvatures.length)] ?? 0, 1 / size);
  const tooth = 0.055 * size / Math.max(1, Math.sqrt(pieces.length / 12));
  return {gain: tooth / typical, longest: 2.5 * tooth};
}

/** @param {Shown} shown @param {Viewport} view */
function mayBeInView({piece}, view) {
  const reach = piece.length + Math.hypot(view.width, view.height) / view.scale;
  return distance(piece.start.point, view.centre) < reach;
}

/** With no more samples than the screen can show apart, and still evenly spaced.
 * @param {Shown} shown @param {Viewport} view @returns {Shown} */
function thinned(shown, view) {
  const steps = shown.points.length - 1;
  const mostStride = Math.max(Math.floor(steps / Math.max(shown.piece.max_curvature * shown.piece.length, 1)), 1); // a radian a step
  let stride = Math.min(Math.ceil(SAMPLE_GAP * steps / (shown.piece.length * view.scale)), mostStride);
  while (steps % stride) stride--;
  /** @template T @param {T[]} values */
  const thin = (values) => values.filter((_, i) => i % stride === 0);
  return {...shown, points: thin(shown.points), angles: thin(shown.angles), curvatures: thin(shown.curvatures)};
}

/**
 * From the bottom up.
 * @param {Shown[]} pieces
 * @param {Viewport} view
 * @param {(layer: string) => boolean} isOn
 * @param {ReturnType<typeof combSize>} comb
 */
export function fitElements(pieces, view, isOn, comb) {
  /** @type {[string, boolean, (shown: Shown, view: Viewport) => string][]} */
  const layers = [
    ['comb', isOn('comb'), (shown) => shapes.comb(shown, view, comb)],
    ['unstable', isOn('unstable'), (shown) => (isStable(shown) ? '' : shapes.curve(shown, view))],
    ['piece', true, shapes.curve],
    ['guess', isOn('guess'), shapes.guess],
    ['joints', isOn('joints'), shapes.joint],
  ];
  const visible = pieces.filter((shown) => mayBeInView(shown, view)).map((shown) => thinned(shown, view));
  return layers.filter(([, on]) => on).flatMap(([name, , shape]) => ['even', 'odd'].map((colour) => {
    const d = visible.filter((shown) => shown.colour === colour).map((shown) => shape(shown, view)).join('');
    return svg('path', {class: `${name} ${colour}`, d});
  }));
}
