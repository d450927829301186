// An answer, arranged for showing.
/** @import {FitAnswer, Outcome, Point, Shown, SurfaceAnswer} from './types' */

/** @param {Outcome} outcome */
export const curvesOf = ({answer}) => (answer && 'paths' in answer ? answer : undefined);

/** @param {Outcome} outcome */
export const surfaceOf = ({answer}) => (answer && 'strips' in answer ? answer : undefined);

/** Strip after strip. A section's deviation stands for its whole piece.
 * @param {SurfaceAnswer} answer @returns {Shown[]} */
export function sectionsOf(answer) {
  return answer.strips.flatMap(({sections}, strip) => sections.map((section, place) => ({
    piece: section.piece,
    index: strip * sections.length + place,
    path: String(strip + 1),
    pathLength: section.piece.length,
    colour: strip % 2 ? 'odd' : 'even',
    points: section.piece.points ?? [],
    angles: [],
    curvatures: [],
    deviations: Array(2).fill(section.piece.residuals?.max_deviation ?? 0),
    swept: {section, strip, place},
  })));
}

/** @param {FitAnswer | undefined} answer @returns {Shown[]} */
export function piecesOf(answer) {
  let count = 0;
  return (answer?.paths ?? []).flatMap((path, number) => {
    const pathLength = path.pieces.reduce((sum, piece) => sum + piece.length, 0);
    return path.pieces.map((piece) => {
      const index = count++;
      const {angles = [], curvatures = [], deviations = []} = piece.inspect ?? {};
      return {
        piece, index, pathLength, angles, curvatures, deviations,
        path: path.name ?? String(number + 1),
        colour: index % 2 ? 'odd' : 'even',
        points: piece.points ?? [],
      };
    });
  });
}

/** Each path of the input, as the service read it.
 * @param {FitAnswer | undefined} answer @returns {Point[][]} */
export function outlinesOf(answer) {
  return (answer?.paths ?? []).map((path) => path.input ?? []);
}

/** Whether what is clamped holds its shape: the whole blade where there is one.
 * @param {Shown} shown */
export const isStable = ({piece}) => (piece.blade ?? piece).stable;
