// Paints faces and lines from the farthest to the nearest, which needs no WebGL.
import {cross, difference, inSpace} from './space.js';
/** @import {Point, Shown} from '../types' */

/** A face or a line, in one of the theme's colours. A line hides behind a face only if it is well behind.
 * @typedef {{points: Point[], colour: string, width?: number, opacity?: number}} Item */

const MOST_FACES = 12_000;
const LIGHT = [-0.6, 0.6, 0.53];

/** @param {Point[]} points @param {Omit<Item, 'points'>} look @returns {Item[]} */
const segments = (points, look) => points.slice(1).map((point, i) => ({points: [points[i], point], ...look}));

/** The rows and columns of a design, thinned to about 16 each way. @param {Point[][]} rows */
export function netItems(rows, look = {colour: 'quiet', width: 1, opacity: 0.55}) {
  const columns = (rows[0] ?? []).map((_, j) => rows.map((row) => row[j]).filter(Boolean));
  return [rows, columns].flatMap((lines) => lines
    .filter((_, i) => i % Math.ceil((lines.length - 1) / 16 || 1) === 0 || i === lines.length - 1)
    .flatMap((line) => segments(line, look)));
}

/** Each strip's sections, in order. @param {Shown[]} pieces */
export const stripsOf = (pieces) =>
  [...new Set(pieces.map(({path}) => path))].map((strip) => pieces.filter(({path}) => path === strip));

/** @param {Shown} shown @returns {Point[]} */
export const curveOf = ({swept, points}) => (swept ? points.map((point) => inSpace(swept.section, point)) : []);

/** @param {Shown[]} pieces @param {(layer: string) => boolean} shows @returns {Item[]} */
export function sweepItems(pieces, shows) {
  const stride = Math.ceil(pieces.length * (pieces[0]?.points.length ?? 0) / MOST_FACES);
  return stripsOf(pieces).flatMap((strip) => {
    const {colour} = strip[0];
    const kept = strip.filter((_, i) => i % stride === 0 || i === strip.length - 1), rows = kept.map(curveOf);
    const faces = rows.slice(1).flatMap((row, i) =>
      row.slice(1).map((point, j) => ({points: [rows[i][j], rows[i][j + 1], point, row[j]], colour})));
    const sections = kept.flatMap(({piece}, i) => {
      const stable = (piece.blade ?? piece).stable;
      if (!shows('sections') && stable) return [];
      return segments(rows[i], stable ? {colour, width: 1, opacity: 0.8} : {colour: 'bad', width: 1.5});
    });
    const paths = [0, 1].map((end) => strip.flatMap(({swept}) => (swept?.section.clamps ? [swept.section.clamps[end].point] : [])));
    return [...faces, ...sections, ...(shows('clamps') ? paths.flatMap((path) => segments(path, {colour, width: 1.5})) : [])];
  });
}

/** The theme's colours as red, green and blue, since a canvas knows no CSS variables.
 * @param {HTMLElement} element */
function paletteOf(element) {
  return Object.fromEntries(['even', 'odd', 'quiet', 'bad', 'paper'].map((name) => {
    element.style.color = `var(--${name})`;
    return [name, (getComputedStyle(element).color.match(/[\d.]+/g) ?? []).map(Number)];
  }));
}

/** @param {Point[]} corners as the camera sees them @returns {number} from 0, in shade, to 1 */
function lightOn([a, b, c, d]) {
  const normal = cross(difference(c, a), difference(d, b));
  const facing = normal.reduce((sum, value, axis) => sum + value * LIGHT[axis], 0) / Math.hypot(...normal);
  return Math.max(Math.sign(normal[2]) * facing || 0, 0);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Item[]} items
 * @param {(point: Point) => Point} seen
 * @param {(seen: Point) => Point} toScreen
 * @param {number} lift how much nearer than it is a line counts
 */
export function paint(canvas, items, seen, toScreen, lift) {
  const context = canvas.getContext('2d'), palette = paletteOf(canvas);
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = 'round';
  const dark = palette.paper[0] < 128;

  const placed = items.map((item) => {
    const corners = item.points.map(seen);
    const depth = corners.reduce((sum, corner) => sum + corner[2], 0) / corners.length;
    return {item, corners, depth: depth + (item.width ? lift : 0)};
  });
  for (const {item, corners} of placed.sort((a, b) => a.depth - b.depth)) {
    const light = item.width ? 0 : lightOn(corners);
    const strength = item.width ? 1 : dark ? 0.1 + 0.42 * light : 0.8 - 0.68 * light;
    const colour = palette.paper.map((value, k) => value + strength * (palette[item.colour][k] - value));
    context.beginPath();
    for (const [x, y] of corners.map(toScreen)) context.lineTo(x, y);
    context.fillStyle = context.strokeStyle = `rgb(${colour.join(' ')} / ${item.opacity ?? 1})`;
    context.lineWidth = item.width ?? 0.8; // a face's own outline closes the hairline to its neighbours
    if (!item.width) {
      context.closePath();
      context.fill();
    }
    context.stroke();
  }
}
