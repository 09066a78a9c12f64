// A reader worker. It is costly to start, so a new question waits for the one in hand, whose answer is then dropped.

import { asset, whyAssetFailed } from "./assets.js";

// A worker that has grown past this is let go, since wasm memory never shrinks.
const KEPT_BYTES = 128 << 20;
const LOADING_MS = 120_000;
const NOT_LOADED = "the reader could not be loaded; check the connection";

/** @typedef {{ question: Uint8Array, file: Blob | null, patience: number }} Job */

export class ReaderWorker {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {Job | null} */
  #current = null;
  /** @type {Job | null} */
  #next = null;
  #timer = 0;
  #onAnswer;
  #onFailure;

  /**
   * @param {(answer: Uint8Array) => void} onAnswer
   * @param {(why: string | undefined) => void} onFailure with no reason if the worker ran out of time
   */
  constructor(onAnswer, onFailure) {
    this.#onAnswer = onAnswer;
    this.#onFailure = onFailure;
  }

  /**
   * @param {Uint8Array} question
   * @param {Blob | undefined} file undefined if the page could not open it
   * @param {number} patience in milliseconds
   */
  ask(question, file, patience) {
    const job = { question: question.slice(), file: file ?? null, patience };
    if (this.#current) this.#next = job;
    else this.#start(job);
  }

  dismiss() {
    this.#retire();
    this.#current = null;
    this.#next = null;
  }

  #retire() {
    clearTimeout(this.#timer);
    this.#worker?.terminate();
    this.#worker = null;
  }

  /** @param {Job} job */
  #start(job) {
    this.#current = job;
    try {
      this.#worker ??= this.#hire();
      this.#worker.postMessage({ question: job.question, file: job.file });
      this.#allow(LOADING_MS, NOT_LOADED);
    } catch (error) {
      this.#fail(`the reader could not start (${error})`);
    }
  }

  /** @returns {Worker} */
  #hire() {
    const worker = new Worker(asset("reader-worker.js"), { type: "module" });
    worker.onerror = async (event) => {
      event.preventDefault();
      const why = await whyAssetFailed("reader-worker.js", "reader.js");
      if (this.#worker === worker) this.#fail(`the reader could not be loaded: ${why}`);
    };
    worker.onmessage = ({ data }) => {
      if (this.#worker !== worker || !this.#current) return;
      if (data.stage === "working") this.#allow(this.#current.patience, undefined);
      else if (data.stage === "loading") this.#allow(LOADING_MS, NOT_LOADED);
      else if (data.error) this.#fail(data.error);
      else {
        if (data.held > KEPT_BYTES) this.#retire();
        this.#finish(() => this.#onAnswer(data.reply));
      }
    };
    return worker;
  }

  /**
   * Fails unless the worker is heard from in time.
   * @param {number} millis
   * @param {string | undefined} why
   */
  #allow(millis, why) {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#fail(why), millis);
  }

  /**
   * A module that has trapped cannot be trusted, so the next question gets a new worker.
   * @param {string | undefined} why
   */
  #fail(why) {
    this.#retire();
    this.#finish(() => this.#onFailure(why));
  }

  /** @param {() => void} tell gives the page the result, which it wants only if it has asked nothing since */
  #finish(tell) {
    const next = this.#next;
    clearTimeout(this.#timer);
    this.#current = null;
    this.#next = null;
    if (next) this.#start(next);
    else tell();
  }
}
