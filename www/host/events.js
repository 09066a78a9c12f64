// The one way into the Rust side.

import { whyNotLoaded } from "../diagnosis.js";

/** @typedef {(name: string, text: string, bytes: Uint8Array) => void} Listener */

/** @type {Listener} */
let listener = () => {};

/** @param {Listener} next */
export function setListener(next) {
  listener = next;
}

/**
 * @param {string} name
 * @param {string} [text]
 * @param {Uint8Array} [bytes]
 */
export function emit(name, text = "", bytes = new Uint8Array()) {
  listener(name, text, bytes);
}

/**
 * A file of this build.
 * @param {string} name
 * @returns {string}
 */
export function asset(name) {
  return new URL(name, import.meta.url).href;
}

/**
 * @param {string[]} names a script of this build that failed, and those that it imports
 * @returns {Promise<string>} a clause, for the user
 */
export function whyAssetFailed(...names) {
  return whyNotLoaded(names.map(asset));
}
