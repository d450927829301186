// The bearer token: asked for when the service wants one, and kept for as long as the tab lives.
import {html} from '../dom.js';
import {recall, remember} from '../storage.js';

const reasonText = html('p', {class: 'quiet'});
const field = html('input', {
  'id': 'token', 'type': 'password', 'aria-label': 'Token', 'autocomplete': 'off', 'required': '',
  'pattern': '\\s*[!-~]+\\s*', 'title': 'Letters, digits and punctuation, with no spaces',
});
const dialog = html('dialog', {'aria-labelledby': 'token-title'}, html('form', {method: 'dialog'},
  html('h2', {id: 'token-title'}, 'This service needs a token'),
  reasonText,
  field,
  html('p', {class: 'quiet'}, 'It is kept until you close this tab.'),
  html('menu', {},
    html('button', {class: 'primary', value: 'use'}, 'Use token'),
    html('button', {value: '', formnovalidate: ''}, 'Cancel'))));
document.body.append(dialog);

let token = recall('sessionStorage', 'token');

export const storedToken = () => token;

/** @returns {Record<string, string>} */
export const tokenHeader = () => (token ? {Authorization: `Bearer ${token}`} : {});

/** Resolves to whether a token was given.
 * @param {string} reason @returns {Promise<boolean>} */
export function askForToken(reason) {
  reasonText.textContent = reason;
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
