// Work in a link. It follows the "#", which a browser never sends to a server.
import {fromBase64, restored, storedText, toBase64} from './format.js';
/** @import {Work} from '../types' */

const PREFIX = '#work=';
const LONGEST_LINK = 100_000; // characters. Browsers take more, but mail and chat programs cut links far sooner
const MOST_BYTES = 16 << 20; // unpacked, which is the service's own limit for a drawing

/** Null where it would be too long. @param {Work} work */
export async function linkTo(work) {
  const text = new Blob([await storedText(work)]);
  if (text.size > MOST_BYTES) return null;
  const packed = await new Response(text.stream().pipeThrough(new CompressionStream('deflate'))).blob();
  const code = (await toBase64(packed)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return code.length > LONGEST_LINK ? null : new URL(PREFIX + code, location.href).href;
}

/** @param {string} code */
async function unpacked(code) {
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new RangeError('too large');
      output.enqueue(chunk);
    },
  });
  return new Response(new Blob([fromBase64(code)]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(limit)).json();
}

/** The work in the page's address, if any. It is taken out of the address, or a reload would undo later edits.
 * Throws an error for the user to read. */
export async function takeLinkedWork() {
  const {hash, pathname, search} = location;
  if (!hash.startsWith(PREFIX)) return undefined;
  history.replaceState(null, '', pathname + search);
  return restored(await unpacked(hash.slice(PREFIX.length)).catch(() => {
    throw new Error('It is damaged, or was cut short on its way. Ask for the work as a saved file.');
  }));
}
