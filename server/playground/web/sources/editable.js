// What can be dragged on each kind of source, and what a drag makes of it.
import {between, direction, distance, stepped} from '../geometry.js';
import {halved, isNode, moved, nodeOf, withNode, withoutNode} from './spline.js';
import {splineOf, tracedInput} from './tracing.js';
/** @import {Batten, Clamps, Editable, FitAnswer, Grip, Outline, Point, Pose, Shown, Source, Spline} from '../types' */

const ENDS = ['first', 'second'];

/** @param {Outline} outline @param {(changed: Outline) => Spline} replaced @returns {Editable} */
function editableOutline(outline, replaced) {
  const {points, closed} = outline;
  /** @param {Outline} changed */
  const ifChanged = (changed) => (changed === outline ? null : replaced(changed));
  return {
    grips: (closed ? points.slice(0, -1) : points).map((point, index) => {
      const node = `node ${nodeOf(index) / 3 + 1}`;
      if (isNode(index)) return {point, shape: 'node', label: node};
      return {point, shape: 'handle', label: `handle ${index % 3 === 1 ? 'after' : 'before'} ${node}`, anchor: points[nodeOf(index)]};
    }),
    moved: (index, to, alone) => replaced(moved(outline, index, to, alone)),
    addedAfter: (index) => replaced(halved(outline, index)),
    addedNear: (point, reach) => ifChanged(withNode(outline, point, reach)),
    removed: (index) => ifChanged(withoutNode(outline, index)),
  };
}

/** @param {Spline} spline @param {number} path @param {Outline} changed @returns {Spline} */
const withPath = (spline, path, changed) => ({...spline, paths: spline.paths.with(path, {...spline.paths[path], ...changed})});

/** @param {Spline} spline @param {number} path the one that has handles */
export function editableSpline(spline, path) {
  const index = Math.min(path, spline.paths.length - 1);
  return editableOutline(spline.paths[index], (changed) => withPath(spline, index, changed));
}

/** @param {FitAnswer['paths'][number]['plane']} plane */
const isLevel = (plane) => !plane || String([plane.origin, plane.x_axis, plane.y_axis]) === '0,0,0,1,0,0,0,1,0';

/** Whether a drawing can become a spline with nothing lost: every path was fitted, and lies in the plane z = 0.
 * @param {FitAnswer} answer */
export const isEditable = ({paths}) => paths.length > 0 && paths.every((path) => path.pieces.length && isLevel(path.plane));

/** A file stays as it is until a handle moves. Only then are all of its paths traced.
 * @param {string} name @param {FitAnswer} answer @param {number} path @param {number} tolerance of the tracing */
export function editableDrawing(name, answer, path, tolerance) {
  const index = Math.min(path, answer.paths.length - 1);
  /** @type {Spline | undefined} */
  let whole;
  return editableOutline(tracedInput(answer.paths[index], tolerance), (changed) => {
    whole ??= splineOf(name, answer, (each) => tracedInput(each, tolerance));
    return withPath(whole, index, changed);
  });
}

/** The handle that turns a clamp. It points away from the blade.
 * @param {Pose} pose @param {number} end 0 or 1 @param {number} length @returns {Grip} */
const leverOf = ({point, angle}, end, length) =>
  ({point: stepped(point, angle, end ? length : -length), shape: 'handle', label: `lever of the ${ENDS[end]} clamp`, anchor: point});

/** @param {Point} clamp @param {number} end @param {Point} lever */
const angleOf = (clamp, end, lever) => Number((end ? direction(clamp, lever) : direction(lever, clamp)).toFixed(5));

/** @param {Clamps} clamps @param {number} leverLength @returns {Editable} */
export function editableClamps(clamps, leverLength) {
  const {poses} = clamps;
  return {
    grips: poses.flatMap((pose, end) =>
      [{point: pose.point, shape: 'node', label: `${ENDS[end]} clamp`}, leverOf(pose, end, leverLength)]),
    moved(index, to) {
      const end = Math.floor(index / 2);
      const change = index % 2 ? {angle: angleOf(poses[end].point, end, to)} : {point: to};
      return {...clamps, poses: poses.with(end, {...poses[end], ...change})};
    },
  };
}

/** The ends of a batten that are clamped. @param {Source} source @returns {{pose: Pose, end: number}[]} */
export function clampedEnds(source) {
  if (source.kind === 'clamps') return source.poses.map((pose, end) => ({pose, end}));
  if (source.kind !== 'batten' || source.closed) return [];
  const tips = [source.points[0], source.points[source.points.length - 1]];
  return source.angles.flatMap((angle, end) => (angle === null ? [] : [{pose: {point: tips[end], angle}, end}]));
}

/** @param {Batten} batten @param {Shown[]} pieces one for each bay @param {number} leverLength @returns {Editable} */
export function editableBatten(batten, pieces, leverLength) {
  const {points, closed} = batten;
  const ends = clampedEnds(batten);
  /** @param {number} bay @param {Point} point @returns {Batten} */
  const withDuck = (bay, point) => ({...batten, points: points.toSpliced(bay + 1, 0, point)});
  return {
    grips: [
      ...points.map((point, i) => /** @type {Grip} */ ({point, shape: 'duck', label: `duck ${i + 1}`})),
      ...ends.map(({pose, end}) => leverOf(pose, end, leverLength)),
    ],
    moved(index, to) {
      if (index < points.length) return {...batten, points: points.with(index, to)};
      const {pose, end} = ends[index - points.length];
      return {...batten, angles: batten.angles.with(end, angleOf(pose.point, end, to))};
    },
    addedAfter(index) {
      const bay = Math.min(index, points.length - (closed ? 1 : 2));
      const along = pieces[bay]?.points;
      return withDuck(bay, along?.[Math.floor(along.length / 2)] ?? between(points[bay], points[(bay + 1) % points.length], 0.5));
    },
    addedNear(point, reach) {
      if (points.some((duck) => distance(duck, point) < reach)) return null;
      const gaps = pieces.map((shown) => Math.min(...shown.points.map((each) => distance(each, point))));
      const gap = Math.min(...gaps);
      // Beyond an open end, the new duck carries the batten on.
      if (!closed && distance(point, points[0]) <= gap + reach / 100) return withDuck(-1, point);
      if (!closed && distance(point, points[points.length - 1]) <= gap + reach / 100) return withDuck(points.length - 1, point);
      return withDuck(gaps.indexOf(gap), point);
    },
    removed: (index) =>
      (index < points.length && points.length > (closed ? 3 : 2) ? {...batten, points: points.toSpliced(index, 1)} : null),
  };
}
