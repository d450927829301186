// Few cubic Béziers through a fine polyline, so that a sketch or a file's path can have handles. Each cubic is found
// as by P. Schneider in Graphics Gems (1990), by least squares for its two arms, and reaches as far as it can.
import {between, distance, dot, minus, plus, scaled} from '../geometry.js';
/** @import {FitAnswer, Outline, Point, Spline} from '../types' */

const ROUNDS = 6; // of moving the parameters; more saved no nodes on the sample drawings
const GAIN_A_ROUND = 2; // about the most that a round lessens the error by, so a worse try is given up
const SLIDING_WEIGHT = 0.001; // of an error along the curve, against one across it. It only keeps the arms determined
const LEAST_POINTS = 32; // along a run, so that a cubic cannot bulge unseen over a long chord

/** @param {Point} vector */
const unit = (vector) => scaled(vector, 1 / (Math.hypot(vector[0], vector[1]) || 1));

/** At `here`, of the parabola through three points. It points from `here` towards `next`.
 * @param {Point} here @param {Point} next @param {Point} third before `here`, or after `next` if `isEnd` */
function tangentAt(here, next, third, isEnd = false) {
  const first = unit(minus(next, here));
  const other = isEnd ? unit(minus(third, next)) : unit(minus(here, third));
  const share = distance(here, next) / (distance(here, next) + distance(isEnd ? next : here, third));
  return unit(between(first, other, isEnd ? -share : share));
}

/** @param {number} t */
const weightsAt = (t) => [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];

/** @param {Point[]} cubic @param {number[]} w @returns {Point} */
const blended = ([a, b, c, d], w) =>
  [w[0] * a[0] + w[1] * b[0] + w[2] * c[0] + w[3] * d[0], w[0] * a[1] + w[1] * b[1] + w[2] * c[1] + w[3] * d[1]];

/** A point of the polyline, with its tangent and its distance along it. @typedef {{point: Point, tangent: Point, along: number}} Station */

/** The cubic that comes closest to the stations at their parameters. @param {Station[]} stations @param {number[]} places */
function closestCubic(stations, places) {
  const first = stations[0];
  const last = stations[stations.length - 1];
  const sums = {aa: 0, ab: 0, bb: 0, a: 0, b: 0};
  for (const [i, {point, tangent}] of stations.entries()) {
    const w = weightsAt(places[i]);
    const rest = minus(point, blended([first.point, first.point, last.point, last.point], w));
    for (const axis of [[-tangent[1], tangent[0]], scaled(tangent, Math.sqrt(SLIDING_WEIGHT))]) {
      const a = w[1] * dot(first.tangent, axis);
      const b = -w[2] * dot(last.tangent, axis);
      sums.aa += a * a;
      sums.ab += a * b;
      sums.bb += b * b;
      sums.a += a * dot(rest, axis);
      sums.b += b * dot(rest, axis);
    }
  }
  const determinant = sums.aa * sums.bb - sums.ab * sums.ab;
  const length = last.along - first.along;
  let arms = [(sums.a * sums.bb - sums.b * sums.ab) / determinant, (sums.b * sums.aa - sums.a * sums.ab) / determinant];
  // Arms outside this range make a hook between the stations, or handles that are hard to take hold of.
  if (stations.length < 4 || !arms.every((arm) => arm > length / 12 && arm < 0.7 * length)) arms = [length / 3, length / 3];
  return [first.point, plus(first.point, scaled(first.tangent, arms[0])), plus(last.point, scaled(last.tangent, -arms[1])), last.point];
}

/** The parameter moved along the tangent, to the foot of the perpendicular from the point.
 * @param {Point[]} cubic @param {Point} point @param {number} t */
function footOf(cubic, point, t) {
  const speed = blended(cubic, [-3 * (1 - t) ** 2, 3 * (1 - t) * (1 - 3 * t), 3 * t * (2 - 3 * t), 3 * t * t]);
  const step = dot(minus(point, blended(cubic, weightsAt(t))), speed) / dot(speed, speed) || 0;
  return Math.min(Math.max(t + step, 0), 1);
}

/** The distance along a polyline to each of its points. @param {Point[]} points */
function lengthsAlong(points) {
  let length = 0;
  return points.map((point, i) => (length += distance(points[i - 1] ?? point, point)));
}

/** Null where none is within the tolerance. @param {Station[]} stations @param {number} tolerance */
function cubicThrough(stations, tolerance) {
  const from = stations[0].along;
  let places = stations.map(({along}) => (along - from) / (stations[stations.length - 1].along - from));
  for (let round = 0; round < ROUNDS; round++) {
    const cubic = closestCubic(stations, places);
    places = places.map((t, i) => footOf(cubic, stations[i].point, t));
    const error = places.reduce((most, t, i) => Math.max(most, distance(blended(cubic, weightsAt(t)), stations[i].point)), 0);
    if (error <= tolerance) return cubic;
    if (error > tolerance * GAIN_A_ROUND ** (ROUNDS - 1 - round)) break;
  }
  return null;
}

