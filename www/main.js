// Starts the page.

import { keepOffline, useModule } from "./host.js";
import init, { showPage } from "./page.js";

/** @returns {Promise<WebAssembly.Module>} */
async function compile() {
  const response = await fetch(new URL("page_bg.wasm", import.meta.url));
  if (!response.ok) throw new Error(`page_bg.wasm: the server answered ${response.status}`);
  // Some hosts do not know wasm's media type, which streaming insists on.
  const streams = response.headers.get("Content-Type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

try {
  const module = await compile();
  await init({ module_or_path: module });
  useModule(module);
  showPage();
  keepOffline();
} catch (error) {
  document.getElementById("loading")?.replaceChildren(`Lockstep could not start (${error}). Reload to try again.`);
}
