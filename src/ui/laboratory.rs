//! Real threads: the run in progress, its result, and the comparison of several locks.

use super::browser;
use super::document::Document;
use super::player::{Move, Player};
use super::reader::{self, Failure};
use crate::catalogue;
use crate::lang::{Notation, Program, ReadAs};
use crate::limits;
use crate::live::comparison::Comparison;
use crate::live::{self, Job, News, Pace, Run};
use crate::machine::{self, Machine, Schedule, Settings};
use crate::reading::service::{Question, Subject};
use crate::replay::scheduler::Scheduler;
use crate::replay::{DEFAULT_QUANTUM, Trace};
use std::rc::Rc;

pub const DISTURBANCE: &str = "To be logged, steps run one at a time on atomics: far slower than a free run, and with no reordering.";

/// Stands for the program on screen, among the names of locks.
pub const OWN: &str = "";

#[derive(Clone)]
pub enum Experiment {
    Start(Pace),
    Compare,
    /// The source file on screen, read for each number of threads.
    Sizes(Result<Vec<Program>, Failure>),
    Stop,
    Heard(News),
    Millis(u32),
    Work(Option<u32>, Option<u32>),
    /// Adds a lock to the comparison or takes it out; [`OWN`] is the program on screen.
    Toggle(&'static str),
    Focus(usize),
}

pub struct Laboratory {
    pub millis: u32,
    pub work: (u32, u32),
    pub running: Option<Pace>,
    /// Entries so far, and whether they have stopped coming.
    pub count: (u64, bool),
    pub run: Option<Run>,
    pub failure: Option<String>,
    pub watched: Option<Player>,
    /// A recording, until Step mode takes it.
    pub recorded: Option<Player>,
    pub chosen: Vec<&'static str>,
    pub comparison: Comparison,
    /// The number of threads whose shares and waits are charted.
    pub focus: usize,
    /// The comparison's runs still to do, the current one last.
    pub queue: Vec<(String, Job)>,
    awaits_sizes: bool,
}

impl Default for Laboratory {
    fn default() -> Laboratory {
        Laboratory {
            millis: 1000,
            work: (0, 0),
            running: None,
            count: (0, false),
            run: None,
            failure: None,
            watched: None,
            recorded: None,
            chosen: catalogue::FIRST_COMPARISON.to_vec(),
            comparison: Comparison::default(),
            focus: 4,
            queue: Vec::new(),
            awaits_sizes: false,
        }
    }
}

impl Laboratory {
    /// Stops the run, and forgets what was about the program on screen.
    pub fn abandon(&mut self) {
        browser::stop_run(true);
        self.queue.clear();
        if std::mem::take(&mut self.awaits_sizes) {
            browser::dismiss_reader(reader::SIZES);
        }
        (
            self.running,
            self.count,
            self.run,
            self.failure,
            self.watched,
        ) = (None, (0, false), None, None, None);
    }

