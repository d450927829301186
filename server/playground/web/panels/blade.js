// The selected blade, with the pose of each clamp and its loads.
import {find, html} from '../dom.js';
import {clampsOf} from '../elastica.js';
import {formatted} from '../numbers.js';
import {radiusText} from './columns.js';
import {titled} from './table.js';
/** @import {Clamp, Piece, Point, Section} from '../types' */

/** Its entries share their decimals, so that rounding errors show as 0.
 * @param {Point | undefined} vector @param {number} size */
function vectorText(vector, size = Math.hypot(...vector ?? []), digits = 4) {
  const decimals = Math.min(Math.max(digits - 1 - Math.floor(Math.log10(size || 1)), 0), 12);
  return vector?.map((value) => String(Number(value.toFixed(decimals)) || 0).replace('-', '−')).join(', ');
}

/** Within ±180°. @param {number} angle */
const degrees = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle)) * 180 / Math.PI;

/** @param {Piece} piece @param {Section | undefined} section @param {string} unit
 * @returns {[string, string, (string | undefined)[]][]} */
function linesOf(piece, section, unit) {
  const {length} = piece.blade ?? piece;
  const inSpace = section?.clamps;
  /** @type {Clamp[]} */
  const inPlane = section && !inSpace ? [] : clampsOf(piece);
  const clamps = inSpace ?? inPlane;
  return [
    ['Point', unit, clamps.map(({point}) => vectorText(point, length, 5))],
    inSpace ? ['Direction', '', inSpace.map(({tangent}) => vectorText(tangent, 1))]
      : ['Angle', '°', inPlane.map(({angle}) => vectorText([degrees(angle)], 10))],
    ['Force', 'N', clamps.map(({force}) => vectorText(force, undefined, 3))],
    ['Moment', `N·${unit}`, clamps.map(({moment}) => (moment === undefined ? undefined : vectorText([moment].flat(), undefined, 3)))],
  ];
}

/** @param {{title: string, piece: Piece, section?: Section} | null} chosen @param {string} unit of length */
export function showBlade(chosen, unit) {
  find('#blade', HTMLElement).hidden = !chosen;
  if (!chosen) return;
  const {title, piece, section} = chosen;
  const whole = piece.blade ?? piece;
  const [from, to] = piece.blade?.cut ?? [0, piece.length];
  const lines = linesOf(piece, section, unit).filter(([, , values]) => values[0] !== undefined);
  find('#blade h2', HTMLElement).textContent = title;
  find('#blade-facts', HTMLElement).replaceChildren(
    `${formatted(whole.length)} ${unit} long`,
    to - from < 0.9999 * whole.length ? `, and cuts from ${formatted(from)} to ${formatted(to)}. ` : '. ',
    whole.max_curvature > 0 ? `Least radius ${radiusText(whole.max_curvature)} ${unit}. ` : 'Straight. ',
    whole.stable ? 'Stable.' : html('strong', {class: 'bad'}, 'Not stable.'),
    piece.blade?.crosses_itself ? html('strong', {class: 'bad'}, ' It crosses itself.') : '');
  find('#blade table', HTMLElement).replaceChildren(
    ...(lines.length ? [html('tr', {}, html('th', {}), html('th', {scope: 'col'}, 'Clamp A'), html('th', {scope: 'col'}, 'Clamp B'))] : []),
    ...lines.map(([name, lineUnit, values]) => html('tr', {},
      html('th', {scope: 'row', class: 'text'}, ...titled(name, lineUnit)), ...values.map((value) => html('td', {}, value ?? '')))));
  find('#no-loads', HTMLElement).hidden = lines.some(([name]) => name === 'Force');
}
