// The page's end of components/hosting/channels.py. It touches no page: what it needs is passed in.
//
// One request is under way at a time, and only the newest waits behind it. So a dragged slider redraws
// as fast as the server answers, and its last position always wins.

const PATIENCE = 10_000; // milliseconds without a word from a job
const RETRY = 2000;
const SETTLE = 200; // a slider must rest this long before it starts a job
const BYTES_A_MILLISECOND = 100; // the slowest upload that is waited for
const DASH_BYTES = 500; // that its renderer wraps a job's request in
const LOST = "The server lost track of the job, perhaps in a restart. Please try again.";
const TOO_LARGE = "this is more data than the server accepts";

/**
 * The path of a bad field; what is wrong; and that once more as its kind, and as words with the field's values between them.
 * @typedef {[(string | number)[], string, {kind: string, parts?: (string | number)[]}?]} Problem
 */

/**
 * What any reply may hold beside its planner's own fields.
 * @typedef {object} Envelope
 * @property {string} [error]
 * @property {Problem[]} [problems]
 * @property {boolean} [deferred] it takes too long for a quick call
 * @property {number} [serial] of the request that it answers
 * @property {number} [share] the fraction of a job that is done
 * @property {number} [place] of a job that waits, in its line
 * @property {boolean} [noWorker] it waits because the server has no worker at all
 * @property {number} [alive] a job has no news, but is still there
 */

/**
 * The way to the server.
 * @typedef {object} Connection
 * @property {string} address of the dashboard, with a slash at its end
 * @property {number} quickBytes the largest request that a quick call takes
 * @property {number} [mostBytes] the largest that a job takes
 * @property {(address: string, options: RequestInit) => Promise<Response>} fetch
 * @property {(id: string, properties: {data: unknown}) => void} setProps Dash's `set_props`
 * @property {EventTarget} events where the server's clientside callbacks announce a job's news
 * @property {(reached: boolean) => void} onContact after each call; one that fails is tried again
 */

/** @typedef {{done: number, words: string}} JobStatus */

/**
 * @template Request, Reply
 * @typedef {object} Listeners
 * @property {(reply: Reply & Envelope, request: Request) => void} reply a result, or an `error`
 * @property {(known: Partial<Reply>, request: Request) => void} [deferred] it has become a job
 * @property {(soFar: Partial<Reply> & Envelope, request: Request) => void} [progress]
 * @property {(status: JobStatus | null) => void} [status] for a progress bar; null when there is no job
 * @property {() => void} [cancelled]
 */

/**
 * @template Request
 * @typedef {{request: Request, serial: number, body: string}} Letter
 */

/**
 * @template {object} Request
 * @template {object} Reply
 */
export class Channel {
  #connection;
  #name;
  #listeners;
  #serial = 0;
  /** @type {Request | (() => Request | null) | null} */
  #next = null;
  #calling = false;
  /** @type {Letter<Request> | null} what is, or is about to be, a background job */
  #job = null;
  #started = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {Connection} connection
   * @param {string} name
   * @param {Listeners<Request, Reply>} listeners
   */
  constructor(connection, name, listeners) {
    this.#connection = connection;
    this.#name = name;
    this.#listeners = listeners;
    this.#listen("progress", (message) => this.#onProgress(message));
    this.#listen("result", (message) => this.#onResult(message));
  }

  get busy() {
    return this.#calling || this.#job !== null;
  }

  /** The request that a background job is at work on. */
  get job() {
    return this.#job?.request ?? null;
  }

  /** @param {Request | (() => Request | null)} request a function is called only when its turn comes */
  send(request) {
    this.#dropJob();
    this.#next = request;
    void this.#flush();
  }

