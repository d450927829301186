// The layer that holds the input and its fit. A large one is too slow to draw anew in each frame of a pan or zoom,
// so its last picture is slid and scaled until the view comes to rest.
import {find} from '../dom.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Point} from '../types' */

const HEAVY = 150_000; // characters of path data, which take about a frame to make and paint
const REST_MS = 150;
const REST_FRAMES = 3; // on a slow machine, a single frame of a pan can outlast REST_MS

export class Sheet {
  #layer = find('#sheet', HTMLElement);
  /** @type {{corner: Point, scale: number} | null} the view that a heavy picture was drawn for */
  #drawnFor = null;
  #waiting = 0; // the frame that is asked for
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
    cancelAnimationFrame(this.#waiting);
    if (!this.#drawnFor) return this.#drawAnew();
    const [x, y] = this.#view.toScreen(this.#drawnFor.corner);
    this.#layer.style.transform = `translate(${x}px, ${y}px) scale(${this.#view.scale / this.#drawnFor.scale})`;
    return this.#drawAtRest(performance.now() + REST_MS, REST_FRAMES);
  }

  /** @param {number} time @param {number} frames that must pass first */
  #drawAtRest(time, frames) {
    if (frames > 0 || performance.now() < time) this.#waiting = requestAnimationFrame(() => this.#drawAtRest(time, frames - 1));
    else this.#drawAnew();
  }

  #drawAnew() {
    const elements = this.#elements();
    const size = elements.reduce((sum, element) => sum + (element.getAttribute('d')?.length ?? 0), 0);
    find('#fit', SVGGElement).replaceChildren(...elements);
    this.#layer.style.transform = '';
    this.#drawnFor = size > HEAVY ? {corner: this.#view.toWorld([0, 0]), scale: this.#view.scale} : null;
  }
}
