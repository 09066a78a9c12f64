//! Marking a class: the files that were handed in, and the workers that go through them.

use super::browser;
use super::reader::{self, Failure};
use crate::machine::Settings;
use crate::marking::{self, Mark, Marked, csv};
use crate::reading::service::Question;

/// Each is a channel. A large search takes half a gigabyte, so there are few.
pub const LANES: [&str; 2] = ["reader-class-0", "reader-class-1"];

/// A file that takes longer than this is put off until the others are done.
const FIRST_TRY_MILLIS: u32 = 2_000;
const LAST_TRY_MILLIS: u32 = 120_000;

#[derive(Clone)]
pub enum Marking {
    /// The path of each file, from the folder or file that was dropped.
    HandIn(Vec<String>),
    Settings(Settings),
    Heard {
        lane: usize,
        answer: Result<Box<Marked>, Failure>,
    },
    Stop,
    /// Takes up the files that have no verdicts through no fault of their own.
    Resume,
}

#[derive(Default)]
pub struct Class {
    pub is_shown: bool,
    pub settings: Settings,
    /// In order of name.
    pub files: Vec<Submission>,
    /// The name of the file whose evidence was last opened.
    pub visited: Option<String>,
}

pub struct Submission {
    pub name: String,
    /// Its place among the files that the browser holds.
    number: usize,
    pub state: State,
}

pub enum State {
    Waiting(Try),
    Running { lane: usize, attempt: Try },
    Done(Box<Marked>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Try {
    First,
    Last,
}

impl Class {
    pub fn update(&mut self, marking: Marking) {
        match marking {
            Marking::HandIn(paths) => self.hand_in(paths),
            Marking::Settings(settings) => {
                self.settings = settings;
                self.requeue(|_| true);
            }
            Marking::Heard { lane, answer } => self.hear(lane, answer),
            Marking::Stop => {
                dismiss_workers();
                for file in self.files.iter_mut().filter(|file| file.marked().is_none()) {
                    file.give_up("the marking was stopped");
                }
            }
            Marking::Resume => self.requeue(Submission::is_unfinished),
        }
        for lane in 0..LANES.len() {
            self.occupy(lane);
        }
    }

    fn hand_in(&mut self, paths: Vec<String>) {
        dismiss_workers();
        self.files.clear();
        for (number, name) in paths.into_iter().enumerate() {
            // What the user picked counts whatever its name, as on the command line.
            if name.split('/').skip(1).all(marking::is_handed_in) {
                let place = self.files.partition_point(|file| file.name <= name);
                let state = State::Waiting(Try::First);
                let file = Submission {
                    name,
                    number,
                    state,
                };
                self.files.insert(place, file);
            }
        }
    }

    fn requeue(&mut self, is_wanted: fn(&Submission) -> bool) {
        dismiss_workers();
        for file in &mut self.files {
            if is_wanted(file) || file.lane().is_some() {
                file.state = State::Waiting(Try::First);
            }
        }
    }

    fn hear(&mut self, lane: usize, answer: Result<Box<Marked>, Failure>) {
        let Some(file) = self.files.iter_mut().find(|file| file.lane() == Some(lane)) else {
            return;
        };
        match (answer, &file.state) {
            (Ok(marked), _) => file.state = State::Done(marked),
            (Err(Failure::OutOfTime), State::Running { attempt, .. }) if *attempt == Try::First => {
                file.state = State::Waiting(Try::Last);
            }
            (Err(failure), _) => file.give_up(failure.describe()),
        }
    }

    /// Gives an idle lane the next file, or lets its worker go.
    fn occupy(&mut self, lane: usize) {
        if self.files.iter().any(|file| file.lane() == Some(lane)) {
            return;
        }
        let waiting = self.files.iter_mut().filter_map(|file| match file.state {
            State::Waiting(attempt) => Some((attempt, file)),
            _ => None,
        });
        let Some((attempt, file)) = waiting.min_by_key(|(attempt, _)| *attempt) else {
            return browser::dismiss_reader(LANES[lane]);
        };
        file.state = State::Running { lane, attempt };
        let question = Question::Mark {
            name: file.name.clone(),
            settings: self.settings,
        };
        let patience = match attempt {
            Try::First => FIRST_TRY_MILLIS,
            Try::Last => LAST_TRY_MILLIS,
        };
        reader::ask_of_file(LANES[lane], &question, Some(file.number), patience);
    }

    pub fn marked(&self) -> impl Iterator<Item = &Marked> {
        self.files.iter().filter_map(Submission::marked)
    }

    /// The folder that holds all the files, with its last `/`; or nothing.
    pub fn common_folder(&self) -> &str {
        let first = self.files.first().map_or("", |file| &file.name);
        let folder = first.find('/').map_or("", |slash| &first[..=slash]);
        let is_inside = |file: &Submission| file.name.starts_with(folder);
        if self.files.iter().all(is_inside) {
            folder
        } else {
            ""
        }
    }

    pub fn csv(&self) -> String {
        let mut table = String::from(csv::HEADER);
        table.extend(self.marked().map(|marked| csv::line(&marked.row)));
        table
    }
}

impl Submission {
    pub fn marked(&self) -> Option<&Marked> {
        match &self.state {
            State::Done(marked) => Some(marked),
            State::Waiting(_) | State::Running { .. } => None,
        }
    }

    pub fn is_unfinished(&self) -> bool {
        self.marked()
            .is_some_and(|marked| matches!(marked.row.mark, Mark::Unfinished(_)))
    }

    fn lane(&self) -> Option<usize> {
        match self.state {
            State::Running { lane, .. } => Some(lane),
            State::Waiting(_) | State::Done(_) => None,
        }
    }

    fn give_up(&mut self, why: &str) {
        let marked = Marked::without_text(&self.name, Mark::Unfinished(why.into()));
        self.state = State::Done(Box::new(marked));
    }
}

fn dismiss_workers() {
    for channel in LANES {
        browser::dismiss_reader(channel);
    }
}
