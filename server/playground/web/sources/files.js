// Files that are chosen or dropped.
import {find, onClick} from '../dom.js';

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
