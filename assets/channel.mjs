// The page's end of components/channels.py.
//
// One request is under way at a time, and only the newest waits behind it. So a dragged slider redraws
// as fast as the server answers, and its last position always wins.
import { $, config, notify, on, set, write } from "./dom.mjs";

const PATIENCE = 10_000; // milliseconds without a word from a job
const RETRY = 2000;
const SETTLE = 200; // a slider must rest this long before it starts a job
const OFFLINE = "The server does not answer. Your work is safe in this tab, and the page keeps trying.";
const LOST = "The server lost track of the job, perhaps in a restart. Please try again.";

const channels = {};
let serial = 0;

/**
 * Calls a channel's ordinary callback. Returns null if the server cannot be reached.
 *
 * This is the request that Dash's renderer would make. Going through the renderer costs some thirty
 * passes over every component of the page, which takes longer than the simulation.
 */
async function call(name, request) {
  const body = JSON.stringify({
    output: `${name}-reply.data`,
    outputs: { id: `${name}-reply`, property: "data" },
    inputs: [{ id: `${name}-request`, property: "data", value: request }],
  });
  if (body.length > config.quickBytes) return { deferred: true }; // as the server would say, after the upload
  try {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    const address = `${location.origin}${config.root}_dash-update-component`;
    const answer = await fetch(address, { ...options, signal: AbortSignal.timeout(30_000 + Math.ceil(body.length / 100)) });
    if (answer.status > 500) throw new Error("a proxy answers, but the server behind it does not");
    if ($("notice-text").textContent === OFFLINE) notify("");
    if (answer.status === 413) return { error: "this is more data than the server accepts" };
    if (!answer.ok) return { error: `the server refused the request (HTTP ${answer.status})` };
    return (await answer.json()).response[`${name}-reply`].data;
  } catch {
    notify(OFFLINE);
    return null;
  }
}

export class Channel {
  #next = null;
  #asked = null; // the request that an ordinary callback has
  #job = null; // the request that is, or is about to be, a background job
  #started = false;
  #timer = null;

  /** Each listener gets the server's message and the request that it answers. */
  constructor(name, { reply, deferred, progress, cancelled }) {
    Object.assign(this, { name, reply, deferred, progress, cancelled });
    channels[name] = this;
    addEventListener(`${name}-progress`, ({ detail }) => detail && this.#onProgress(detail));
    addEventListener(`${name}-result`, ({ detail }) => detail && this.#onResult(detail));
  }

  get busy() {
    return Boolean(this.#asked || this.#job);
  }

  /** The request that a background job is at work on. */
  get job() {
    return this.#job;
  }

  /** `request` may be a function, which is called only when its turn comes. */
  send(request) {
    this.#dropJob();
    this.#next = request;
    this.#flush();
  }

  cancel() {
    if (!this.#job) return;
    this.#dropJob();
    this.cancelled?.();
  }

  async #flush() {
    if (this.#asked || !this.#next) return;
    const wanted = typeof this.#next === "function" ? this.#next() : this.#next;
    this.#next = null;
    if (!wanted) return;
    const request = (this.#asked = { ...wanted, serial: ++serial });
    const message = await call(this.name, request);
    if (!message) await new Promise((later) => setTimeout(later, RETRY));
    this.#asked = null;
    if (!message) return this.send(this.#next ?? request);
    if (!message.deferred) {
      this.reply(message, request);
    } else if (!this.#next) {
      this.#job = request;
      this.#show({ share: 0 });
      this.#timer = setTimeout(() => this.#startJob(), SETTLE);
      this.deferred?.(message, request);
    }
    this.#flush();
  }

  #startJob() {
    this.#started = true;
    set(`${this.name}-job`, { data: this.#job });
    this.#expectNews(JSON.stringify(this.#job).length / 100); // the upload, at 100 kB/s
  }

  /** Dash says nothing when it loses the server, so silence is the only sign. */
  #expectNews(allowance = 0) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#onResult({ error: LOST }), PATIENCE + allowance);
  }

  #onProgress(message) {
    // A job that was dropped before its handle arrived is still being polled.
    if (!this.#started) return this.#signalCancel();
    if (!this.#concernsJob(message)) return;
    this.#expectNews();
    if (!message.alive) this.#show(message);
    if (message.share) this.progress?.(message, this.#job);
  }

  #onResult(message) {
    if (!this.#concernsJob(message)) return;
    const request = this.#job;
    this.#started = false;
    this.#dropJob();
    this.reply(message, request);
  }

  #concernsJob(message) {
    return this.#started && (message.serial ?? this.#job.serial) === this.#job.serial;
  }

  #dropJob() {
    if (!this.#job) return;
    if (this.#started) this.#signalCancel();
    clearTimeout(this.#timer);
    this.#job = null;
    this.#started = false;
    this.#show(null);
  }

  #signalCancel() {
    set(`${this.name}-cancel`, { data: ++serial });
  }

  #show(progress) {
    if (!$(`${this.name}-status`)) return;
    $(`${this.name}-status`).hidden = !progress;
    if (!progress) return;
    const share = progress.share ?? 0;
    $(`${this.name}-bar`).value = share;
    const waiting = `Waiting for the server${progress.place > 0 ? `: number ${progress.place} in line` : ""}`;
    write(`${this.name}-words`, "place" in progress ? waiting : `Running ${Math.floor(100 * share)} %`);
  }
}

on("cancel", ({ channel }) => channels[channel].cancel());
