//! A comparison: each chosen lock runs in turn, with each number of threads.

use super::{Activity, Document, Laboratory};
use crate::catalogue::Entry;
use crate::lang::{Notation, Program, ReadAs};
use crate::limits;
use crate::live::comparison::Comparison;
use crate::live::{Job, Pace};
use crate::machine::{self, Settings};
use crate::reading::service::{Question, Subject};
use crate::ui::{Effect, Effects, Handle, ReaderChannel};

/// A lock in a comparison.
#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    OwnCode,
    Entry(&'static Entry),
}

/// One run of a comparison.
pub struct Heat {
    pub(super) name: &'static str,
    job: Job,
}

impl Laboratory {
    pub(super) fn toggle(&mut self, contender: Contender) {
        if self.chosen.contains(&contender) {
            self.chosen.retain(|other| *other != contender);
        } else {
            self.chosen.push(contender);
        }
    }

    pub(super) fn compare(
        &mut self,
        document: &Document,
        cores: Option<usize>,
        effects: &mut Effects,
    ) {
        self.clear_result(effects);
        self.comparison = Handle::new(Comparison {
            cores,
            ..Comparison::default()
        });
        let source = &document.text.source;
        if !self.chosen.contains(&Contender::OwnCode) || document.entry().is_some() {
            self.line_up(document, Vec::new(), effects);
        } else if document.notation == Notation::Listing {
            self.line_up(document, sizes(source, document.settings), effects);
        } else {
            let question = Question::Sizes(Subject {
                text: source.to_string(),
                read_as: ReadAs::Chosen(document.notation),
                settings: document.settings,
            });
            effects.push(Effect::ask_reader(ReaderChannel::Sizes, question));
            self.activity = Activity::AwaitingSizes;
        }
    }

    /// `own` has the program on screen at each of its sizes.
    pub(super) fn line_up(
        &mut self,
        document: &Document,
        mut own: Vec<Program>,
        effects: &mut Effects,
    ) {
        let mut heats = Vec::new();
        for contender in &self.chosen {
            let (source, programs) = match contender {
                Contender::OwnCode => (&*document.text.source, std::mem::take(&mut own)),
                Contender::Entry(entry) => {
                    let settings = document.settings.for_another_text();
                    (entry.source, sizes(entry.source, settings))
                }
            };
            for program in programs.into_iter().filter(Program::is_lock) {
                let job = Job {
                    settings: Settings {
                        n: Some(program.n),
                        cpus: None,
                        ..document.settings
                    },
                    program,
                    source: source.into(),
                    pace: Pace::Full,
                    millis: self.millis / 4,
                    work: self.work,
                };
                let name = contender.title();
                heats.push(Handle::new(Heat { name, job }));
            }
        }
        heats.reverse();
        self.run_heats(heats, effects);
    }

    pub(super) fn run_heats(&mut self, heats: Vec<Handle<Heat>>, effects: &mut Effects) {
        self.activity = match heats.last() {
            Some(heat) => {
                effects.push(Effect::StartRun(Box::new(heat.job.clone())));
                Activity::Comparing(heats)
            }
            None => Activity::Idle,
        };
    }
}

impl Contender {
    pub fn title(self) -> &'static str {
        match self {
            Contender::OwnCode => "Your code",
            Contender::Entry(entry) => entry.title(),
        }
    }
}

/// A listing's program for each number of threads that it allows.
fn sizes(source: &str, settings: Settings) -> Vec<Program> {
    let size = |n| {
        let settings = Settings {
            n: Some(n),
            ..settings
        };
        let program = machine::compile_text(source, &settings).ok()?;
        (program.processes() == n).then_some(program)
    };
    (1..=limits::PROCESSES).filter_map(size).collect()
}
