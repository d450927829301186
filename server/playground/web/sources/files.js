// Files that are chosen or dropped.
import {find, onClick} from '../dom.js';
/** @import {Fields} from '../types' */

/** The fields of a JSON request by their dotted names, less those that only shape the answer.
 * @param {ArrayBuffer} bytes @returns {Fields | undefined} undefined for any other file */
export function requestFields(bytes) {
  let request;
  try {
    request = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
  if (!request?.curve && !request?.surface) return undefined;
  const entries = Object.entries(request).flatMap(([name, value]) => {
    const isGroup = ['limits', 'blade'].includes(name) && value && typeof value === 'object';
    return isGroup ? Object.entries(value).map(([inner, each]) => [`${name}.${inner}`, each]) : [[name, value]];
  });
  return Object.fromEntries(entries.filter(([name, value]) => value !== null && !['samples', 'inspect'].includes(name)));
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
