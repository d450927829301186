// Shows an outcome in every view, and keeps the views agreed on what is pointed at and what is selected.
import {blocksOf, ducksOf, isStable, piecesOf} from '../answer.js';
import {find, onClick} from '../dom.js';
import {showBlade} from './blade.js';
import {blockColumns, pieceColumns} from './columns.js';
import {Plot} from './plot.js';
import {showSummary} from './status.js';
import {Table} from './table.js';
/** @import {Listeners, Outcome, Route, Shown, ShownBlock, Spot} from '../types' */

/**
 * @typedef {object} Picture the stage or the turntable
 * @property {(spot: Spot | null) => void} showSpot
 * @property {(index: number | null, reveals: boolean) => void} showSelected
 */

export class Results {
  /** @type {Shown[]} */
  pieces = [];
  /** @type {ShownBlock[]} */
  blocks = [];
  /** @type {Outcome} */
  outcome = {};
  /** @type {number | null} */
  #selected = null;
  /** @type {Route} */
  #route = 'fit';
  #unit = '';
  #motion = find('#motion', HTMLInputElement);
  #detailed = find('#detailed', HTMLInputElement);
  #picture;
  #plot;
  #table;

  /** For a picture, which has the user's eye already and so is not moved to reveal the selection. @type {Listeners} */
  listeners = {onSpot: (spot) => this.#showSpot(spot), onSelect: (index) => this.select(index, false)};

  /** @param {() => Picture} picture the one that is showing */
  constructor(picture) {
    this.#picture = picture;
    /** @type {Listeners} */
    const listeners = {...this.listeners, onSelect: (index) => this.select(index, true)};
    this.#plot = new Plot(listeners);
    this.#table = new Table(listeners);
    this.#detailed.addEventListener('change', () => this.#showTable());
    this.#motion.addEventListener('input', () => this.#showBlade());
    onClick('#deselect', () => this.select(null, true));
    window.addEventListener('keydown', ({key}) => key === 'Escape' && this.select(null, true));
  }

  get selectedPiece() {
    return this.#selected === null ? undefined : this.pieces.at(this.#selected);
  }

  /** @param {Route} route @param {Outcome} outcome @param {string} unit of length @param {number} tolerance 0 for none */
  show(route, outcome, unit, tolerance) {
    this.#showSpot(null);
    this.#route = route;
    this.#unit = unit;
    this.outcome = outcome;
    this.pieces = piecesOf(outcome);
    this.blocks = blocksOf(outcome);
    this.#plot.show(route === 'fit' || route === 'surface' ? this.pieces : [], tolerance);
    this.#showTable();
    showSummary(route, outcome, this.pieces, unit);
  }

  /** After a new answer. The selection stays, so that a drag shows the same blade change. */
  reselect() {
    const count = this.pieces.length + this.blocks.length;
    if (count && this.#selected !== null) this.#selected = Math.min(this.#selected, count - 1);
    this.#showSelected(false);
  }

  /** @param {number | null} index @param {boolean} reveals whether the picture may move to show it */
  select(index, reveals) {
    if (index === null && this.#selected === null) return;
    this.#selected = index;
    this.#showSelected(reveals);
  }

  /** @param {boolean} reveals */
  #showSelected(reveals) {
    const exists = this.#selected !== null && this.#selected < this.pieces.length + this.blocks.length;
    this.#table.showSelected(exists ? this.#selected : null);
    this.#picture().showSelected(exists ? this.#selected : null, reveals);
    this.#showBlade();
  }

  #showTable() {
    if (this.#route === 'cut') return this.#table.show(this.blocks, blockColumns(this.blocks), this.#unit);
    const columns = pieceColumns(this.#route, this.pieces, ducksOf(this.outcome), this.#detailed.checked);
    return this.#table.show(this.pieces, columns, this.#unit, (shown) => this.#route !== 'spline' && !isStable(shown));
  }

  #showBlade() {
    const shown = this.selectedPiece;
    const block = this.#selected === null ? undefined : this.blocks.at(this.#selected)?.block;
    if (block) {
      const place = Math.round(this.#motion.valueAsNumber * (block.sections.length - 1));
      const section = block.sections[place];
      const title = `Blade of block ${block.name}, section ${place + 1} of ${block.sections.length}`;
      return showBlade({title, piece: section.piece, section}, this.#unit);
    }
    if (!shown) return showBlade(null, this.#unit);
    const {piece, swept, index} = shown;
    const name = swept ? `strip ${swept.strip + 1}, section ${swept.place + 1}` : `${this.#route === 'solve' ? 'shape' : 'piece'} ${index + 1}`;
    return showBlade({title: `Blade of ${name}`, piece, section: swept?.section}, this.#unit);
  }

  /** @param {Spot | null} spot */
  #showSpot(spot) {
    for (const view of [this.#picture(), this.#plot, this.#table]) view.showSpot(spot);
  }
}
