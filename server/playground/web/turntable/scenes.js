// What the turntable shows: a sweep or a plan of blocks, or the bare design until there is one.
import {outlinesOf, planOf, surfaceOf} from '../answer.js';
import {pointsAlong} from '../sources/spline.js';
import {planScene} from './plan.js';
import {pointsIn} from './space.js';
import {sweepScene} from './sweep.js';
/** @import {Item} from './painter.js' */
/** @import {Results} from '../panels/results.js' */
/** @import {Fields, FitAnswer, Point, Source, Spot} from '../types' */

/**
 * @typedef {object} Moment
 * @property {number | null} selected
 * @property {number | null} pointed
 * @property {number} motion how far the blade has travelled, from 0 to 1
 * @property {(layer: string) => boolean} shows
 *
 * @typedef {object} Scene
 * @property {Point} up
 * @property {boolean} [moves] whether its items depend on the selection and the motion
 * @property {(selected: number) => Point} [onward] the way that a block's blade travels
 * @property {Point} [fault] the place of a refusal
 * @property {(selected: number | null) => Point[]} extent
 * @property {(moment: Moment) => Item[]} items to paint
 * @property {(moment: Moment, pixelOf: (point: Point) => Point) => SVGElement[]} overlay
 * @property {(pixel: Point, pixelOf: (point: Point) => Point, selected: number | null) => Spot | null} spotAt
 */

/** Rows of points. A profile is drawn out to its depth.
 * @param {Source} source @param {FitAnswer | undefined} reading @param {number} depth @returns {Point[][]} */
function designOf(source, reading, depth) {
  if (source.kind === 'request' && source.fields.surface) return pointsIn(source.fields.surface);
  const [profile] = source.kind === 'spline' ? source.paths.map(pointsAlong) : outlinesOf(reading);
  return profile ? [0, depth].map((z) => profile.map(([x, y]) => [x, y, z])) : [];
}

/** @param {Source} source @param {FitAnswer | undefined} reading @param {Fields} options @param {Results} results
 * @returns {Scene} */
export function sceneOf(source, reading, options, {outcome, pieces, blocks}) {
  const answer = surfaceOf(outcome) ?? planOf(outcome);
  const design = answer?.input ?? designOf(source, reading, Number(options['stock.depth']) || 0);
  const keep = options['stock.keep'];
  const fault = outcome.problem?.location;
  if (!Array.isArray(keep)) return {...sweepScene(pieces, design), fault};
  return {...planScene(blocks, design, [0, 1, 2].map((axis) => -Number(keep[axis]) || 0)), fault};
}
