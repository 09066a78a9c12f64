// Fetches the lessons. This script holds a copy of the built-in ones, for hosts that do not serve their files.

import { flawIn } from "./diagnosis.js";
import { INDEX, addressOf, entriesOf, textOf } from "./lesson-files.js";

export { render } from "./markdown.js";

const PATIENCE_MS = 30_000;
const builtIn = new Map(Object.entries(BUILT_IN_LESSONS));

/** What a host answers for a file that it lacks, or for a kind of file that it does not serve. */
const NOT_SERVED = [403, 404, 406, 410, 415];

/**
 * @typedef {object} Found
 * @property {string} file
 * @property {string} text empty if there is a flaw
 * @property {string} flaw why it did not load, as a clause; empty if it did
 * @property {boolean} isAbsent whether the flaw is that the host does not serve such a file
 */
/** @typedef {Found & { name: string }} Lesson */

/** @returns {Promise<{ lessons: Lesson[], notice: string | null }>} */
export async function fetchLessons() {
  const index = await fetchFirst([INDEX]);
  const entries = entriesOf(index.text);
  if (entries.length === 0) return builtInCourse(index.flaw || `${INDEX} names none`);

  const found = await Promise.all(entries.map(async ({ name, files }) => ({ name, ...(await fetchFirst(files)) })));
  // The lecturer may have changed this one, so the student must hear that it is not theirs.
  const replaced = found.find((lesson) => lesson.flaw && !lesson.isAbsent && builtIn.has(`${lesson.name}.md`));
  const notice = replaced ? `Not every lesson could be loaded: ${replaced.flaw}. Built-in copies stand in where there are any.` : null;
  return { lessons: found.map(orBuiltIn), notice };
}

/**
 * @param {string} why the site's own index cannot be used
 * @returns {{ lessons: Lesson[], notice: string }}
 */
function builtInCourse(why) {
  const entries = entriesOf(builtIn.get(INDEX) ?? "");
  const lessons = entries.map(({ name, files }) => orBuiltIn({ name, file: files[0], text: "", flaw: why, isAbsent: true }));
  return { lessons, notice: `The site's own list of lessons could not be read: ${why}. These are the built-in lessons.` };
}

/**
 * @param {Lesson} lesson
 * @returns {Lesson}
 */
function orBuiltIn(lesson) {
  if (!lesson.flaw) return lesson;
  const text = builtIn.get(`${lesson.name}.md`);
  if (text) return { ...lesson, text, flaw: "" };
  const mayBeRefused = lesson.isAbsent && /\.md$/i.test(lesson.file);
  return mayBeRefused ? { ...lesson, flaw: `${lesson.flaw}. Check the name and its capitals. If the server refuses all .md files, rename this one to end in .txt` } : lesson;
}

/**
 * @param {string[]} files
 * @returns {Promise<Found>} the first that loads, or else the most telling failure
 */
async function fetchFirst(files) {
  const deadline = AbortSignal.timeout(PATIENCE_MS);
  const failures = [];
  for (const file of files) {
    const found = await fetchFile(file, deadline);
    if (!found.flaw) return found;
    failures.push(found);
  }
  return failures.find((failure) => !failure.isAbsent) ?? failures[0];
}

/**
 * @param {string} file
 * @param {AbortSignal} signal
 * @returns {Promise<Found>}
 */
async function fetchFile(file, signal) {
  const url = addressOf(file, new URL("..", import.meta.url));
  try {
    const response = await fetch(url, { cache: "no-cache", signal });
    const flaw = flawIn(response, url);
    if (!flaw) return { file, text: await textOf(response), flaw: "", isAbsent: false };
    // Some hosts answer with their front page, and call that success.
    const isAbsent = response.ok ? !response.redirected : NOT_SERVED.includes(response.status);
    return { file, text: "", flaw, isAbsent };
  } catch {
    return { file, text: "", flaw: `${file} could not be fetched`, isAbsent: false };
  }
}
