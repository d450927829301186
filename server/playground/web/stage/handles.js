// The grips of what is being edited, for the pointer and the keyboard.
import {find, svg} from '../dom.js';
import {minus, pixels, plus, polyline} from '../geometry.js';
import {ARROWS} from './gestures.js';
/** @import {Drag} from './gestures.js' */
/** @import {Viewport} from './viewport.js' */
/** @import {Editable, Grip, Point, Source} from '../types' */

/** `continued` is set for all but the first step of a drag, which undo takes back as one.
 * @typedef {(source: Source, continued: boolean) => void} OnEdit */

const MOST_GRIPS = 1500; // more would bury the path, and make each frame slow

/** @type {Record<Grip['shape'], () => SVGElement>} */
const MARKS = {
  node: () => svg('rect', {class: 'mark', x: -4, y: -4, width: 8, height: 8, rx: 1.5}),
  handle: () => svg('circle', {class: 'mark', r: 3.5}),
  duck: () => svg('circle', {class: 'mark duck', r: 6.5}),
};

/** @param {Grip} grip */
function handleElement({shape, label}) {
  const attributes = {class: 'handle', tabindex: 0, role: 'button', 'aria-label': `${label}; arrow keys move it`};
  return svg('g', attributes, svg('circle', {class: 'reach', r: 15}), MARKS[shape]());
}

export class Handles {
  #layer = find('#handles', SVGGElement);
  #arms = svg('path', {class: 'arms'});
  /** @type {SVGElement[]} */
  #elements = [];
  #labels = '';
  #view;
  #editable;
  #onEdit;

  /** @param {Viewport} view @param {() => Editable | null} editable @param {OnEdit} onEdit */
  constructor(view, editable, onEdit) {
    this.#view = view;
    this.#editable = editable;
    this.#onEdit = onEdit;
    this.#layer.addEventListener('keydown', (event) => this.#key(event));
  }

  /** Elements are kept from one drawing to the next, and with them the focus. */
  draw() {
    const all = this.#editable()?.grips ?? [];
    const grips = all.length > MOST_GRIPS ? [] : all;
    const labels = grips.map(({label}) => label).join();
    if (labels !== this.#labels) {
      const focused = this.#elements.findIndex((element) => element === document.activeElement);
      this.#labels = labels;
      this.#elements = grips.map(handleElement);
      this.#layer.replaceChildren(this.#arms, ...this.#elements);
      this.#elements[Math.min(focused, grips.length - 1)]?.focus();
    }
    const {toScreen} = this.#view;
    grips.forEach(({point}, i) => this.#elements[i].setAttribute('transform', `translate(${pixels(toScreen(point))})`));
    this.#arms.setAttribute('d', grips.map(({point, anchor}) => (anchor ? polyline([point, anchor].map(toScreen)) : '')).join(''));
  }

  /** @param {Point} pixel @param {PointerEvent} event @returns {Drag | null} */
  press(pixel, event) {
    const index = this.#indexAt(event);
    const editable = this.#editable();
    if (!editable?.grips[index]) return null;
    const offset = minus(this.#view.toScreen(editable.grips[index].point), pixel);
    let continued = false;
    return {
      move: (to, {altKey}) => {
        this.#onEdit(editable.moved(index, this.#view.toRoundedWorld(plus(to, offset)), altKey), continued);
        continued = true;
      },
    };
  }

  /** @param {Event} event */
  #indexAt(event) {
    return this.#elements.findIndex((element) => event.composedPath().includes(element));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const index = this.#indexAt(event);
    const editable = this.#editable();
    const arrow = ARROWS[event.key];
    if (!editable?.grips[index]) return;
    let edited;
    if (arrow) {
      const step = event.shiftKey ? 20 : 2;
      const to = plus(this.#view.toScreen(editable.grips[index].point), [step * arrow[0], step * arrow[1]]);
      edited = editable.moved(index, this.#view.toRoundedWorld(to), event.altKey);
    } else if (event.key === 'Enter') {
      edited = editable.addedAfter?.(index);
    } else if (event.key === 'Delete' || event.key === 'Backspace') {
      edited = editable.removed?.(index);
    } else {
      return;
    }
    if (edited) this.#onEdit(edited, Boolean(arrow) && event.repeat);
    event.preventDefault();
  }
}
