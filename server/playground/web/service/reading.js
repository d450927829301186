// Only the service can read a drawing. A rough fit, which takes next to no time, gives the page its outlines to show,
// its size to suit a tolerance to, and its layers.
import {curvesOf} from '../answer.js';
import {ask} from './client.js';
import {callOf} from './request.js';
/** @import {Design, FitAnswer, Upload} from '../types' */

const ROUGH = {method: 'fast', tolerance: 1e9, inspect: true, samples: 0};

/** @type {WeakMap<Upload | Design, {units: unknown, answer: FitAnswer}>} */
const readings = new WeakMap();

/** Undefined where it cannot be read. The real request then says why.
 * @param {Upload | Design} source @param {unknown} units that override the file's @param {AbortSignal} signal */
export async function readingOf(source, units, signal) {
  const known = readings.get(source);
  if (known && known.units === units) return known.answer;
  const call = source.kind === 'file'
    ? callOf('fit', source, {...ROUGH, heal: 0, ...(units ? {units} : {})})
    : callOf('fit', {...source, fields: {curve: source.fields.curve}}, ROUGH);
  const answer = curvesOf(await ask(call, signal));
  if (answer) readings.set(source, {units, answer});
  return answer;
}
