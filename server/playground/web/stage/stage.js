// The drawing area: what it shows, and its tools.
import {curvesOf, ducksOf, marksOf, outlinesOf} from '../answer.js';
import {find, oncePerFrame, svg} from '../dom.js';
import {bladePoints} from '../elastica.js';
import {bounds, distance, polyline, stepped} from '../geometry.js';
import {clampedEnds, editableBatten, editableClamps, editableDrawing, editableSpline, isEditable} from '../sources/editable.js';
import {sketched} from '../sources/sketch.js';
import {bladeElements, forceElements, markElements} from './annotations.js';
import {pixelOf, watchGestures} from './gestures.js';
import {gridElements} from './grid.js';
import {Handles} from './handles.js';
import {combSize, fitElements} from './layers.js';
import * as shapes from './shapes.js';
import {Sheet} from './sheet.js';
import {Viewport} from './viewport.js';
/** @import {Drag} from './gestures.js' */
/** @import {OnEdit} from './handles.js' */
/** @import {Editable, FitAnswer, Listeners, Mark, Outcome, Point, Shown, Source, Spot} from '../types' */

const REACH = 14; // pixels
const LEVER = 46; // pixels
const TRACING_SHARE = 0.1; // of the tolerance: how far a file's handles may take it from the file
const TOUCH = matchMedia('(pointer: coarse)').matches;
const FILE_HINT = 'Click a piece to see its blade, and the handles of its path.';
const HINTS = {
  spline: TOUCH ? 'Drag a handle, and pinch to zoom.' : 'Drag a handle, with Alt for a corner. Double-click to add a node. Click a piece for its blade.',
  batten: 'Drag a duck. Double-click to add one, and press Delete to take one away.',
  clamps: 'Drag a clamp, and turn it by its lever. Click a shape for its loads.',
  file: FILE_HINT,
  request: FILE_HINT,
  draw: 'Draw a curve in one stroke. End where you began to close it.',
};

export class Stage {
  #canvas = find('#canvas', SVGSVGElement);
  #layers = find('#layers', HTMLFormElement);
  #drawTool = find('#tool [value=draw]', HTMLInputElement);
  #hint = find('#hint', HTMLElement);
  #view = new Viewport();
  #sheet = new Sheet(this.#view, () => this.#sheetElements());
  #handles;
  #onEdit;
  #source;
  /** @type {FitAnswer | undefined} a file as the service first read it */
  #reading;
  /** @type {Outcome} */
  #outcome = {};
  /** @type {Shown[]} */
  #pieces = [];
  /** @type {Mark[]} */
  #marks = [];
  /** @type {Spot | null} */
  #spot = null;
  /** @type {Shown | undefined} */
  #selected;
  /** @type {Editable | undefined} a file's handles, which take time to find */
  #traced;
  #handledPath = 0;
  #tolerance = 0;
  #unit = '';
  #comb = {gain: 0, longest: 0};
  #keepsFramed = true; // until the user moves the view or edits

