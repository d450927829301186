// Paints faces and lines from the farthest to the nearest, which needs no WebGL.
import {cross, difference} from './space.js';
/** @import {Camera} from './space.js' */
/** @import {Point} from '../types' */

/** A face or a line, in one of the theme's colours. A line hides behind a face only if it is well behind.
 * An item's depth is that of its `anchor`, or else of its middle. One with an `outward` direction shows from that side only.
 * @typedef {{points: Point[], colour: string, width?: number, opacity?: number, anchor?: Point, outward?: Point}} Item */

const LIGHT = [-0.6, 0.6, 0.53];

/** @param {Point[]} points @param {Omit<Item, 'points'>} look @returns {Item[]} */
export const segments = (points, look) => points.slice(1).map((point, i) => ({points: [points[i], point], ...look}));

/** The rows and columns of a design, thinned to about 16 each way. @param {Point[][]} rows */
export function netItems(rows, look = {colour: 'quiet', width: 1, opacity: 0.55}) {
  const columns = (rows[0] ?? []).map((_, j) => rows.map((row) => row[j]).filter(Boolean));
  return [rows, columns].flatMap((lines) => lines
    .filter((_, i) => i % Math.ceil((lines.length - 1) / 16 || 1) === 0 || i === lines.length - 1)
    .flatMap((line) => segments(line, look)));
}

/** The theme's colours as red, green and blue, since a canvas knows no CSS variables.
 * @param {HTMLElement} element */
function paletteOf(element) {
  return Object.fromEntries(['even', 'odd', 'quiet', 'bad', 'foam', 'paper'].map((name) => {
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
 * @param {Camera} camera
 * @param {(seen: Point) => Point} toScreen
 * @param {number} lift how much nearer than it is a line counts
 */
export function paint(canvas, items, camera, toScreen, lift) {
  const context = canvas.getContext('2d'), palette = paletteOf(canvas);
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  if (!context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.lineJoin = 'round';
  const dark = palette.paper[0] < 128;

  const placed = items.filter(({outward}) => !outward || camera.turned(outward)[2] > 0).map((item) => {
    const corners = item.points.map(camera.seen);
    const depth = item.anchor ? camera.seen(item.anchor)[2] : corners.reduce((sum, corner) => sum + corner[2], 0) / corners.length;
    return {item, corners, depth: depth + (item.width && !item.outward ? lift : 0)};
  });
  for (const {item, corners} of placed.sort((a, b) => a.depth - b.depth)) {
    const light = item.width ? 0 : lightOn(corners);
    const strength = item.width ? 1 : dark ? 0.16 + 0.38 * light : 0.8 - 0.68 * light;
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
