// Calls to the daemon. Every failure comes back as a problem, in the service's words where it gave any.
import {tokenHeader} from './token.js';
/** @import {Call} from './request.js' */
/** @import {Outcome, Problem} from '../types' */

/** A failure that the service did not describe.
 * @param {string} title @param {string} detail */
export function localProblem(title, detail, status = 0) {
  return /** @type {Problem} */ ({title, detail, status});
}

/**
 * @param {Call} call
 * @param {AbortSignal} [signal]
 * @returns {Promise<{body: Blob, problem?: undefined} | {problem: Problem}>}
 */
export async function send({url, type, body}, signal) {
  const headers = {'Content-Type': type, ...tokenHeader()};
  try {
    const response = await fetch(url, {method: 'POST', headers, body, signal});
    if (response.ok) return {body: await response.blob()};
    if (response.headers.get('Content-Type')?.startsWith('application/problem+json')) {
      return {problem: await response.json()};
    }
    const detail = 'Something between this page and the service refused the request.';
    return {problem: localProblem(`HTTP ${response.status}`, detail, response.status)};
  } catch {
    return {problem: localProblem('No answer', 'The service cannot be reached. Check that it is running.')};
  }
}

/** @param {Call} call @param {AbortSignal} [signal] @returns {Promise<Outcome>} */
export async function ask(call, signal) {
  const started = performance.now();
  const reply = await send(call, signal);
  const milliseconds = performance.now() - started;
  if (reply.problem) return {problem: reply.problem, answer: reply.problem.best, milliseconds};
  try {
    return {answer: JSON.parse(await reply.body.text()), milliseconds};
  } catch {
    return {problem: localProblem('Unreadable answer', 'Something other than the service answered.')};
  }
}
