// How the files in `lessons/` are listed and encoded. The page reads them, and the service worker keeps them.

export const INDEX = "index.txt";

/** @typedef {{ name: string, files: string[] }} Entry a lesson, and the files that may hold it, in order of trial */

/**
 * Some hosts, such as IIS, serve no `.md` file. So a lesson may also end in `.txt`, whichever the index says.
 * @param {string} index
 * @returns {Entry[]}
 */
export function entriesOf(index) {
  const lines = index.split(/[\r\n]+/).map((line) => line.trim());
  return lines.filter((line) => line !== "" && !line.startsWith("#")).map(entryFor);
}

/**
 * @param {string} line
 * @returns {Entry}
 */
function entryFor(line) {
  const name = line.replace(/\.(md|txt)$/i, "");
  const asWritten = name === line ? [] : [line];
  return { name, files: [...new Set([...asWritten, `${name}.md`, `${name}.txt`])] };
}

/**
 * @param {string} file a path in `lessons/`
 * @param {string | URL} site the address of the folder that holds `lessons/`
 * @returns {string}
 */
export function addressOf(file, site) {
  return new URL(`lessons/${file.split("/").map(encodeURIComponent).join("/")}`, site).href;
}

/**
 * The text of a file, however it was saved.
 * @param {Response} response
 * @returns {Promise<string>}
 */
export async function textOf(response) {
  const bytes = new Uint8Array(await response.arrayBuffer());
  try {
    return new TextDecoder(unicodeEncoding(bytes), { fatal: true }).decode(bytes).replaceAll("\0", "");
  } catch {
    return new TextDecoder("windows-1252").decode(bytes).replaceAll("\0", "");
  }
}

/**
 * UTF-16 starts with a byte order mark, or with a zero byte beside an ASCII one.
 * @param {Uint8Array} bytes
 * @returns {string}
 */
function unicodeEncoding(bytes) {
  if (bytes[0] === 0xff || bytes[1] === 0) return "utf-16le";
  if (bytes[0] === 0xfe || bytes[0] === 0) return "utf-16be";
  return "utf-8";
}
