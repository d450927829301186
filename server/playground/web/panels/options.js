// The form of options. Its controls are named after the request's fields, but for those in OWN_CONTROLS.
import {find, html} from '../dom.js';
import {parsed, parsedList, roundedDown} from '../numbers.js';
/** @import {Controls, Fields} from '../types' */

/** These shape the request, but are no fields of it. */
const OWN_CONTROLS = ['task', 'split', 'radius', 'side', 'layer'];

/** Each side of a design as `stock.keep`: for a solid with z up, and for a profile with y up.
 * @type {Record<string, number[][]>} */
const SIDES = {
  below: [[0, 0, -1], [0, -1]],
  above: [[0, 0, 1], [0, 1]],
  left: [[-1, 0, 0], [-1, 0]],
  right: [[1, 0, 0], [1, 0]],
  front: [[0, -1, 0]],
  behind: [[0, 1, 0]],
};

export class OptionsPanel {
  #form = find('#options', HTMLFormElement);
  #tolerance = find('[name=tolerance]', HTMLInputElement);
  #slider = find('#tolerance-slider', HTMLInputElement); // log10 of tolerance / size
  #layerList = find('#layer-list', HTMLElement);
  #side = find('[name=side]', HTMLSelectElement);
  /** @type {string[]} what the page is about now. An element shows if its `data-for` has one of them */
  #subjects = [];
  /** @type {string[]} */
  #layersLeftOut = [];
  #size = 1;
  #toleranceWasTyped = false;

