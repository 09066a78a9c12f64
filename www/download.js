// Fetches the wasm files that the reader worker needs.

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
  try {
    const response = await fetch(new URL(name, import.meta.url));
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return await use(new Uint8Array(await response.arrayBuffer()));
  } catch (cause) {
    throw new NotLoaded(`${what} could not be loaded; check the connection`, { cause });
  }
}
