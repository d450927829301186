import {svg} from '../dom.js';
import {polyline} from '../geometry.js';
import {formatted, roundedDown} from '../numbers.js';
/** @import {Viewport} from './viewport.js' */

/** Lines at round coordinates, and a ruler one square long.
 * @param {Viewport} view @param {string} units */
export function gridElements(view, units) {
  const step = roundedDown(100 / view.scale), gap = step * view.scale;
  const {width, height} = view;
  const [x0, y0] = view.toScreen(view.centre.map((value) => Math.round(value / step) * step));
  let lines = '';
  for (let x = x0 % gap; x < width; x += gap) lines += polyline([[x, 0], [x, height]]);
  for (let y = y0 % gap; y < height; y += gap) lines += polyline([[0, y], [width, y]]);
  return [
    svg('path', {class: 'lines', d: lines}),
    svg('path', {class: 'ruler', d: `M16 ${height - 28}v5h${gap}v-5`}),
    svg('text', {x: 24 + gap, y: height - 22}, `${formatted(step)} ${units}`),
  ];
}
