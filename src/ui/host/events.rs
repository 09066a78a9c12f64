//! The events that belong to the whole page, and to no component.

use super::{Host, storage};
use crate::machine::Choice;
use crate::ui::Msg;
use crate::ui::model::Move;
use gloo::events::{EventListener, EventListenerOptions, EventListenerPhase};
use gloo::utils::{body, document, window};
use std::rc::Rc;
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, Element, Event, EventTarget, KeyboardEvent, MediaQueryList};

/// `www/style.css` has the same.
const NARROW: &str = "(max-width: 700px)";

type Handler = fn(&Host, &Event);

pub fn listen(host: &Rc<Host>) {
    let on = |target: &EventTarget, name: &'static str, phase, handle: Handler| {
        let host = host.clone();
        let passive = false;
        let options = EventListenerOptions { phase, passive };
        let listener = move |event: &Event| handle(&host, event);
        EventListener::new_with_options(target, name, options, listener).forget();
    };
    let on_window = |name, handle| on(&window(), name, EventListenerPhase::Bubble, handle);
    on_window("popstate", |host, _| {
        host.update(Msg::Navigated(host.address.fragment()))
    });
    on_window("storage", read_storage);
    // A page that comes back from the browser's cache has missed the other tabs' changes.
    on_window("pageshow", read_storage);
    on_window("beforeunload", |host, _| host.address.keep());
    on_window("pagehide", |host, _| host.address.keep());
    // The user may be on the way to copy the address.
    on_window("blur", |host, _| host.address.flush());
    on_window("click", flush_before_link);
    on_window("keydown", press_key);
    on_window("dragover", allow_drop);
    on(
        &document(),
        "visibilitychange",
        EventListenerPhase::Bubble,
        |host, _| {
            if document().hidden() {
                host.update(Msg::TabHidden);
            }
        },
    );
    // Before the editor, which would paste the file's text.
    on(&window(), "drop", EventListenerPhase::Capture, drop_files);
    if let Some(query) = narrow_screen() {
        on(&query, "change", EventListenerPhase::Bubble, |host, _| {
            host.update(Msg::Narrow(is_narrow()));
        });
    }
}

pub fn is_narrow() -> bool {
    narrow_screen().is_some_and(|query| query.matches())
}

fn narrow_screen() -> Option<MediaQueryList> {
    window().match_media(NARROW).ok()?
}

fn read_storage(host: &Host, _: &Event) {
    host.update(Msg::Stored(storage::read()));
}

fn flush_before_link(host: &Host, event: &Event) {
    if is_within(event, "a") {
        host.address.flush();
    }
}

fn press_key(host: &Host, event: &Event) {
    let Some(event) = event.dyn_ref::<KeyboardEvent>() else {
        return;
    };
    let has_modifier = event.ctrl_key() || event.meta_key() || event.alt_key();
    let is_typing = is_within(event, ".editor, input:not([type=range])");
    if has_modifier || is_typing || event.default_prevented() || !host.model().is_stepping() {
        return;
    }
    let takes_arrows = is_within(event, "input, select, .scroll");
    let has_no_focus = target(event) == *body();
    let action = match event.key().as_bytes() {
        b"ArrowLeft" if !takes_arrows => Move::Back,
        b"ArrowRight" if !takes_arrows => Move::Forward,
        b" " if has_no_focus => Move::PlayOrPause,
        [digit @ b'0'..=b'7'] => Move::Choose(Choice::Step(digit - b'0')),
        _ => return,
    };
    event.prevent_default();
    host.update(Msg::Move(action));
}

fn allow_drop(_: &Host, event: &Event) {
    let dragged = event.unchecked_ref::<DragEvent>().data_transfer();
    if dragged.is_some_and(|dragged| dragged.types().includes(&"Files".into(), 0)) {
        event.prevent_default();
    }
}

fn drop_files(host: &Host, event: &Event) {
    let dropped = event.unchecked_ref::<DragEvent>().data_transfer();
    let has_files =
        |dropped: &web_sys::DataTransfer| dropped.files().is_some_and(|files| files.length() > 0);
    if let Some(dropped) = dropped.filter(has_files) {
        event.prevent_default();
        event.stop_propagation();
        let is_marking = host.model().class.is_shown;
        host.files.receive_drop(&dropped, is_marking);
    }
}

fn target(event: &Event) -> Element {
    let element = event.target().and_then(|target| target.dyn_into().ok());
    element.unwrap_or_else(|| body().into())
}

fn is_within(event: &Event, selector: &str) -> bool {
    matches!(target(event).closest(selector), Ok(Some(_)))
}
