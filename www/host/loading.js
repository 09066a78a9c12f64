// What is fetched only when it is wanted: the editor and the lessons.

import { asset, emit } from "./events.js";

let attempts = 0;

/**
 * A browser remembers a failed import, so a retry needs another address.
 * @param {string} name
 */
function load(name) {
  return import(asset(name) + (attempts > 0 ? `?retry=${attempts}` : "")).catch((error) => {
    attempts += 1;
    throw error;
  });
}

/** @type {Promise<typeof import("../editor.js")> | null} */
let editor = null;
/** @type {typeof import("../editor.js") | null} */
let loadedEditor = null;
let failedAt = -Infinity;

/**
 * @param {string} text
 * @param {string} notation
 * @param {number} from
 * @param {number} to
 * @param {string} message
 * @param {string[]} fixes
 */
export function showEditor(text, notation, from, to, message, fixes) {
  /** @param {typeof import("../editor.js")} loaded */
  const show = (loaded) => {
    loadedEditor = loaded;
    const parent = document.getElementById("editor");
    if (parent) loaded.show(parent, text, notation, { from, to, message, fixes }, emit);
  };
  if (loadedEditor) return show(loadedEditor);
  if (performance.now() - failedAt < 1000) return;
  editor ??= load("editor.js");
  editor.then(show, () => {
    [editor, failedAt] = [null, performance.now()];
    emit("notice", "The editor could not be loaded. Check the connection, press Done, and try again.");
  });
}

/** @type {typeof import("../markdown.js") | null} */
let markdown = null;

/**
 * The text of a file in `lessons/`, however it was saved; empty if there is none.
 * @param {string} name
 * @returns {Promise<string>}
 */
async function lessonFile(name) {
  const response = await fetch(asset(`../lessons/${encodeURIComponent(name)}`), { cache: "no-cache" }).catch(() => null);
  // Some hosts answer every unknown address with the front page.
  if (!response?.ok || response.headers.get("Content-Type")?.startsWith("text/html")) return "";
  const bytes = new Uint8Array(await response.arrayBuffer());
  const encoding = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replaceAll("\0", "");
  } catch {
    return new TextDecoder("windows-1252").decode(bytes).replaceAll("\0", "");
  }
}

export async function loadLessons() {
  try {
    const [index, loaded] = await Promise.all([lessonFile("index.txt"), load("markdown.js")]);
    markdown = loaded;
    const names = index.split(/[\r\n]+/).map((line) => line.trim().replace(/\.md$/i, "")).filter((line) => /^[^#]/.test(line));
    if (names.length === 0) throw new Error("lessons/index.txt is missing or empty");
    const files = await Promise.all(names.map(async (name) => [name, await lessonFile(`${name}.md`)]));
    emit("lessons", files.flat().join("\0"));
  } catch (error) {
    emit("lessons-failed", `The lessons could not be loaded (${error}).`);
  }
}

/**
 * @param {string} text
 * @param {string} lesson
 * @returns {string}
 */
export function renderMarkdown(text, lesson) {
  return markdown?.render(text, lesson) ?? "";
}
