// The slider that moves the blade, and the button that plays it from end to end.
import {find} from '../dom.js';

const SWEEP_MS = 5000;

export class Player {
  #slider = find('#motion', HTMLInputElement);
  #button = find('#play', HTMLButtonElement);
  #frame = 0;

  /** @param {() => void} onMove @param {() => void} onPlay */
  constructor(onMove, onPlay) {
    this.#slider.addEventListener('input', (event) => {
      if (event.isTrusted) this.stop();
      onMove();
    });
    this.#button.addEventListener('click', () => {
      if (this.#frame) return this.stop();
      onPlay();
      return this.#play();
    });
  }

  /** From 0 to 1. */
  get motion() {
    return this.#slider.valueAsNumber;
  }

  stop() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#button.ariaPressed = 'false';
  }

  #play() {
    // From the middle, where the slider first stands, a play would miss the blade's way in.
    const from = this.motion === 1 || this.#slider.value === this.#slider.defaultValue ? 0 : this.motion;
    const started = performance.now();
    const step = () => {
      this.#slider.valueAsNumber = Math.min(from + (performance.now() - started) / SWEEP_MS, 1);
      this.#slider.dispatchEvent(new Event('input'));
      if (this.motion < 1) this.#frame = requestAnimationFrame(step);
      else this.stop();
    };
    this.#button.ariaPressed = 'true';
    step();
  }
}
