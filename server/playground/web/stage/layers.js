// A fit as a few SVG paths, one for each layer and colour, however many pieces there are.
import {isStable} from '../answer.js';
import {svg} from '../dom.js';
import * as shapes from './shapes.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Shown} from '../types' */

/** Makes the comb of a typical bend a small part of the drawing, and cuts off that of a cusp.
 * @param {Shown[]} pieces @param {number} size of the drawing */
export function combSize(pieces, size) {
  const curvatures = pieces.map(({piece}) => piece.max_curvature).filter((value) => value > 0).sort((a, b) => a - b);
  const typical = Math.max(curvatures[Math.floor(0.75 * curvatures.length)] ?? 0, 1 / size);
  const tooth = 0.055 * size / Math.max(1, Math.sqrt(pieces.length / 12));
  return {gain: tooth / typical, longest: 2.5 * tooth};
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
    ['unstable', true, (shown) => (isStable(shown) ? '' : shapes.curve(shown, view))],
    ['blade', isOn('clamps'), shapes.blade],
    ['piece', true, shapes.curve],
    ['guess', isOn('guess'), shapes.guess],
    ['clamps', isOn('clamps'), shapes.clamps],
    ['joints', isOn('joints'), shapes.joint],
  ];
  return layers.filter(([, on]) => on).flatMap(([name, , shape]) => ['even', 'odd'].map((colour) => {
    const d = pieces.filter((shown) => shown.colour === colour).map((shown) => shape(shown, view)).join('');
    return svg('path', {class: `${name} ${colour}`, d});
  }));
}
