// The form of options. Its controls are named after the request's fields.
import {find} from '../dom.js';
import {parsed, roundedDown} from '../numbers.js';
/** @import {Fields, Options} from '../types' */

export class OptionsPanel {
  #form = find('#options', HTMLFormElement);
  #tolerance = find('[name=tolerance]', HTMLInputElement);
  #slider = find('#tolerance-slider', HTMLInputElement); // log10 of tolerance / size
  #size = 1;
  #toleranceWasTyped = false;

  /** @param {(settled: boolean) => void} onChange `settled` is false while the slider is moving. */
  constructor(onChange) {
    this.#form.addEventListener('submit', (event) => event.preventDefault());
    this.#slider.addEventListener('input', () => {
      this.#tolerance.value = String(Number((this.#size * 10 ** this.#slider.valueAsNumber).toPrecision(2)));
      onChange(false);
    });
    this.#form.addEventListener('change', ({target}) => {
      if (target === this.#slider) return;
      if (target === this.#tolerance) this.#toleranceWasTyped = true;
      if (target === find('[name="blade.length"]', HTMLInputElement)) find('[name=clamps]', HTMLInputElement).checked = true;
      this.#showSplit();
      this.#placeSlider();
      onChange(true);
    });
  }

  /** Shows the controls that a curve or a surface has, and leaves the others out of the request.
   * @param {'curve' | 'surface'} subject */
  showFor(subject) {
    document.body.dataset.subject = subject;
    this.#showSplit();
  }

  /** @returns {Options} */
  read() {
    /** @type {Options} */
    const options = {};
    for (const [name, value] of new FormData(this.#form)) {
      const text = String(value).trim();
      if (name === 'split' || !text) continue;
      const control = this.#form.elements.namedItem(name);
      options[name] = control instanceof HTMLInputElement && control.type === 'checkbox' ? true : parsed(text);
    }
    return options;
  }

  /** Sets the controls from a request. Returns the fields that none can hold, for the service to judge.
   * @param {Fields} fields */
  adopt(fields) {
    const rest = {...fields};
    this.#form.reset();
    if ('pieces' in rest && !('tolerance' in rest)) find('[name=split][value=pieces]', HTMLInputElement).checked = true;
    this.#showSplit();
    for (const input of this.#form.querySelectorAll('input')) {
      const value = rest[input.name];
      if (input.name === 'split' || input.matches(':disabled')) continue;
      if (input.type === 'text' && typeof value === 'number') input.value = String(value);
      else if (input.type === 'checkbox' && typeof value === 'boolean') input.checked = value;
      else if (input.type === 'radio' && value === input.value) input.checked = true;
      else continue;
      delete rest[input.name];
    }
    this.#toleranceWasTyped = false;
    return rest;
  }

  /** Suits the tolerance to a new drawing, unless the user typed it: that one is their machine's.
   * @param {number} size @param {boolean} [keep] the tolerance in any case */
  suit(size, keep) {
    if (!(size > 0 && size < Infinity)) return;
    this.#size = size;
    if (!keep && !this.#toleranceWasTyped) this.#tolerance.value = String(roundedDown(size / 1000));
    this.#placeSlider();
  }

  /** @param {string | undefined} pointer the JSON Pointer of the field at fault */
  blame(pointer) {
    for (const input of this.#form.querySelectorAll('input')) {
      input.ariaInvalid = input.name && pointer === `/${input.name.replace('.', '/')}` ? 'true' : null;
    }
  }

  #showSplit() {
    const {subject} = document.body.dataset;
    const split = subject === 'surface' ? 'tolerance' : find('[name=split]:checked', HTMLInputElement).value;
    for (const group of this.#form.querySelectorAll('fieldset')) {
      group.disabled = group.dataset.split ? group.dataset.split !== split : group.dataset.for !== subject;
    }
  }

  #placeSlider() {
    const tolerance = Number(parsed(this.#tolerance.value.trim()));
    if (tolerance > 0) this.#slider.valueAsNumber = Math.log10(tolerance / this.#size);
  }
}
