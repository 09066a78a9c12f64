// What wasm-bindgen makes of src/bin/reader.rs.
import type { Grammars } from "./grammars.js";
export default function init(options: { module_or_path: BufferSource }): Promise<{ memory: WebAssembly.Memory }>;
export function answer(question: Uint8Array, file: Uint8Array, grammars: Grammars): Uint8Array | undefined;
export function advise(question: Uint8Array, grammars: Grammars, port: { post(reply: Uint8Array): void }): void;
