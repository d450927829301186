// A client for elasticad, for browsers and Node.js. It is one file with no imports, so a page can load it as it is.

/** @typedef {import('elastica-client/openapi').components['schemas']} Schemas */
/** A drawing or a model, in any format that the service reads. @typedef {Blob | ArrayBuffer | Uint8Array} FileContent */
/** Options as a request has them, such as `{limits: {stable: true}}`. @typedef {Record<string, unknown>} Options */
/** @typedef {Schemas['BatchRequest']['items'][number]} Item */
/** @typedef {{signal?: AbortSignal}} Control */

// 502 is a proxy's way to say that the daemon is restarting.
const PASSING_STATUSES = [502, 503];
const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;
const POLL_MS = 250;
const NDJSON = {'Content-Type': 'application/x-ndjson'};

/** The service refused a request, or could not be reached. */
export class ElasticaError extends Error {
  name = 'ElasticaError';

  /** @param {string} message
   * @param {{status?: number, problem?: Schemas['Problem'], retryAfter?: number, cause?: unknown}} [facts] */
  constructor(message, {status = 0, problem, retryAfter, cause} = {}) {
    super(message, {cause});
    /** The HTTP status, or 0 where no whole answer came. */
    this.status = status;
    /** What the service said: `code`, `pointer`, `best` and so on. */
    this.problem = problem;
    /** The seconds that the service asked to be left alone. */
    this.retryAfter = retryAfter;
  }
}

/** JSON would make NaN a null, which the service takes for "not given". @param {unknown} value */
function serialised(value) {
  return JSON.stringify(value, (name, each) => {
    if (typeof each === 'number' && !Number.isFinite(each)) throw new TypeError(`"${name}" is ${each}`);
    return each instanceof Float64Array || each instanceof Float32Array ? [...each] : each;
  });
}

/** Dots for nesting, and commas for lists of numbers. @param {object} options @returns {string[][]} */
function parametersOf(options, prefix = '') {
  return Object.entries(options).flatMap(([name, value]) => {
    if (value === null) return [];
    if (Array.isArray(value) && typeof value[0] === 'string') return value.map((each) => [prefix + name, each]);
    if (typeof value === 'object' && !Array.isArray(value)) return parametersOf(value, `${prefix}${name}.`);
    return [[prefix + name, String(value)]];
  });
}

/** @param {object} input @returns {input is FileContent} */
const isFile = (input) => input instanceof Blob || input instanceof ArrayBuffer || ArrayBuffer.isView(input);

/** @param {number} milliseconds @param {AbortSignal} [signal] @returns {Promise<void>} */
function pause(milliseconds, signal) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, milliseconds);
    function abort() {
      clearTimeout(timer);
      reject(signal?.reason);
    }
    signal?.addEventListener('abort', abort, {once: true});
  });
}

/** @template T @param {Promise<T>} transfer */
function reached(transfer) {
  return transfer.catch((cause) => {
    const origin = globalThis.location ? `, and with --cors-origin ${globalThis.location.origin}` : '';
    throw new ElasticaError(`No whole answer came. Is elasticad running${origin}?`, {cause});
  });
}

/** @param {Response} response */
async function refusalOf(response) {
  const text = await reached(response.text());
  const problem = response.headers.get('Content-Type')?.includes('problem+json') ? JSON.parse(text) : undefined;
  const retryAfter = Number(response.headers.get('Retry-After')) || undefined;
  return new ElasticaError(problem?.detail ?? `HTTP ${response.status}`, {status: response.status, problem, retryAfter});
}

/** Half a line, which a dropped connection can leave, is passed over.
 * @param {Response} response @returns {AsyncGenerator<Schemas['BatchResult']>} */
