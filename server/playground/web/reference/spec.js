// The OpenAPI description that the page is made from, and ways to read it.

/** Any object in the description. @typedef {Record<string, any>} Part */
/** @typedef {Part & {method: string, path: string, parameters: Part[]}} Operation */

/** @type {Part} */
export const spec = await (await fetch('openapi.json')).json();

/** The part with its reference written out. What stands beside a reference overrides it.
 * @param {Part} part @returns {Part} */
export function resolved({$ref, ...own}) {
  if (!$ref) return own;
  const target = String($ref).split('/').slice(1).reduce((parent, key) => parent[key], spec);
  return {...resolved(target), ...own};
}

/** The name of the schema that a part refers to. @param {Part} part */
export const schemaName = ({$ref}) => /^#\/components\/schemas\/(\w+)$/.exec($ref ?? '')?.[1];

/** An object's fields, followed by those that it takes from other schemas.
 * @param {Part} part @returns {{name: string, schema: Part, required: boolean}[]} */
export function fieldsOf(part) {
  const {properties = {}, required = [], allOf = []} = resolved(part);
  const own = Object.entries(properties).map(([name, schema]) => ({name, schema, required: required.includes(name)}));
  const inherited = /** @type {Part[]} */ (allOf).flatMap(fieldsOf).filter(({name}) => !(name in properties));
  return [...own, ...inherited];
}

/** @type {Operation[]} */
export const operations = Object.entries(spec.paths).flatMap(([path, {parameters = [], ...methods}]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    path,
    method: method.toUpperCase(),
    parameters: [...parameters, ...(operation.parameters ?? [])].map(resolved),
  })));
