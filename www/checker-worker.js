// Answers the page's questions, on the page's own wasm module.

import init, { answer } from "./page.js";

onmessage = async ({ data }) => {
  try {
    const { memory } = await init({ module_or_path: data.module });
    answer(data.question, (reply) => postMessage({ reply }));
    postMessage({ bytes: memory.buffer.byteLength });
  } catch (error) {
    postMessage({ error: String(error) });
  }
};

postMessage({ loaded: true });
