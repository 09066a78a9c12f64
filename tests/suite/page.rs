//! The page's reducer, with a stand-in for the browser that does at once what the effects ask.

mod advice;
mod checking;
mod lessons;
mod marks;
mod stepping;
mod storing;
mod threads;

use crate::lessons::{built_in, lesson_file};
use crate::support::*;
use lockstep::course::LessonFile;
use lockstep::lang::source;
use lockstep::machine::Schedule;
use lockstep::marking::Marked;
use lockstep::reading::service::Question;
use lockstep::ui::model::{Checking, Device, Editing, Marking, Move, StoredItem, Studying};
use lockstep::ui::{Channel, Effect, Model, Msg, Pick, ReaderChannel, Visit, worker};
use std::collections::{BTreeMap, VecDeque};

#[derive(Default)]
struct Tab {
    model: Model,
    history: Vec<String>,
    storage: BTreeMap<String, String>,
    is_storage_blocked: bool,
    lessons: Vec<LessonFile>,
    handed_in: Vec<String>,
    is_tick_due: bool,
    /// The effects that the stand-in leaves to the test.
    left: Vec<Effect>,
}

impl Tab {
    fn open(fragment: &str) -> Tab {
        Tab::with_storage(BTreeMap::new(), fragment)
    }

    fn with_storage(storage: BTreeMap<String, String>, fragment: &str) -> Tab {
        let mut tab = Tab {
            model: Model::new(Device::default()),
            storage,
            lessons: built_in(),
            ..Tab::default()
        };
        tab.read_storage();
        tab.go_to(fragment);
        tab
    }

    fn reloaded(&self) -> Tab {
        Tab::with_storage(self.storage.clone(), self.address())
    }

    fn read_storage(&mut self) {
        let item = |(key, value)| StoredItem { key, value };
        self.send(Msg::Stored(
            self.storage.clone().into_iter().map(item).collect(),
        ));
    }

    fn go_to(&mut self, fragment: &str) {
        self.history.push(fragment.into());
        self.send(Msg::Navigated(fragment.into()));
    }

    fn go_back(&mut self) {
        self.history.pop();
        self.send(Msg::Navigated(self.address().into()));
    }

    fn address(&self) -> &str {
        self.history.last().unwrap()
    }

    fn send(&mut self, message: Msg) {
        let mut inbox = VecDeque::from([message]);
        while let Some(message) = inbox.pop_front() {
            for effect in self.model.update(message) {
                self.perform(effect, &mut inbox);
            }
        }
    }

    fn perform(&mut self, effect: Effect, inbox: &mut VecDeque<Msg>) {
        match effect {
            Effect::SetAddress { fragment, visit } => {
                if visit == Visit::Same {
                    self.history.pop();
                }
                self.history.push(fragment);
            }
            Effect::Store { key, .. } if self.is_storage_blocked => {
                inbox.push_back(Msg::NotStored { key })
            }
            Effect::Store { key, value } => match value {
                Some(value) => _ = self.storage.insert(key, value),
                None => _ = self.storage.remove(&key),
            },
            Effect::Wake { .. } => self.is_tick_due = true,
            Effect::AskChecker { channel, question } => {
                inbox.retain(|message| !matches!(message, Msg::Checking(Checking::Heard(heard, _)) if *heard == channel));
                if let Some(question) = question {
                    let mut hear =
                        |reply| inbox.push_back(Msg::Checking(Checking::Heard(channel, Ok(reply))));
                    match channel {
                        Channel::Proof | Channel::Repair => {
                            worker::advise(&question, &source::parse, &mut hear)
                        }
                        _ => worker::answer(&question, &mut hear),
                    }
                }
            }
            Effect::AskReader {
                channel: ReaderChannel::Class(lane),
                question:
                    Question::Mark {
                        name,
                        settings,
                        effort,
                    },
                file: Some(file),
                ..
            } => {
                let bytes = self.handed_in[file].as_bytes();
                let answer = Ok(Box::new(Marked::new(
                    &name,
                    bytes,
                    settings,
                    effort,
                    &source::parse,
                )));
                inbox.push_back(Msg::Marking(Marking::Heard { lane, answer }));
            }
            Effect::LoadLessons => {
                inbox.push_back(Msg::Studying(Studying::Loaded(Ok(self.lessons.clone()))))
            }
            other => self.left.push(other),
        }
    }

    fn make(&mut self, action: Move) {
        self.send(Msg::Move(action));
    }

    fn step(&mut self, schedule: &str) {
        for choice in Schedule::parse(schedule).0.choices {
            self.make(Move::Choose(choice));
        }
    }

    /// Lets Play run, for at most so many ticks.
    fn wait(&mut self, ticks: usize) {
        for _ in 0..ticks {
            if std::mem::take(&mut self.is_tick_due) {
                self.make(Move::Tick);
            }
        }
    }

    fn pick(&mut self, name: &str) {
        self.send(Msg::Pick(Pick::Entry(
            lockstep::catalogue::find(name).unwrap(),
        )));
    }

    fn type_in(&mut self, source: &str) {
        self.send(Msg::Editing(Editing::Typed(source.into())));
    }

    fn at(&self) -> usize {
        self.model.player.as_ref().unwrap().at
    }

    fn schedule(&self) -> String {
        self.model.link.schedule.to_string()
    }

    fn won(&self) -> Vec<&str> {
        let keys = self.storage.keys();
        keys.filter_map(|key| key.strip_prefix("lockstep.v1.won."))
            .collect()
    }

    fn downloaded(&self) -> &str {
        match self.left.last() {
            Some(Effect::Download { text, .. }) => text,
            other => panic!("{other:?}"),
        }
    }
}
