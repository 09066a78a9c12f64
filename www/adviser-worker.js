// Searches for proofs and repairs, on the reader module. It speaks as the checker worker does.

import { NotLoaded, download } from "./download.js";
import { Grammars } from "./grammars.js";
import init, { advise } from "./reader.js";

const grammars = new Grammars();
/** @type {WebAssembly.Memory | undefined} */
let memory;

/** @param {MessageEvent<{ question: Uint8Array }>} event */
onmessage = async ({ data }) => {
  try {
    memory ??= (await download("reader_bg.wasm", "the search", (bytes) => init({ module_or_path: bytes }))).memory;
    await respond(data.question);
    postMessage({ bytes: memory.buffer.byteLength });
  } catch (error) {
    postMessage(error instanceof NotLoaded ? { notLoaded: error.message } : { error: String(error) });
  }
};

/** @param {Uint8Array} question */
async function respond(question) {
  /** @param {Uint8Array} reply */
  const post = (reply) => {
    // Without its grammar a text is only refused, so it is asked about again.
    if (grammars.missing === null) postMessage({ reply });
  };
  advise(question, grammars, { post });
  while (grammars.missing !== null) {
    await grammars.load(grammars.missing);
    advise(question, grammars, { post });
  }
}

postMessage({ loaded: true });
