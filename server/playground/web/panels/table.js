// A row for each piece or block, to point at and to select.
import {find, html} from '../dom.js';
/** @import {Listeners, Row, Spot} from '../types' */

const MOST_ROWS = 300;

/** A column's title. @param {string} title @param {string} [unit] */
export const titled = (title, unit) => [title, ...(unit ? [html('small', {}, ` ${unit}`)] : [])];

export class Table {
  #body = find('#pieces tbody', HTMLTableSectionElement);
  #count = 0;
  /** @type {number | null} */
  #selected = null;

  /** @param {Listeners} listeners */
  constructor({onSpot, onSelect}) {
    /** @param {Event} event */
    const indexAt = ({target}) => (target instanceof Element ? target.closest('tr')?.sectionRowIndex : null) ?? null;
    this.#body.addEventListener('pointerover', (event) => onSpot({index: indexAt(event) ?? 0}));
    this.#body.addEventListener('pointerleave', () => onSpot(null));
    this.#body.addEventListener('click', (event) => onSelect(indexAt(event) === this.#selected ? null : indexAt(event)));
    find('#pieces', HTMLElement).addEventListener('keydown', (event) => {
      const step = {ArrowUp: -1, ArrowDown: 1}[event.key];
      if (!step || !this.#count) return;
      event.preventDefault();
      onSelect(this.#selected === null ? 0 : Math.min(Math.max(this.#selected + step, 0), this.#count - 1));
    });
  }

  /** @template {Row} R
   * @param {R[]} rows @param {import('./columns.js').Column<R>[]} columns @param {string} lengthUnit
   * @param {(row: R) => boolean} [isBad] */
  show(rows, columns, lengthUnit, isBad) {
    this.#count = rows.length;
    const titles = columns.map(({title, unit, help, style = ''}) =>
      html('th', {scope: 'col', class: style, title: help}, ...titled(title, unit?.replace('L', lengthUnit))));
    find('#pieces thead', HTMLElement).replaceChildren(html('tr', {}, ...titles));
    this.#body.replaceChildren(...rows.slice(0, MOST_ROWS).map((row) => html('tr', {class: `${row.colour} ${isBad?.(row) ? 'bad' : ''}`},
      ...columns.map(({value, style = ''}) => html('td', {class: style}, value(row))))));
    const rest = rows.length - MOST_ROWS;
    const note = html('td', {class: 'quiet', colspan: columns.length}, `${rest} more are in the CSV download.`);
    find('#pieces tfoot', HTMLElement).replaceChildren(...(rest > 0 ? [html('tr', {}, note)] : []));
    this.#mark('selected', this.#selected);
  }

  /** @param {Spot | null} spot */
  showSpot(spot) {
    this.#mark('current', spot?.index ?? null);
  }

  /** @param {number | null} index */
  showSelected(index) {
    const row = this.#mark('selected', index);
    if (row && index !== this.#selected) {
      // scrollIntoView would also scroll a phone's page away from the drawing.
      const pane = find('#pieces', HTMLElement);
      const header = this.#body.offsetTop;
      pane.scrollTop = Math.min(Math.max(pane.scrollTop, row.offsetTop + row.offsetHeight - pane.clientHeight), row.offsetTop - header);
    }
    this.#selected = index;
  }

  /** @param {string} style @param {number | null} index */
  #mark(style, index) {
    this.#body.querySelector(`.${style}`)?.classList.remove(style);
    const row = index === null ? null : this.#body.rows.item(index);
    row?.classList.add(style);
    return row;
  }
}
