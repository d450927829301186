// The blocks of a cut: all of them side by side, or one alone with its blade.
import {svg} from '../dom.js';
import {distance, polyline} from '../geometry.js';
import {bladeElements, bladeOf} from './blades.js';
import {Foam} from './foam.js';
import {netItems} from './painter.js';
/** @import {Scene} from './scenes.js' */
/** @import {Point, ShownBlock} from '../types' */

const MOST_ROWS = 600; // in all blocks, which keeps the faces to about ten thousand
const ROWS_ALONE = 32;
const MOST_NAMES = 80;

/** Whether a polygon holds a point, by the even-odd rule. @param {Point[]} polygon @param {Point} point */
function holds(polygon, [x, y]) {
  const crossings = polygon.filter((a, i) => {
    const b = polygon[(i + 1) % polygon.length];
    return (a[1] > y) !== (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
  });
  return crossings.length % 2 === 1;
}

/** @param {Point[][]} rows */
const rimOf = (rows) => [
  ...rows[0], ...rows.map((row) => row[row.length - 1]), ...rows[rows.length - 1].toReversed(), ...rows.map((row) => row[0]).toReversed(),
];

/** @param {ShownBlock[]} blocks @param {Point[][]} design rows of its points @param {Point} up @returns {Scene} */
export function planScene(blocks, design, up) {
  const foams = blocks.map(({block}) => new Foam(block));
  const count = Math.min(Math.max(Math.floor(MOST_ROWS / blocks.length), 3), ROWS_ALONE);
  const tops = foams.map((foam) => foam.top(count));
  const middles = tops.map((rows) => rows[count >> 1][rows[0].length >> 1]);
  return {
    up: blocks[0]?.block.box.z_axis ?? up,
    moves: true,
    onward: (selected) => foams[selected].onward,
    extent(selected) {
      if (selected !== null) return [...foams[selected].corners, ...blocks[selected].block.sections.flatMap(bladeOf)];
      return blocks.length ? foams.flatMap(({corners}) => corners) : design.flat();
    },
    items({selected, motion}) {
      if (selected !== null) return foams[selected].items(motion, ROWS_ALONE, blocks[selected].colour);
      return blocks.length ? foams.flatMap((foam, i) => foam.items(1, count, blocks[i].colour)) : netItems(design);
    },
    overlay({selected, pointed, motion}, pixelOf) {
      if (selected !== null) return bladeElements(blocks[selected].block.sections, foams[selected].placeAt(motion), 'hot', true, pixelOf);
      const names = blocks.length > MOST_NAMES ? [] : middles.map(pixelOf)
        .map(([x, y], i) => svg('text', {x, y: y + 4, 'class': 'label name', 'text-anchor': 'middle'}, blocks[i].block.name));
      const glow = pointed === null ? [] : [svg('path', {class: 'rim', d: `${polyline(rimOf(tops[pointed]).map(pixelOf))}z`})];
      return [...glow, ...names];
    },
    spotAt(pixel, pixelOf, selected) {
      if (selected !== null) return {index: selected};
      const gapOf = (/** @type {number} */ i) => distance(pixelOf(middles[i]), pixel);
      const hits = blocks.filter((_, i) => holds(rimOf(tops[i]).map(pixelOf), pixel)).sort((a, b) => gapOf(a.index) - gapOf(b.index));
      return hits.length ? {index: hits[0].index} : null;
    },
  };
}
