// The files of this build.

import { whyNotLoaded } from "../diagnosis.js";

/**
 * @param {string} name
 * @returns {string} its address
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
