/** A number for reading, or a dash where there is none.
 * @param {number | null | undefined} value */
export function formatted(value, digits = 4) {
  if (value === null || value === undefined) return '–';
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e9);
  const kept = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return (plain ? String(kept) : value.toExponential(Math.min(digits - 1, 2))).replaceAll('-', '−');
}

/** For a table's column, where digits should line up. A `tiny` one has an exponent throughout.
 * @param {number | null | undefined} value */
export function tabulated(value, digits = 4, tiny = false) {
  if (!value || (!tiny && (Math.abs(value) < 1e-3 || Math.abs(value) >= 10 ** digits - 1))) return formatted(value, digits);
  return (tiny ? value.toExponential(digits - 1) : value.toPrecision(digits)).replaceAll('-', '−');
}

/** The largest 1, 2 or 5 times a power of ten that is no more than `value`.
 * @param {number} value */
export function roundedDown(value) {
  const exponent = Math.floor(Math.log10(value));
  const lead = value / 10 ** exponent;
  return Number(`${lead >= 5 ? 5 : lead >= 2 ? 2 : 1}e${exponent}`);
}

/** A typed number, with a decimal point or comma. Anything else, the ambiguous "1,000" too, stays text
 * for the service to refuse.
 * @param {string} text */
export function parsed(text) {
  const decimal = /^[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(',', '.');
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(decimal) && Number.isFinite(Number(decimal));
  return isNumber ? Number(decimal) : text;
}

/** Typed numbers, such as "700, 1100" or "1200 × 1000 × 600". A comma here is never a decimal one.
 * @param {string} text */
export const parsedList = (text) => text.split(/[\s,;×x*]+/).filter(Boolean).map(parsed);
