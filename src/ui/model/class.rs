//! Marking a class: the files that were handed in, and the workers that go through them.

use crate::course::Solutions;
use crate::machine::Settings;
use crate::marking::{self, Effort, Mark, Marked, csv};
use crate::reading::service::Question;
use crate::ui::{Effect, Effects, Handle, ReaderChannel, WorkerFailure};

/// Each has a worker. A large search takes half a gigabyte, so there are few.
pub const LANES: usize = 2;

/// A file that takes longer than this gets its first row from its full search.
const QUICK_MILLIS: u32 = 2_000;
const FULL_MILLIS: u32 = 120_000;

#[derive(Clone, Default)]
pub struct Class {
    pub is_shown: bool,
    pub settings: Settings,
    /// In order of name.
    pub files: Vec<Handle<Submission>>,
    /// The name of the file whose evidence was last opened.
    pub visited: Option<String>,
}

#[derive(Clone)]
pub struct Submission {
    pub name: String,
    /// Its place among the files that the browser holds.
    number: usize,
    pub state: State,
    /// Its row so far.
    pub marked: Option<Handle<Marked>>,
}

#[derive(Clone)]
pub enum State {
    Waiting(Effort),
    Running {
        lane: usize,
        effort: Effort,
    },
    Done,
    /// It has not had its full search, and none is planned.
    Abandoned {
        why: String,
    },
}

impl Class {
    /// `paths` start from the folder or file that was dropped.
    pub(super) fn hand_in(&mut self, paths: Vec<String>, effects: &mut Effects) {
        dismiss_workers(effects);
        self.files.clear();
        for (number, name) in paths.into_iter().enumerate() {
            // What the user picked counts whatever its name, as on the command line.
            if name.split('/').skip(1).all(marking::is_handed_in) {
                let place = self.files.partition_point(|file| file.name <= name);
                let file = Submission {
                    name,
                    number,
                    state: State::Waiting(Effort::Quick),
                    marked: None,
                };
                self.files.insert(place, Handle::new(file));
            }
        }
    }

    pub(super) fn mark_again(&mut self, settings: Settings, effects: &mut Effects) {
        self.settings = settings;
        dismiss_workers(effects);
        for file in self.files.iter_mut().map(Handle::edit) {
            file.marked = None;
            file.state = State::Waiting(Effort::Quick);
        }
    }

    pub(super) fn stop(&mut self, effects: &mut Effects) {
        dismiss_workers(effects);
        for file in self.files.iter_mut().filter(|file| file.is_pending()) {
            file.edit().give_up("the marking was stopped");
        }
    }

    pub(super) fn resume(&mut self) {
        for file in self.files.iter_mut().filter(|file| file.is_abandoned()) {
            file.edit().resume();
        }
    }

    pub(super) fn hear(&mut self, lane: usize, answer: Result<Box<Marked>, WorkerFailure>) {
        let Some(file) = self.files.iter_mut().find(|file| file.lane() == Some(lane)) else {
            return;
        };
        let file = file.edit();
        let was_quick = file.effort() == Some(Effort::Quick);
        match answer {
            Ok(marked) => {
                file.state = match marked.cut_at {
                    Some(_) => State::Waiting(Effort::Full),
                    None => State::Done,
                };
                file.marked = Some(Handle::new(*marked));
            }
            Err(WorkerFailure::OutOfTime) if was_quick => file.state = State::Waiting(Effort::Full),
            Err(failure) => file.give_up(failure.describe()),
        }
    }

    /// Gives an idle lane the file that looks quickest, or lets its worker go.
    pub(super) fn occupy(&mut self, lane: usize, effects: &mut Effects) {
        if self.files.iter().any(|file| file.lane() == Some(lane)) {
            return;
        }
        let channel = ReaderChannel::Class(lane);
        let waiting = self.files.iter_mut().filter_map(|file| match file.state {
            State::Waiting(effort) => Some((effort, file)),
            _ => None,
        });
        let quickest =
            waiting.min_by_key(|(effort, file)| (*effort, file.cut_at().unwrap_or(usize::MAX)));
        let Some((effort, file)) = quickest else {
            return effects.push(Effect::DismissReader(channel));
        };
        file.edit().state = State::Running { lane, effort };
        effects.push(Effect::AskReader {
            channel,
            question: Question::Mark {
                name: file.name.clone(),
                settings: self.settings,
                effort,
            },
            file: Some(file.number),
            patience_millis: match effort {
                Effort::Quick => QUICK_MILLIS,
                Effort::Full => FULL_MILLIS,
            },
        });
    }

    /// The files that hold programs, or may yet turn out to.
    pub fn programs(&self) -> impl Iterator<Item = &Handle<Submission>> {
        self.files.iter().filter(|file| file.solutions().is_none())
    }

    /// The files that hold solved challenges.
    pub fn solved(&self) -> impl Iterator<Item = &Handle<Submission>> {
        self.files.iter().filter(|file| file.solutions().is_some())
    }

    pub fn marked(&self) -> impl Iterator<Item = &Marked> {
        self.files.iter().filter_map(|file| file.marked.as_deref())
    }

    /// The folder that holds all the files, with its last `/`; or nothing.
    pub fn common_folder(&self) -> &str {
        let first = self.files.first().map_or("", |file| &file.name);
        let folder = first.find('/').map_or("", |slash| &first[..=slash]);
        let is_inside = |file: &Handle<Submission>| file.name.starts_with(folder);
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
    pub fn is_pending(&self) -> bool {
        self.effort().is_some()
    }

    pub fn is_abandoned(&self) -> bool {
        matches!(self.state, State::Abandoned { .. })
    }

    pub fn solutions(&self) -> Option<&Solutions> {
        match &self.marked.as_ref()?.row.mark {
            Mark::Solutions(solutions) => Some(solutions),
            _ => None,
        }
    }

    /// Of the search that it is in, or waits for.
    fn effort(&self) -> Option<Effort> {
        match self.state {
            State::Waiting(effort) | State::Running { effort, .. } => Some(effort),
            State::Done | State::Abandoned { .. } => None,
        }
    }

    fn cut_at(&self) -> Option<usize> {
        self.marked.as_ref()?.cut_at
    }

    fn lane(&self) -> Option<usize> {
        match self.state {
            State::Running { lane, .. } => Some(lane),
            State::Waiting(_) | State::Done | State::Abandoned { .. } => None,
        }
    }

    /// The row of its quick search stays, and says where that was cut.
    fn give_up(&mut self, why: &str) {
        let unfinished = || Marked::without_text(&self.name, Mark::Unfinished(why.into()));
        self.marked.get_or_insert_with(|| Handle::new(unfinished()));
        self.state = State::Abandoned { why: why.into() };
    }

    fn resume(&mut self) {
        if self.cut_at().is_some() {
            self.state = State::Waiting(Effort::Full);
        } else {
            self.state = State::Waiting(Effort::Quick);
            self.marked = None;
        }
    }
}

fn dismiss_workers(effects: &mut Effects) {
    for lane in 0..LANES {
        effects.push(Effect::DismissReader(ReaderChannel::Class(lane)));
    }
}
