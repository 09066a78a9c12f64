// What wasm-bindgen makes of src/bin/threads.rs.
export default function init(options: { module_or_path: BufferSource }): Promise<{ memory: WebAssembly.Memory }>;
export function initThreadPool(threads: number): Promise<void>;
export function wantedAddress(): number;
export function run(id: number, job: Uint8Array, post: (news: Uint8Array) => void): void;
export function rate(ring: boolean, interpreted: boolean, threads: number, millis: number): number;
