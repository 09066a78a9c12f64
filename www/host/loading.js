// The scripts that are fetched only when they are wanted. Each function here fails with a clause for the user.

import { asset, whyAssetFailed } from "./assets.js";

let failures = 0;

/** @type {Map<string, any>} */
const loaded = new Map();

/**
 * @param {string} name
 * @returns {Promise<any>}
 */
async function load(name) {
  // A browser remembers a failed import, so a retry needs another address.
  const address = asset(name) + (failures > 0 ? `?retry=${failures}` : "");
  const module = loaded.get(name) ?? (await import(address).catch(() => ({})));
  if (Object.keys(module).length === 0) {
    failures += 1;
    throw await whyAssetFailed(name);
  }
  loaded.set(name, module);
  return module;
}

/** @returns {Promise<typeof import("../editor.js")>} */
export function loadEditor() {
  return load("editor.js");
}

/** @returns {Promise<{ name: string, title: string, html: string }[]>} */
export async function loadHelp() {
  return (await load("help.js")).pages;
}

/** @returns {ReturnType<typeof import("../lessons.js").fetchLessons>} */
export async function loadLessons() {
  return (await load("lessons.js")).fetchLessons();
}

/**
 * @param {string} text
 * @param {string} lesson
 * @returns {string}
 */
export function renderMarkdown(text, lesson) {
  return loaded.get("lessons.js")?.render(text, lesson) ?? "";
}
