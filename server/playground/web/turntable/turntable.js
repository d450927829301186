// A surface with its sweep, to turn by dragging. The blades and what is pointed at are drawn over the picture.
import {find, oncePerFrame, svg} from '../dom.js';
import {distance, minus, polyline} from '../geometry.js';
import {ARROWS, watchGestures} from '../stage/gestures.js';
import {dot} from '../stage/shapes.js';
import {Viewport} from '../stage/viewport.js';
import {curveOf, netItems, paint, stripsOf, sweepItems} from './painter.js';
import {boxOf, Camera, mixed} from './space.js';
/** @import {Item} from './painter.js' */
/** @import {Point, Shown, Spot, SurfaceAnswer} from '../types' */

const RADIANS_A_PIXEL = 0.008, KEY_PIXELS = 20, REACH = 14;
const TOUCH = matchMedia('(pointer: coarse)').matches;

export class Turntable {
  #overlay = find('#turntable', SVGSVGElement);
  #layers = find('#layers', HTMLFormElement);
  #motion = find('#motion', HTMLInputElement);
  #camera = new Camera();
  #view = new Viewport();
  /** @type {Point[][]} the request's own points */
  #given = [];
  /** @type {Point[][] | undefined} the design as the service read it */
  #input;
  /** @type {Shown[]} */
  #pieces = [];
  /** @type {Item[]} */
  #items = [];
  /** @type {Point | undefined} */
  #fault;
  /** @type {Spot | null} */
  #spot = null;
  #size = 1;
  #keepsFramed = true;

