// Answers the page's questions about source files, one at a time, on the reader module.

import { NotLoaded, download } from "./download.js";
import { Grammars } from "./grammars.js";
import init, { answer } from "./reader.js";

const grammars = new Grammars();
/** @type {WebAssembly.Memory | undefined} */
let memory;

/** @param {MessageEvent<{ question: Uint8Array, file: Blob | null }>} event */
onmessage = async ({ data }) => {
  try {
    memory ??= (await download("reader_bg.wasm", "the reader", (bytes) => init({ module_or_path: bytes }))).memory;
    const reply = await respond(data.question, await contents(data.file));
    postMessage({ reply, held: memory.buffer.byteLength });
  } catch (error) {
    postMessage({ error: error instanceof NotLoaded ? error.message : `Lockstep failed on it (${error})` });
  }
};

/**
 * @param {Blob | null} file null if the page could not open it
 * @returns {Promise<Uint8Array>}
 */
async function contents(file) {
  const bytes = await file?.arrayBuffer().catch(() => null);
  if (!bytes) throw new NotLoaded("the file has moved or changed, or may not be read; drop it again");
  return new Uint8Array(bytes);
}

/**
 * Tells the page when it works and when it loads, since only work counts against its patience.
 * @param {Uint8Array} question
 * @param {Uint8Array} file
 * @returns {Promise<Uint8Array>}
 */
async function respond(question, file) {
  for (;;) {
    postMessage({ stage: "working" });
    const reply = answer(question, file, grammars);
    if (!reply) throw new Error("the question was not understood");
    if (grammars.missing === null) return reply;
    postMessage({ stage: "loading" });
    await grammars.load(grammars.missing);
  }
}
