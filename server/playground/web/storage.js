// A browser that blocks storage throws at the mere mention of it; the page then forgets on reload.

/** @typedef {'localStorage' | 'sessionStorage'} Place */

/** @param {Place} place @param {string} key */
export function recall(place, key) {
  try {
    return window[place].getItem(`elastica.${key}`);
  } catch {
    return null;
  }
}

/** Returns whether the value was kept.
 * @param {Place} place @param {string} key @param {string} value */
export function remember(place, key, value) {
  try {
    window[place].setItem(`elastica.${key}`, value);
    return true;
  } catch {
    return false;
  }
}
