// Descriptions, types and lists of fields, as elements.
import {html} from '../dom.js';
import {fieldsOf, resolved, schemaName} from './spec.js';
/** @import {Part} from './spec.js' */

const BOUNDS = {minimum: '≥', exclusiveMinimum: '>', maximum: '≤', exclusiveMaximum: '<'};

/** The Markdown that the description uses: paragraphs, lists, `code` and **bold**.
 * @param {string} [text] */
export function prose(text = '') {
  /** @param {string} words */
  const marked = (words) => words.split(/(`[^`]+`|\*\*[^*]+\*\*)/).map((part, i) => {
    if (i % 2 === 0) return part;
    return part.startsWith('`') ? html('code', {}, part.slice(1, -1)) : html('strong', {}, part.slice(2, -2));
  });
  return text.split(/\n\n+/).filter(Boolean).flatMap((paragraph) => {
    const [opening, ...items] = paragraph.split(/^- /m);
    const list = html('ul', {}, ...items.map((item) => html('li', {}, ...marked(item))));
    return [html('p', {}, ...marked(opening)), ...(items.length ? [list] : [])];
  });
}

/** A named schema is a link. Null is left out of a request's types, where it only means "not given".
 * @param {Part} part @param {boolean} showsNull @returns {(Node | string)[]} */
export function typeOf(part, showsNull) {
  const name = schemaName(part);
  if (name) return [html('a', {href: `#${name}`}, name)];
  const schema = resolved(part);
  /** @type {(Node | string)[][]} */
  let choices;
  if (schema.oneOf || schema.anyOf) {
    choices = (schema.oneOf ?? schema.anyOf).map((/** @type {Part} */ each) => typeOf(each, showsNull));
  } else if (schema.enum || schema.const) {
    choices = (schema.enum ?? [schema.const]).map((/** @type {unknown} */ value) => [JSON.stringify(value)]);
  } else {
    choices = [schema.type ?? 'object'].flat().map((type) =>
      (type === 'array' && schema.items ? ['[', ...typeOf(schema.items, showsNull), ', …]'] : [type]));
  }
  const shown = choices.filter((choice) => choice.length && (showsNull || choice[0] !== 'null'));
  return shown.flatMap((choice, i) => (i ? [' | ', ...choice] : choice));
}

/** @param {Part} schema @param {boolean} required */
function rulesOf(schema, required) {
  const bounds = Object.entries(BOUNDS).filter(([key]) => key in schema).map(([key, sign]) => `${sign} ${schema[key]}`);
  const fallback = 'default' in schema ? [`default ${JSON.stringify(schema.default)}`] : [];
  return [...(required ? ['required'] : []), ...bounds, ...fallback].join(', ');
}

/** @param {{name: string, schema: Part, required?: boolean, description?: string}[]} fields
 * @param {boolean} isAnswer @returns {HTMLElement} */
export function fieldList(fields, isAnswer) {
  return html('dl', {class: 'fields'}, ...fields.flatMap(({name, schema, required = false, description}) => {
    const whole = resolved(schema);
    const inner = schemaName(schema) ? [] : fieldsOf(whole.items?.$ref ? whole : whole.items ?? whole);
    const absence = isAnswer && !required ? 'may be absent' : '';
    return [
      html('dt', {},
        html('code', {class: 'name'}, name),
        html('code', {class: 'type'}, ...typeOf(schema, isAnswer)),
        html('span', {class: 'quiet'}, absence || rulesOf(whole, required && !isAnswer))),
      html('dd', {}, ...prose(description ?? whole.description), ...(inner.length ? [fieldList(inner, isAnswer)] : [])),
    ];
  }));
}
