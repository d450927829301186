// A source and its options, as an HTTP request or a curl command.
/** @import {Fields, FitRequest, Options, Sketch, Source, Spline} from '../types' */

/** @typedef {{url: URL, type: string, body: string | ArrayBuffer}} Call */

/** @param {Spline | Sketch} source @returns {FitRequest['curve']} */
function curveOf(source) {
  const points = source.points.map(([x, y]) => [x, y]);
  if (source.kind === 'sketch') return {type: 'points', points, closed: source.closed};
  if (points.length === 4) return {type: 'bezier', points};
  // Knots that repeat three times make a cubic B-spline the Bézier segments of its control points.
  const knots = [0, ...Array.from({length: points.length + 2}, (_, i) => Math.floor(i / 3)), (points.length - 1) / 3];
  return {type: 'nurbs', degree: 3, points, knots};
}

/** @param {Fields} options */
function nested(options) {
  /** @type {Fields} */
  const fields = Object.create(null);
  for (const [name, value] of Object.entries(options)) {
    const [outer, inner] = name.split('.');
    fields[outer] = inner ? Object.assign({}, fields[outer], {[inner]: value}) : value;
  }
  return fields;
}

/** @param {Source} source @param {Options} options @param {string} [format] @returns {Call} */
export function fitCall(source, options, format) {
  const url = new URL(source.kind === 'surface' ? 'v1/surface' : 'v1/fit', document.baseURI);
  if (format) url.searchParams.set('format', format);
  /** @param {Fields} fields */
  const asJson = (fields) => ({url, type: 'application/json', body: JSON.stringify(nested(fields))});
  if (source.kind === 'spline' || source.kind === 'sketch') return asJson({curve: curveOf(source), ...options});
  // A direction that is picked replaces a file's vector, which no control can show.
  if (source.kind === 'surface') return asJson({...source.fields, ...options});
  if (source.fields) return asJson({...options, ...source.fields});
  for (const [name, value] of Object.entries(options)) url.searchParams.set(name, String(value));
  // A browser's idea of a file's type comes from its name; the service's comes from its bytes.
  return {url, type: 'application/octet-stream', body: source.bytes};
}

/** @param {string} word */
const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** The token stays out of the clipboard: the command reads it from the environment.
 * @param {Source} source @param {Options} options @param {boolean} needsToken */
export function curlCommand(source, options, needsToken) {
  const {url, type, body} = fitCall(source, options);
  return [
    `curl ${quoted(url.href)}`,
    ...(needsToken ? ['-H "Authorization: Bearer $ELASTICA_TOKEN"'] : []),
    `-H ${quoted(`Content-Type: ${type}`)}`,
    `--data-binary ${quoted(typeof body === 'string' ? body : `@./${source.name}`)}`,
  ].join(' \\\n  ');
}
