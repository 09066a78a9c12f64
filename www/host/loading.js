// What is fetched only when it is wanted: the editor and the lessons.

import { asset, emit, whyAssetFailed } from "./events.js";

let attempts = 0;

/**
 * A browser remembers a failed import, so a retry needs another address.
 * @param {string} name
 */
async function load(name) {
  try {
    const module = await import(asset(name) + (attempts > 0 ? `?retry=${attempts}` : ""));
    if (Object.keys(module).length === 0) throw new Error(`${name} is empty`);
    return module;
  } catch (error) {
    attempts += 1;
    throw error;
  }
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
  editor.then(show, async () => {
    const why = await whyAssetFailed("editor.js");
    editor = null;
    failedAt = performance.now();
    emit("notice", `The editor could not be loaded: ${why}. To load it again, press Done and then Edit.`);
  });
}

/** @type {typeof import("../lessons.js") | null} */
let course = null;

export async function loadLessons() {
  course ??= await load("lessons.js").catch(() => null);
  if (!course) return emit("lessons-failed", `The lessons could not be loaded: ${await whyAssetFailed("lessons.js")}.`);
  const { lessons, notice } = await course.fetchLessons();
  emit("lessons", lessons.flatMap(({ name, file, text, flaw }) => [name, file, text, flaw]).join("\0"));
  if (notice) emit("notice", notice);
}

/**
 * @param {string} text
 * @param {string} lesson
 * @returns {string}
 */
export function renderMarkdown(text, lesson) {
  return course?.render(text, lesson) ?? "";
}
