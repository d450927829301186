// The bearer token: asked for when the service wants one, and kept for as long as the tab lives.
import {find} from '../dom.js';
import {recall, remember} from '../storage.js';

const dialog = find('#token-dialog', HTMLDialogElement);
const field = find('#token', HTMLInputElement);
let token = recall('sessionStorage', 'token');

export const storedToken = () => token;

/** Resolves to whether a token was given.
 * @param {string} reason @returns {Promise<boolean>} */
export function askForToken(reason) {
  find('#token-reason', HTMLElement).textContent = reason;
  field.value = '';
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener('close', () => {
    const given = dialog.returnValue === 'use';
    if (given) {
      token = field.value.trim();
      remember('sessionStorage', 'token', token);
    }
    resolve(given);
  }, {once: true}));
}
