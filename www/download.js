// Fetches the wasm files that the workers need.

import { whyNotLoaded } from "./diagnosis.js";

/** Its message is for the user. */
export class NotLoaded extends Error {}

/**
 * Fetches a file of this build, and hands it to `use`. It goes as bytes, since some hosts do not know wasm's media
 * type. `use` may fail too, since some answer every unknown address with a page.
 * @template Loaded
 * @param {string} name
 * @param {string} what the file, in words
 * @param {(bytes: Uint8Array<ArrayBuffer>) => Promise<Loaded>} use
 * @returns {Promise<Loaded>}
 */
export async function download(name, what, use) {
  const url = new URL(name, import.meta.url).href;
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return await use(new Uint8Array(await response.arrayBuffer()));
  } catch (cause) {
    throw new NotLoaded(`${what} could not be loaded: ${await whyNotLoaded([url], cause)}`, { cause });
  }
}
