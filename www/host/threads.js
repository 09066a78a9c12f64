// The thread pool, started on first use. A run goes on while its number is in the pool's `wanted` word, because a
// spinning worker takes no messages and `terminate()` does not stop it.

import { asset, whyAssetFailed } from "./assets.js";

const LOADING_MS = 120_000;
// The pool's start never ends if one of its workers fails to load.
const START_MS = 10_000;

export class ThreadPool {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {Int32Array | null} */
  #wanted = null;
  /** @type {{ id: number, job: Uint8Array, isStopped: boolean } | null} */
  #run = null;
  #runs = 0;
  #timer = 0;
  #onNews;
  #onFailure;

  /**
   * @param {(news: Uint8Array) => void} onNews
   * @param {(why: string) => void} onFailure
   */
  constructor(onNews, onFailure) {
    this.#onNews = onNews;
    this.#onFailure = onFailure;
  }

  /** @param {Uint8Array} job */
  start(job) {
    this.#runs += 1;
    this.#run = { id: this.#runs, job: job.slice(), isStopped: false };
    this.#worker ??= this.#hire();
    this.#dispatch();
  }

  /** The run's result still comes. */
  stop() {
    if (this.#wanted) Atomics.store(this.#wanted, 0, 0);
    if (this.#run) this.#run.isStopped = true;
  }

  /** Nothing more is heard of the run. */
  discard() {
    this.stop();
    this.#run = null;
  }

  #dispatch() {
    if (!this.#wanted || !this.#run) return;
    const { id, job, isStopped } = this.#run;
    Atomics.store(this.#wanted, 0, isStopped ? 0 : id);
    this.#worker?.postMessage({ id, job });
  }

  /** @param {string} why */
  #fail(why) {
    const wasWanted = this.#run !== null;
    this.discard();
    clearTimeout(this.#timer);
    this.#worker?.terminate();
    this.#worker = null;
    this.#wanted = null;
    if (wasWanted) this.#onFailure(why);
  }

  /**
   * Fails unless the worker is heard from in time.
   * @param {number} millis
   * @param {string} why
   */
  #allow(millis, why) {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#fail(why), millis);
  }

  /** @returns {Worker} */
  #hire() {
    const worker = new Worker(asset("threads-worker.js"), { type: "module" });
    this.#allow(LOADING_MS, "the threads module could not be loaded; check the connection");
    worker.onerror = async (event) => {
      event.preventDefault();
      const why = await whyAssetFailed("threads-worker.js", "threads.js", "workerHelpers.js");
      if (this.#worker === worker) this.#fail(`a worker thread could not be loaded: ${why}`);
    };
    worker.onmessage = ({ data }) => {
      if (this.#worker !== worker) return;
      if (data.error) {
        this.#fail(data.error);
      } else if (data.loaded) {
        this.#allow(START_MS, "the worker threads did not start within 10 seconds; try again");
      } else if (data.memory) {
        clearTimeout(this.#timer);
        this.#wanted = new Int32Array(data.memory.buffer, data.address, 1);
        this.#dispatch();
      } else if (data.id === this.#run?.id) {
        if (data.ended) this.#run = null;
        else this.#onNews(data.news);
      }
    };
    return worker;
  }
}