  /** @param {(name: string, settled: boolean) => void} onChange `settled` is false while the slider is moving. */
  constructor(onChange) {
    this.#form.addEventListener('submit', (event) => event.preventDefault());
    this.#slider.addEventListener('input', () => {
      this.#tolerance.value = String(Number((this.#size * 10 ** this.#slider.valueAsNumber).toPrecision(2)));
      onChange('tolerance', false);
    });
    this.#tolerance.addEventListener('input', () => { this.#toleranceWasTyped = true; });
    // The choice of task stands in the header, outside the form that it belongs to.
    document.addEventListener('change', ({target}) => {
      const control = this.#controls().find((each) => each === target);
      if (!control) return;
      if (control.name === 'layer') this.#noteLayers();
      this.showFor(this.#subjects);
      this.#placeSlider();
      onChange(control.name, true);
    });
  }

  get cuts() {
    return find('[name=task][value=cut]', HTMLInputElement).checked;
  }

  /** Shows the controls that apply, and leaves the others out of the request. @param {string[]} subjects */
  showFor(subjects) {
    this.#subjects = subjects;
    const split = subjects.includes('fit') ? find('[name=split]:checked', HTMLInputElement).value : 'tolerance';
    const active = [...subjects, `by-${split}`];
    for (const element of document.querySelectorAll('[data-for]')) {
      const applies = String(element.getAttribute('data-for')).split(' ').some((subject) => active.includes(subject));
      element.toggleAttribute('hidden', !applies);
      if (element.matches('fieldset, option')) element.toggleAttribute('disabled', !applies);
    }
    if (this.#side.selectedOptions[0]?.disabled) this.#side.value = 'below';
  }

  /** @param {string} unit of length */
  showUnit(unit) {
    for (const element of document.querySelectorAll('[data-unit]')) {
      element.textContent = String(element.getAttribute('data-unit')).replace('L', unit);
    }
  }

  /** Offers a choice where a file has several. @param {string[]} layers */
  showLayers(layers) {
    const names = layers.length > 1 ? layers : [];
    if (names.join('\n') === this.#layerBoxes().map(({value}) => value).join('\n')) return;
    this.#layerList.replaceChildren(...names.map((value) =>
      html('label', {title: value}, html('input', {type: 'checkbox', name: 'layer', value}), html('span', {}, value))));
    for (const box of this.#layerBoxes()) box.checked = !this.#layersLeftOut.includes(box.value);
    this.#guardLastLayer();
  }

  /** @param {boolean} yDown whether the drawing's y points down @returns {Fields} */
  read(yDown = false) {
    const form = new FormData(this.#form);
    /** @type {Fields} */
    const options = {};
    for (const control of this.#controls()) {
      const text = String(form.get(control.name) ?? '').trim();
      if (!text || OWN_CONTROLS.includes(control.name)) continue;
      if (control.type === 'checkbox') options[control.name] = true;
      else options[control.name] = 'list' in control.dataset ? parsedList(text) : parsed(text);
    }
    const radius = parsed(String(form.get('radius') ?? '').trim());
    if (radius !== '') options['limits.max_curvature'] = Number(radius) > 0 ? Number((1 / Number(radius)).toPrecision(12)) : radius;
    if (form.has('side')) options['stock.keep'] = this.#keep(yDown);
    const layers = this.#layerBoxes().filter(({checked}) => checked).map(({value}) => value);
    if (layers.length < this.#layerBoxes().length && this.#subjects.includes('drawing')) options.layer = layers;
    return options;
  }

  /** @returns {Controls} */
  controls() {
    const entries = this.#controls().flatMap((control) => {
      if (control.name === 'layer' || (control.type === 'radio' && !control.matches(':checked'))) return [];
      return [[control.name, control.type === 'checkbox' ? control.matches(':checked') : control.value]];
    });
    return {...Object.fromEntries(entries), layers_left_out: this.#layersLeftOut, tolerance_was_typed: this.#toleranceWasTyped};
  }

  /** Controls that are not named get their defaults. @param {Controls} controls */
  restore(controls) {
    this.#form.reset();
    this.#layerList.replaceChildren();
    for (const control of this.#controls()) {
      if (control.name in controls) this.#set(control, controls[control.name]);
    }
    this.#layersLeftOut = Array.isArray(controls.layers_left_out) ? controls.layers_left_out : [];
    this.#toleranceWasTyped = Boolean(controls.tolerance_was_typed);
  }

  /** Sets the controls from a request. Returns the fields that none can hold, for the service to judge.
   * @param {Fields} fields @param {(cuts: boolean) => string[]} subjectsOf */
  adopt(fields, subjectsOf) {
    const rest = {...fields};
    const cuts = Object.keys(fields).some((name) => name.startsWith('stock.'));
    this.restore({task: cuts ? 'cut' : 'fit', split: 'pieces' in rest && !('tolerance' in rest) ? 'pieces' : 'tolerance'});
    this.showFor(subjectsOf(cuts));
    /** @type {Record<string, [string, unknown]>} a control's field, and its value, where the two differ in name */
    const renamed = {
      'radius': ['limits.max_curvature', Number(rest['limits.max_curvature']) > 0 ? Number((1 / Number(rest['limits.max_curvature'])).toPrecision(15)) : undefined],
      'side': ['stock.keep', Array.isArray(rest['stock.keep']) ? this.#sideOf(rest['stock.keep']) : undefined],
      ...('blade.length' in rest && {'blade.lengths': ['blade.length', [rest['blade.length']]]}),
    };
    for (const control of this.#controls().filter((each) => !each.matches(':disabled'))) {
      const [field, value] = renamed[control.name] ?? [control.name, OWN_CONTROLS.includes(control.name) ? undefined : rest[control.name]];
      if (!this.#holds(control, value)) continue;
      this.#set(control, Array.isArray(value) ? value.join(', ') : value);
      delete rest[field];
    }
    return rest;
  }

  /** As if the user had typed it. @param {string} name @param {number} value */
  enter(name, value) {
    const control = find(`[name="${name}"]`, HTMLInputElement);
    control.value = String(value);
    control.dispatchEvent(new Event('change', {bubbles: true}));
  }

  /** What belonged to the last file does not carry over to the next. @param {boolean} cuts */
  startDrawing(cuts) {
    this.restore({...this.controls(), task: cuts ? 'cut' : 'fit', units: '', layers_left_out: []});
  }

  /** Suits the tolerance to a new drawing, unless the user typed it: that one is their machine's.
   * @param {number} size @param {boolean} keep the tolerance in any case */
  suit(size, keep) {
    if (!(size > 0 && size < Infinity)) return;
    this.#size = size;
    if (!keep && !this.#toleranceWasTyped) this.#tolerance.value = String(roundedDown(size / 1000));
    this.#placeSlider();
  }

  /** @param {string | undefined} pointer the JSON Pointer of the field at fault */
  blame(pointer = '') {
    for (const control of document.querySelectorAll('aside :is(input, select)[name]')) {
      const fields = String(control.getAttribute('data-fields') ?? control.getAttribute('name')).split(' ');
      control.ariaInvalid = fields.some((field) => `${pointer}/`.startsWith(`/${field.replace('.', '/')}/`)) ? 'true' : null;
    }
  }

  #controls() {
    return [...this.#form.elements].filter((each) => each instanceof HTMLInputElement || each instanceof HTMLSelectElement)
      .filter(({name}) => name);
  }

  /** @param {HTMLInputElement | HTMLSelectElement} control @param {unknown} value */
  #holds(control, value) {
    if (control.type === 'checkbox') return typeof value === 'boolean';
    if (control.type === 'radio') return value === control.value;
    if (control instanceof HTMLSelectElement) return typeof value === 'string';
    return 'list' in control.dataset ? Array.isArray(value) && value.every(Number.isFinite) : typeof value === 'number';
  }

  /** @param {HTMLInputElement | HTMLSelectElement} control @param {unknown} value */
  #set(control, value) {
    if (control instanceof HTMLSelectElement) {
      if (![...control.options].some((option) => option.value === value)) control.append(html('option', {}, String(value)));
      control.value = String(value);
    } else if (control.type === 'checkbox') {
      control.checked = Boolean(value);
    } else if (control.type === 'radio') {
      control.checked ||= value === control.value;
    } else {
      control.value = String(value);
    }
  }

  /** A side that has no name is its vector, as text. @param {boolean} yDown */
  #keep(yDown) {
    const {value} = this.#side;
    if (!Object.hasOwn(SIDES, value)) return parsedList(value);
    const [solid, profile] = SIDES[value];
    if (!this.#subjects.includes('profile')) return solid;
    return yDown ? [profile[0], 0 - profile[1]] : profile;
  }

  /** @param {unknown[]} keep */
  #sideOf(keep) {
    return keep.length === 3 && Object.keys(SIDES).find((side) => String(SIDES[side][0]) === String(keep)) || keep.join(', ');
  }

  #layerBoxes() {
    return [...this.#layerList.querySelectorAll('input')];
  }

  #noteLayers() {
    this.#layersLeftOut = this.#layerBoxes().filter(({checked}) => !checked).map(({value}) => value);
    this.#guardLastLayer();
  }

  /** No layer at all would mean every layer to the service. */
  #guardLastLayer() {
    const picked = this.#layerBoxes().filter(({checked}) => checked);
    for (const box of this.#layerBoxes()) box.disabled = picked.length === 1 && box.checked;
  }

  #placeSlider() {
    const tolerance = Number(parsed(this.#tolerance.value.trim()));
    if (tolerance > 0) this.#slider.valueAsNumber = Math.log10(tolerance / this.#size);
  }
}
