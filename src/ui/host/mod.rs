//! The browser's side of the model: it performs the effects, and turns events into messages.

mod address;
mod events;
mod files;
mod loading;
pub mod script;
pub mod scroll;
mod storage;
mod workers;

use super::model::{Device, Marking, Move};
use super::{Effect, Model, Msg};
use crate::replay::link::Link;
use address::Address;
use files::Files;
use gloo::timers::callback::Timeout;
use gloo::utils::window;
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};
use wasm_bindgen::prelude::Closure;
use workers::Workers;
use yew::Callback;

/// A long table takes longer to draw than a file takes to mark, so its rows are drawn in batches.
const BATCH_MILLIS: u32 = 200;

/// Owns the model. There is one, and it lasts as long as the page.
pub struct Host {
    model: RefCell<Model>,
    pub send: Callback<Msg>,
    redraw: OnceCell<Callback<()>>,
    /// Performing an effect can send a message, whose own effects then wait their turn here.
    effects: RefCell<VecDeque<Effect>>,
    is_performing: Cell<bool>,
    is_batch_due: Rc<Cell<bool>>,
    tick: Cell<Option<Timeout>>,
    address: Rc<Address>,
    files: Rc<Files>,
    workers: Workers,
}

impl Host {
    pub fn start() -> Rc<Host> {
        let host = Rc::new_cyclic(Host::new);
        host.watch_threads();
        events::listen(&host);
        host.update(Msg::Stored(storage::read()));
        host.address.recover();
        host.update(Msg::Navigated(host.address.fragment()));
        host
    }

    fn new(this: &Weak<Host>) -> Host {
        let this = this.clone();
        let send = Callback::from(move |message| {
            if let Some(host) = this.upgrade() {
                host.update(message);
            }
        });
        Host {
            model: RefCell::new(Model::new(device())),
            redraw: OnceCell::new(),
            effects: RefCell::default(),
            is_performing: Cell::new(false),
            is_batch_due: Rc::default(),
            tick: Cell::new(None),
            address: Rc::default(),
            files: Rc::new(Files::new(send.clone())),
            workers: Workers::new(&send),
            send,
        }
    }

    pub fn model(&self) -> Ref<'_, Model> {
        self.model.borrow()
    }

    pub fn on_change(&self, redraw: Callback<()>) {
        self.redraw.get_or_init(|| redraw).emit(());
    }

    fn update(&self, message: Msg) {
        let is_row = matches!(message, Msg::Marking(Marking::Heard { .. }));
        let effects = self.model.borrow_mut().update(message);
        self.effects.borrow_mut().extend(effects);
        if !self.is_performing.replace(true) {
            while let Some(effect) = self.next_effect() {
                self.perform(effect);
            }
            self.is_performing.set(false);
        }
        match self.redraw.get() {
            Some(redraw) if is_row => self.redraw_soon(redraw.clone()),
            Some(redraw) => redraw.emit(()),
            None => {}
        }
    }

    fn next_effect(&self) -> Option<Effect> {
        self.effects.borrow_mut().pop_front()
    }

    fn perform(&self, effect: Effect) {
        match effect {
            Effect::SetAddress { fragment, visit } => self.address.set(fragment, visit),
            Effect::Store { key, value } => {
                if storage::write(&key, value.as_deref()).is_none() {
                    self.update(Msg::NotStored { key });
                }
            }
            Effect::Wake { millis } => {
                let send = self.send.clone();
                let tick = Timeout::new(millis, move || send.emit(Msg::Move(Move::Tick)));
                self.tick.set(Some(tick));
            }
            Effect::AskChecker { channel, question } => {
                self.workers.ask_checker(channel, question.as_ref());
            }
            Effect::AskReader {
                channel,
                question,
                file,
                patience_millis,
            } => {
                let file = self.files.contents(file);
                let reader = self.workers.reader(channel);
                reader.ask(&workers::encode(&question), file, patience_millis);
            }
            Effect::DismissReader(channel) => self.workers.reader(channel).dismiss(),
            Effect::WantThreads(is_wanted) => script::want_threads(is_wanted),
            Effect::StartRun(job) => self.workers.pool.start(&workers::encode(&job)),
            Effect::StopRun => self.workers.pool.stop(),
            Effect::DiscardRun => self.workers.pool.discard(),
            Effect::LoadLessons => loading::lessons(self.send.clone()),
            Effect::LoadHelp => loading::help(self.send.clone()),
            Effect::ChooseFiles(picker) => self.files.choose(picker),
            Effect::Download { name, text } => files::download(&name, &text),
        }
    }

    fn redraw_soon(&self, redraw: Callback<()>) {
        let is_due = self.is_batch_due.clone();
        if !is_due.replace(true) {
            let draw = move || {
                is_due.set(false);
                redraw.emit(());
            };
            Timeout::new(BATCH_MILLIS, draw).forget();
        }
    }

    fn watch_threads(&self) {
        let send = self.send.clone();
        let address = self.address.clone();
        let on_obstacle = move |obstacle| send.emit(Msg::ThreadsObstacle(obstacle));
        script::watch_threads(
            Closure::<dyn Fn(Option<String>)>::new(on_obstacle).into_js_value(),
            Closure::<dyn Fn()>::new(move || address.flush()).into_js_value(),
        );
    }
}

impl PartialEq for Host {
    fn eq(&self, other: &Host) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The page's own address, with this link in place of its fragment.
pub fn full_address(link: &Link) -> String {
    let address = window().location().href().unwrap_or_default();
    let page = address.split('#').next().unwrap_or_default();
    format!("{page}#{}", link.fragment())
}

/// A phone closes a page that takes too much, and does not refuse it first.
fn spare_memory(navigator: &web_sys::Navigator) -> Option<usize> {
    const GIGABYTE: f64 = 1e9;
    const OF_AN_UNKNOWN_PHONE: usize = 300_000_000;
    let told = js_sys::Reflect::get(navigator, &"deviceMemory".into()).ok();
    match told.and_then(|gigabytes| gigabytes.as_f64()) {
        Some(gigabytes) => Some((gigabytes * GIGABYTE / 4.0) as usize),
        None => (navigator.max_touch_points() > 0).then_some(OF_AN_UNKNOWN_PHONE),
    }
}

fn device() -> Device {
    let navigator = window().navigator();
    // Safari, and every browser on iOS, reports 4 or 8 cores whatever the machine has.
    let vendor = js_sys::Reflect::get(&navigator, &"vendor".into());
    let is_webkit = vendor.is_ok_and(|vendor| vendor == "Apple Computer, Inc.");
    Device {
        cores: (!is_webkit).then(|| navigator.hardware_concurrency() as usize),
        spare_memory: spare_memory(&navigator),
        is_narrow: events::is_narrow(),
        opened_at: js_sys::Date::now() as u64,
        tab: (js_sys::Math::random() * 1e6) as u32,
    }
}
