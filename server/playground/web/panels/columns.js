// What the table says of a piece or a block: first what a maker needs, and on request the mathematics.
import {isStable} from '../answer.js';
import {clampsOf} from '../elastica.js';
import {distance} from '../geometry.js';
import {formatted, tabulated} from '../numbers.js';
/** @import {Block, Clamp, Piece, Route, Shown, ShownBlock} from '../types' */

/** In `unit`, L stands for the unit of length.
 * @template R
 * @typedef {{title: string, help: string, unit?: string, style?: string, value: (row: R) => string}} Column */

/** @param {number} curvature */
export const radiusText = (curvature) => (curvature > 0 ? tabulated(1 / curvature) : 'straight');

/** A line's or an arc's is only rounding. @param {Piece} piece */
function deviationText({residuals, length}) {
  return residuals && residuals.max_deviation < 1e-9 * length ? '0' : tabulated(residuals?.max_deviation, 3);
}

/** @param {{force?: number[]} | undefined} held */
const forceOf = (held) => held?.force && Math.hypot(...held.force);

/** @param {string} title @param {string} help @param {(shown: Shown) => string} value @returns {Column<Shown>} */
const words = (title, help, value) => ({title, help, style: 'text', value});

/** @param {keyof NonNullable<Piece['params']>} name @param {string} title @param {string} help @returns {Column<Shown>} */
const parameter = (name, title, help) => ({title, help, value: ({piece}) => tabulated(piece.params?.[name])});

/** @param {keyof NonNullable<Piece['residuals']>} name @param {string} title @param {string} help @returns {Column<Shown>} */
const residual = (name, title, help) => ({title, help, value: ({piece}) => tabulated(piece.residuals?.[name], 2, true)});

/** @type {Record<string, Column<Shown>>} */
const MAKER = {
  piece: words('Piece', 'In order along the input', ({index}) => String(index + 1)),
  shape: words('Shape', 'The least energy first', ({index}) => String(index + 1)),
  path: words('Path', 'Its name or number in the input', ({path}) => path),
  strip: words('Strip', 'In order across the surface', ({path}) => path),
  section: words('Section', 'In the order of the motion', ({swept}) => String((swept?.place ?? 0) + 1)),
  length: {title: 'Length', unit: 'L', help: 'Along the piece', value: ({piece}) => tabulated(piece.length)},
  radius: {title: 'Least radius', unit: 'L', help: 'Of the whole blade, where there is one', value: ({piece}) => radiusText((piece.blade ?? piece).max_curvature)},
  deviation: {title: 'Deviation', unit: 'L', help: 'The greatest distance from the input', value: ({piece}) => deviationText(piece)},
  span: {title: 'Clamps apart', unit: 'L', help: 'In a straight line', value: ({piece}) => tabulated(distance(clampsOf(piece)[0].point, clampsOf(piece)[1].point))},
  force: {title: 'Force', unit: 'N', help: 'At each clamp', value: ({piece}) => tabulated(forceOf(piece.blade?.clamps[0]), 3)},
  energy: {title: 'Energy', unit: '1/L', help: '½∫κ² ds. Times the stiffness, it is the work stored', value: ({piece}) => tabulated(piece.bending_energy, 3)},
  inflections: {title: 'Inflections', help: 'Places where the bend changes its direction', value: ({piece}) => String((piece.blade ?? piece).inflections)},
  stable: {title: 'Stable', help: 'When clamped at both ends', value: (shown) => (isStable(shown) ? 'yes' : 'no')},
  joint: {title: 'Joint', help: 'To the next piece', value: ({piece}) => piece.joint?.replace('g', 'G') ?? '–'},
};

/** @type {Column<Shown>[]} */
const PARAMETERS = [
  {...words('Kind', 'The family of the piece', ({piece}) => piece.kind.replace('_', '-')), style: 'text group'},
  parameter('k', 'k', 'The elliptic modulus'),
  parameter('s0', 's₀', 'The start on the basic elastica'),
  parameter('ell', 'ℓ', 'The length on the basic elastica'),
  parameter('scale', 'Scale', 'From the basic elastica to the piece'),
  parameter('phi', 'φ', 'The rotation, in radians'),
  parameter('x0', 'x₀', 'The translation'),
  parameter('y0', 'y₀', 'The translation'),
];

