// Deviation along the pieces, laid end to end.
import {find, svg} from '../dom.js';
import {polyline} from '../geometry.js';
import {formatted} from '../numbers.js';
import {pixelOf} from '../stage/gestures.js';
/** @import {Listeners, Point, Shown, Spot} from '../types' */

const MARGIN = {left: 52, top: 8, bottom: 20}; // pixels

/** @param {Shown} shown */
const nameOf = ({index, swept}) => (swept ? `strip ${swept.strip + 1}, section ${swept.place + 1}` : `piece ${index + 1}`);

/** Sections are equally wide. @param {Shown} shown */
const widthOf = ({piece, swept}) => (swept ? 1 : piece.length);

/** A bar for each column of pixels, as tall as the highest sample in it. @param {Point[][]} traces @param {number} base */
function skyline(traces, base) {
  /** @type {Map<number, number>} */
  const tops = new Map();
  for (const [x, y] of traces.flat()) tops.set(Math.round(x), Math.min(y, tops.get(Math.round(x)) ?? base));
  return [...tops].map(([x, y]) => polyline([[x, base], [x, y]])).join('');
}

export class Plot {
  #element = find('#plot', SVGSVGElement);
  #cursor = svg('g', {});
  /** @type {Shown[]} */
  #pieces = [];
  /** @type {Point[][]} each piece's samples, in pixels */
  #traces = [];
  #tolerance = 0;

  /** @param {Listeners} listeners */
  constructor({onSpot, onSelect}) {
    this.#element.addEventListener('click', (event) => onSelect(this.#spotAt(pixelOf(this.#element, event)[0])?.index ?? null));
    this.#element.addEventListener('pointermove', (event) => onSpot(this.#spotAt(pixelOf(this.#element, event)[0])));
    this.#element.addEventListener('pointerleave', () => onSpot(null));
    new ResizeObserver(() => this.#draw()).observe(this.#element);
  }

  /** @param {Shown[]} pieces @param {number} tolerance 0 for none */
  show(pieces, tolerance) {
    this.#pieces = pieces;
    this.#tolerance = tolerance;
    this.#draw();
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    const shown = spot && this.#pieces[spot.index];
    if (!shown || spot.sample === undefined) return this.#cursor.replaceChildren();
    const [x] = this.#traces[spot.index][spot.sample];
    const onLeft = x > this.#element.clientWidth / 2;
    return this.#cursor.replaceChildren(
      svg('path', {class: 'ruler', d: `M${x} 0V${this.#element.clientHeight - MARGIN.bottom}`}),
      svg('text', {x: x + (onLeft ? -6 : 6), y: 10, 'text-anchor': onLeft ? 'end' : 'start'},
        `${nameOf(shown)}: ${formatted(shown.deviations[spot.sample], 3)}`));
  }

  /** @param {number} x @returns {Spot | null} */
  #spotAt(x) {
    const index = this.#traces.findLastIndex((trace) => trace[0][0] <= x);
    if (index < 0) return null;
    return {index, sample: this.#traces[index].findLastIndex((pixel) => pixel[0] <= x)};
  }

  #draw() {
    const pieces = this.#pieces, tolerance = this.#tolerance;
    const right = this.#element.clientWidth, base = this.#element.clientHeight - MARGIN.bottom;
    const total = pieces.reduce((sum, shown) => sum + widthOf(shown), 0);
    const worst = pieces.reduce((most, {piece}) => Math.max(most, piece.residuals?.max_deviation ?? 0), 0);
    // The floor keeps the rounding errors of an exact fit flat.
    const top = Math.max(1.2 * tolerance, 1.1 * worst, pieces[0]?.swept ? 0 : 1e-9 * total);
    /** @param {number} along @param {number} deviation */
    const pixel = (along, deviation) =>
      [MARGIN.left + (right - MARGIN.left) * along / total, base - (base - MARGIN.top) * deviation / top];

    let end = 0;
    this.#traces = pieces.map((shown) => {
      const {deviations} = shown;
      end += widthOf(shown);
      return deviations.map((deviation, i) => pixel(end - widthOf(shown) * (1 - i / (deviations.length - 1)), deviation));
    });
    if (!pieces.length) return this.#element.replaceChildren();

    const isCrowded = pieces.length > right / 4;
    const areas = ['even', 'odd'].map((colour) => {
      const traces = this.#traces.filter((_, index) => pieces[index].colour === colour);
      const d = isCrowded ? skyline(traces, base) : traces.map((trace) => `${polyline([[trace[0][0], base], ...trace])}V${base}z`).join('');
      return svg('path', {class: `area ${colour}`, d});
    });
    const [, level] = pixel(0, tolerance || worst);
    /** @param {number} x @param {number} y @param {string} text */
    const label = (x, y, text) => svg('text', {x, y, 'text-anchor': 'end'}, text);
    return this.#element.replaceChildren(
      ...areas,
      svg('path', {class: 'tolerance', d: `M${MARGIN.left} ${level}H${right}`}),
      label(MARGIN.left - 8, level + 4, formatted(tolerance || worst, 3)),
      label(MARGIN.left - 8, base + 4, level < base - 12 ? '0' : ''),
      label(right, level - 5, tolerance ? 'tolerance' : 'maximum'),
      label(right, base + 14, pieces[0].swept ? 'strip after strip' : `length ${formatted(total)}`),
      this.#cursor);
  }
}
