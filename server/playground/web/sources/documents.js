// A spline as the service takes it. One that came from a file goes as a file again, to keep its names, layers,
// colours and coordinates.
import {svg} from '../dom.js';
import {bounds} from '../geometry.js';
/** @import {FitRequest, Outline, Spline} from '../types' */

/** Knots that repeat three times make a cubic B-spline the Bézier segments of its control points.
 * @param {Outline} outline */
const knotsOf = ({points}) => [0, ...Array.from({length: points.length + 2}, (_, i) => Math.floor(i / 3)), (points.length - 1) / 3];

/** @param {Spline} spline @returns {FitRequest['curve'] | undefined} where JSON can hold all of it */
export function jsonCurveOf({paths, yDown}) {
  const [outline] = paths;
  if (paths.length > 1 || yDown || outline.name || outline.layer || outline.colour) return undefined;
  const points = outline.points.map(([x, y]) => [x, y]);
  return points.length === 4 ? {type: 'bezier', points} : {type: 'nurbs', degree: 3, points, knots: knotsOf(outline)};
}

/** @param {Spline} spline */
function svgOf({paths, unitless}) {
  const {centre, extent} = bounds(paths.flatMap(({points}) => points));
  const [width, height] = [0, 1].map((axis) => Math.max(Math.ceil(centre[axis] + extent[axis] / 2), 1));
  const unit = unitless ? '' : 'mm';
  const root = svg('svg', {width: width + unit, height: height + unit, viewBox: `0 0 ${width} ${height}`, fill: 'none'});
  let parent = root;
  for (const [i, {points, closed, name, layer, colour}] of paths.entries()) {
    if (layer !== paths[i - 1]?.layer) parent = layer ? root.appendChild(svg('g', {id: layer})) : root;
    const d = `M${points[0]}C${points.slice(1).join(' ')}${closed ? 'Z' : ''}`;
    parent.append(svg('path', {d, ...(name && {id: name}), ...(colour && {stroke: colour})}));
  }
  return new XMLSerializer().serializeToString(root);
}

/** @param {Spline} spline */
function dxfOf({paths, unitless}) {
  const millimetres = 4;
  const planar = 8;
  const entities = paths.flatMap((outline) => [
    [0, 'SPLINE'], [8, (outline.layer ?? outline.name ?? '0').replace(/[\r\n]/g, ' ')],
    ...(outline.colour ? [[420, parseInt(outline.colour.slice(1), 16)]] : []),
    [70, planar], [71, 3], [72, outline.points.length + 4], [73, outline.points.length],
    ...knotsOf(outline).map((knot) => [40, knot]),
    ...outline.points.flatMap(([x, y]) => [[10, x], [20, y], [30, 0]]),
  ]);
  return [
    [0, 'SECTION'], [2, 'HEADER'], [9, '$ACADVER'], [1, 'AC1021'], [9, '$INSUNITS'], [70, unitless ? 0 : millimetres], [0, 'ENDSEC'],
    [0, 'SECTION'], [2, 'ENTITIES'], ...entities, [0, 'ENDSEC'], [0, 'EOF'],
  ].map((tag) => `${tag.join('\n')}\n`).join('');
}

/** SVG's y points down and DXF's up, so each keeps the coordinates of its own kind of source.
 * @param {Spline} spline */
export const documentOf = (spline) => (spline.yDown ? svgOf(spline) : dxfOf(spline));
