// The thread pool, started on first use. A run goes on while its number is in the pool's `wanted` word, because a
// spinning worker takes no messages and `terminate()` does not stop it.

import { asset, emit, whyAssetFailed } from "./events.js";

const LOADING_MS = 120_000;
// The pool's start never ends if one of its workers fails to load.
const START_MS = 10_000;

/** @type {{ worker: Worker, wanted?: Int32Array, timer: number } | null} */
let pool = null;
let serial = 0;
/** @type {{ id: number, job: Uint8Array, stopped: boolean } | null} */
let current = null;

/** @param {Uint8Array} job */
export function startRun(job) {
  current = { id: ++serial, job: job.slice(), stopped: false };
  pool ??= startPool();
  dispatch();
}

/** @param {boolean} discard */
export function stopRun(discard) {
  if (pool?.wanted) Atomics.store(pool.wanted, 0, 0);
  if (discard) current = null;
  else if (current) current.stopped = true;
}

function dispatch() {
  if (!pool?.wanted || !current) return;
  Atomics.store(pool.wanted, 0, current.stopped ? 0 : current.id);
  pool.worker.postMessage({ id: current.id, job: current.job });
}

/** @param {string} why */
function fail(why) {
  const wasWanted = current !== null;
  stopRun(true);
  clearTimeout(pool?.timer);
  pool?.worker.terminate();
  pool = null;
  if (wasWanted) emit("threads", why);
}

function startPool() {
  const worker = new Worker(asset("threads-worker.js"), { type: "module" });
  const timer = window.setTimeout(fail, LOADING_MS, "the threads module could not be loaded; check the connection");
  worker.onerror = async (event) => {
    event.preventDefault();
    const why = await whyAssetFailed("threads-worker.js", "threads.js", "workerHelpers.js");
    if (pool?.worker === worker) fail(`a worker thread could not be loaded: ${why}`);
  };
  worker.onmessage = ({ data }) => {
    if (pool?.worker !== worker) return;
    if (data.error) {
      fail(data.error);
    } else if (data.loaded) {
      clearTimeout(pool.timer);
      pool.timer = window.setTimeout(fail, START_MS, "the worker threads did not start within 10 seconds; try again");
    } else if (data.memory) {
      clearTimeout(pool.timer);
      pool.wanted = new Int32Array(data.memory.buffer, data.address, 1);
      dispatch();
    } else if (data.id === current?.id) {
      if (data.ended) current = null;
      else emit("threads", "", data.news);
    }
  };
  return { worker, timer };
}
