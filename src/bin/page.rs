//! The page and its checker worker. They are one wasm module, so the language and the machine download once.

use lockstep::ui::worker;
use wasm_bindgen::prelude::*;

fn main() {}

#[wasm_bindgen(js_name = showPage)]
pub fn show_page() {
    lockstep::ui::show();
}

#[wasm_bindgen]
pub fn answer(question: &[u8], post: &js_sys::Function) {
    let Ok(question) = postcard::from_bytes(question) else {
        return;
    };
    worker::answer(&question, &mut |reply| {
        let bytes = postcard::to_allocvec(&reply).unwrap_or_default();
        _ = post.call1(&JsValue::NULL, &js_sys::Uint8Array::from(&bytes[..]));
    });
}

/// For the benchmark, which times the reader alone.
#[wasm_bindgen]
pub fn compiles(source: &str) -> bool {
    lockstep::machine::compile_text(source, &Default::default()).is_ok()
}