/** @type {Column<Shown>[]} */
const RESIDUALS = [
  {...residual('r1', 'R1', 'A residual of the initial guess'), style: 'group'},
  residual('r2', 'R2', 'A residual of the initial guess'),
  residual('r3', 'R3', 'A residual of the initial guess'),
  residual('r4_initial', 'R4 guess', 'R4 of the initial guess'),
  residual('r4', 'R4', 'Root-mean-square distance over length'),
];

/** @param {{force?: number[]}[]} ducks @returns {Column<Shown>[]} */
function battenColumns(ducks) {
  const bay = words('Ducks', 'The two that the piece lies between', ({index}) => `${index + 1} to ${(index + 1) % ducks.length + 1}`);
  const forces = ['first', 'second'].map((which, end) => ({
    title: `Force on ${which}`, unit: 'N', help: 'What the batten puts on that duck',
    value: (/** @type {Shown} */ {index}) => tabulated(forceOf(ducks[(index + end) % ducks.length]), 3),
  }));
  return [bay, MAKER.length, MAKER.radius, MAKER.inflections, ...(ducks[0]?.force ? forces : [])];
}

/** @param {Route} route @param {Shown[]} pieces @param {{force?: number[]}[]} ducks @param {boolean} detailed
 * @returns {Column<Shown>[]} */
export function pieceColumns(route, pieces, ducks, detailed) {
  const {piece, shape, path, strip, section, length, radius, deviation, span, force, energy, inflections, stable, joint} = MAKER;
  const loads = pieces[0]?.piece.blade?.clamps[0].force ? [force] : [];
  if (route === 'spline') return [...battenColumns(ducks), ...(detailed ? PARAMETERS : [])];
  if (route === 'solve') return [shape, radius, energy, inflections, ...loads, ...(detailed ? PARAMETERS : [])];
  const names = route === 'surface' ? [strip, section] : [piece, ...(pieces.some((shown) => shown.path !== '1') ? [path] : [])];
  if (detailed) return [...names, deviation, ...PARAMETERS, ...RESIDUALS];
  return [...names, length, radius, deviation, span, ...loads, stable, ...(route === 'fit' ? [joint] : [])];
}

/** @param {Block} block */
export const sizeText = ({box}) => box.size.map((side) => formatted(side)).join(' × ');

/** @param {Block} block @param {(blade: {max_curvature: number, clamps: Clamp[]}) => number | undefined} measure */
const greatest = ({sections}, measure) => Math.max(...sections.map(({piece}) => (piece.blade && measure(piece.blade)) ?? NaN));

/** @param {ShownBlock[]} blocks @returns {Column<ShownBlock>[]} */
export function blockColumns(blocks) {
  /** @type {Column<ShownBlock>} */
  const force = {title: 'Force', unit: 'N', help: 'The greatest at a clamp', value: ({block}) => tabulated(greatest(block, ({clamps}) => forceOf(clamps[0])), 3)};
  return [
    {title: 'Block', help: 'Its name in the downloads', style: 'text', value: ({block}) => block.name},
    {title: 'Size', unit: 'L', help: 'Of the raw block', value: ({block}) => sizeText(block)},
    {title: 'Blade', unit: 'L', help: 'The length to fit between the clamps', value: ({block}) => formatted(block.blade_length)},
    {title: 'Deviation', unit: 'L', help: 'The greatest distance from the design', value: ({block}) => tabulated(block.max_deviation, 3)},
    {title: 'Least radius', unit: 'L', help: 'Of the blade, during the sweep', value: ({block}) => radiusText(greatest(block, (blade) => blade.max_curvature))},
    ...(blocks[0]?.block.sections[0].piece.blade?.clamps[0].force ? [force] : []),
    {title: 'Tilt', unit: '°', help: 'The most that a flat blade leans out of the cut', value: ({block}) => block.max_tilt_deg.toFixed(1)},
  ];
}
