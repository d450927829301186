// A scene in space, to turn by dragging. Blades, names and what is pointed at are drawn over its picture.
import {find, oncePerFrame, svg} from '../dom.js';
import {minus, polyline} from '../geometry.js';
import {markElements} from '../stage/annotations.js';
import {ARROWS, watchGestures} from '../stage/gestures.js';
import {Viewport} from '../stage/viewport.js';
import {paint} from './painter.js';
import {Player} from './player.js';
import {boxOf, Camera} from './space.js';
import {sweepScene} from './sweep.js';
/** @import {Item} from './painter.js' */
/** @import {Moment, Scene} from './scenes.js' */
/** @import {Listeners, Point, Spot} from '../types' */

const RADIANS_A_PIXEL = 0.008;
const KEY_PIXELS = 20;
const MOVES = matchMedia('(pointer: coarse)').matches ? 'Drag to turn, and pinch to zoom.' : 'Drag to turn, with Shift to pan.';

export class Turntable {
  #overlay = find('#turntable', SVGSVGElement);
  #layers = find('#layers', HTMLFormElement);
  #camera = new Camera();
  #view = new Viewport();
  #scene = sweepScene([], []);
  #player;
  /** @type {Item[] | null} null until they are next painted */
  #items = null;
  /** @type {number | null} */
  #pointed = null;
  /** @type {number | null} */
  #selected = null;
  /** @type {number | null} the selection before a new scene cleared it, whose view is kept */
  #framed = null;
  #isTurnedRound = false;
  #size = 1;
  #keepsFramed = true;

  /** @param {Listeners} listeners */
  constructor({onSpot, onSelect}) {
    const spotAt = (/** @type {Point} */ pixel) => this.#scene.spotAt(pixel, this.#pixelOf, this.#selected);
    this.#player = new Player(
      () => (this.#scene.moves && this.#selected !== null ? this.#rebuild() : this.#drawOverlay()),
      () => onSelect(this.#scene.moves ? this.#selected ?? 0 : null));
    this.#overlay.addEventListener('keydown', (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow || event.shiftKey) return;
      event.preventDefault();
      this.#turn(arrow.map((step) => step * KEY_PIXELS));
    });
    watchGestures(this.#overlay, {
      press: (pixel, event) => (event.shiftKey ? null : this.#startTurn(pixel)),
      move: (from, to, factor) => this.#move(from, to, factor),
      hover: (pixel) => onSpot(pixel && spotAt(pixel)),
      tap: (pixel) => onSelect(spotAt(pixel)?.index ?? null),
      frame: () => this.frame(),
    });
    this.#layers.addEventListener('change', () => this.#rebuild());
    new ResizeObserver(() => (this.#keepsFramed ? this.frame() : this.#repaint())).observe(this.#overlay);
    new MutationObserver(() => this.#repaint()).observe(document.documentElement, {attributeFilter: ['data-theme']});
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.#repaint());
  }

  /** Call `showSelected` next. @param {Scene} scene */
  show(scene) {
    this.#scene = scene;
    this.#selected = null;
    this.#player.stop();
    this.#camera.stand(scene.up);
    this.#faceTheCut();
    if (this.#keepsFramed) this.frame();
    this.#rebuild();
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    this.#pointed = spot?.index ?? null;
    this.#drawOverlay();
  }

  /** @param {number | null} index */
  showSelected(index) {
    const changesScene = index !== this.#selected;
    const isOther = index !== this.#framed;
    this.#selected = index;
    this.#framed = index;
    if (this.#scene.moves && (changesScene || isOther)) {
      this.#player.stop();
      this.#faceTheCut();
      if (isOther || this.#keepsFramed) this.frame();
      this.#rebuild();
    }
    const advice = index === null ? 'Click a block to see it cut.' : 'Esc goes back to all the blocks.';
    find('#turn-hint', HTMLElement).textContent = this.#scene.moves ? `${MOVES} ${advice}` : MOVES;
    this.#drawOverlay();
  }

  frame() {
    const points = this.#scene.extent(this.#selected);
    ({centre: this.#camera.centre, size: this.#size} = boxOf(points));
    this.#measure();
    this.#view.frame(points.map(this.#camera.seen));
    this.#keepsFramed = true;
    this.#repaint();
  }

  /** @param {number} factor */
  zoom(factor) {
    const middle = this.#view.toScreen(this.#view.centre);
    this.#move(middle, middle, factor);
  }

  /** Turns a block round if its raw part would hide its blade, and turns back afterwards. */
  #faceTheCut() {
    if (this.#isTurnedRound) this.#camera.turn(Math.PI, 0);
    const onward = this.#selected === null ? undefined : this.#scene.onward?.(this.#selected);
    this.#isTurnedRound = Boolean(onward && this.#camera.turned(onward)[2] > 0);
    if (this.#isTurnedRound) this.#camera.turn(Math.PI, 0);
  }

  /** @returns {Moment} */
  #moment() {
    const chosen = new FormData(this.#layers);
    return {selected: this.#selected, pointed: this.#pointed, motion: this.#player.motion, shows: (layer) => chosen.has(layer)};
  }

  #rebuild() {
    this.#items = null;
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

  #repaint = oncePerFrame(() => {
    if (!this.#overlay.clientWidth) return;
    this.#measure();
    this.#items ??= this.#scene.items(this.#moment());
    paint(find('#picture', HTMLCanvasElement), this.#items, this.#camera, this.#view.toScreen, this.#size / 30);
    this.#drawOverlay();
  });

  #axesElements() {
    const origin = [44, 44];
    return ['x', 'y', 'z'].flatMap((name, axis) => {
      const [right, up] = this.#camera.turned([0, 0, 0].with(axis, 1));
      const at = (/** @type {number} */ length) => [origin[0] + length * right, origin[1] - length * up];
      return [svg('path', {class: 'arms', d: polyline([origin, at(20)])}),
        svg('text', {x: at(28)[0], y: at(28)[1] + 4, 'text-anchor': 'middle'}, name)];
    });
  }

  #drawOverlay() {
    const {fault} = this.#scene;
    this.#overlay.replaceChildren(
      ...this.#axesElements(),
      ...this.#scene.overlay(this.#moment(), this.#pixelOf),
      ...markElements(fault ? [{kind: 'fault', point: this.#camera.seen(fault)}] : [], this.#view));
  }
}
