// JSON and other bodies, laid out for reading.

const WIDTH = 64; // characters, which fit the examples' column
const SHOWN_ITEMS = 3;
const SHOWN_LINES = 24;

/** Indented, but with whatever fits on one line left there.
 * @param {unknown} value @param {boolean} shortens long lists @returns {string} */
export function listing(value, shortens, indent = '') {
  if (!value || typeof value !== 'object') return JSON.stringify(value);
  const inner = `${indent}  `;
  let parts;
  if (Array.isArray(value)) {
    const shown = shortens && value.length > SHOWN_ITEMS + 1 ? value.slice(0, SHOWN_ITEMS - 1) : value;
    parts = shown.map((item) => listing(item, shortens, inner));
    if (shown !== value) parts.push(`… ${value.length - shown.length} more`);
  } else {
    parts = Object.entries(value).map(([name, item]) => `${JSON.stringify(name)}: ${listing(item, shortens, inner)}`);
  }
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const line = parts.join(', ');
  if (indent.length + line.length <= WIDTH && !line.includes('\n')) return open + line + close;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

/** @param {string} body @param {string} mediaType */
export function bodyListing(body, mediaType) {
  const lines = body.split('\n').filter(Boolean);
  if (mediaType.includes('ndjson')) return lines.map((line) => listing(JSON.parse(line), true)).join('\n');
  if (mediaType.includes('json')) return listing(JSON.parse(body), true);
  const rest = lines.length - SHOWN_LINES;
  return lines.slice(0, SHOWN_LINES).join('\n') + (rest > 0 ? `\n… ${rest} more lines` : '');
}
