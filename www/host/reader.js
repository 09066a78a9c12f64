// A reader worker for each channel. It is costly to start, so a new question waits for the one in hand, whose answer
// is then dropped.

import { asset, emit, whyAssetFailed } from "./events.js";
import { handedIn } from "./files.js";

// A worker that has grown past this is let go, since wasm memory never shrinks.
const KEPT_BYTES = 128 << 20;
const LOADING_MS = 120_000;
const NOT_LOADED = "the reader could not be loaded; check the connection";

/** @typedef {{ question: Uint8Array, file: Blob | null, patience: number }} Job */
/** @typedef {{ worker: Worker, current: Job | null, next: Job | null, timer: number }} Channel */

/** @type {Map<string, Channel>} */
const channels = new Map();

/**
 * @param {string} name
 * @param {Uint8Array} question
 * @param {number | undefined} file
 * @param {number} patience in milliseconds
 */
export function askReader(name, question, file, patience) {
  submit(name, { question: question.slice(), file: file === undefined ? new Blob() : handedIn(file), patience });
}

/** @param {string} name */
export function dismissReader(name) {
  const channel = channels.get(name);
  clearTimeout(channel?.timer);
  channel?.worker.terminate();
  channels.delete(name);
}

/**
 * @param {string} name
 * @param {Job} job
 */
function submit(name, job) {
  try {
    const channel = channels.get(name) ?? hire(name);
    if (channel.current) {
      channel.next = job;
      return;
    }
    channel.current = job;
    channel.worker.postMessage({ question: job.question, file: job.file });
    allow(name, channel, LOADING_MS, NOT_LOADED);
  } catch (error) {
    queueMicrotask(() => emit(name, `the reader could not start (${error})`));
  }
}

/**
 * @param {string} name
 * @returns {Channel}
 */
function hire(name) {
  /** @type {Channel} */
  const channel = { worker: new Worker(asset("reader-worker.js"), { type: "module" }), current: null, next: null, timer: 0 };
  channel.worker.onerror = async (event) => {
    event.preventDefault();
    const why = await whyAssetFailed("reader-worker.js", "reader.js");
    if (channels.get(name) === channel) fail(name, channel, `the reader could not be loaded: ${why}`);
  };
  channel.worker.onmessage = ({ data }) => {
    if (channels.get(name) !== channel || !channel.current) return;
    if (data.stage === "working") allow(name, channel, channel.current.patience, "late");
    else if (data.stage === "loading") allow(name, channel, LOADING_MS, NOT_LOADED);
    else if (data.error) fail(name, channel, data.error);
    else {
      if (data.held > KEPT_BYTES) dismissReader(name);
      finish(name, channel, "", data.reply);
    }
  };
  channels.set(name, channel);
  return channel;
}

/**
 * Fails unless the worker is heard from in time.
 * @param {string} name
 * @param {Channel} channel
 * @param {number} millis
 * @param {string} why
 */
function allow(name, channel, millis, why) {
  clearTimeout(channel.timer);
  channel.timer = window.setTimeout(() => fail(name, channel, why), millis);
}

/**
 * A module that has trapped cannot be trusted, so the next question gets a new worker.
 * @param {string} name
 * @param {Channel} channel
 * @param {string} why
 */
function fail(name, channel, why) {
  dismissReader(name);
  finish(name, channel, why);
}

/**
 * @param {string} name
 * @param {Channel} channel
 * @param {string} why
 * @param {Uint8Array} [reply]
 */
function finish(name, channel, why, reply) {
  const { next } = channel;
  clearTimeout(channel.timer);
  channel.current = null;
  channel.next = null;
  if (next) submit(name, next);
  else emit(name, why, reply);
}
