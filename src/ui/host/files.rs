//! The user's files, chosen or dropped: one to open, or a class's to mark. And files to save.

use super::script::{self, Found, when_settled};
use crate::limits;
use crate::ui::model::{Editing, Marking};
use crate::ui::{Msg, Picker};
use gloo::events::EventListener;
use gloo::file::ObjectUrl;
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use js_sys::{Array, Reflect, Uint8Array};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, DataTransfer, File, FileList, HtmlElement, HtmlInputElement};
use yew::Callback;

/// One byte more than any file that decodes to a source within the limit.
const FILE_BYTES: usize = 4 * limits::SOURCE_BYTES + 3;
/// A folder that holds more was surely dropped by mistake.
const MOST_FILES: usize = 20_000;
/// How long a download may take to begin.
const DOWNLOAD_MILLIS: u32 = 10_000;

pub struct Files {
    send: Callback<Msg>,
    /// The class that was last handed in. A file that could not be opened is `None`.
    handed_in: RefCell<Vec<Option<File>>>,
    chooser: Cell<Option<EventListener>>,
}

struct HandedIn {
    path: String,
    file: Option<File>,
}

impl Files {
    pub fn new(send: Callback<Msg>) -> Files {
        Files {
            send,
            handed_in: RefCell::default(),
            chooser: Cell::default(),
        }
    }

    /// What goes to a reader worker with a question about this file, or about none.
    pub fn contents(&self, place: Option<usize>) -> Option<Blob> {
        match place {
            Some(place) => start_of(self.handed_in.borrow().get(place)?.as_ref()?),
            None => Blob::new().ok(),
        }
    }

    pub fn choose(self: &Rc<Self>, picker: Picker) {
        let Ok(input) = document().create_element("input") else {
            return;
        };
        let input: HtmlInputElement = input.unchecked_into();
        input.set_type("file");
        input.set_multiple(true);
        input.set_webkitdirectory(picker == Picker::ClassFolder);
        let files = self.clone();
        let chosen = input.clone();
        let receive = move |_: &_| files.receive(chosen.files(), picker != Picker::Program);
        self.chooser
            .set(Some(EventListener::new(&input, "change", receive)));
        input.click();
    }

    pub fn receive_drop(self: &Rc<Self>, dropped: &DataTransfer, is_marking: bool) {
        let Some(entries) = script::folders_dropped(dropped) else {
            return self.receive(dropped.files(), is_marking);
        };
        let files = self.clone();
        let hand_in = move |outcome: Result<JsValue, String>| match outcome {
            Ok(found) => files.hand_in(Array::from(&found).iter().map(HandedIn::found).collect()),
            Err(why) => files.tell(format!("The folder could not be read: {why}.")),
        };
        when_settled(script::files_under(&entries, MOST_FILES), Box::new(hand_in));
    }

    fn receive(self: &Rc<Self>, list: Option<FileList>, is_marking: bool) {
        let Some(list) = list else { return };
        let files: Vec<File> = (0..list.length()).filter_map(|at| list.get(at)).collect();
        match &files[..] {
            [] => {}
            [only] if !is_marking => self.open(only),
            _ => self.hand_in(files.into_iter().map(HandedIn::chosen).collect()),
        }
    }

    fn open(self: &Rc<Self>, file: &File) {
        let Some(start) = start_of(file) else { return };
        let name = file.name();
        let files = self.clone();
        let open = move |outcome: Result<JsValue, String>| match outcome {
            Ok(buffer) => {
                let bytes = Uint8Array::new(&buffer).to_vec();
                files.send.emit(Msg::Editing(Editing::File { name, bytes }));
            }
            Err(_) => files.tell(format!("{name} could not be read.")),
        };
        when_settled(start.array_buffer(), Box::new(open));
    }

    fn hand_in(&self, class: Vec<HandedIn>) {
        if class.len() > MOST_FILES {
            return self.tell(
                "That is more than the limit of 20,000 files. Choose a smaller folder.".into(),
            );
        }
        let (paths, files) = class.into_iter().map(|each| (each.path, each.file)).unzip();
        self.handed_in.replace(files);
        self.send.emit(Msg::Marking(Marking::HandIn(paths)));
    }

    fn tell(&self, notice: String) {
        self.send.emit(Msg::Notice(notice));
    }
}

impl HandedIn {
    fn found(found: JsValue) -> HandedIn {
        let found: Found = found.unchecked_into();
        HandedIn {
            path: found.path(),
            file: found.file(),
        }
    }

    fn chosen(file: File) -> HandedIn {
        let in_folder = Reflect::get(&file, &"webkitRelativePath".into()).ok();
        let path = in_folder.and_then(|path| path.as_string());
        HandedIn {
            path: path.filter(|path| !path.is_empty()).unwrap_or(file.name()),
            file: Some(file),
        }
    }
}

fn start_of(file: &File) -> Option<Blob> {
    file.slice_with_i32_and_i32(0, FILE_BYTES as i32).ok()
}

pub fn download(name: &str, text: &str) {
    let blob = gloo::file::Blob::new_with_options(text, Some("application/octet-stream"));
    let url = ObjectUrl::from(blob);
    if let Ok(link) = document().create_element("a")
        && link.set_attribute("href", &url).is_ok()
        && link.set_attribute("download", name).is_ok()
    {
        link.unchecked_into::<HtmlElement>().click();
    }
    Timeout::new(DOWNLOAD_MILLIS, move || drop(url)).forget();
}