    pub fn update(&mut self, experiment: Experiment, document: &Document) {
        match experiment {
            Experiment::Start(pace) => {
                self.abandon();
                let Some(machine) = document.machine() else {
                    return;
                };
                let millis = if let Pace::Watch(_) = pace {
                    600_000
                } else {
                    self.millis
                };
                self.watched = watcher(document, &Schedule::default())
                    .filter(|_| matches!(pace, Pace::Watch(_)));
                self.start(&Job {
                    program: machine.program.clone(),
                    source: document.text.source.to_string(),
                    settings: document.settings,
                    pace,
                    millis,
                    work: self.work,
                });
            }
            Experiment::Compare => {
                self.abandon();
                self.comparison = Comparison {
                    cores: browser::cores(),
                    ..Comparison::default()
                };
                if self.chosen.contains(&OWN) && document.notation != Notation::Listing {
                    self.ask_for_sizes(document);
                } else {
                    self.compare(document, sizes(&document.text.source, document.settings));
                }
            }
            Experiment::Sizes(Ok(own)) => {
                self.abandon();
                self.compare(document, own);
            }
            Experiment::Sizes(Err(failure)) => {
                self.abandon();
                self.failure = Some(failure.describe().into());
            }
            Experiment::Stop => {
                // Half a run would be a misleading point on a chart.
                if self.queue.is_empty() && !self.awaits_sizes {
                    browser::stop_run(false)
                } else {
                    self.abandon()
                }
            }
            Experiment::Heard(news) => self.hear(news, document),
            Experiment::Millis(millis) => self.millis = millis,
            Experiment::Work(inside, outside) => {
                self.work = (
                    inside.unwrap_or(self.work.0),
                    outside.unwrap_or(self.work.1),
                )
            }
            Experiment::Toggle(name) if self.chosen.contains(&name) => {
                self.chosen.retain(|other| *other != name)
            }
            Experiment::Toggle(name) => self.chosen.push(name),
            Experiment::Focus(threads) => self.focus = threads,
        }
    }

    fn ask_for_sizes(&mut self, document: &Document) {
        let subject = Subject {
            text: document.text.source.to_string(),
            read_as: ReadAs::Chosen(document.notation),
            settings: document.settings,
        };
        reader::ask(reader::SIZES, &Question::Sizes(subject));
        self.awaits_sizes = true;
        self.running = Some(Pace::Full);
    }

    /// `own` has the program on screen at each of its sizes.
    fn compare(&mut self, document: &Document, mut own: Vec<Program>) {
        for name in self.chosen.iter().rev() {
            let entry = catalogue::find(name).ok();
            let title = entry.map_or("Your code", |entry| entry.title());
            let source = entry.map_or(&*document.text.source, |entry| entry.source);
            let programs = match entry {
                Some(_) => sizes(source, document.settings.for_another_text()),
                None => std::mem::take(&mut own),
            };
            for program in programs.into_iter().rev().filter(Program::is_lock) {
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
                self.queue.push((title.into(), job));
            }
        }
        self.start_next();
    }

    fn start(&mut self, job: &Job) {
        self.running = Some(job.pace);
        browser::start_run(&postcard::to_allocvec(job).unwrap_or_default());
    }

    fn start_next(&mut self) {
        if let Some((_, job)) = self.queue.last().cloned() {
            self.start(&job);
        }
    }

    fn hear(&mut self, news: News, document: &Document) {
        match news {
            News::Count(count, stuck) => self.count = (count, stuck),
            News::Steps(steps) => {
                let Some(player) = &mut self.watched else {
                    return;
                };
                for step in steps {
                    player.apply(
                        Move::Choose(crate::machine::Choice::Step(step.process)),
                        Scheduler::You,
                    );
                }
            }
            News::Ended(result) => {
                self.running = None;
                match (result, self.queue.pop()) {
                    (Ok(run), Some((name, _))) => {
                        self.comparison.add(&name, run);
                        self.start_next();
                    }
                    (
                        Ok(Run {
                            recording: Some(schedule),
                            ..
                        }),
                        None,
                    ) => {
                        let place = if self.watched.is_some() {
                            &mut self.watched
                        } else {
                            &mut self.recorded
                        };
                        *place = watcher(document, &schedule);
                    }
                    (Ok(run), None) => self.run = Some(run),
                    (Err(why), _) => {
                        self.queue.clear();
                        self.failure = Some(why);
                    }
                }
            }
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

fn watcher(document: &Document, schedule: &Schedule) -> Option<Player> {
    let machine = Machine::new(
        document.machine()?.program.clone(),
        live::recording_settings(document.settings),
    )
    .ok()?;
    Some(Player::new(
        Trace::replay(
            Rc::new(machine),
            document.text.source.clone(),
            schedule,
            DEFAULT_QUANTUM,
        )
        .0,
        None,
        None,
    ))
}
