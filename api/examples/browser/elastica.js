// A client for web pages. `npm run types` generates openapi.d.ts from the spec.
/** @import {components} from '../openapi' */
/** @typedef {components['schemas']} Schemas */

export class FitError extends Error {
  /** @param {Schemas['Problem']} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/**
 * Throws a FitError where the service refuses, and a TypeError where it cannot be reached or does not allow
 * this page's origin.
 * @param {string} service such as "http://127.0.0.1:8080"
 * @param {Schemas['FitRequest']} request
 * @param {string} [token]
 * @returns {Promise<Schemas['FitAnswer']>}
 */
export async function fit(service, request, token) {
  const response = await fetch(`${service.replace(/\/$/, '')}/v1/fit`, {
    method: 'POST',
    headers: {'Content-Type': 'application/json', ...(token && {Authorization: `Bearer ${token}`})},
    body: JSON.stringify(request),
  });
  if (response.ok) return response.json();
  const isProblem = response.headers.get('Content-Type')?.includes('problem+json');
  throw isProblem ? new FitError(await response.json()) : new Error(`HTTP ${response.status}`);
}
