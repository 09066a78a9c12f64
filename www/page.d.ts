// What wasm-bindgen makes of src/bin/page.rs.
export default function init(options: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
export function showPage(): void;
export function answer(question: Uint8Array, post: (reply: Uint8Array) => void): void;
