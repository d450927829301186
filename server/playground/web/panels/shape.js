// The controls that change a batten, or the blade between two clamps, rather than how it is fitted.
import {find} from '../dom.js';
import {direction} from '../geometry.js';
import {parsed} from '../numbers.js';
/** @import {Batten, Shown, Source} from '../types' */

export class ShapePanel {
  #closed = find('[name=closed]', HTMLInputElement);
  #clamped = [find('[name=start_angle]', HTMLInputElement), find('[name=end_angle]', HTMLInputElement)];
  #length = find('[name=length]', HTMLInputElement);

  /** @param {() => {source: Source, pieces: Shown[]}} current @param {(source: Source) => void} onEdit */
  constructor(current, onEdit) {
    const form = find('#shape', HTMLFormElement);
    form.addEventListener('submit', (event) => event.preventDefault());
    form.addEventListener('change', () => {
      const {source, pieces} = current();
      if (source.kind === 'clamps') onEdit({...source, length: parsed(this.#length.value.trim())});
      if (source.kind === 'batten') onEdit({...source, closed: this.#closed.checked, angles: this.#angles(source, pieces)});
    });
  }

  /** @param {Source} source */
  show(source) {
    if (source.kind === 'clamps') this.#length.value = String(source.length);
    if (source.kind !== 'batten') return;
    this.#closed.checked = source.closed;
    this.#closed.disabled = source.points.length < 3;
    for (const [end, box] of this.#clamped.entries()) {
      box.checked = source.angles[end] !== null;
      box.disabled = source.closed;
    }
  }

  /** A new clamp takes the batten as it lies. @param {Batten} batten @param {Shown[]} pieces */
  #angles({points, angles}, pieces) {
    const lying = [
      pieces[0]?.piece.start.angle ?? direction(points[0], points[1]),
      pieces.at(-1)?.piece.end.angle ?? direction(points[points.length - 2], points[points.length - 1]),
    ];
    return this.#clamped.map(({checked}, end) => (checked ? angles[end] ?? Number(lying[end].toFixed(5)) : null));
  }
}
