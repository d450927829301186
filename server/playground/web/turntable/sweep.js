// A surface, as the strips that blades sweep.
import {isStable} from '../answer.js';
import {svg} from '../dom.js';
import {distance, polyline} from '../geometry.js';
import {bladeElements, cuttingOf} from './blades.js';
import {netItems, segments} from './painter.js';
/** @import {Item} from './painter.js' */
/** @import {Moment, Scene} from './scenes.js' */
/** @import {Point, Shown} from '../types' */

const MOST_FACES = 12_000;
const REACH = 14; // pixels

/** @param {Shown[]} strip */
const sectionsOf = (strip) => strip.flatMap(({swept}) => (swept ? [swept.section] : []));

/** @param {Shown} shown @returns {Point[]} */
const curveOf = ({swept}) => (swept ? cuttingOf(swept.section) : []);

/** @param {Shown[]} strip @param {number} stride between the sections that are drawn @param {Moment['shows']} shows
 * @returns {Item[]} */
function stripItems(strip, stride, shows) {
  const {colour} = strip[0];
  const kept = strip.filter((_, i) => i % stride === 0 || i === strip.length - 1);
  const rows = kept.map(curveOf);
  const faces = rows.slice(1).flatMap((row, i) =>
    row.slice(1).map((point, j) => ({points: [rows[i][j], rows[i][j + 1], point, row[j]], colour})));
  const lines = kept.flatMap((shown, i) => {
    if (!isStable(shown)) return segments(rows[i], {colour: 'bad', width: 1.5});
    return shows('sections') ? segments(rows[i], {colour, width: 1, opacity: 0.8}) : [];
  });
  const paths = [0, 1].map((end) => sectionsOf(strip).flatMap(({clamps}) => (clamps ? [clamps[end].point] : [])));
  return [...faces, ...lines, ...(shows('clamps') ? paths.flatMap((path) => segments(path, {colour, width: 1.5})) : [])];
}

/** @param {Shown[]} pieces @param {Point[][]} design rows of its points @returns {Scene} */
export function sweepScene(pieces, design) {
  const strips = [...new Set(pieces.map(({path}) => path))].map((strip) => pieces.filter(({path}) => path === strip));
  const stride = Math.ceil(pieces.length * (pieces[0]?.points.length ?? 0) / MOST_FACES);
  return {
    up: [0, 0, 1],
    extent: () => (pieces.length ? pieces.flatMap(curveOf) : design.flat()),
    items({shows}) {
      if (!pieces.length) return netItems(design);
      const net = shows('input') ? netItems(design, {colour: 'quiet', width: 0.7, opacity: 0.4}) : [];
      return [...strips.flatMap((strip) => stripItems(strip, stride, shows)), ...net];
    },
    overlay({motion, selected, pointed, shows}, pixelOf) {
      const chosen = pieces[selected ?? -1];
      const glowing = pieces[pointed ?? -1];
      const blades = chosen ? bladeElements(sectionsOf([chosen]), 0, 'hot', true, pixelOf)
        : strips.flatMap((strip) => bladeElements(sectionsOf(strip), motion * (strip.length - 1), strip[0].colour, shows('clamps'), pixelOf));
      return [...blades, ...(glowing ? [svg('path', {class: `glow ${glowing.colour}`, d: polyline(curveOf(glowing).map(pixelOf))})] : [])];
    },
    spotAt(pixel, pixelOf) {
      const gaps = pieces.map((shown) => Math.min(...curveOf(shown).map((point) => distance(pixelOf(point), pixel))));
      const least = gaps.reduce((a, b) => Math.min(a, b), REACH);
      return least < REACH ? {index: gaps.indexOf(least), sample: 0} : null;
    },
  };
}
