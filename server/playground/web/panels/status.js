// The figures of a fit, and what the service has to say.
import {isStable} from '../answer.js';
import {find, html} from '../dom.js';
import {formatted} from '../numbers.js';
/** @import {Outcome, Problem, Route, Shown} from '../types' */

/** @param {string} name @param {string} value */
function figure(name, value, bad = false) {
  return html('div', {}, html('dt', {}, name), html('dd', {class: bad ? 'bad' : ''}, value));
}

/** @param {Route} route @param {Outcome} outcome @param {Shown[]} pieces @param {string} unit of length */
function figuresOf(route, outcome, pieces, unit) {
  const {answer, problem} = outcome;
  if (!answer) return [];
  if (!('max_deviation' in answer)) return [figure('Stable shapes', String(pieces.length))];
  if (route === 'spline') {
    const curvature = Math.max(...pieces.map(({piece}) => piece.max_curvature));
    return [
      figure('Length', `${formatted(pieces[0]?.pathLength)} ${unit}`),
      figure('Least radius', curvature > 0 ? `${formatted(1 / curvature)} ${unit}` : 'straight'),
    ];
  }
  const unstable = pieces.filter((shown) => !isStable(shown)).length;
  const deviation = figure('Max. deviation', `${formatted(answer.max_deviation, 3)} ${unit}`, problem?.code === 'tolerance_not_met');
  const figures = unstable ? [figure('Unstable', String(unstable), true)] : [];
  if ('paths' in answer) return [...figures, figure('Pieces', String(pieces.length)), deviation];
  const crease = figure('Max. crease', `${answer.max_crease_deg.toFixed(2)}°`);
  if ('blocks' in answer) return [figure('Blocks', String(answer.blocks.length)), crease, deviation];
  return [...figures, figure('Strips', String(answer.strips.length)), figure('Sections', String(answer.strips[0].sections.length)), crease, deviation];
}

/** @param {Route} route @param {Outcome} outcome @param {Shown[]} pieces @param {string} unit of length */
export function showSummary(route, outcome, pieces, unit) {
  const {answer, milliseconds = 0} = outcome;
  const time = milliseconds < 1000 ? `${formatted(milliseconds, 2)} ms` : `${formatted(milliseconds / 1000, 2)} s`;
  find('#summary', HTMLElement).replaceChildren(...figuresOf(route, outcome, pieces, unit), ...(answer ? [figure('Round trip', time)] : []));

  const warnings = find('#warnings', HTMLElement);
  warnings.replaceChildren(...(answer && 'warnings' in answer && answer.warnings || []).map((text) => html('li', {}, text)));
  warnings.hidden = !warnings.childElementCount;
}

/** @param {Problem | undefined} problem @param {() => void} [retry] offered where the request is not at fault */
export function showProblem(problem, retry) {
  const box = find('#problem', HTMLElement);
  box.hidden = !problem;
  if (!problem) return box.replaceChildren();
  const place = problem.line ? `, at line ${problem.line}` : '';
  box.replaceChildren(html('h2', {}, problem.title + place), html('p', {}, problem.detail));
  if (problem.best) box.append(html('p', {class: 'quiet'}, 'The drawing shows the best attempt, which cannot be downloaded.'));
  if (retry && (!problem.status || problem.status === 401 || problem.status >= 500)) {
    box.appendChild(html('button', {type: 'button'}, 'Try again')).addEventListener('click', retry);
  }
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  const element = find('#toast', HTMLElement);
  element.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), 2500 + 40 * text.length);
}
