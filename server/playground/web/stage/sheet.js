// The layer that holds the input and its fit. A large one is too slow to draw anew in each frame of a pan or zoom,
// so its last picture is slid and scaled until the view comes to rest.
import {find} from '../dom.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Point} from '../types' */

const HEAVY = 150_000; // characters of path data, which take about a frame to make and paint
const REST_MS = 150;

export class Sheet {
  #layer = find('#sheet', SVGSVGElement);
  /** @type {{corner: Point, scale: number} | null} the view that a heavy picture was drawn for */
  #drawnFor = null;
  #timer = 0;
  #view;
  #elements;

  /** @param {Viewport} view @param {() => SVGElement[]} elements */
  constructor(view, elements) {
    this.#view = view;
    this.#elements = elements;
  }

  /** What it shows has changed, and not just the view. */
  outdate() {
    this.#drawnFor = null;
  }

  draw() {
    clearTimeout(this.#timer);
    if (!this.#drawnFor) return this.#drawAnew();
    const [x, y] = this.#view.toScreen(this.#drawnFor.corner);
    this.#layer.style.transform = `translate(${x}px, ${y}px) scale(${this.#view.scale / this.#drawnFor.scale})`;
    this.#timer = setTimeout(() => this.#drawAnew(), REST_MS);
    return undefined;
  }

  #drawAnew() {
    const elements = this.#elements();
    const size = elements.reduce((sum, element) => sum + (element.getAttribute('d')?.length ?? 0), 0);
    find('#fit', SVGGElement).replaceChildren(...elements);
    this.#layer.style.transform = '';
    this.#drawnFor = size > HEAVY ? {corner: this.#view.toWorld([0, 0]), scale: this.#view.scale} : null;
  }
}
