// Undo and redo.
import {find, onClick} from '../dom.js';
/** @import {Work} from '../types' */

const MOST_STEPS = 100;

/** The work on the other side of a change. `isEdit` where that change kept the drawing and its options.
 * @typedef {{work: Work, isEdit: boolean}} Step */

export class History {
  /** @type {Step[]} */
  #earlier = [];
  /** @type {Step[]} */
  #later = [];
  #current;
  #goTo;

  /** @param {() => Work} current @param {(step: Step) => void} goTo */
  constructor(current, goTo) {
    this.#current = current;
    this.#goTo = goTo;
    onClick('#undo', () => this.#travel(this.#earlier, this.#later));
    onClick('#redo', () => this.#travel(this.#later, this.#earlier));
    window.addEventListener('keydown', (event) => {
      const typing = event.target instanceof HTMLElement && event.target.matches('[inputmode], dialog *');
      const key = event.key.toLowerCase();
      if (typing || !(event.ctrlKey || event.metaKey) || !['y', 'z'].includes(key)) return;
      event.preventDefault();
      if (key === 'y' || event.shiftKey) this.#travel(this.#later, this.#earlier);
      else this.#travel(this.#earlier, this.#later);
    });
  }

  /** Call it before the change. @param {boolean} isEdit */
  note(isEdit) {
    this.#earlier = [...this.#earlier.slice(1 - MOST_STEPS), {work: this.#current(), isEdit}];
    this.#later = [];
    this.#showButtons();
  }

  /** The latest earlier work that passes a test. @param {(work: Work) => boolean} test */
  latest(test) {
    return this.#earlier.findLast(({work}) => test(work))?.work;
  }

  /** @param {Step[]} from @param {Step[]} to */
  #travel(from, to) {
    const step = from.pop();
    if (!step) return;
    to.push({work: this.#current(), isEdit: step.isEdit});
    this.#showButtons();
    this.#goTo(step);
  }

  #showButtons() {
    find('#undo', HTMLButtonElement).disabled = !this.#earlier.length;
    find('#redo', HTMLButtonElement).disabled = !this.#later.length;
  }
}
