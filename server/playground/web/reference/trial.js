// An operation's examples: each as a curl command, with what this daemon answers to it.
import {html} from '../dom.js';
import {curlCommand} from '../service/curl.js';
import {askForToken, tokenHeader} from '../service/token.js';
import {bodyListing, listing} from './listing.js';
import {resolved} from './spec.js';
/** @import {Operation, Part} from './spec.js' */

/** @typedef {{summary: string, type?: string, body?: string}} Example */

/** The job that was last submitted from this page, for the routes that need one. */
let jobId = 'JOB';
const jobs = new EventTarget();

/** @param {Operation} operation @returns {Example[]} */
function examplesOf({requestBody}) {
  if (!requestBody) return [{summary: ''}];
  return Object.entries(resolved(requestBody).content).flatMap(([type, {example, examples = {}}]) => {
    if (type.startsWith('multipart/')) return [];
    /** @type {Part[]} */
    const all = [...Object.values(examples), ...(example ? [{value: example}] : [])];
    return all.map(({summary = type, value}) =>
      ({summary, type, body: typeof value === 'string' ? value : listing(value, false)}));
  });
}

class Trial {
  #menu = html('select', {'aria-label': 'Example'});
  #command = html('pre', {class: 'command', tabindex: 0});
  #status = html('p', {class: 'status', role: 'status'});
  #answer = html('pre', {class: 'answer', tabindex: 0, hidden: ''});
  #operation;
  #examples;
  #latest = 0;

  /** @param {Operation} operation @param {Example[]} examples */
  constructor(operation, examples) {
    this.#operation = operation;
    this.#examples = examples;
    const button = html('button', {type: 'button'}, 'Send');
    this.element = html('div', {class: 'trial'},
      html('div', {class: 'bar'}, html('h4', {}, 'Request'), this.#menu, button), this.#command, this.#status, this.#answer);
    this.#menu.append(...examples.map(({summary}) => html('option', {}, summary)));
    this.#menu.hidden = examples.length < 2;
    this.#menu.addEventListener('change', () => this.#preview());
    button.addEventListener('click', () => this.#send(true));
    jobs.addEventListener('submitted', () => this.#showCommand());
    this.#showCommand();

    const watcher = new IntersectionObserver((entries) => {
      if (!entries.some(({isIntersecting}) => isIntersecting)) return;
      watcher.disconnect();
      this.#preview();
    });
    watcher.observe(this.element);
  }

  #call() {
    const {method, path} = this.#operation;
    const url = new URL(`.${path.replace('{id}', jobId)}`, document.baseURI);
    return {method, url, ...this.#examples[this.#menu.selectedIndex]};
  }

  #showCommand() {
    this.#command.textContent = curlCommand(this.#call());
  }

  /** Jobs are stored, so they wait to be asked for. */
  #preview() {
    this.#showCommand();
    if (!this.#operation.path.startsWith('/v1/jobs')) return void this.#send(false);
    return this.#show(this.#operation.path.includes('{id}') ? 'JOB stands for the job that you last sent from this page.' : '');
  }

  /** @param {string} status */
  #show(status, body = '', failed = false) {
    this.#status.textContent = status;
    this.#status.classList.toggle('bad', failed);
    this.#answer.textContent = body;
    this.#answer.hidden = !body;
  }

  /** @param {boolean} mayAsk for a token */
  async #send(mayAsk) {
    const {method, url, type, body} = this.#call();
    const number = ++this.#latest;
    this.#showCommand();
    try {
      const response = await fetch(url, {method, body, headers: {...tokenHeader(), ...(type && {'Content-Type': type})}});
      const text = await response.text();
      if (number !== this.#latest) return;
      const mediaType = response.headers.get('Content-Type') ?? '';
      const advice = response.status === 401 ? ' Press Send to give the token.' : '';
      this.#show(`This daemon answers ${response.status} ${response.statusText}.${advice}`, bodyListing(text, mediaType), !response.ok);
      if (response.status === 202) {
        jobId = JSON.parse(text).id;
        jobs.dispatchEvent(new Event('submitted'));
      }
      if (response.status === 401 && mayAsk && await askForToken(JSON.parse(text).detail)) await this.#send(true);
    } catch {
      this.#show('The service cannot be reached. Check that it is running.', '', true);
    }
  }
}

/** @param {Operation} operation @returns {HTMLElement[]} none where the description has no example */
export function trialOf(operation) {
  const examples = examplesOf(operation);
  return examples.length ? [new Trial(operation, examples).element] : [];
}
