// Owns the thread pool, and runs one job at a time on it.

import { NotLoaded, download } from "./download.js";
import init, { initThreadPool, run, wantedAddress } from "./threads.js";

async function start() {
  const { memory } = await download("threads_bg.wasm", "the threads module", (bytes) => init({ module_or_path: bytes }));
  postMessage({ loaded: true });
  await initThreadPool(8);
  postMessage({ memory, address: wantedAddress() });
}

/** @param {unknown} error */
function report(error) {
  postMessage({ error: error instanceof NotLoaded ? error.message : `a worker thread stopped (${error}); try again` });
}

start().catch(report);

onmessage = ({ data: { id, job } }) => {
  try {
    run(id, job, (news) => postMessage({ id, news }));
    postMessage({ id, ended: true });
  } catch (error) {
    report(error);
  }
};