  /** @param {Source} source @param {OnEdit} onEdit @param {Listeners} listeners */
  constructor(source, onEdit, {onSpot, onSelect}) {
    this.#source = source;
    this.#onEdit = (/** @type {Source} */ edited, /** @type {boolean} */ continued) => {
      this.#keepsFramed = false;
      onEdit(edited, continued);
    };
    this.#handles = new Handles(this.#view, () => this.#editable(), this.#onEdit);
    watchGestures(this.#canvas, {
      press: (pixel, event) => (this.#drawTool.checked ? this.#startStroke(pixel) : this.#handles.press(pixel, event)),
      move: (from, to, factor) => this.#move(from, to, factor),
      hover: (pixel) => onSpot(pixel && this.#spotNear(pixel)),
      tap: (pixel, target) => target.closest('.handle') || onSelect(this.#spotNear(pixel)?.index ?? null),
      frame: () => this.frame(),
    });
    this.#canvas.addEventListener('dblclick', (event) => {
      const point = this.#view.toRoundedWorld(pixelOf(this.#canvas, event));
      const edited = this.#editable()?.addedNear?.(point, REACH / this.#view.scale);
      if (!edited) return;
      onSelect(null);
      this.#onEdit(edited, false);
    });
    this.#layers.addEventListener('change', () => this.#refresh());
    find('#tool', HTMLElement).addEventListener('change', () => this.#redraw());
    new ResizeObserver(() => (this.#keepsFramed ? this.frame() : this.#refresh())).observe(this.#canvas);
  }

  /** @param {Source} source @param {FitAnswer} [reading] */
  showSource(source, reading) {
    if (source.name !== this.#source.name) this.#handledPath = 0;
    this.#source = source;
    this.#reading = reading;
    this.#view.yDown = Boolean(source.kind === 'spline' ? source.yDown : reading?.y_down);
    if (reading && this.#keepsFramed) this.frame();
    this.#refresh();
  }

  /** @param {Outcome} outcome @param {Shown[]} pieces @param {string} unit of length @param {number} tolerance */
  show(outcome, pieces, unit, tolerance) {
    this.#outcome = outcome;
    this.#pieces = pieces;
    this.#marks = marksOf(outcome, pieces);
    this.#unit = unit;
    this.#traced = undefined;
    const {size} = bounds(this.#designPoints());
    this.#tolerance = tolerance || size / 1000;
    this.#comb = combSize(pieces, size);
    if (this.#keepsFramed) this.frame();
    this.#refresh();
  }

  /** @param {number | null} index @param {boolean} reveals */
  showSelected(index, reveals) {
    this.#selected = index === null ? undefined : this.#pieces[index];
    if (this.#selected && this.#selected.pathIndex !== this.#handledPath) {
      this.#handledPath = this.#selected.pathIndex;
      this.#traced = undefined;
    }
    find('#sheet', HTMLElement).classList.toggle('faded', Boolean(this.#selected));
    const isInView = this.#selectedBlade().map(this.#view.toScreen)
      .every(([x, y]) => x > 0 && x < this.#view.width && y > 0 && y < this.#view.height);
    if (reveals && (this.#keepsFramed || !isInView)) this.frame();
    this.#redraw();
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    this.#spot = spot;
    const shown = spot && this.#pieces[spot.index];
    const point = shown?.points[spot?.sample ?? -1];
    find('#highlight', SVGGElement).replaceChildren(...(shown ? [
      svg('path', {class: `glow ${shown.colour}`, d: shapes.curve(shown, this.#view)}),
      svg('path', {class: 'cursor', d: point ? shapes.dot(this.#view.toScreen(point), 6) : ''}),
    ] : []));
  }

  /** Brings everything into view. */
  frame() {
    this.#measure();
    this.#view.frame([...this.#designPoints(), ...this.#selectedBlade()]);
    this.#keepsFramed = true;
    this.#redraw();
  }

  /** @param {number} factor */
  zoom(factor) {
    const middle = this.#view.toScreen(this.#view.centre);
    this.#move(middle, middle, factor);
  }

  #selectedBlade() {
    return this.#selected ? bladePoints(this.#selected.piece, 33) : [];
  }

  #outlines() {
    return outlinesOf(curvesOf(this.#outcome) ?? this.#reading);
  }

  /** @returns {Point[]} */
  #designPoints() {
    const source = this.#source;
    if (source.kind === 'spline') return source.paths.flatMap(({points}) => points);
    if (source.kind === 'file' || source.kind === 'request') return this.#outlines().flat();
    const own = source.kind === 'batten' ? source.points : source.poses.map(({point}) => point);
    return [...own, ...this.#pieces.flatMap(({points}) => points)];
  }

  /** @returns {Editable | null} */
  #editable() {
    const source = this.#source;
    if (this.#drawTool.checked) return null;
    if (source.kind === 'batten') return editableBatten(source, this.#pieces, LEVER / this.#view.scale);
    if (source.kind === 'clamps') return editableClamps(source, LEVER / this.#view.scale);
    if (!new FormData(this.#layers).has('handles')) return null;
    if (source.kind === 'spline') return editableSpline(source, this.#handledPath);
    const answer = curvesOf(this.#outcome);
    if (!answer || !isEditable(answer)) return null;
    this.#traced ??= editableDrawing(source.name, answer, this.#handledPath, TRACING_SHARE * this.#tolerance);
    return this.#traced;
  }

  #measure() {
    this.#view.width = Math.max(this.#canvas.clientWidth, 1);
    this.#view.height = Math.max(this.#canvas.clientHeight, 1);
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
    const reach = REACH / this.#view.scale;
    let least = reach;
    let spot = null;
    for (const {index, piece, points, angles} of this.#pieces) {
      if (distance(piece.start.point, target) > piece.length + reach) continue;
      const halfStep = piece.length / (points.length - 1) / 2;
      for (const [sample, point] of points.entries()) {
        // Each sample stands for a stretch of its tangent, since a zoom can take samples far apart.
        const along = (target[0] - point[0]) * Math.cos(angles[sample]) + (target[1] - point[1]) * Math.sin(angles[sample]);
        const within = Math.min(Math.max(along, sample ? -halfStep : 0), sample < points.length - 1 ? halfStep : 0);
        const gap = distance(stepped(point, angles[sample], within), target);
        if (gap >= least) continue;
        least = gap;
        spot = {index, sample};
      }
    }
    return spot;
  }

  /** The stroke is fitted as it grows, and gets its handles when it ends. @param {Point} start @returns {Drag} */
  #startStroke(start) {
    const stroke = [start];
    const trace = find('#stroke', SVGPathElement);
    let continued = false;
    return {
      move: (pixel) => {
        stroke.push(pixel);
        trace.setAttribute('d', polyline(stroke));
        const outline = sketched(stroke);
        if (!outline) return;
        this.#view.yDown = false;
        const paths = [{...outline, points: outline.points.map(this.#view.toRoundedWorld)}];
        this.#onEdit({kind: 'spline', name: 'Sketch', paths}, continued);
        continued = true;
      },
      end: () => {
        trace.removeAttribute('d');
        if (continued) find('#tool [value=edit]', HTMLInputElement).checked = true;
        this.#redraw();
      },
    };
  }

  #redraw = oncePerFrame(() => this.#draw());

  #refresh() {
    this.#sheet.outdate();
    this.#redraw();
  }

  /** What the user edits is drawn from the page's own copy, so that it never lags behind the pointer. */
  #inputShape() {
    const source = this.#source;
    if (source.kind === 'spline') return source.paths.map(({points}) => shapes.cubics(points, this.#view)).join('');
    if (source.kind === 'batten' || source.kind === 'clamps') return '';
    return this.#outlines().map((outline) => shapes.outline(outline, this.#view)).join('');
  }

  #sheetElements() {
    const chosen = new FormData(this.#layers);
    const isFit = !['batten', 'clamps'].includes(this.#source.kind);
    const isOn = (/** @type {string} */ layer) => (layer === 'comb' ? this.#source.kind !== 'clamps' && chosen.has(layer)
      : isFit && (layer === 'unstable' || chosen.has(layer)));
    const isCrowded = this.#outlines().length > 50;
    return [
      svg('path', {class: `input ${isCrowded ? 'fine' : ''}`, d: chosen.has('input') || !this.#pieces.length ? this.#inputShape() : ''}),
      ...fitElements(this.#pieces, this.#view, isOn, this.#comb),
    ];
  }

  #draw() {
    const view = this.#view;
    this.#measure();
    find('#grid', SVGSVGElement).replaceChildren(...gridElements(view, this.#unit));
    this.#sheet.draw();
    const jaws = clampedEnds(this.#source).map(({pose, end}) => shapes.jaws(pose, end, view));
    find('#chosen', SVGGElement).replaceChildren(
      ...(this.#selected ? bladeElements(this.#selected, view) : forceElements(ducksOf(this.#outcome), view)));
    find('#jaws', SVGPathElement).setAttribute('d', jaws.join(''));
    find('#marks', SVGGElement).replaceChildren(...markElements(this.#marks, view));
    this.#handles.draw();
    this.showSpot(this.#spot);
    const hint = HINTS[this.#drawTool.checked ? 'draw' : this.#source.kind];
    if (this.#hint.textContent !== hint) this.#hint.textContent = hint;
  }
}
