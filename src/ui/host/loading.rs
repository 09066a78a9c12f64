//! Brings the lessons and Help to the model.

use super::script::{self, FetchedLesson, FetchedLessons, RenderedDoc, when_settled};
use crate::course::LessonFile;
use crate::ui::model::{HelpPage, Studying};
use crate::ui::{Handle, Msg};
use js_sys::Array;
use wasm_bindgen::{JsCast, JsValue};
use yew::Callback;

pub fn lessons(send: Callback<Msg>) {
    let deliver = move |outcome: Result<JsValue, String>| match outcome {
        Ok(fetched) => {
            let fetched: FetchedLessons = fetched.unchecked_into();
            let files = fetched.lessons().iter().map(lesson_file).collect();
            send.emit(Msg::Studying(Studying::Loaded(Ok(files))));
            if let Some(notice) = fetched.notice() {
                send.emit(Msg::Notice(notice));
            }
        }
        Err(why) => {
            let failure = format!("The lessons could not be loaded: {why}.");
            send.emit(Msg::Studying(Studying::Loaded(Err(failure))));
        }
    };
    when_settled(script::load_lessons(), Box::new(deliver));
}

pub fn help(send: Callback<Msg>) {
    let deliver = move |outcome: Result<JsValue, String>| {
        let pages = match outcome {
            Ok(docs) => Ok(Handle::new(
                Array::from(&docs).iter().map(help_page).collect(),
            )),
            Err(why) => Err(format!("Help could not be loaded: {why}.")),
        };
        send.emit(Msg::HelpLoaded(pages));
    };
    when_settled(script::load_help(), Box::new(deliver));
}

fn lesson_file(fetched: &FetchedLesson) -> LessonFile {
    LessonFile {
        name: fetched.name(),
        file: fetched.file(),
        text: fetched.text(),
        flaw: Some(fetched.flaw()).filter(|flaw| !flaw.is_empty()),
    }
}

fn help_page(doc: JsValue) -> HelpPage {
    let doc: RenderedDoc = doc.unchecked_into();
    HelpPage {
        name: doc.name(),
        title: doc.title(),
        html: doc.html(),
    }
}
