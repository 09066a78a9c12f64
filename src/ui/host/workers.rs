//! The workers, whose questions and answers travel as bytes. Each starts on first use.

use super::script::{CheckerWorker, ReaderWorker, ThreadPool};
use crate::live::News;
use crate::ui::model::{Checking, Experiment, LANES, Marking};
use crate::ui::worker::Question;
use crate::ui::{Channel, Msg, ReaderChannel, WorkerFailure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::{Closure, JsValue};
use yew::Callback;

/// A worker's bytes; or why there are none, which is `None` if it ran out of time.
type Heard = Result<Vec<u8>, Option<String>>;

pub struct Workers {
    checkers: Vec<CheckerWorker>,
    text_reader: ReaderWorker,
    sizes_reader: ReaderWorker,
    class_readers: Vec<ReaderWorker>,
    pub pool: ThreadPool,
}

/// The two functions that a worker's script calls.
struct Listeners {
    on_bytes: JsValue,
    on_failure: JsValue,
}

impl Workers {
    pub fn new(send: &Callback<Msg>) -> Workers {
        let checker = |channel| {
            let hear =
                move |heard| Msg::Checking(Checking::Heard(channel, decode(heard).map_err(why)));
            let listeners = Listeners::new(send.reform(hear));
            let kind = match channel {
                Channel::Proof | Channel::Repair => "adviser",
                _ => "checker",
            };
            CheckerWorker::new(kind, listeners.on_bytes, listeners.on_failure)
        };
        let reader = |hear: Callback<Heard>| {
            let listeners = Listeners::new(hear);
            ReaderWorker::new(listeners.on_bytes, listeners.on_failure)
        };
        let class_reader = |lane| {
            reader(send.reform(move |heard| {
                let answer = decode(heard);
                Msg::Marking(Marking::Heard { lane, answer })
            }))
        };
        let hear_sizes = |heard| Msg::Experiment(Experiment::Sizes(decode(heard)));
        let pool = Listeners::new(send.reform(|heard| {
            let news = decode(heard).unwrap_or_else(|failure| News::Ended(Err(why(failure))));
            Msg::Experiment(Experiment::Heard(news))
        }));
        Workers {
            checkers: Channel::ALL.into_iter().map(checker).collect(),
            text_reader: reader(send.reform(|heard| Msg::Read(decode(heard)))),
            sizes_reader: reader(send.reform(hear_sizes)),
            class_readers: (0..LANES).map(class_reader).collect(),
            pool: ThreadPool::new(pool.on_bytes, pool.on_failure),
        }
    }

    pub fn ask_checker(&self, channel: Channel, question: Option<&Question>) {
        let checker = &self.checkers[channel as usize];
        match question {
            Some(question) => checker.ask(&encode(question)),
            None => checker.cancel(),
        }
    }

    pub fn reader(&self, channel: ReaderChannel) -> &ReaderWorker {
        match channel {
            ReaderChannel::Text => &self.text_reader,
            ReaderChannel::Sizes => &self.sizes_reader,
            ReaderChannel::Class(lane) => &self.class_readers[lane],
        }
    }
}

impl Listeners {
    fn new(hear: Callback<Heard>) -> Listeners {
        let hear_failure = hear.clone();
        let on_bytes = move |bytes| hear.emit(Ok(bytes));
        let on_failure = move |why| hear_failure.emit(Err(why));
        Listeners {
            on_bytes: Closure::<dyn Fn(Vec<u8>)>::new(on_bytes).into_js_value(),
            on_failure: Closure::<dyn Fn(Option<String>)>::new(on_failure).into_js_value(),
        }
    }
}

pub fn encode(question: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(question).unwrap_or_default()
}

fn decode<Answer: DeserializeOwned>(heard: Heard) -> Result<Answer, WorkerFailure> {
    let garbled = |_| WorkerFailure::Because("a worker's answer was garbled".into());
    match heard {
        Ok(bytes) => postcard::from_bytes(&bytes).map_err(garbled),
        Err(Some(why)) => Err(WorkerFailure::Because(why)),
        Err(None) => Err(WorkerFailure::OutOfTime),
    }
}

fn why(failure: WorkerFailure) -> String {
    failure.describe().into()
}
