/** Runs a task one at a time. However often it is asked for meanwhile, it runs just once more. */
export class Latest {
  /** @type {AbortController | null} */
  #running = null;
  #wanted = false;
  /** Resolves when nothing more is wanted. */
  idle = Promise.resolve();
  #task;
  #onBusy;

  /** @param {(signal: AbortSignal) => Promise<void>} task @param {(busy: boolean) => void} [onBusy] */
  constructor(task, onBusy) {
    this.#task = task;
    this.#onBusy = onBusy;
  }

  /** Lets the current run finish first, which keeps a drag's answers coming. */
  request() {
    this.#wanted = true;
    if (!this.#running) this.idle = this.#run();
  }

  /** Gives up on the current run. */
  restart() {
    this.#running?.abort();
    this.request();
  }

  async #run() {
    this.#onBusy?.(true);
    try {
      while (this.#wanted) {
        this.#wanted = false;
        this.#running = new AbortController();
        await this.#task(this.#running.signal);
      }
    } finally {
      this.#running = null;
      this.#onBusy?.(false);
    }
  }
}