  cancel() {
    if (!this.#job) return;
    this.#dropJob();
    this.#listeners.cancelled?.();
  }

  /**
   * @param {string} store
   * @param {(message: Envelope) => void} listener
   */
  #listen(store, listener) {
    this.#connection.events.addEventListener(`${this.#name}-${store}`, (event) => {
      const { detail } = /** @type {CustomEvent<Envelope | null>} */ (event);
      if (detail) listener(detail);
    });
  }

  async #flush() {
    if (this.#calling) return;
    const request = typeof this.#next === "function" ? this.#next() : this.#next;
    this.#next = null;
    if (!request) return;
    const serial = ++this.#serial;
    const letter = { request, serial, body: JSON.stringify({ ...request, serial }) };
    this.#calling = true;
    const message = await this.#call(letter.body);
    if (!message) await new Promise((later) => setTimeout(later, RETRY));
    this.#calling = false;
    try {
      if (!message) this.#next ??= request;
      else if (!message.deferred) this.#reply(message, request);
      else if (!this.#next) this.#defer(message, letter);
    } finally {
      void this.#flush(); // a listener that throws must not cost the slider its last position
    }
  }

  /**
   * @param {string} body
   * @returns {Promise<Envelope | null>} null if the server cannot be reached
   */
  async #call(body) {
    const { address, quickBytes, mostBytes = Infinity, fetch, onContact } = this.#connection;
    if (body.length > quickBytes) {
      // As the server would say, after the upload. Dash would pass no refusal of a job on.
      return JSON.stringify(body).length + DASH_BYTES > mostBytes ? { error: TOO_LARGE } : { deferred: true };
    }
    const signal = AbortSignal.timeout(30_000 + Math.ceil(body.length / BYTES_A_MILLISECOND));
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body, signal };
    const message = await fetch(`${address}api/${this.#name}`, options)
      .then(messageOf)
      .catch(() => null);
    onContact(message !== null);
    return message;
  }

  /**
   * @param {Envelope} message
   * @param {Request} request
   */
  #reply(message, request) {
    this.#listeners.reply(/** @type {Reply & Envelope} */ (message), request);
  }

  /**
   * @param {Envelope} message
   * @param {Letter<Request>} letter
   */
  #defer(message, letter) {
    this.#job = letter;
    this.#listeners.status?.(statusOf({}));
    this.#timer = setTimeout(() => {
      this.#started = true;
      this.#set("job", letter.body); // as text, which only the job has to parse
      this.#expectNews(letter.body.length / BYTES_A_MILLISECOND);
    }, SETTLE);
    this.#listeners.deferred?.(/** @type {Partial<Reply>} */ (message), letter.request);
  }

  /** Dash says nothing when it loses the server, so silence is the only sign. */
  #expectNews(allowance = 0) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#onResult({ error: LOST }), PATIENCE + allowance);
  }

  /** @param {Envelope} message */
  #onProgress(message) {
    // A job that was dropped before its handle arrived is still being polled.
    if (!this.#started) return this.#set("cancel", ++this.#serial);
    const job = this.#jobOf(message);
    if (!job) return;
    this.#expectNews();
    if (!message.alive) this.#listeners.status?.(statusOf(message));
    if (message.share) this.#listeners.progress?.(/** @type {Partial<Reply> & Envelope} */ (message), job.request);
  }

  /** @param {Envelope} message */
  #onResult(message) {
    const job = this.#jobOf(message);
    if (!job) return;
    this.#started = false;
    this.#dropJob();
    this.#reply(message, job.request);
  }

  /** @param {Envelope} message one without a serial comes from the job manager */
  #jobOf({ serial }) {
    return this.#started && (serial ?? this.#job?.serial) === this.#job?.serial ? this.#job : null;
  }

  #dropJob() {
    if (!this.#job) return;
    if (this.#started) this.#set("cancel", ++this.#serial);
    clearTimeout(this.#timer);
    this.#job = null;
    this.#started = false;
    this.#listeners.status?.(null);
  }

  /**
   * @param {string} store
   * @param {unknown} data
   */
  #set(store, data) {
    this.#connection.setProps(`${this.#name}-${store}`, { data });
  }
}

/**
 * @param {Response} response
 * @returns {Promise<Envelope | null>}
 */
async function messageOf(response) {
  if (response.ok) return response.json();
  if (response.status > 500) return null; // a proxy answers, but the server behind it does not
  return { error: response.status === 413 ? TOO_LARGE : `the server refused the request (HTTP ${response.status})` };
}

/**
 * @param {Envelope} news
 * @returns {JobStatus}
 */
function statusOf({ share: done = 0, place, noWorker }) {
  if (noWorker) return { done, words: "Waiting: the server has no worker running" };
  if (place === undefined) return { done, words: `Running ${Math.floor(100 * done)} %` };
  return { done, words: `Waiting for the server: number ${place} in line` };
}
