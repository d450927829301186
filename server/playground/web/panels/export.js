// Downloads, and the request as a curl command.
import {find, html, onClick} from '../dom.js';
import {send} from '../service/client.js';
import {curlCommand, fitCall} from '../service/request.js';
import {storedToken} from '../service/token.js';
import {showProblem, toast} from './status.js';
/** @import {Options, Source} from '../types' */

const buttons = [...find('#export .joined', HTMLElement).querySelectorAll('button')];

/** @param {Source} source @param {Options} options @param {string} format */
async function download(source, options, format) {
  const reply = await send(fitCall(source, options, format));
  if (reply.problem) return showProblem(reply.problem);
  const stem = source.kind === 'file' || source.name.includes('.')
    ? source.name.replace(/\.[^.]*$/, '') : source.name.toLowerCase().replaceAll(' ', '-');
  // With no type, a browser never opens the blob as a page of this origin.
  const href = URL.createObjectURL(new Blob([reply.body], {type: 'application/octet-stream'}));
  html('a', {href, download: `${stem}-elastica.${format}`}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} command */
async function copy(command) {
  const text = find('#curl-text', HTMLTextAreaElement);
  text.value = command;
  try {
    await navigator.clipboard.writeText(command);
    toast('Copied');
  } catch {
    // A page served over plain HTTP from another machine has no clipboard.
    find('#curl-dialog', HTMLDialogElement).showModal();
    text.select();
  }
}

/** @param {() => [Source, Options]} current */
export function offerExports(current) {
  for (const button of buttons) {
    button.addEventListener('click', () => download(...current(), button.dataset.format ?? 'json'));
  }
  onClick('#curl', () => copy(curlCommand(...current(), Boolean(storedToken()))));
}

/** @param {boolean} allowed */
export function allowDownloads(allowed) {
  for (const button of buttons) button.disabled = !allowed;
}