  /** @param {(spot: Spot | null) => void} onSpot */
  constructor(onSpot) {
    this.#overlay.addEventListener('keydown', (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow || event.shiftKey) return;
      event.preventDefault();
      this.#turn(arrow.map((step) => step * KEY_PIXELS));
    });
    watchGestures(this.#overlay, {
      press: (pixel, event) => (event.shiftKey ? null : this.#startTurn(pixel)),
      move: (from, to, factor) => this.#move(from, to, factor),
      hover: (pixel) => onSpot(pixel && this.#spotNear(pixel)),
      frame: () => this.frame(),
    });
    this.#layers.addEventListener('change', () => this.#rebuild());
    this.#motion.addEventListener('input', () => this.#drawOverlay());
    new ResizeObserver(() => (this.#keepsFramed ? this.frame() : this.#repaint())).observe(this.#overlay);
    new MutationObserver(() => this.#repaint()).observe(document.documentElement, {attributeFilter: ['data-theme']});
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.#repaint());
    find('#turn-hint', HTMLElement).textContent =
      TOUCH ? 'Drag to turn, and pinch to zoom.' : 'Drag to turn, with Shift to pan. Scroll to zoom.';
  }

  /** @param {Point[][]} rows */
  showDesign(rows) {
    this.#given = rows;
    ({centre: this.#camera.centre, size: this.#size} = boxOf(rows.flat()));
  }

  /** @param {SurfaceAnswer | undefined} answer @param {Shown[]} pieces @param {Point | undefined} fault */
  showSweep(answer, pieces, fault) {
    this.#input = answer?.input;
    this.#pieces = pieces;
    this.#fault = fault;
    this.#rebuild();
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    this.#spot = spot;
    this.#drawOverlay();
  }

  frame() {
    this.#measure();
    const points = this.#items.length ? this.#items.map((item) => item.points[0]) : this.#given.flat();
    this.#view.frame(points.map(this.#camera.seen));
    this.#keepsFramed = true;
    this.#repaint();
  }

  /** @param {number} factor */
  zoom(factor) {
    const middle = this.#view.toScreen(this.#view.centre);
    this.#move(middle, middle, factor);
  }

  /** With no sweep to show, the design is shown in any case. */
  #rebuild() {
    const chosen = new FormData(this.#layers), shows = (/** @type {string} */ layer) => chosen.has(layer);
    const design = !this.#input ? netItems(this.#given)
      : shows('input') ? netItems(this.#input, {colour: 'quiet', width: 0.7, opacity: 0.4}) : [];
    this.#items = [...sweepItems(this.#pieces, shows), ...design];
    if (this.#keepsFramed) this.frame();
    this.#repaint();
  }

  #measure() {
    this.#view.width = Math.max(this.#overlay.clientWidth, 1);
    this.#view.height = Math.max(this.#overlay.clientHeight, 1);
  }

  /** @param {Point} from @param {Point} to */
  #move(from, to, factor = 1) {
    this.#view.move(from, to, factor);
    this.#keepsFramed = false;
    this.#repaint();
  }

  /** @param {Point} pixels */
  #turn(pixels) {
    this.#camera.turn(-pixels[0] * RADIANS_A_PIXEL, pixels[1] * RADIANS_A_PIXEL);
    this.#keepsFramed = false;
    this.#repaint();
  }

  /** @param {Point} start */
  #startTurn(start) {
    let last = start;
    return {
      move: (/** @type {Point} */ pixel) => {
        this.#turn(minus(pixel, last));
        last = pixel;
      },
    };
  }

  /** @param {Point} point */
  #pixelOf = (point) => this.#view.toScreen(this.#camera.seen(point));

  /** @param {Point} pixel @returns {Spot | null} */
  #spotNear(pixel) {
    let reach = REACH, spot = null;
    for (const shown of this.#pieces) {
      const apart = Math.min(...curveOf(shown).map((point) => distance(this.#pixelOf(point), pixel)));
      if (apart < reach) [reach, spot] = [apart, {shown, sample: 0}];
    }
    return spot;
  }

  #repaint = oncePerFrame(() => {
    this.#measure();
    paint(find('#picture', HTMLCanvasElement), this.#items, this.#camera.seen, this.#view.toScreen, this.#size / 30);
    this.#drawOverlay();
  });

  /** A strip's blade, where the slider has it.
   * @param {Shown[]} strip */
  #bladeElements(strip) {
    const place = this.#motion.valueAsNumber * (strip.length - 1), index = Math.min(Math.floor(place), strip.length - 2);
    /** @param {(shown: Shown) => Point[]} pointsOf */
    const pixels = (pointsOf) => {
      const next = pointsOf(strip[index + 1]);
      return pointsOf(strip[index]).map((point, i) => this.#pixelOf(mixed(point, next[i], place - index)));
    };
    const {colour} = strip[0], clamps = pixels(({swept}) => swept?.section.clamps?.map(({point}) => point) ?? []);
    return [
      svg('path', {class: `piece ${colour}`, d: polyline(pixels(curveOf))}),
      svg('path', {class: `clamps ${colour}`, d: new FormData(this.#layers).has('clamps') ? clamps.map((pixel) => dot(pixel, 5)).join('') : ''}),
    ];
  }

  #axesElements() {
    const origin = [44, 44];
    return ['x', 'y', 'z'].flatMap((name, axis) => {
      const [right, up] = this.#camera.turned([0, 1, 2].map((k) => Number(k === axis)));
      const at = (/** @type {number} */ length) => [origin[0] + length * right, origin[1] - length * up];
      return [svg('path', {class: 'arms', d: polyline([origin, at(20)])}),
        svg('text', {x: at(28)[0], y: at(28)[1] + 4, 'text-anchor': 'middle'}, name)];
    });
  }

  #drawOverlay() {
    const shown = this.#spot?.shown;
    this.#overlay.replaceChildren(
      ...this.#axesElements(),
      ...stripsOf(this.#pieces).flatMap((strip) => this.#bladeElements(strip)),
      ...(shown ? [svg('path', {class: `glow ${shown.colour}`, d: polyline(curveOf(shown).map(this.#pixelOf))})] : []),
      ...(this.#fault ? [svg('path', {class: 'fault', d: dot(this.#pixelOf(this.#fault), 11)})] : []));
  }
}