/** Control points, less the first. @param {Station[]} stations @param {number} tolerance */
function cubicsThrough(stations, tolerance) {
  const controls = [];
  for (let start = 0; start < stations.length - 1;) {
    let reached = start + 1;
    let best = closestCubic(stations.slice(start, start + 2), [0, 1]);
    let missed = stations.length;
    for (let end = missed - 1; end > reached; end = (reached + missed) >> 1) {
      const cubic = cubicThrough(stations.slice(start, end + 1), tolerance);
      if (cubic) {
        best = cubic;
        reached = end;
      } else {
        missed = end;
      }
    }
    controls.push(...best.slice(1));
    start = reached;
  }
  return controls;
}

/** @param {Point[]} run @param {Point} [out] its first tangent @param {Point} [into] its last @returns {Station[]} */
function stationsOf(run, out, into) {
  const last = run.length - 1;
  const lengths = lengthsAlong(run);
  /** @param {number} i */
  function tangentOf(i) {
    if (i === 0) return out ?? tangentAt(run[0], run[1], run[2], true);
    if (i === last) return into ?? scaled(tangentAt(run[last], run[last - 1], run[last - 2], true), -1);
    return tangentAt(run[i], run[i + 1], run[i - 1]);
  }
  return run.map((point, i) => ({point, tangent: tangentOf(i), along: lengths[i]}));
}

/** Less the stations that lie within the tolerance of a short chord: a stretch of length s that turns by θ is within
 * sθ/4 of its own.
 * @param {Station[]} stations @param {number} tolerance */
function thinned(stations, tolerance) {
  const longest = stations[stations.length - 1].along / LEAST_POINTS;
  let last = stations[0];
  let turn = 0;
  return stations.filter((station, i) => {
    const next = stations[i + 1];
    if (i === 0 || !next) return true;
    const step = distance(station.tangent, next.tangent);
    turn += step;
    if (next.along - last.along < longest && (next.along - last.along) * turn / 4 < tolerance) return false;
    last = station;
    turn = step;
    return true;
  });
}

/** With long chords divided. @param {Point[]} run */
function densified(run) {
  const longest = lengthsAlong(run)[run.length - 1] / LEAST_POINTS;
  return run.flatMap((point, i) => {
    const parts = i ? Math.ceil(distance(run[i - 1], point) / longest) : 1;
    return [...Array.from({length: parts - 1}, (_, k) => between(run[i - 1], point, (k + 1) / parts)), point];
  });
}

/** @param {Point[]} polyline which ends on its first point if it is closed
 * @param {boolean} closed @param {number} tolerance @param {Point[]} corners at or near some of its points
 * @returns {Outline} */
export function traced(polyline, closed, tolerance, corners = []) {
  const points = polyline.filter((point, i) => !i || distance(point, polyline[i - 1]) > 0);
  const last = points.length - 1;
  const sharp = new Set(corners.map((corner) =>
    points.reduce((best, point, i) => (distance(point, corner) < distance(points[best], corner) ? i : best), 0)));
  const isRound = closed && !sharp.has(0) && !sharp.has(last);
  const breaks = [...new Set([0, ...sharp, last])].sort((a, b) => a - b);
  const seam = isRound ? tangentAt(points[0], points[1], points[last - 1]) : undefined;
  const controls = breaks.slice(1).flatMap((end, i) => {
    const run = densified(points.slice(breaks[i], end + 1));
    const stations = stationsOf(run, i === 0 ? seam : undefined, end === last ? seam : undefined);
    return cubicsThrough(thinned(stations, tolerance), tolerance);
  });
  return outlineOf([points[0], ...controls], closed);
}

/** @param {Point[]} points @param {boolean} closed @returns {Outline} */
const outlineOf = (points, closed) => ({points: closed ? points.with(-1, points[0]) : points, closed});

/** @typedef {FitAnswer['paths'][number]} Path */

/** A path's input, as the service read it. @param {Path} path @param {number} tolerance */
export function tracedInput({input = [], closed, pieces}, tolerance) {
  return traced(input, closed, tolerance, pieces.filter(({joint}) => joint === 'corner').map(({end}) => end.point));
}

/** A path's fit, from an answer with `beziers`. @param {Path} path */
export function fittedOutline({pieces, closed}) {
  const cubics = pieces.flatMap(({beziers = []}) => beziers);
  return outlineOf([cubics[0][0], ...cubics.flatMap((cubic) => cubic.slice(1))], closed);
}

/** An answer's drawing as a spline, with each path's name, layer and colour.
 * @param {string} name @param {FitAnswer} answer @param {(path: Path) => Outline} shapeOf @returns {Spline} */
export function splineOf(name, answer, shapeOf) {
  const paths = answer.paths.map((path) => ({
    ...shapeOf(path), name: path.name ?? undefined, layer: path.layer ?? undefined, colour: path.colour ?? undefined,
  }));
  return {kind: 'spline', name, paths, yDown: Boolean(answer.y_down), unitless: !answer.units};
}
