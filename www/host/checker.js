// A checker worker, or one that searches for advice. While it is busy it hears nothing, so a new question replaces it.

import { asset, whyAssetFailed } from "./assets.js";

// A worker that has grown past this is let go, since wasm memory never shrinks.
const KEPT_BYTES = 64 << 20;
// A worker whose script is empty, or never arrives, raises no error.
const LOADING_MS = 30_000;

/** Each kind of worker's script, and then those that it imports. */
const SCRIPTS = {
  checker: ["checker-worker.js", "page.js", "host.js"],
  adviser: ["adviser-worker.js", "reader.js"],
};

/** @type {WebAssembly.Module} */
let module;

/** @param {WebAssembly.Module} compiled */
export function useModule(compiled) {
  module = compiled;
}

export class CheckerWorker {
  /** @type {Worker | null} */
  #worker = null;
  #isBusy = false;
  #scripts;
  #onReply;
  #onFailure;

  /**
   * @param {keyof typeof SCRIPTS} kind
   * @param {(reply: Uint8Array) => void} onReply
   * @param {(why: string) => void} onFailure
   */
  constructor(kind, onReply, onFailure) {
    this.#scripts = SCRIPTS[kind];
    this.#onReply = onReply;
    this.#onFailure = onFailure;
  }

  /** @param {Uint8Array} question */
  ask(question) {
    this.cancel();
    try {
      this.#worker ??= this.#hire();
      this.#isBusy = true;
      this.#worker.postMessage({ module, question: question.slice() });
    } catch (error) {
      this.#fail(`The checker could not start (${error}).`);
    }
  }

  cancel() {
    if (this.#isBusy) this.#dismiss();
  }

  #dismiss() {
    this.#worker?.terminate();
    this.#worker = null;
    this.#isBusy = false;
  }

  /** @param {string} why */
  #fail(why) {
    this.#dismiss();
    this.#onFailure(why);
  }

  /** @returns {Worker} */
  #hire() {
    const worker = new Worker(asset(this.#scripts[0]), { type: "module" });
    const failToLoad = async () => {
      if (this.#worker !== worker) return;
      const why = await whyAssetFailed(...this.#scripts);
      if (this.#worker === worker) this.#fail(`The checker could not be loaded: ${why}.`);
    };
    const loading = setTimeout(failToLoad, LOADING_MS);
    worker.onerror = failToLoad;
    worker.onmessage = ({ data }) => {
      if (this.#worker !== worker) return;
      if (data.loaded) clearTimeout(loading);
      else if (data.reply) this.#onReply(data.reply);
      else if (data.notLoaded) this.#fail(`There is no answer, since ${data.notLoaded}.`);
      else if (data.error) this.#fail(`The checker stopped, most likely for lack of memory (${data.error}). Fewer processes need far less.`);
      else if (data.bytes > KEPT_BYTES) this.#dismiss();
      else this.#isBusy = false;
    };
    return worker;
  }
}
