// The API's reference: the routes by subject, and then the objects that they name.
import {find, html} from '../dom.js';
import {offerThemes} from '../panels/theme.js';
import {fieldList, prose, typeOf} from './fields.js';
import {fieldsOf, operations, resolved, schemaName, spec} from './spec.js';
import {trialOf} from './trial.js';
/** @import {Operation, Part} from './spec.js' */

/** The names of the schemas that a part leads to. @param {unknown} part @param {Set<string>} names */
function schemasIn(part, names = new Set()) {
  if (!part || typeof part !== 'object') return names;
  const name = schemaName(part);
  if (name && names.has(name)) return names;
  if (name) names.add(name);
  for (const inner of Object.values(Array.isArray(part) ? part : resolved(part))) schemasIn(inner, names);
  return names;
}

const IN_REQUESTS = schemasIn(operations.map(({requestBody}) => requestBody));

/** @param {string} title @param {Node[]} content */
const folded = (title, ...content) => html('details', {}, html('summary', {}, title), ...content);

/** @param {Operation} operation */
const routeOf = ({method, path}) => [html('span', {class: `method ${method.toLowerCase()}`}, method), ' ', path];

/** The media types of a body, each with its schema where that has a name. @param {Part} body */
function mediaTypesOf({content = {}}) {
  return html('p', {class: 'quiet'}, ...Object.entries(content).flatMap(([type, {schema = {}}], i) =>
    [i ? ', ' : '', type, ...(schemaName(schema) || schema.anyOf ? [' ', html('code', {class: 'type'}, ...typeOf(schema, false))] : [])]));
}

/** @param {Part} body */
function bodyElements(body) {
  const form = body.content['multipart/form-data']?.schema;
  const json = body.content['application/json']?.schema ?? {};
  const parts = form ? fieldsOf(form) : [];
  return [
    html('h4', {}, 'Body'), ...prose(body.description), mediaTypesOf(body),
    fieldList(fieldsOf(json.anyOf?.[0] ?? json), false),
    ...(parts.length ? [folded('Parts of a form', fieldList(parts, false))] : []),
  ];
}

/** @param {Operation} operation */
function parameterElements({parameters}) {
  return [['path', 'In the path'], ['query', 'In the query'], ['header', 'Headers']].flatMap(([place, title]) => {
    const fields = parameters.filter((parameter) => parameter.in === place)
      .map(({name, schema, required, description}) => ({name, schema, required, description}));
    return fields.length ? [folded(`${title} (${fields.length})`, fieldList(fields, false))] : [];
  });
}

/** @param {[string, Part][]} answers by status */
function answerList(answers) {
  return html('dl', {class: 'answers'}, ...answers.flatMap(([status, part]) => {
    const answer = resolved(part);
    const headers = Object.entries(answer.headers ?? {}).map(([name, header]) => ({name, schema: {}, ...resolved(header)}));
    return [html('dt', {}, status), html('dd', {}, ...prose(answer.description), mediaTypesOf(answer),
      ...(headers.length ? [folded(`Headers (${headers.length})`, fieldList(headers, false))] : []))];
  }));
}

/** @param {Operation} operation */
function operationElement(operation) {
  const answers = Object.entries(operation.responses);
  const errors = answers.filter(([status]) => !status.startsWith('2'));
  return html('section', {id: operation.operationId, class: 'operation'},
    html('div', {},
      html('h3', {}, operation.summary),
      html('p', {class: 'route'}, ...routeOf(operation)),
      ...prose(operation.description),
      ...(operation.requestBody ? bodyElements(resolved(operation.requestBody)) : []),
      ...parameterElements(operation),
      html('h4', {}, 'Answer'),
      answerList(answers.filter(([status]) => status.startsWith('2'))),
      folded(`Errors (${errors.map(([status]) => status).join(', ')})`, answerList(errors))),
    ...trialOf(operation));
}

/** @param {[string, Part]} entry */
function schemaElement([name, schema]) {
  const fields = fieldsOf(schema);
  const isAnswer = !IN_REQUESTS.has(name);
  return html('section', {id: name, class: 'schema'}, html('h3', {}, name), ...prose(schema.description),
    fields.length ? fieldList(fields, isAnswer) : html('p', {}, html('code', {class: 'type'}, ...typeOf(schema, isAnswer))));
}

const main = find('main', HTMLElement);
const contents = find('nav', HTMLElement);
const {title, version, summary, description} = spec.info;
main.append(html('section', {class: 'intro'},
  html('h2', {}, `${title} ${version}`), html('p', {class: 'lead'}, summary), ...prose(description),
  ...prose(`**Token.** ${spec.components.securitySchemes.token.description} Send it as \`Authorization: Bearer TOKEN\`.`)));
for (const tag of spec.tags) {
  const tagged = operations.filter(({tags}) => tags.includes(tag.name));
  contents.append(html('h2', {}, tag.name), ...tagged.map((each) => html('a', {href: `#${each.operationId}`}, ...routeOf(each))));
  main.append(html('h2', {}, tag.name), ...prose(tag.description), ...tagged.map(operationElement));
}
const schemas = Object.entries(spec.components.schemas);
contents.append(html('h2', {}, 'Objects'),
  ...schemas.map(([name]) => name).sort().map((name) => html('a', {href: `#${name}`, class: 'object'}, name)));
main.append(html('h2', {}, 'Objects'), ...schemas.map(schemaElement));
main.ariaBusy = 'false';
offerThemes();
// The browser looked for the link's target before there was one.
document.getElementById(location.hash.slice(1))?.scrollIntoView();
