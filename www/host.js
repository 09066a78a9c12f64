// What the Rust side leaves to JavaScript: workers, scripts that load late, and the service worker.
// src/ui/host/script.rs declares it. The checker worker loads this too, so nothing here may touch the document on loading.

export { CheckerWorker, useModule } from "./host/checker.js";
export { filesUnder, foldersDropped } from "./host/folders.js";
export { loadEditor, loadHelp, loadLessons, renderMarkdown } from "./host/loading.js";
export { keepOffline, wantThreads, watchThreads } from "./host/offline.js";
export { ReaderWorker } from "./host/reader.js";
export { ThreadPool } from "./host/threads.js";
