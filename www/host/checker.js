// A checker worker for each channel. A busy worker hears nothing, so a new question replaces it.

import { asset, emit, whyAssetFailed } from "./events.js";

// A worker that has grown past this is let go, since wasm memory never shrinks.
const KEPT_BYTES = 64 << 20;
// A worker whose script is empty, or never arrives, raises no error.
const LOADING_MS = 30_000;

/** @type {WebAssembly.Module} */
let module;
/** @type {Map<string, { worker: Worker, busy: boolean }>} */
const channels = new Map();

/** @param {WebAssembly.Module} compiled */
export function useModule(compiled) {
  module = compiled;
}

/**
 * @param {string} name
 * @param {Uint8Array | undefined} question
 */
export function ask(name, question) {
  if (channels.get(name)?.busy) dismiss(name);
  if (!question) return;
  try {
    const channel = channels.get(name) ?? hire(name);
    channel.busy = true;
    channel.worker.postMessage({ module, question: question.slice() });
  } catch (error) {
    queueMicrotask(() => emit(name, `The checker could not start (${error}).`));
  }
}

/** @param {string} name */
function dismiss(name) {
  channels.get(name)?.worker.terminate();
  channels.delete(name);
}

/** @param {string} name */
function hire(name) {
  const channel = { worker: new Worker(asset("checker-worker.js"), { type: "module" }), busy: false };
  /** @param {string} why */
  const fail = (why) => {
    dismiss(name);
    emit(name, why);
  };
  const failToLoad = async () => {
    if (channels.get(name) !== channel) return;
    const why = await whyAssetFailed("checker-worker.js", "page.js", "host.js");
    if (channels.get(name) === channel) fail(`The checker could not be loaded: ${why}.`);
  };
  const loading = setTimeout(failToLoad, LOADING_MS);
  channel.worker.onerror = failToLoad;
  channel.worker.onmessage = ({ data }) => {
    if (channels.get(name) !== channel) return;
    if (data.loaded) clearTimeout(loading);
    else if (data.reply) emit(name, "", data.reply);
    else if (data.error) fail(`The checker stopped, perhaps for lack of memory (${data.error}). Try fewer processes.`);
    else if (data.bytes > KEPT_BYTES) dismiss(name);
    else channel.busy = false;
  };
  channels.set(name, channel);
  return channel;
}
