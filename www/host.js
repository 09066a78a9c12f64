// What the Rust side asks of the browser; src/ui/browser.rs declares it. The checker worker loads this too, so
// nothing here may touch the document on loading.

export { address, fragment, setFragment } from "./host/address.js";
export { ask, useModule } from "./host/checker.js";
export { copy, cores, download, listen, refreshSoon, reveal, target, value, wake, width } from "./host/document.js";
export { chooseClass, chooseFile } from "./host/files.js";
export { loadLessons, renderMarkdown, showEditor } from "./host/loading.js";
export { keepOffline, threadsObstacle } from "./host/offline.js";
export { askReader, dismissReader } from "./host/reader.js";
export { store, stored, storedKeys } from "./host/storage.js";
export { startRun, stopRun } from "./host/threads.js";
