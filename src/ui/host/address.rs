//! The URL's fragment, which holds the page's state.
//!
//! Browsers refuse more than about 100 changes of history in 30 seconds, so past a burst the changes
//! are spaced out. And a long address costs several frames to show, so it waits for a pause in the
//! stepping, within reason.

use crate::ui::Visit;
use gloo::timers::callback::Timeout;
use gloo::utils::{history, window};
use js_sys::{Date, Reflect};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::JsValue;
use web_sys::Storage;

const BURST: f64 = 60.0;
const SPACING_MILLIS: u32 = 400;
const LONG_BYTES: usize = 2000;
const PATIENCE_MILLIS: f64 = 10_000.0;
/// In session storage: a line for each fragment that was lately written over, and then the latest.
const UNWRITTEN: &str = "lockstep.unwritten";
const REMEMBERED: usize = 4;

#[derive(Default)]
pub struct Address(RefCell<State>);

#[derive(Default)]
struct State {
    waiting: Option<String>,
    waiting_since: f64,
    timer: Option<Timeout>,
    /// The changes that may be made at once. It grows by one each second.
    allowance: f64,
    counted_at: f64,
    replaced: Vec<String>,
}

impl Address {
    /// The user has gone to this fragment, so one that is still to be written is out of date.
    pub fn fragment(&self) -> String {
        self.0.borrow_mut().waiting = None;
        shown_fragment()
    }

    pub fn set(self: &Rc<Self>, fragment: String, visit: Visit) {
        if visit == Visit::New {
            self.flush();
            return self.0.borrow_mut().write(&fragment, visit);
        }
        let now = Date::now();
        let is_long = fragment.len() >= LONG_BYTES;
        let mut state = self.0.borrow_mut();
        if state.waiting.replace(fragment).is_none() {
            state.waiting_since = now;
        }
        if !is_long && state.spend_allowance(now) {
            state.flush();
        } else if state.timer.is_none() || (is_long && now - state.waiting_since < PATIENCE_MILLIS)
        {
            let address = self.clone();
            state.timer = Some(Timeout::new(SPACING_MILLIS, move || address.flush()));
        }
    }

    pub fn flush(&self) {
        self.0.borrow_mut().flush();
    }

    /// A reload has picked its address before the page hears of it, so the latest one is kept on the side.
    pub fn keep(&self) {
        self.flush();
        let replaced = &self.0.borrow().replaced;
        if let Some(storage) = session_storage().filter(|_| !replaced.is_empty()) {
            let lines = format!("{}\n{}", replaced.join("\n"), shown_fragment());
            // If storage is full, a reload loses the latest steps.
            _ = storage.set_item(UNWRITTEN, &lines);
        }
    }

    pub fn recover(&self) {
        let Some(storage) = session_storage() else {
            return;
        };
        let kept = storage.get_item(UNWRITTEN).ok().flatten();
        _ = storage.remove_item(UNWRITTEN);
        if let Some((stale, latest)) = kept.as_ref().and_then(|kept| kept.rsplit_once('\n'))
            && stale.split('\n').any(|stale| stale == shown_fragment())
            && is_reload()
        {
            self.0.borrow_mut().write(latest, Visit::Same);
        }
    }
}

impl State {
    fn spend_allowance(&mut self, now: f64) -> bool {
        let earned = (now - self.counted_at).max(0.0) / 1000.0;
        self.allowance = BURST.min(self.allowance + earned);
        self.counted_at = now;
        let can_spend = self.allowance >= 1.0;
        if can_spend {
            self.allowance -= 1.0;
        }
        can_spend
    }

    fn flush(&mut self) {
        self.timer = None;
        if let Some(fragment) = self.waiting.take() {
            self.write(&fragment, Visit::Same);
        }
    }

    fn write(&mut self, fragment: &str, visit: Visit) {
        let shown = shown_fragment();
        if fragment == shown {
            return;
        }
        if self.replaced.len() == REMEMBERED {
            self.replaced.remove(0);
        }
        self.replaced.push(shown);
        let url = format!("#{fragment}");
        // A sandboxed frame may not change its address; the page works on without.
        _ = match visit {
            Visit::New => history().push_state_with_url(&JsValue::NULL, "", Some(&url)),
            Visit::Same => history().replace_state_with_url(&JsValue::NULL, "", Some(&url)),
        };
    }
}

fn shown_fragment() -> String {
    let hash = window().location().hash().unwrap_or_default();
    hash.strip_prefix('#').unwrap_or_default().into()
}

fn session_storage() -> Option<Storage> {
    window().session_storage().ok()?
}

fn is_reload() -> bool {
    window().performance().is_some_and(|performance| {
        let visit = performance.get_entries_by_type("navigation").get(0);
        Reflect::get(&visit, &"type".into()).is_ok_and(|kind| kind == "reload")
    })
}
