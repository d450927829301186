// Work as it is stored: in the browser, in a link and in a file. Every later release must open format 1, so a change
// to a source's fields or a control's name needs a new format and a migration here.
/** @import {Source, Work} from '../types' */

const FORMAT = 1;

/** @param {any} point */
const isPoint = (point) => Array.isArray(point) && point.length === 2 && point.every(Number.isFinite);

/** @param {any} list @param {number} least @param {(each: any) => boolean} test */
const isList = (list, least, test) => Array.isArray(list) && list.length >= least && list.every(test);

/** @param {any} value */
const isObject = (value) => Boolean(value) && typeof value === 'object';

/** @param {any} outline */
const isOutline = (outline) => isList(outline?.points, 4, isPoint) && outline.points.length % 3 === 1
  && [outline.name, outline.layer, outline.colour].every((text) => typeof (text ?? '') === 'string');

/** A link may come from anybody, so all that the page draws from is checked.
 * @type {Record<Source['kind'], (source: any) => boolean>} */
const CHECKS = {
  spline: ({paths}) => isList(paths, 1, isOutline),
  batten: ({points, angles}) => isList(points, 2, isPoint)
    && isList(angles, 2, (angle) => angle === null || Number.isFinite(angle)) && angles.length === 2,
  clamps: ({poses}) => isList(poses, 2, (pose) => isPoint(pose?.point) && Number.isFinite(pose.angle)) && poses.length === 2,
  file: ({file}) => file instanceof File,
  request: ({fields}) => isObject(fields),
};

/** @param {Work} work */
export const stored = (work) => ({elastica_playground: FORMAT, ...work});

/** Whether parsed JSON claims to be stored work. @param {any} value */
export const isStored = (value) => isObject(value) && 'elastica_playground' in value;

/** Throws an error for the user to read. @param {any} value as `stored` or `storedText` made it @returns {Work} */
export function restored(value) {
  if (value?.elastica_playground > FORMAT) throw new Error('It was saved by a later release, which it needs.');
  let source = value?.source;
  if (typeof source?.base64 === 'string' && /^[\w+/-]*={0,2}$/.test(source.base64)) {
    source = {kind: source.kind, name: source.name, file: new File([fromBase64(source.base64)], source.name)};
  }
  const check = Object.entries(CHECKS).find(([kind]) => kind === source?.kind)?.[1];
  if (!check?.(source) || typeof source.name !== 'string' || !isObject(value.controls)) throw new Error('It is damaged.');
  return {source, controls: value.controls};
}

/** As JSON, with a file's bytes in it. @param {Work} work */
export async function storedText({source, controls}) {
  const plain = source.kind === 'file' ? {kind: source.kind, name: source.name, base64: await toBase64(source.file)} : source;
  return JSON.stringify({...stored({source, controls}), source: plain});
}

/** @param {Blob} blob @returns {Promise<string>} */
export function toBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split('base64,')[1] ?? '');
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** Takes both alphabets. @param {string} text */
export function fromBase64(text) {
  const characters = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  return new Uint8Array(characters.length).map((_, i) => characters.charCodeAt(i));
}
