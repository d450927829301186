// A spline's nodes and handles, for the pointer and the keyboard.
import {find, svg} from '../dom.js';
import {minus, pixels, plus, polyline} from '../geometry.js';
import {halved, isNode, moved, nodeOf, withoutNode} from '../sources/spline.js';
import {ARROWS} from './gestures.js';
/** @import {Drag} from './gestures.js' */
/** @import {Viewport} from './viewport.js' */
/** @import {Point, Spline} from '../types' */

/** `continued` is set for all but the first step of a drag, which undo takes back as one.
 * @typedef {(spline: Spline, continued: boolean) => void} OnEdit */

/** @param {number} index */
function handleElement(index) {
  const node = `node ${nodeOf(index) / 3 + 1}`;
  const name = isNode(index) ? node : `handle ${index % 3 === 1 ? 'after' : 'before'} ${node}`;
  const mark = isNode(index)
    ? svg('rect', {class: 'mark', x: -4, y: -4, width: 8, height: 8, rx: 1.5})
    : svg('circle', {class: 'mark', r: 3.5});
  const attributes = {class: 'handle', tabindex: 0, role: 'button', 'aria-label': `${name}; arrow keys move it`};
  return svg('g', attributes, svg('circle', {class: 'reach', r: 15}), mark);
}

export class Handles {
  #layer = find('#handles', SVGGElement);
  #arms = svg('path', {class: 'arms'});
  /** @type {SVGElement[]} */
  #elements = [];
  /** @type {Spline | null} */
  spline = null;
  #view;
  #onEdit;

  /** @param {Viewport} view @param {OnEdit} onEdit */
  constructor(view, onEdit) {
    this.#view = view;
    this.#onEdit = onEdit;
    this.#layer.addEventListener('keydown', (event) => this.#key(event));
  }

  /** Elements are kept from one drawing to the next, and with them the focus.
   * @param {boolean} visible */
  draw(visible) {
    const points = visible && this.spline ? this.spline.points.map(this.#view.toScreen) : [];
    const distinct = this.spline?.closed ? points.slice(0, -1) : points;
    if (distinct.length !== this.#elements.length) {
      const focused = this.#elements.findIndex((element) => element === document.activeElement);
      this.#elements = distinct.map((_, index) => handleElement(index));
      this.#layer.replaceChildren(this.#arms, ...this.#elements);
      this.#elements[Math.min(focused, distinct.length - 1)]?.focus();
    }
    distinct.forEach((point, i) => this.#elements[i].setAttribute('transform', `translate(${pixels(point)})`));
    this.#arms.setAttribute('d', points.map((point, i) => polyline([point, points[nodeOf(i)]])).join(''));
  }

  /** @param {Point} pixel @param {PointerEvent} event @returns {Drag | null} */
  press(pixel, event) {
    const index = this.#indexAt(event), {spline} = this;
    if (!spline || index < 0) return null;
    const grip = minus(this.#view.toScreen(spline.points[index]), pixel);
    let continued = false;
    return {
      move: (to, {altKey}) => {
        this.#onEdit(moved(spline, index, this.#view.toRoundedWorld(plus(to, grip)), altKey), continued);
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
    const index = this.#indexAt(event), {spline} = this, arrow = ARROWS[event.key];
    if (!spline || index < 0) return;
    if (arrow) {
      const step = event.shiftKey ? 20 : 2;
      const to = plus(this.#view.toScreen(spline.points[index]), [step * arrow[0], step * arrow[1]]);
      this.#onEdit(moved(spline, index, this.#view.toRoundedWorld(to), event.altKey), event.repeat);
    } else if (event.key === 'Enter') {
      this.#onEdit(halved(spline, index), false);
    } else if (event.key === 'Delete' || event.key === 'Backspace') {
      this.#onEdit(withoutNode(spline, index), false);
    } else {
      return;
    }
    event.preventDefault();
  }
}
