// A blade in space, at a moment of its sweep.
import {svg} from '../dom.js';
import {bladePoints} from '../elastica.js';
import {direction, polyline, stepped} from '../geometry.js';
import {inSpace, mixed} from './space.js';
/** @import {Point, Section} from '../types' */

const BLADE_SAMPLES = 65;
const GRIP_SHARE = 0.05; // of the blade's length: how long a clamp is drawn

/** The stretch that cuts. @param {Section} section */
export const cuttingOf = (section) => (section.piece.points ?? []).map((point) => inSpace(section, point));

/** From clamp to clamp. @param {Section} section */
export const bladeOf = (section) => bladePoints(section.piece, BLADE_SAMPLES).map((point) => inSpace(section, point));

/** Some points of a section, mixed between the two sections on either side of a place.
 * @param {Section[]} sections @param {number} place from 0 to the last index @param {(section: Section) => Point[]} pointsOf */
export function pointsAt(sections, place, pointsOf) {
  const index = Math.max(Math.min(Math.floor(place), sections.length - 2), 0);
  const next = pointsOf(sections[index + 1] ?? sections[index]);
  return pointsOf(sections[index]).map((point, i) => mixed(point, next[i], place - index));
}

/** Each clamp as its two ends. @param {Section} section */
function gripsOf({clamps = [], piece}) {
  const length = GRIP_SHARE * (piece.blade?.length ?? 0);
  return clamps.flatMap(({point, tangent}, end) => [point, point.map((value, axis) => value + (end ? length : -length) * tangent[axis])]);
}

/** @param {Section[]} sections @param {number} place @param {string} colour @param {boolean} whole with spare ends and clamps
 * @param {(point: Point) => Point} pixelOf */
export function bladeElements(sections, place, colour, whole, pixelOf) {
  /** @param {(section: Section) => Point[]} pointsOf */
  const pixels = (pointsOf) => pointsAt(sections, place, pointsOf).map(pixelOf);
  const cutting = svg('path', {class: `piece ${colour}`, d: polyline(pixels(cuttingOf))});
  if (!whole) return [cutting];
  const grips = pixels(gripsOf);
  const names = (grips.length ? [0, 1] : []).map((end) => {
    const [jaw, tail] = grips.slice(2 * end);
    const [x, y] = stepped(tail, direction(jaw, tail), 12);
    return svg('text', {x, y: y + 4, 'class': 'label name', 'text-anchor': 'middle'}, 'AB'[end]);
  });
  return [
    svg('path', {class: `blade ${colour}`, d: polyline(pixels(bladeOf))}),
    cutting,
    svg('path', {class: 'grips', d: polyline(grips.slice(0, 2)) + polyline(grips.slice(2))}),
    ...names,
  ];
}
