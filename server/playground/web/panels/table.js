// Parameters and residuals, a row a piece.
import {isStable} from '../answer.js';
import {find, html} from '../dom.js';
import {tabulated} from '../numbers.js';
/** @import {Piece, Shown, Spot} from '../types' */

const MAX_ROWS = 300;

/** @typedef {{title: string, help: string, style?: string, value: (shown: Shown) => string}} Column */

/** @param {keyof NonNullable<Piece['params']>} name @param {string} title @param {string} help @returns {Column} */
const parameter = (name, title, help) => ({title, help, value: ({piece}) => tabulated(piece.params?.[name])});

/** @param {keyof NonNullable<Piece['residuals']>} name @param {string} title @param {string} help @returns {Column} */
const residual = (name, title, help) => ({title, help, value: ({piece}) => tabulated(piece.residuals?.[name], 2, true)});

/** @type {Column} */
const PATH = {title: 'Path', help: 'Its name or number in the input', style: 'text', value: ({path}) => path};

/** @type {Column} */
const PIECE = {title: 'Piece', help: 'In order along the input', style: 'text', value: ({index}) => String(index + 1)};

/** @type {Column[]} */
const SWEPT = [
  {title: 'Strip', help: 'In order across the surface', style: 'text', value: ({path}) => path},
  {title: 'Section', help: 'In the order of the motion', style: 'text', value: ({swept}) => String((swept?.place ?? 0) + 1)},
];

/** @type {Column[]} */
const COLUMNS = [
  {title: 'Kind', help: 'The family of the piece', style: 'text', value: ({piece}) => piece.kind.replace('_', '-')},
  {title: 'Stable', help: 'When clamped at both ends', style: 'text', value: (shown) => (isStable(shown) ? 'yes' : 'no')},
  {title: 'Joint', help: 'To the next piece', style: 'text', value: ({piece}) => piece.joint?.replace('g', 'G') ?? '–'},
  {title: 'Length', help: 'Arc length', value: ({piece}) => tabulated(piece.length)},
  {title: 'Deviation', help: 'The greatest distance from the input', value: ({piece}) => tabulated(piece.residuals?.max_deviation, 3)},
  {title: 'Max. κ', help: 'The greatest curvature', value: ({piece}) => tabulated(piece.max_curvature, 3)},
  {...parameter('k', 'k', 'The elliptic modulus'), style: 'group'},
  parameter('s0', 's₀', 'The start on the basic elastica'),
  parameter('ell', 'ℓ', 'The length on the basic elastica'),
  parameter('scale', 'Scale', 'From the basic elastica to the piece'),
  parameter('phi', 'φ', 'The rotation, in radians'),
  parameter('x0', 'x₀', 'The translation'),
  parameter('y0', 'y₀', 'The translation'),
  {...residual('r1', 'R1', 'A residual of the initial guess'), style: 'group'},
  residual('r2', 'R2', 'A residual of the initial guess'),
  residual('r3', 'R3', 'A residual of the initial guess'),
  residual('r4_initial', 'R4 guess', 'R4 of the initial guess'),
  residual('r4', 'R4', 'Root-mean-square distance over length'),
];

export class Table {
  #body = find('#pieces tbody', HTMLTableSectionElement);
  #onSpot;

  /** @param {(spot: Spot | null) => void} onSpot */
  constructor(onSpot) {
    this.#onSpot = onSpot;
    this.#body.addEventListener('pointerleave', () => onSpot(null));
  }

  /** @param {Shown[]} pieces */
  show(pieces) {
    const columns = pieces[0]?.swept ? [...SWEPT, ...COLUMNS.filter(({title}) => title !== 'Joint')]
      : [PIECE, ...(pieces.some(({path}) => path !== '1') ? [PATH] : []), ...COLUMNS];
    const titles = columns.map(({title, help, style = ''}) => html('th', {scope: 'col', class: style, title: help}, title));
    find('#pieces thead', HTMLElement).replaceChildren(html('tr', {}, ...titles));
    this.#body.replaceChildren(...pieces.slice(0, MAX_ROWS).map((shown) => this.#row(shown, columns)));
    const rest = pieces.length - MAX_ROWS;
    const note = html('td', {class: 'quiet', colspan: columns.length}, `${rest} more pieces are in the CSV download.`);
    find('#pieces tfoot', HTMLElement).replaceChildren(...(rest > 0 ? [html('tr', {}, note)] : []));
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    this.#body.querySelector('.current')?.classList.remove('current');
    if (spot) this.#body.rows.item(spot.shown.index)?.classList.add('current');
  }

  /** @param {Shown} shown @param {Column[]} columns */
  #row(shown, columns) {
    const cells = columns.map(({value, style = ''}) => html('td', {class: style}, value(shown)));
    const row = html('tr', {class: `${shown.colour} ${isStable(shown) ? '' : 'bad'}`}, ...cells);
    row.addEventListener('pointerenter', () => this.#onSpot({shown}));
    return row;
  }
}
