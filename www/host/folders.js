// Goes through dropped folders. The browser's interface for that is all callbacks.

/** @typedef {{ path: string, file: File | null }} Found A file that could not be opened is null. */

/**
 * The entries can be had only until the drop has been handled.
 * @param {DataTransfer} dropped
 * @returns {FileSystemEntry[] | undefined} all that was dropped, if any of it is a folder
 */
export function foldersDropped(dropped) {
  const entries = [...dropped.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.some((entry) => entry.isDirectory) ? entries : undefined;
}

/**
 * The files among these entries, and in their folders. Stops soon after `most`.
 * @param {FileSystemEntry[]} entries
 * @param {number} most
 * @returns {Promise<Found[]>}
 */
export async function filesUnder(entries, most) {
  /** @type {Found[]} */
  const files = [];
  const open = [...entries];
  for (let entry = open.pop(); entry && files.length <= most; entry = open.pop()) {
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
