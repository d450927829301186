// An answer, arranged for showing.
import {bladeStates} from './elastica.js';
/** @import {FitAnswer, Mark, Outcome, Point, Row, Shown, ShownBlock, SolveAnswer, SurfaceAnswer} from './types' */

const SHAPE_SAMPLES = 97;

/** @param {Outcome} outcome */
export const curvesOf = ({answer}) => (answer && 'paths' in answer ? answer : undefined);

/** @param {Outcome} outcome */
export const surfaceOf = ({answer}) => (answer && 'strips' in answer ? answer : undefined);

/** @param {Outcome} outcome */
export const planOf = ({answer}) => (answer && 'blocks' in answer ? answer : undefined);

/** @param {Outcome} outcome */
export const ducksOf = ({answer}) => (answer && 'ducks' in answer && answer.ducks) || [];

/** @param {number} number @returns {Row['colour']} */
const colourOf = (number) => (number % 2 ? 'odd' : 'even');

/** Strip after strip. A section's deviation stands for its whole piece.
 * @param {SurfaceAnswer} answer @returns {Shown[]} */
function sectionsOf(answer) {
  return answer.strips.flatMap(({sections}, strip) => sections.map((section, place) => ({
    piece: section.piece,
    index: strip * sections.length + place,
    path: String(strip + 1),
    pathIndex: strip,
    pathLength: section.piece.length,
    colour: colourOf(strip),
    points: section.piece.points ?? [],
    angles: [],
    curvatures: [],
    deviations: Array(2).fill(section.piece.residuals?.max_deviation ?? 0),
    swept: {section, strip, place},
  })));
}

/** @param {FitAnswer} answer @returns {Shown[]} */
function fittedPiecesOf(answer) {
  let count = 0;
  return answer.paths.flatMap((path, pathIndex) => {
    const pathLength = path.pieces.reduce((sum, piece) => sum + piece.length, 0);
    return path.pieces.map((piece) => {
      const index = count++;
      const {angles = [], curvatures = [], deviations = []} = piece.inspect ?? {};
      return {
        piece, index, pathIndex, pathLength, angles, curvatures, deviations,
        path: path.name ?? String(pathIndex + 1),
        colour: colourOf(index),
        points: piece.points ?? [],
      };
    });
  });
}

/** @param {SolveAnswer} answer @returns {Shown[]} */
function shapesOf(answer) {
  return answer.pieces.map((piece, index) => {
    const states = bladeStates(piece, SHAPE_SAMPLES);
    return {
      piece, index,
      path: '1',
      pathIndex: 0,
      pathLength: piece.length,
      colour: colourOf(index),
      points: states.map(({point}) => point),
      angles: states.map(({angle}) => angle),
      curvatures: states.map(({curvature}) => curvature),
      deviations: [],
    };
  });
}

/** @param {Outcome} outcome @returns {Shown[]} */
export function piecesOf({answer}) {
  if (!answer || 'blocks' in answer) return [];
  if ('strips' in answer) return sectionsOf(answer);
  return 'paths' in answer ? fittedPiecesOf(answer) : shapesOf(answer);
}

/** @param {Outcome} outcome @returns {ShownBlock[]} */
export const blocksOf = (outcome) => (planOf(outcome)?.blocks ?? []).map((block, index) => ({block, index, colour: colourOf(index)}));

/** Each path of the input, as the service read it.
 * @param {FitAnswer | undefined} answer @returns {Point[][]} */
export function outlinesOf(answer) {
  return (answer?.paths ?? []).map((path) => path.input ?? []);
}

/** Whether what is clamped holds its shape: the whole blade where there is one.
 * @param {Shown} shown */
export const isStable = ({piece}) => (piece.blade ?? piece).stable;

/** Where a refusal of a flat drawing applies: the place that its words name, or else the worst of each failed path.
 * @param {Outcome} outcome @param {Shown[]} pieces @returns {Point[]} */
function faultsOf({problem}, pieces) {
  if (!problem) return [];
  const bay = pieces[Number(/^\/points\/(\d+)$/.exec(problem.pointer ?? '')?.[1])];
  if (bay) return [bay.points[Math.floor(bay.points.length / 2)]];
  const named = problem.location ?? /(?:near|at) \(([-+.\de]+), ([-+.\de]+)\)/.exec(problem.detail)?.slice(1).map(Number);
  const failed = new Set(problem.failed_paths?.slice(named ? 1 : 0));
  /** @type {Map<number, {point: Point, value: number}>} */
  const worst = new Map();
  for (const {pathIndex, points, deviations, curvatures} of pieces.filter((shown) => failed.has(shown.pathIndex))) {
    const values = problem.code === 'tolerance_not_met' ? deviations : curvatures.map(Math.abs);
    const value = Math.max(...values);
    if (value > (worst.get(pathIndex)?.value ?? -1)) worst.set(pathIndex, {value, point: points[values.indexOf(value)]});
  }
  return [...(named ? [named] : []), ...[...worst.values()].map(({point}) => point)];
}

/** @param {Outcome} outcome @param {Shown[]} pieces @returns {Mark[]} */
export function marksOf(outcome, pieces) {
  return [...faultsOf(outcome, pieces).map((point) => ({kind: 'fault', point})), ...(curvesOf(outcome)?.marks ?? [])];
}