async function* resultsIn(response) {
  if (!response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let begun = '';
  try {
    for (let chunk = await reached(reader.read()); !chunk.done; chunk = await reached(reader.read())) {
      const lines = chunk.value.split('\n');
      lines[0] = begun + lines[0];
      begun = lines.pop() ?? '';
      for (const line of lines) yield JSON.parse(line);
    }
  } finally {
    reader.cancel().catch(() => undefined); // closing the connection stops the work
  }
}

/** A file as the `file` of an item in a batch or job. @param {FileContent} content */
export async function itemFile(content) {
  const bytes = new Uint8Array(await new Blob([/** @type {BlobPart} */ (content)]).arrayBuffer());
  const step = 3 * 4096; // whole groups of base64, and few enough to be arguments
  let base64 = '';
  for (let start = 0; start < bytes.length; start += step) base64 += btoa(String.fromCharCode(...bytes.subarray(start, start + step)));
  return {base64};
}

export class Elastica {
  #base;
  #headers;
  #tries;

  /**
   * @param {string | URL} url such as "http://127.0.0.1:8080"
   * @param {{token?: string, tries?: number}} [settings] `tries` counts attempts in a row that bring nothing.
   */
  constructor(url, {token, tries = 6} = {}) {
    this.#base = new URL(String(url).replace(/\/*$/, '/'), globalThis.location?.href);
    if (!/^https?:$/.test(this.#base.protocol)) throw new TypeError(`${url} does not start with http:// or https://`);
    this.#headers = new Headers(token ? {Authorization: `Bearer ${token.trim()}`} : {});
    this.#tries = tries;
  }

  /** Fits a curve or a drawing.
   * @param {Schemas['FitRequest'] | FileContent} input @param {Options} [options] @param {Control} [control]
   * @returns {Promise<Schemas['FitAnswer']>} */
  fit(input, options, control) {
    return this.#answer('fit', input, options, control);
  }

  /** Cuts a surface into strips that a blade sweeps.
   * @param {Schemas['SurfaceRequest'] | FileContent} input @param {Options} [options] @param {Control} [control]
   * @returns {Promise<Schemas['SurfaceAnswer']>} */
  surface(input, options, control) {
    return this.#answer('surface', input, options, control);
  }

  /** Plans the blocks and sweeps that cut a profile, a surface or a model.
   * @param {Schemas['CutRequest'] | FileContent} input @param {Options} [options] @param {Control} [control]
   * @returns {Promise<Schemas['CutAnswer']>} */
  cut(input, options, control) {
    return this.#answer('cut', input, options, control);
  }

  /** Finds the batten through some points.
   * @param {Schemas['SplineRequest']} request @param {Options} [options] @param {Control} [control]
   * @returns {Promise<Schemas['FitAnswer']>} */
  spline(request, options, control) {
    return this.#answer('spline', request, options, control);
  }

  /** Works out a piece from its definition.
   * @param {Schemas['EvaluateRequest']} request @param {Options} [options] @param {Control} [control]
   * @returns {Promise<Schemas['EvaluateAnswer']>} */
  evaluate(request, options, control) {
    return this.#answer('evaluate', request, options, control);
  }

  /** Finds the stable shapes of a blade between two clamps.
   * @param {Schemas['SolveRequest']} request @param {Options} [options] @param {Control} [control]
   * @returns {Promise<Schemas['SolveAnswer']>} */
  solve(request, options, control) {
    return this.#answer('solve', request, options, control);
  }

  /** A route's answer as the bytes of a file, in the `format` that the options name.
   * @param {'fit' | 'surface' | 'cut' | 'spline'} route @param {object} input a request or a file
   * @param {Options & {format: string}} options @param {Control} [control] */
  async download(route, input, options, control) {
    return new Uint8Array(await this.#post(route, input, options, control));
  }

  /** A result for each item, in order. An item that fails has `error`. Where the stream is cut, the items with no
   * result yet are sent again.
   * @param {Iterable<Item>} items @param {Options} [defaults] @param {Control} [control]
   * @returns {AsyncGenerator<Schemas['BatchResult']>} */
  async* batch(items, defaults = {}, {signal} = {}) {
    const lines = Array.from(items, (item) => serialised(item));
    yield* this.#stream(0, lines.length, signal, async (from) => {
      const body = lines.slice(from).join('\n');
      const response = await this.#send('v1/batch', defaults, {method: 'POST', headers: NDJSON, body, signal});
      const sent = lines.length - from;
      const counted = Number(response.headers.get('X-Elastica-Items') ?? sent);
      if (counted === sent) return response;
      await response.body?.cancel();
      throw new ElasticaError(`${sent} items were sent, but the service counted ${counted}.`, {status: response.status});
    });
  }

  /** Stores a batch, to be worked off. Submitting again with the same `key` gives the same job.
   * @param {Iterable<Item>} items @param {Options} [defaults] @param {Control & {key?: string}} [control]
   * @returns {Promise<Schemas['Job']>} */
  async submitJob(items, defaults = {}, {signal, key} = {}) {
    // Even a key of our own keeps a second attempt from making a second job.
    const headers = {...NDJSON, 'Idempotency-Key': key ?? `${Date.now()}-${Math.random()}-${Math.random()}`};
    const body = Array.from(items, (item) => serialised(item)).join('\n');
    return JSON.parse(await this.#text('v1/jobs', {method: 'POST', headers, body, signal}, defaults));
  }

  /** A job's progress. @param {string} id @param {Control} [control] @returns {Promise<Schemas['Job']>} */
  async job(id, {signal} = {}) {
    return JSON.parse(await this.#text(`v1/jobs/${encodeURIComponent(id)}`, {signal}));
  }

  /** A job's results in order, from the index `start` on, waiting for those that are still to come.
   * @param {string} id @param {number} [start] @param {Control} [control]
   * @returns {AsyncGenerator<Schemas['BatchResult']>} */
  async* jobResults(id, start = 0, {signal} = {}) {
    const {total} = await this.job(id, {signal});
    const open = (/** @type {number} */ from) => this.#send(`v1/jobs/${encodeURIComponent(id)}/results`, {from}, {signal});
    yield* this.#stream(start, total, signal, open, true);
  }

  /** Cancels a job, and deletes its results. @param {string} id @param {Control} [control] */
  async deleteJob(id, {signal} = {}) {
    await this.#text(`v1/jobs/${encodeURIComponent(id)}`, {method: 'DELETE', signal});
  }

  /** Whether the daemon is alive. @param {Control} [control] */
  health(control) {
    return this.#probe('health', control);
  }

  /** Whether the daemon is taking work. @param {Control} [control] */
  ready(control) {
    return this.#probe('ready', control);
  }

  /** In Prometheus's text format. @param {Control} [control] */
  metrics({signal} = {}) {
    return this.#text('metrics', {signal});
  }

  /** The daemon's OpenAPI description. @param {Control} [control] @returns {Promise<Record<string, unknown>>} */
  async openapi({signal} = {}) {
    return JSON.parse(await this.#text('openapi.json', {signal}));
  }

  /** @param {string} path @param {Control} [control] */
  async #probe(path, {signal} = {}) {
    const answered = await this.#send(path, {}, {signal}).then((response) => response.text()).catch(() => '');
    signal?.throwIfAborted();
    return Boolean(answered);
  }

  /** @param {string} route @param {object} input @param {Options} [options] @param {Control} [control] */
  async #answer(route, input, options, control) {
    if (options?.format && options.format !== 'json') throw new TypeError('Use download() for a format other than JSON.');
    return JSON.parse(new TextDecoder().decode(await this.#post(route, input, options, control)));
  }

  /** @param {string} route @param {object} input @param {Options} [options] @param {Control} [control] */
  #post(route, input, options = {}, {signal} = {}) {
    const headers = {'Content-Type': isFile(input) ? 'application/octet-stream' : 'application/json'};
    const body = isFile(input) ? /** @type {BodyInit} */ (input) : serialised(input);
    return this.#bytes(`v1/${route}`, {method: 'POST', headers, body, signal}, options);
  }

  /** @param {string} path @param {RequestInit} init @param {Options} [options] */
  async #text(path, init, options = {}) {
    return new TextDecoder().decode(await this.#bytes(path, init, options));
  }

  /** @param {string} path @param {RequestInit} init @param {Options} options */
  async #bytes(path, init, options) {
    for (let failures = 1; ; failures++) {
      try {
        return await reached((await this.#send(path, options, init)).arrayBuffer());
      } catch (error) {
        await this.#waitOrThrow(error, failures, init.signal ?? undefined);
      }
    }
  }

  /** The results from `next` up to `total`, over as many answers as it takes.
   * @param {number} next @param {number} total @param {AbortSignal | undefined} signal
   * @param {(from: number) => Promise<Response>} open @param {boolean} isJob whose answers may well end early */
  async* #stream(next, total, signal, open, isJob = false) {
    let failures = 0;
    while (next < total) {
      try {
        for await (const result of resultsIn(await open(next))) {
          failures = 0;
          yield {...result, index: next++};
        }
        if (next >= total) return;
        if (!isJob) throw new ElasticaError(`The results ended after ${next} of ${total}.`);
        failures = 0;
        await pause(POLL_MS, signal);
      } catch (error) {
        if (next < total) await this.#waitOrThrow(error, ++failures, signal);
      }
    }
  }

  /** @param {unknown} error @param {number} failures in a row @param {AbortSignal} [signal] */
  async #waitOrThrow(error, failures, signal) {
    signal?.throwIfAborted();
    const mayPass = error instanceof ElasticaError && (!error.status || PASSING_STATUSES.includes(error.status));
    if (!mayPass || failures >= this.#tries) throw error;
    const backoff = Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), LONGEST_WAIT_MS);
    const spread = 1 + Math.random() / 2; // so that clients do not all return at once
    await pause(Math.max(backoff, 1000 * (error.retryAfter ?? 0)) * spread, signal);
  }

  /** One attempt. @param {string} path @param {Options} options @param {RequestInit} init */
  async #send(path, options, init) {
    const url = new URL(path, this.#base);
    url.search = String(new URLSearchParams(parametersOf(JSON.parse(serialised(options)))));
    const headers = new Headers(this.#headers);
    new Headers(init.headers).forEach((value, name) => headers.set(name, value));
    const response = await reached(fetch(url, {...init, headers}));
    if (!response.ok) throw await refusalOf(response);
    return response;
  }
}
