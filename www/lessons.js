// Fetches the lessons. This script holds a copy of the built-in ones, for hosts that do not serve their files.

import { flawIn } from "./diagnosis.js";
import { INDEX, entriesOf, textOf } from "./lesson-files.js";

export { render } from "./markdown.js";

const PATIENCE_MS = 30_000;
const builtIn = new Map(Object.entries(BUILT_IN_LESSONS));

/** @typedef {{ name: string, file: string, text: string }} Lesson its text is empty if no file was found */
/** @typedef {{ text: string, flaw: string | null }} Fetched */

/** @returns {Promise<{ lessons: Lesson[], notice: string | null }>} */
export async function fetchLessons() {
  const index = await fetchFile(INDEX);
  const entries = entriesOf(index.text);
  if (entries.length > 0) return { lessons: await Promise.all(entries.map(findLesson)), notice: null };

  const why = index.flaw ?? `${INDEX} names none`;
  const lessons = entriesOf(builtIn.get(INDEX) ?? "").map(builtInLesson);
  return { lessons, notice: `The site's own list of lessons could not be read: ${why}. These are the built-in lessons.` };
}

/**
 * @param {import("./lesson-files.js").Entry} entry
 * @returns {Promise<Lesson>}
 */
async function findLesson(entry) {
  for (const file of entry.files) {
    const { text, flaw } = await fetchFile(file);
    if (!flaw) return { name: entry.name, file, text };
  }
  return builtInLesson(entry);
}

/**
 * @param {import("./lesson-files.js").Entry} entry
 * @returns {Lesson}
 */
function builtInLesson({ name, files }) {
  return { name, file: files[0], text: builtIn.get(`${name}.md`) ?? "" };
}

/**
 * @param {string} file
 * @returns {Promise<Fetched>}
 */
async function fetchFile(file) {
  const url = new URL(`../lessons/${encodeURIComponent(file)}`, import.meta.url).href;
  try {
    const response = await fetch(url, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) });
    const flaw = flawIn(response, url);
    return { text: flaw ? "" : await textOf(response), flaw };
  } catch {
    return { text: "", flaw: `${file} could not be fetched` };
  }
}
