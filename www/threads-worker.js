// Owns the thread pool, and runs one job at a time on it.

import init, { initThreadPool, run, wantedAddress } from "./threads.js";

const started = (async () => {
  const { memory } = await init();
  await initThreadPool(8);
  postMessage({ memory, address: wantedAddress() });
})();
started.catch((error) => postMessage({ error: String(error) }));

onmessage = ({ data: { id, job } }) => {
  try {
    run(id, job, (news) => postMessage({ id, news }));
    postMessage({ id, ended: true });
  } catch (error) {
    postMessage({ error: String(error) });
  }
};
