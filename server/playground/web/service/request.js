// A source and its options, as an HTTP request.
import {documentOf, jsonCurveOf} from '../sources/documents.js';
import {isSolid} from '../sources/files.js';
import {isInMillimetres} from '../sources/traits.js';
/** @import {Fields, Route, Source} from '../types' */

/** @typedef {{url: URL, type: string, body: string | File}} Call */

/** @param {Source} source @param {boolean} cuts whether the user asks for blocks @returns {Route} */
export function routeOf(source, cuts) {
  if (source.kind === 'batten') return 'spline';
  if (source.kind === 'clamps') return 'solve';
  if (cuts || (source.kind === 'file' && isSolid(source))) return 'cut'; // a model has no fit
  return isSolid(source) ? 'surface' : 'fit';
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

/** The fields of a JSON request, or else the file to send.
 * @param {Source} source @param {Fields} options @returns {Fields | string | File} */
function bodyOf(source, options) {
  switch (source.kind) {
    case 'file':
      return source.file;
    case 'request':
      // A direction that is picked replaces a file's vector, which no control can show.
      return {...options, ...source.fields, ...(options.direction ? {direction: options.direction} : {})};
    case 'clamps':
      return {start: source.poses[0], end: source.poses[1], length: source.length, ...options};
    case 'batten': {
      const {'blade.stiffness': stiffness, ...rest} = options;
      const ends = source.closed ? {closed: true} : {start_angle: source.angles[0] ?? undefined, end_angle: source.angles[1] ?? undefined};
      return {points: source.points, ...ends, stiffness, ...rest};
    }
    default: {
      const curve = jsonCurveOf(source);
      return curve ? {curve, ...options} : documentOf(source);
    }
  }
}

/** @param {Route} route @param {Source} source @param {Fields} options @param {Fields} [output] always in the query
 * @returns {Call} */
export function callOf(route, source, {feed_rate: feedRate, ...options}, output = {}) {
  // Only the frames and the shop sheet have times.
  if (feedRate !== undefined && (output.frames || output.format === 'html')) options.feed_rate = feedRate;
  const url = new URL(`v1/${route}`, document.baseURI);
  const body = bodyOf(source, options);
  const isFile = typeof body === 'string' || body instanceof File;
  for (const [name, value] of Object.entries({...(isFile && options), ...output})) {
    for (const each of name === 'layer' ? [value].flat() : [value]) url.searchParams.append(name, String(each));
  }
  // Paths that touch after an edit were put there on purpose.
  if (typeof body === 'string') url.searchParams.set('heal', '0');
  else if (isInMillimetres(source) && ['fit', 'spline', 'cut'].includes(route)) url.searchParams.set('units', 'mm');
  // A browser's idea of a file's type comes from its name; the service's comes from its bytes.
  return isFile ? {url, type: 'application/octet-stream', body} : {url, type: 'application/json', body: JSON.stringify(nested(body))};
}
