//! The JavaScript that the page calls. `www/host.js` is the other side, and describes each part.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DataTransfer, Element, File};

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    pub type CheckerWorker;
    #[wasm_bindgen(constructor)]
    pub fn new(kind: &str, on_reply: JsValue, on_failure: JsValue) -> CheckerWorker;
    #[wasm_bindgen(method)]
    pub fn ask(this: &CheckerWorker, question: &[u8]);
    #[wasm_bindgen(method)]
    pub fn cancel(this: &CheckerWorker);

    pub type ReaderWorker;
    #[wasm_bindgen(constructor)]
    pub fn new(on_answer: JsValue, on_failure: JsValue) -> ReaderWorker;
    #[wasm_bindgen(method)]
    pub fn ask(this: &ReaderWorker, question: &[u8], file: Option<Blob>, patience_millis: u32);
    #[wasm_bindgen(method)]
    pub fn dismiss(this: &ReaderWorker);

    pub type ThreadPool;
    #[wasm_bindgen(constructor)]
    pub fn new(on_news: JsValue, on_failure: JsValue) -> ThreadPool;
    #[wasm_bindgen(method)]
    pub fn start(this: &ThreadPool, job: &[u8]);
    #[wasm_bindgen(method)]
    pub fn stop(this: &ThreadPool);
    #[wasm_bindgen(method)]
    pub fn discard(this: &ThreadPool);

    #[wasm_bindgen(js_name = watchThreads)]
    pub fn watch_threads(on_obstacle: JsValue, on_reload: JsValue);
    #[wasm_bindgen(js_name = wantThreads)]
    pub fn want_threads(is_wanted: bool);

    #[wasm_bindgen(js_name = foldersDropped)]
    pub fn folders_dropped(dropped: &DataTransfer) -> Option<Array>;
    /// Gives an array of [`Found`].
    #[wasm_bindgen(js_name = filesUnder)]
    pub fn files_under(entries: &Array, most: usize) -> Promise;

    /// Gives [`FetchedLessons`].
    #[wasm_bindgen(js_name = loadLessons)]
    pub fn load_lessons() -> Promise;
    /// Markdown as HTML, with any HTML in it escaped. Its links keep `lesson` open.
    #[wasm_bindgen(js_name = renderMarkdown)]
    pub fn render_markdown(markdown: &str, lesson: &str) -> String;
    /// Gives an array of [`RenderedDoc`].
    #[wasm_bindgen(js_name = loadHelp)]
    pub fn load_help() -> Promise;
    /// Gives [`CodeMirror`].
    #[wasm_bindgen(js_name = loadEditor)]
    pub fn load_editor() -> Promise;
}

#[wasm_bindgen]
extern "C" {
    pub type Found;
    #[wasm_bindgen(method, getter)]
    pub fn path(this: &Found) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn file(this: &Found) -> Option<File>;

    pub type FetchedLessons;
    #[wasm_bindgen(method, getter)]
    pub fn lessons(this: &FetchedLessons) -> Vec<FetchedLesson>;
    #[wasm_bindgen(method, getter)]
    pub fn notice(this: &FetchedLessons) -> Option<String>;

    pub type FetchedLesson;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &FetchedLesson) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn file(this: &FetchedLesson) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn text(this: &FetchedLesson) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn flaw(this: &FetchedLesson) -> String;

    pub type RenderedDoc;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &RenderedDoc) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn title(this: &RenderedDoc) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn html(this: &RenderedDoc) -> String;

    /// The module `www/editor.js`.
    #[derive(Clone, PartialEq)]
    pub type CodeMirror;
    #[wasm_bindgen(method)]
    pub fn attach(this: &CodeMirror, parent: &Element, on_typed: &JsValue, on_fix: &JsValue);
    #[wasm_bindgen(method)]
    pub fn focus(this: &CodeMirror);
    #[wasm_bindgen(method)]
    pub fn show(this: &CodeMirror, text: &str, notation: &str);
    #[wasm_bindgen(method)]
    pub fn underline(
        this: &CodeMirror,
        from: usize,
        to: usize,
        message: Option<String>,
        fixes: Vec<String>,
    );
}

/// Calls `then` with what the promise gives, or with the clause that it fails with.
pub fn when_settled(promise: Promise, then: Box<dyn FnOnce(Result<JsValue, String>)>) {
    wasm_bindgen_futures::spawn_local(async move {
        let outcome = wasm_bindgen_futures::JsFuture::from(promise).await;
        let unexplained = || "an unexpected error occurred".to_string();
        then(outcome.map_err(|error| error.as_string().unwrap_or_else(unexplained)));
    });
}
