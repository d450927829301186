// The drawing area: what it shows, and its tools.
import {outlinesOf} from '../answer.js';
import {find, oncePerFrame, svg} from '../dom.js';
import {bounds, distance, polyline} from '../geometry.js';
import {tidied} from '../sources/sketch.js';
import {withNode} from '../sources/spline.js';
import {pixelOf, watchGestures} from './gestures.js';
import {gridElements} from './grid.js';
import {Handles} from './handles.js';
import {combSize, fitElements} from './layers.js';
import * as shapes from './shapes.js';
import {Viewport} from './viewport.js';
/** @import {Drag} from './gestures.js' */
/** @import {FitAnswer, Point, Shown, Source, Spot} from '../types' */

const REACH = 14; // pixels
const TOUCH = matchMedia('(pointer: coarse)').matches;
const HINTS = {
  spline: TOUCH ? 'Drag a handle, and pinch to zoom.' : 'Drag a handle, with Alt for a corner. Double-click the curve to add a node.',
  fixed: `Drag to pan, and ${TOUCH ? 'pinch' : 'scroll'} to zoom.`,
  draw: 'Draw a curve in one stroke. End where you began to close it.',
};

export class Stage {
  #canvas = find('#canvas', SVGSVGElement);
  #layers = find('#layers', HTMLFormElement);
  #drawTool = find('#tool [value=draw]', HTMLInputElement);
  #view = new Viewport();
  #handles;
  #onEdit;
  /** @type {Source | undefined} */
  #source;
  /** @type {FitAnswer | undefined} */
  #answer;
  /** @type {Shown[]} */
  #pieces = [];
  /** @type {Spot | null} */
  #spot = null;
  #comb = {gain: 0, longest: 0};
  #keepsFramed = true; // until the user moves the view or edits

  /** @param {(source: Source, continued: boolean) => void} onEdit @param {(spot: Spot | null) => void} onSpot */
  constructor(onEdit, onSpot) {
    this.#onEdit = (/** @type {Source} */ source, /** @type {boolean} */ continued) => {
      this.#keepsFramed = false;
      onEdit(source, continued);
    };
    this.#handles = new Handles(this.#view, this.#onEdit);
    watchGestures(this.#canvas, {
      press: (pixel, event) => (this.#drawTool.checked ? this.#startStroke(pixel) : this.#handles.press(pixel, event)),
      move: (from, to, factor) => this.#move(from, to, factor),
      hover: (pixel) => onSpot(pixel && this.#spotNear(pixel)),
      frame: () => this.frame(),
    });
    this.#canvas.addEventListener('dblclick', (event) => this.#addNode(pixelOf(this.#canvas, event)));
    this.#layers.addEventListener('change', () => this.#redraw());
    find('#tool', HTMLElement).addEventListener('change', () => this.#redraw());
    new ResizeObserver(() => (this.#keepsFramed ? this.frame() : this.#redraw())).observe(this.#canvas);
  }

  /** @param {Source} source */
  showSource(source) {
    this.#source = source;
    this.#handles.spline = source.kind === 'spline' ? source : null;
    if (source.kind !== 'file') this.#view.yDown = false;
    this.#redraw();
  }

  /** @param {FitAnswer | undefined} answer @param {Shown[]} pieces */
  showFit(answer, pieces) {
    this.#answer = answer;
    this.#pieces = pieces;
    this.#comb = combSize(pieces, bounds(outlinesOf(answer).flat()).size);
    if (answer) this.#view.yDown = Boolean(answer.y_down);
    if (this.#keepsFramed) this.frame();
    this.#redraw();
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    this.#spot = spot;
    const pixel = spot?.sample === undefined ? null : this.#view.toScreen(spot.shown.points[spot.sample]);
    find('#highlight', SVGGElement).replaceChildren(...(spot ? [
      svg('path', {class: `glow ${spot.shown.colour}`, d: shapes.curve(spot.shown, this.#view)}),
      svg('path', {class: 'cursor', d: pixel ? shapes.dot(pixel, 6) : ''}),
    ] : []));
  }

  /** Brings everything into view. */
  frame() {
    const own = this.#source && 'points' in this.#source ? this.#source.points : outlinesOf(this.#answer).flat();
    const clamps = this.#pieces.flatMap(({piece}) => piece.blade?.clamps.map(({point}) => point) ?? []);
    this.#measure();
    this.#view.frame([...own, ...clamps]);
    this.#keepsFramed = true;
    this.#redraw();
  }

  #measure() {
    this.#view.width = Math.max(this.#canvas.clientWidth, 1);
    this.#view.height = Math.max(this.#canvas.clientHeight, 1);
  }

  /** @param {number} factor */
  zoom(factor) {
    const middle = this.#view.toScreen(this.#view.centre);
    this.#move(middle, middle, factor);
  }

  /** @param {Point} from @param {Point} to */
  #move(from, to, factor = 1) {
    this.#view.move(from, to, factor);
    this.#keepsFramed = false;
    this.#redraw();
  }

  /** @param {Point} pixel @returns {Spot | null} */
  #spotNear(pixel) {
    const target = this.#view.toWorld(pixel);
    let reach = REACH / this.#view.scale, spot = null;
    for (const shown of this.#pieces) {
      for (const [sample, point] of shown.points.entries()) {
        if (distance(point, target) >= reach) continue;
        reach = distance(point, target);
        spot = {shown, sample};
      }
    }
    return spot;
  }

  /** @param {Point} pixel */
  #addNode(pixel) {
    const {spline} = this.#handles;
    if (!spline || this.#drawTool.checked) return;
    this.#onEdit(withNode(spline, this.#view.toWorld(pixel), REACH / this.#view.scale), false);
  }

  /** The stroke is fitted as it grows. @param {Point} start @returns {Drag} */
  #startStroke(start) {
    const stroke = [start], trace = find('#stroke', SVGPathElement);
    let continued = false;
    return {
      move: (pixel) => {
        stroke.push(pixel);
        trace.setAttribute('d', polyline(stroke));
        const sketch = tidied(stroke);
        if (!sketch) return;
        this.#view.yDown = false;
        const points = sketch.points.map(this.#view.toRoundedWorld);
        this.#onEdit({kind: 'sketch', name: 'Sketch', points, closed: sketch.closed}, continued);
        continued = true;
      },
      end: () => trace.removeAttribute('d'),
    };
  }

  #redraw = oncePerFrame(() => this.#draw());

  /** What the user edits is drawn from the page's own copy, so that it never lags behind the pointer. */
  #inputShape() {
    const source = this.#source, view = this.#view;
    if (source?.kind === 'spline') return shapes.cubics(source.points, view);
    if (source?.kind === 'sketch') return polyline(source.points.map(view.toScreen)) + (source.closed ? 'z' : '');
    return outlinesOf(this.#answer).map((outline) => polyline(outline.map(view.toScreen))).join('');
  }

  #draw() {
    const chosen = new FormData(this.#layers);
    this.#measure();
    find('#grid', SVGGElement).replaceChildren(...gridElements(this.#view, this.#answer?.units ?? ''));
    find('#fit', SVGGElement).replaceChildren(
      svg('path', {class: 'input', d: chosen.has('input') ? this.#inputShape() : ''}),
      ...fitElements(this.#pieces, this.#view, (layer) => chosen.has(layer), this.#comb));
    this.#handles.draw(chosen.has('handles'));
    this.showSpot(this.#spot);
    find('#hint', HTMLElement).textContent = HINTS[this.#drawTool.checked ? 'draw' : this.#handles.spline ? 'spline' : 'fixed'];
  }
}
