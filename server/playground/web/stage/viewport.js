import {bounds, minus, plus} from '../geometry.js';
/** @import {Point} from '../types' */

const MARGIN = 64; // pixels
const ZOOM_RANGE = [0.05, 1000];

/** The map between a drawing and pixels. It is applied here, in doubles, since SVG's own transforms are in
 * single precision. */
export class Viewport {
  /** @type {Point} */
  centre = [0, 0];
  scale = 1; // pixels a unit
  yDown = false;
  width = 1;
  height = 1;
  #framedScale = 1;

  /** @param {Point} point @returns {Point} */
  toScreen = (point) => {
    const [x, y] = minus(point, this.centre);
    return [this.width / 2 + x * this.scale, this.height / 2 + (this.yDown ? y : -y) * this.scale];
  };

  /** @param {Point} pixel @returns {Point} */
  toWorld = (pixel) => {
    const [x, y] = minus(pixel, [this.width / 2, this.height / 2]);
    return plus(this.centre, [x / this.scale, (this.yDown ? y : -y) / this.scale]);
  };

  /** Rounded to about a hundredth of a pixel, which keeps a request readable.
   * @param {Point} pixel @returns {Point} */
  toRoundedWorld = (pixel) => {
    const decimals = Math.min(Math.max(Math.ceil(Math.log10(this.scale)) + 2, 0), 100);
    return this.toWorld(pixel).map((value) => Number(value.toFixed(decimals)));
  };

  /** @param {Point[]} points */
  frame(points) {
    const {centre, extent, size} = bounds(points);
    if (!points.length || !(size > 0)) return;
    const room = [this.width, this.height].map((side) => Math.max(side - 2 * MARGIN, side / 2));
    this.centre = centre;
    this.scale = this.#framedScale = Math.min(room[0] / extent[0], room[1] / extent[1]);
  }

  /** Zooms by `factor`, and brings what was at the pixel `from` to the pixel `to`.
   * @param {Point} from @param {Point} to */
  move(from, to, factor = 1) {
    const held = this.toWorld(from);
    const [least, most] = ZOOM_RANGE.map((zoom) => zoom * this.#framedScale);
    this.scale = Math.min(Math.max(this.scale * factor, least), most);
    this.centre = plus(this.centre, minus(held, this.toWorld(to)));
  }
}
