//! Everything that the page asks of the browser. `www/host.js` is the other side.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    /// `listener` gets each event's name, text and bytes.
    pub fn listen(listener: &Closure<dyn Fn(String, String, Vec<u8>)>);
    pub fn fragment() -> String;
    #[wasm_bindgen(js_name = setFragment)]
    pub fn set_fragment(fragment: &str, push: bool);
    /// The page's address without its fragment.
    pub fn address() -> String;
    pub fn width() -> u32;
    /// `None` where the browser does not tell the real number.
    pub fn cores() -> Option<usize>;
    /// Sends the event `tick` after this long; 0 cancels it.
    pub fn wake(millis: u32);
    /// Sends the event `refresh` shortly, and only once however often it is asked meanwhile.
    #[wasm_bindgen(js_name = refreshSoon)]
    pub fn refresh_soon();
    pub fn copy(text: &str);
    pub fn download(name: &str, text: &str);
    /// Scrolls the first match into view within its own panel.
    pub fn reveal(selector: &str);
    /// The attribute `data-<name>` of what an event hit.
    pub fn target(event: &web_sys::Event, name: &str) -> Option<String>;
    pub fn value(event: &web_sys::Event) -> String;

    /// The keys under `prefix`, in order and without it.
    #[wasm_bindgen(js_name = storedKeys)]
    pub fn stored_keys(prefix: &str) -> Vec<String>;
    pub fn stored(key: &str) -> Option<String>;
    /// `None` removes the key. Says whether it worked.
    pub fn store(key: &str, value: Option<&str>) -> bool;

    /// Replaces the channel's question; only replies to the newest come back, as the event named `channel`.
    pub fn ask(channel: &str, question: Option<&[u8]>);
    /// Puts a question to the channel's reader worker, with one of the files handed in. Only the answer to the newest
    /// comes back, as the event named `channel`. Its text says why if there is none: `late` after `patience_millis`.
    #[wasm_bindgen(js_name = askReader)]
    pub fn ask_reader(channel: &str, question: &[u8], file: Option<usize>, patience_millis: u32);
    #[wasm_bindgen(js_name = dismissReader)]
    pub fn dismiss_reader(channel: &str);
    /// Why there can be no threads here, or nothing.
    #[wasm_bindgen(js_name = threadsObstacle)]
    pub fn threads_obstacle() -> String;
    #[wasm_bindgen(js_name = startRun)]
    pub fn start_run(job: &[u8]);
    /// With `discard`, nothing more is heard of the run.
    #[wasm_bindgen(js_name = stopRun)]
    pub fn stop_run(discard: bool);

    /// Shows `text` in the element `#editor`, with an error from `from` to `to` in UTF-16 units if `message` has one.
    #[wasm_bindgen(js_name = showEditor)]
    pub fn show_editor(
        text: &str,
        notation: &str,
        from: usize,
        to: usize,
        message: &str,
        fixes: Vec<String>,
    );
    #[wasm_bindgen(js_name = chooseFile)]
    pub fn choose_file();
    /// Sends the event `class` with the paths of the files chosen.
    #[wasm_bindgen(js_name = chooseClass)]
    pub fn choose_class(is_folder: bool);
    /// Sends the event `lessons` with every lesson.
    #[wasm_bindgen(js_name = loadLessons)]
    pub fn load_lessons();
    /// Markdown as HTML, with any HTML in it escaped. Its links keep `lesson` open.
    #[wasm_bindgen(js_name = renderMarkdown)]
    pub fn render_markdown(markdown: &str, lesson: &str) -> String;
}
