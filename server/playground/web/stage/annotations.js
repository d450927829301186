// What is drawn over the fit: the selected blade, clamps, forces, and the places that the service speaks of.
import {svg} from '../dom.js';
import {bladePoints, clampsOf} from '../elastica.js';
import {direction, plus, polyline, scaled, stepped} from '../geometry.js';
import {formatted} from '../numbers.js';
import * as shapes from './shapes.js';
/** @import {Viewport} from './viewport.js' */
/** @import {Clamp, Mark, Point, Shown} from '../types' */

const BLADE_SAMPLES = 201;
const ARROW = 54; // pixels, for the greatest force
const MOST_LABELS = 8; // of one kind; more would cover the drawing

/** @type {Record<string, string>} */
const MARK_NAMES = {fault: 'refused here', healed: 'gap closed', gap: 'gap left open'};

/** @param {Point} pixel @param {string} text */
const label = ([x, y], text, style = '') => svg('text', {x, y: y + 4, 'class': `label ${style}`, 'text-anchor': 'middle'}, text);

/** Arrows in proportion, each with its size at the tip.
 * @param {{point: Point, force?: Point}[]} held @param {Viewport} view */
export function forceElements(held, view) {
  const greatest = Math.max(...held.map(({force = []}) => Math.hypot(...force)));
  return held.flatMap(({point, force = []}) => {
    const size = Math.hypot(...force);
    if (!(size > 1e-6 * greatest)) return [];
    const tail = view.toScreen(point);
    const angle = direction(tail, view.toScreen(plus(point, scaled(force, 1 / size / view.scale))));
    const length = Math.max(ARROW * size / greatest, 16);
    const tip = stepped(tail, angle, length);
    const d = polyline([tail, tip]) + polyline([stepped(tip, angle + 2.7, 7), tip, stepped(tip, angle - 2.7, 7)]);
    const place = plus(tip, [28 * Math.cos(angle), 11 * Math.sin(angle)]);
    return [svg('path', {class: 'force', d}), label(place, `${formatted(size, 3)} N`, 'force')];
  });
}

/** The whole blade, with the stretch that cuts drawn heavier. @param {Shown} shown @param {Viewport} view */
export function bladeElements(shown, view) {
  /** @type {Clamp[]} */
  const clamps = clampsOf(shown.piece);
  const names = clamps.map(({point, angle}, end) => {
    const behind = stepped(point, angle, (end ? 8 : -8) / view.scale);
    return label(view.toScreen(stepped(behind, angle + Math.PI / 2, 17 / view.scale)), 'AB'[end], 'name');
  });
  return [
    svg('path', {class: `blade ${shown.colour}`, d: polyline(bladePoints(shown.piece, BLADE_SAMPLES).map(view.toScreen))}),
    svg('path', {class: `cutting ${shown.colour}`, d: shapes.curve(shown, view)}),
    svg('path', {class: `clamps ${shown.colour}`, d: clamps.map((pose, end) => shapes.jaws(pose, end, view)).join('')}),
    ...forceElements(clamps, view),
    ...names,
  ];
}

/** @param {Mark[]} marks @param {Viewport} view */
export function markElements(marks, view) {
  return Object.entries(MARK_NAMES).flatMap(([kind, name]) => {
    const places = marks.filter((mark) => mark.kind === kind).map(({point}) => view.toScreen(point));
    const inView = places.filter(([x, y]) => x > 0 && x < view.width && y > 0 && y < view.height);
    if (!places.length) return [];
    return [
      svg('path', {class: kind, d: places.map((pixel) => shapes.dot(pixel, kind === 'fault' ? 13 : 9)).join('')}),
      ...(inView.length > MOST_LABELS ? [] : inView.map(([x, y]) => label([x, y + 24], name, kind))),
    ];
  });
}
