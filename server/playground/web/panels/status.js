// The figures of a fit, and what the service has to say.
import {curvesOf, isStable, surfaceOf} from '../answer.js';
import {find, html} from '../dom.js';
import {formatted} from '../numbers.js';
/** @import {Outcome, Problem, Shown} from '../types' */

/** @param {string} name @param {string} value */
function figure(name, value, bad = false) {
  return html('div', {}, html('dt', {}, name), html('dd', {class: bad ? 'bad' : ''}, value));
}

/** @param {Outcome} outcome @param {Shown[]} pieces */
export function showSummary(outcome, pieces) {
  const {answer, problem, milliseconds} = outcome, curves = curvesOf(outcome), surface = surfaceOf(outcome);
  const unstable = pieces.filter((shown) => !isStable(shown)).length;
  find('#summary', HTMLElement).replaceChildren(...(answer ? [
    ...(unstable ? [figure('Unstable', String(unstable), true)] : []),
    ...(surface ? [
      figure('Strips', String(surface.strips.length)),
      figure('Sections', String(surface.strips[0].sections.length)),
      figure('Max. crease', `${surface.max_crease_deg.toFixed(2)}°`),
    ] : [figure('Pieces', String(pieces.length))]),
    figure('Max. deviation', `${formatted(answer.max_deviation, 3)} ${curves?.units ?? ''}`, problem?.code === 'tolerance_not_met'),
    figure('Round trip', `${formatted(milliseconds, 2)} ms`),
  ] : []));

  const warnings = find('#warnings', HTMLElement);
  warnings.replaceChildren(...(curves?.warnings ?? []).map((text) => html('li', {}, text)));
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
  toastTimer = setTimeout(() => element.replaceChildren(), 2500);
}
