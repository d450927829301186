// A request as a shell command.
import {storedToken} from './token.js';

/** @param {string} word */
const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** The token stays out of the command, which reads it from the environment.
 * @param {{url: URL, method?: string, type?: string, body?: string | File}} call */
export function curlCommand({url, method, type, body}) {
  return [
    `curl ${method === 'DELETE' ? '-X DELETE ' : ''}${quoted(url.href)}`,
    ...(storedToken() ? ['-H "Authorization: Bearer $ELASTICA_TOKEN"'] : []),
    ...(type ? [`-H ${quoted(`Content-Type: ${type}`)}`] : []),
    ...(body ? [`--data-binary ${quoted(typeof body === 'string' ? body : `@./${body.name}`)}`] : []),
  ].join(' \\\n  ');
}
