// What the page needs to know of a source, whatever its kind.
import {bounds} from '../geometry.js';
import {boxOf, pointsIn} from '../turntable/space.js';
import {isSolid} from './files.js';
/** @import {Outcome, Route, Source} from '../types' */

const MOULD_SIZE = 1000; // mm. A model's own is not known until it is cut, and this suits a tolerance of 1

/** The words that an element's `data-for` may have to be shown. @param {Source} source @param {Route} route */
export function subjectsOf(source, route) {
  const subjects = [route, route === 'surface' || route === 'cut' ? 'space' : 'flat'];
  if (source.kind === 'batten' || source.kind === 'clamps') return subjects;
  if (isSolid(source)) return [...subjects, 'solid', source.kind === 'file' ? 'model' : 'patch'];
  return [...subjects, 'profile', ...(source.kind === 'file' ? ['drawing'] : [])];
}

/** The value of the tool that works on it. @param {Source} source */
export const toolOf = ({kind}) => (kind === 'batten' || kind === 'clamps' ? kind : 'edit');

/** Its diagonal, or NaN where only the service can tell. @param {Source} source */
export function sizeOf(source) {
  if (source.kind === 'spline') return bounds(source.paths.flatMap(({points}) => points)).size;
  if (!isSolid(source)) return NaN;
  return source.kind === 'request' ? boxOf(pointsIn(source.fields.surface).flat()).size : MOULD_SIZE;
}

/** What is drawn in the page is, and so are its examples. Of a file, only the service can tell. @param {Source} source */
export function isInMillimetres(source) {
  if (source.kind === 'spline') return !source.unitless;
  return source.kind === 'request' ? Boolean(source.millimetres) : source.kind !== 'file';
}

/** The unit of length. @param {Source} source @param {Outcome['answer']} answer */
export const unitOf = (source, answer) => (isInMillimetres(source) ? 'mm' : (answer && 'units' in answer && answer.units) || 'units');
