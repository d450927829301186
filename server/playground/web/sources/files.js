// Files that are chosen or dropped.
import {find, onClick} from '../dom.js';
import {isStored} from '../work/format.js';
/** @import {Fields, Source} from '../types' */

const MODEL_NAME = /\.(stl|obj|ply|ste?p|ige?s|3dm)$/i;

/** Whether it is a surface or a model, rather than a flat drawing. @param {Source} source */
export const isSolid = (source) =>
  (source.kind === 'file' ? MODEL_NAME.test(source.name) : source.kind === 'request' && Boolean(source.fields.surface));

/** The fields of a JSON request by their dotted names, less those that only shape the answer.
 * @param {object} request @returns {Fields} */
function requestFields(request) {
  const entries = Object.entries(request).flatMap(([name, value]) => {
    const isGroup = ['limits', 'blade', 'stock'].includes(name) && value && typeof value === 'object';
    return isGroup ? Object.entries(value).map(([inner, each]) => [`${name}.${inner}`, each]) : [[name, value]];
  });
  return Object.fromEntries(entries.filter(([name, value]) => value !== null && !['samples', 'inspect'].includes(name)));
}

/** A copy of the file, which stays as it is when the one on disk is saved again. For JSON, also the saved work or the
 * request that it holds.
 * @param {File} original @returns {Promise<{file: File, saved?: unknown, fields?: Fields}>} */
export async function contentsOf(original) {
  const file = new File([await original.arrayBuffer()], original.name);
  const opening = await file.slice(0, 256).text();
  if (!opening.trimStart().startsWith('{')) return {file};
  let value;
  try {
    value = JSON.parse(await file.text());
  } catch {
    if (opening.includes('"elastica_playground"')) throw new Error('It is damaged, or was cut short.');
    return {file}; // the service says where it is broken
  }
  if (isStored(value)) return {file, saved: value};
  return value.curve || value.surface ? {file, fields: requestFields(value)} : {file};
}

/** @param {(file: File) => void} onFile */
export function acceptFiles(onFile) {
  const picker = find('#file', HTMLInputElement);
  const veil = find('#drop', HTMLElement);

  onClick('#open', () => picker.click());
  picker.addEventListener('change', () => {
    if (picker.files?.length) onFile(picker.files[0]);
    picker.value = ''; // so that the same file, saved again, can be chosen again
  });

  window.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    veil.hidden = false;
  });
  window.addEventListener('dragleave', () => { veil.hidden = true; });
  window.addEventListener('drop', (event) => {
    veil.hidden = true;
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    onFile(event.dataTransfer.files[0]);
  });
}
