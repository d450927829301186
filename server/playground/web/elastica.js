// Points of an elastica that the service did not sample, such as a blade's spare ends. For drawing only.
import {stepped} from './geometry.js';
/** @import {Piece, Point} from './types' */

/** @typedef {{point: Point, angle: number, curvature: number}} State */

const STEPS = 256; // along a whole blade, which keeps a looped one well within a pixel

/** Leapfrog steps of these lengths make one step of the fourth order (H. Yoshida, 1990). */
const OUTER_STAGE = 1 / (2 - Math.cbrt(2));
const STAGES = [OUTER_STAGE, 1 - 2 * OUTER_STAGE, OUTER_STAGE];

/** By θ′ = κ and κ′ = −λ1 sin θ + λ2 cos θ.
 * @param {State} state @param {Point} force λ @param {number} length negative to go backwards @param {number} steps
 * @returns {State} */
function advanced({point, angle, curvature}, force, length, steps) {
  for (let i = 0; i < STAGES.length * steps; i++) {
    const h = STAGES[i % STAGES.length] * length / steps;
    angle += curvature * h / 2;
    point = stepped(point, angle, h);
    curvature += h * (force[1] * Math.cos(angle) - force[0] * Math.sin(angle));
    angle += curvature * h / 2;
  }
  return {point, angle, curvature};
}

/** The ends of the whole blade, or of the piece where no blade was asked for. @param {Piece} piece */
export const clampsOf = (piece) => piece.blade?.clamps ?? [piece.start, piece.end];

/** The whole blade, at even steps from clamp to clamp. Under tension an error grows exponentially along it, so each
 * half is traced from its own clamp.
 * @param {Piece} piece @param {number} count an odd number */
export function bladeStates(piece, count) {
  const gap = (piece.blade ?? piece).length / (count - 1);
  const [first, second] = clampsOf(piece).map((clamp, end) => {
    /** @type {State[]} */
    const states = [clamp];
    for (let i = 0; i < (count - 1) / 2; i++) states.push(advanced(states[i], piece.force, end ? -gap : gap, Math.ceil(STEPS / count)));
    return states;
  });
  return [...first, ...second.slice(0, -1).reverse()];
}

/** @param {Piece} piece @param {number} count an odd number */
export const bladePoints = (piece, count) => bladeStates(piece, count).map(({point}) => point);
