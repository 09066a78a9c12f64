// The user's files, chosen or dropped: one to open, or a class's to mark.

import { emit } from "./events.js";

// One byte more than any file that decodes to a source within the limit.
const FILE_BYTES = 4 * 64 * 1024 + 3;
// A folder that holds more was surely dropped by mistake.
const MOST_FILES = 20_000;

/** @typedef {{ path: string, file: File | null }} Found A file that could not be opened is null. */

/** @type {Found[]} */
let submissions = [];

/**
 * @param {number} place among the paths of the last event `class`
 * @returns {Blob | null}
 */
export function handedIn(place) {
  return submissions[place].file?.slice(0, FILE_BYTES) ?? null;
}

export function chooseFile() {
  choose(false, (files) => (files.length === 1 ? openFile(files[0]) : handIn(files.map(found))));
}

/** @param {boolean} isFolder */
export function chooseClass(isFolder) {
  choose(isFolder, (files) => handIn(files.map(found)));
}

/** @param {DragEvent} event */
export async function onDrop(event) {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (!event.dataTransfer || files.length === 0) return;
  event.preventDefault();
  event.stopPropagation();
  // The entries can be had only until the event has been handled.
  const entries = [...event.dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.some((entry) => entry.isDirectory)) handIn(await walk(entries));
  else if (files.length > 1 || document.querySelector(".marking")) handIn(files.map(found));
  else openFile(files[0]);
}

/**
 * @param {boolean} isFolder
 * @param {(files: File[]) => void} use
 */
function choose(isFolder, use) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, webkitdirectory: isFolder });
  input.onchange = () => input.files?.length && use([...input.files]);
  input.click();
}

/** @param {File} file */
function openFile(file) {
  file.slice(0, FILE_BYTES).arrayBuffer().then(
    (bytes) => emit("file", file.name, new Uint8Array(bytes)),
    () => emit("notice", `${file.name} could not be read.`),
  );
}

/**
 * @param {File} file
 * @returns {Found}
 */
function found(file) {
  return { path: file.webkitRelativePath || file.name, file };
}

/** @param {Found[]} files */
function handIn(files) {
  if (files.length > MOST_FILES) return emit("notice", "That is more than the limit of 20,000 files. Choose a smaller folder.");
  submissions = files;
  emit("class", files.map(({ path }) => `${path}\0`).join(""));
}

/**
 * The files among these entries, and in their folders. Stops soon after the limit.
 * @param {FileSystemEntry[]} entries
 * @returns {Promise<Found[]>}
 */
async function walk(entries) {
  /** @type {Found[]} */
  const files = [];
  const open = [...entries];
  for (let entry = open.pop(); entry && files.length <= MOST_FILES; entry = open.pop()) {
    const path = entry.fullPath.replace(/^\//, "");
    try {
      if (entry.isDirectory) for await (const child of list(/** @type {FileSystemDirectoryEntry} */ (entry))) open.push(child);
      else files.push({ path, file: await new Promise(/** @type {FileSystemFileEntry} */ (entry).file.bind(entry)) });
    } catch {
      // It still gets a row, so that no student is missing from the table.
      files.push({ path, file: null });
    }
  }
  return files;
}

/**
 * A browser lists a folder a batch at a time.
 * @param {FileSystemDirectoryEntry} folder
 * @returns {AsyncGenerator<FileSystemEntry>}
 */
async function* list(folder) {
  const reader = folder.createReader();
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    yield* batch;
  }
}
