// A block of foam, before, during and after its cut. A block's sections lie in parallel upright planes, and each runs
// from wall to wall, so what is left is a grid of heights over the block's floor.
import {cuttingOf, pointsAt} from './blades.js';
import {segments} from './painter.js';
import {cross, difference, dot, mixed} from './space.js';
/** @import {Item} from './painter.js' */
/** @import {Block, Point} from '../types' */

export class Foam {
  /** @type {Point} the way that the blade travels */
  onward;
  #box;
  #sections;
  /** @type {number[]} how far along the blade's way each section is */
  #stations;

  /** @param {Block} block */
  constructor({box, sections}) {
    this.#box = box;
    this.#sections = sections;
    const {x_axis: across, y_axis: up} = sections[0].plane;
    const normal = cross(across, up);
    const travel = difference(sections[sections.length - 1].plane.origin, sections[0].plane.origin);
    this.onward = dot(normal, travel) < 0 ? normal.map((value) => -value) : normal;
    this.#stations = sections.map(({plane}) => dot(plane.origin, this.onward));
  }

  /** The box's: first the four of the floor, in turn. */
  get corners() {
    const {origin, x_axis: x, y_axis: y, z_axis: z, size} = this.#box;
    return [0, size[2]].flatMap((height) => [[0, 0], [size[0], 0], [size[0], size[1]], [0, size[1]]]
      .map(([a, b]) => origin.map((value, axis) => value + a * x[axis] + b * y[axis] + height * z[axis])));
  }

  /** The place among the sections, as a fractional index, when the blade has travelled a share of its way.
   * @param {number} share */
  placeAt(share) {
    return this.#placeOf(this.#stationAt(share));
  }

  /** The cut surface. @param {number} count of rows, which run from wall to wall */
  top(count) {
    return this.#rows(this.#walls(), count);
  }

  /** What is left when the blade has travelled a share of its way. The waste behind the blade is not drawn.
   * @param {number} share @param {number} count of rows @param {string} colour @returns {Item[]} */
  items(share, count, colour) {
    const [first, last] = this.#walls();
    const front = Math.min(Math.max(this.#stationAt(share), first), last);
    const done = (front - first) / (last - first);
    const cut = done > 0 ? this.#rows([first, front], Math.ceil(done * count) + 1) : [];
    const ahead = done < 1 ? this.#rows([front, last], Math.ceil((1 - done) * count) + 1) : [];
    const uncut = ahead.map((row) => row.map((point) => this.#atHeight(point, this.#box.size[2])));
    return [...this.#solid(cut, colour), ...this.#solid(uncut, 'foam')];
  }

  /** @param {number} share */
  #stationAt(share) {
    return this.#stations[0] + share * (this.#stations[this.#stations.length - 1] - this.#stations[0]);
  }

  /** @param {number} station */
  #placeOf(station) {
    const stations = this.#stations;
    const index = Math.min(Math.max(stations.findLastIndex((each) => each <= station), 0), stations.length - 2);
    return index + (station - stations[index]) / (stations[index + 1] - stations[index]);
  }

  /** The stations at which the blade enters and leaves. */
  #walls() {
    const stations = this.corners.map((corner) => dot(corner, this.onward));
    return [Math.min(...stations), Math.max(...stations)];
  }

  /** @param {Point} point */
  #heightOf(point) {
    return dot(difference(point, this.#box.origin), this.#box.z_axis);
  }

  /** @param {Point} point @param {number} height over the floor @returns {Point} */
  #atHeight(point, height) {
    const lift = height - this.#heightOf(point);
    return point.map((value, axis) => value + lift * this.#box.z_axis[axis]);
  }

  /** @param {number[]} ends two stations @param {number} count */
  #rows([from, to], count) {
    return Array.from({length: count}, (_, i) => pointsAt(this.#sections, this.#placeOf(from + i * (to - from) / (count - 1)), cuttingOf)
      .map((point) => this.#atHeight(point, Math.min(Math.max(this.#heightOf(point), 0), this.#box.size[2]))));
  }

  /** The faces and edges of all that lies under some rows. Each is ordered by the point of the floor below it, which
   * for a grid of heights is the right order from every side.
   * @param {Point[][]} rows @param {string} colour of the top @returns {Item[]} */
  #solid(rows, colour) {
    if (!rows.length) return [];
    const floor = (/** @type {Point} */ point) => this.#atHeight(point, 0);
    const last = rows[rows.length - 1];
    const centre = floor(mixed(rows[0][0], last[last.length - 1], 0.5));
    const edge = {colour: colour === 'foam' ? 'quiet' : colour, width: 1};
    const top = rows.slice(1).flatMap((row, i) => row.slice(1).map((point, j) => ({
      points: [rows[i][j], rows[i][j + 1], point, row[j]], colour, anchor: floor(mixed(rows[i][j], point, 0.5)),
    })));
    const rims = [rows[0], last, rows.map((row) => row[0]), rows.map((row) => row[row.length - 1])];
    const walls = rims.flatMap((rim) => {
      const outward = difference(floor(mixed(rim[0], rim[rim.length - 1], 0.5)), centre);
      const faces = rim.slice(1).map((point, i) => {
        const anchor = floor(mixed(rim[i], point, 0.5));
        return {points: [rim[i], point, floor(point), floor(rim[i])], colour: 'foam', anchor, outward};
      });
      const posts = [[rim[0], faces[0].anchor], [rim[rim.length - 1], faces[faces.length - 1].anchor]]
        .map(([point, anchor]) => ({points: [point, floor(point)], colour: 'quiet', width: 1, anchor, outward}));
      return [...faces, ...posts, ...segments(rim, edge).map((line) => ({...line, anchor: floor(line.points[0])}))];
    });
    return [...top, ...walls];
  }
}
