// What leaves the page: downloads, the saved work, a link to it, and the request as a curl command.
import {find, html, onClick} from '../dom.js';
import {localProblem, send} from '../service/client.js';
import {curlCommand} from '../service/curl.js';
import {storedText} from '../work/format.js';
import {linkTo} from '../work/link.js';
import {showProblem, toast} from './status.js';
/** @import {Call} from '../service/request.js' */
/** @import {Fields, Source, Work} from '../types' */

const buttons = [...find('#downloads', HTMLElement).querySelectorAll('button')];

/** @param {Source} source @param {BlobPart} content @param {string} ending of the file's name */
function save({kind, name}, content, ending) {
  const stem = kind === 'file' || name.includes('.')
    ? name.replace(/\.[^.]*$/, '') : name.toLowerCase().replace(/[ :]+/g, '-');
  // With no type, a browser never opens the blob as a page of this origin.
  const href = URL.createObjectURL(new Blob([content], {type: 'application/octet-stream'}));
  html('a', {href, download: stem + ending}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    toast('Copied');
  } catch {
    // A page served over plain HTTP from another machine has no clipboard.
    const field = find('#copy-text', HTMLTextAreaElement);
    field.value = text;
    find('#copy-dialog', HTMLDialogElement).showModal();
    field.select();
  }
}

/** @param {Work} work */
async function copyLink(work) {
  const link = await linkTo(work);
  if (link) await copy(link);
  else showProblem(localProblem('Too large for a link', 'Choose Save, and send the file that it gives.'));
}

/** @param {() => Work} work @param {(output?: Fields) => Call} call */
export function offerExports(work, call) {
  for (const button of buttons) {
    const {format = 'json', query, ending = `-elastica.${format}`} = button.dataset;
    button.addEventListener('click', async () => {
      const {source} = work();
      button.ariaBusy = 'true';
      const reply = await send(call(Object.fromEntries(new URLSearchParams(query ?? {format}))));
      button.ariaBusy = null;
      if (reply.problem) showProblem(reply.problem);
      else save(source, reply.body, ending);
    });
  }
  onClick('#save', async () => save(work().source, await storedText(work()), '-work.json'));
  onClick('#link', () => copyLink(work()));
  onClick('#curl', () => copy(curlCommand(call())));
  const menu = find('#menu', HTMLElement);
  menu.addEventListener('click', ({target}) => {
    if (target instanceof Element && target.closest('button')) menu.togglePopover(false);
  });
}

/** @param {boolean} allowed */
export function allowDownloads(allowed) {
  for (const button of buttons) button.disabled = !allowed;
}
