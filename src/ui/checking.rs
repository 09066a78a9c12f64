//! The page's questions to the checker workers, and what has come back.

use super::browser;
use super::document::Document;
use crate::check::service::{Question, Reply};
use crate::check::{Cut, Limits, Progress, Report};
use crate::machine::Settings;

/// One worker's current question.
#[derive(Default)]
pub struct Inquiry {
    question: Option<Question>,
    pub progress: Progress,
    pub report: Option<Report>,
    pub rows: Vec<(usize, Settings, Report)>,
    /// Why there will be no answer.
    pub failure: Option<String>,
}

impl Inquiry {
    /// Forgets the old answer at once, so it is never shown for a new question.
    pub fn put(&mut self, channel: &str, question: Option<Question>) {
        if question != self.question {
            browser::ask(
                channel,
                question
                    .as_ref()
                    .and_then(|question| postcard::to_allocvec(question).ok())
                    .as_deref(),
            );
            *self = Inquiry {
                question,
                ..Inquiry::default()
            };
        }
    }

    pub fn cancel(&mut self, channel: &str) {
        browser::ask(channel, None);
        self.failure = Some("The search was cancelled.".into());
    }

    pub fn hear(&mut self, reply: Reply) {
        match reply {
            Reply::Progress(progress) => self.progress = progress,
            Reply::Report(report) => self.report = Some(*report),
            Reply::Row(at, settings, report) => self.rows.push((at, *settings, *report)),
            Reply::Failed(why) => self.failure = Some(why),
            Reply::Route(_) => {}
        }
    }

    pub fn is_pending(&self) -> bool {
        self.question.is_some() && self.report.is_none() && self.failure.is_none()
    }
}

#[derive(Default)]
pub struct Checking {
    pub verdicts: Inquiry,
    pub reach: Inquiry,
    pub catalogue: Inquiry,
    pub limits: Limits,
    /// The condition that was asked about, and the one being typed.
    pub condition: String,
    pub typed: String,
    pub compares: bool,
}

/// As many as fit in the 4 GB that wasm can address.
pub const MOST_STATES: usize = 24_000_000;

impl Checking {
    pub fn follow(&mut self, document: &Document, wanted: bool, in_detail: bool) {
        let (settings, limits) = (document.settings, self.limits);
        let compiled = document.compiled.as_ref().filter(|_| wanted);
        let check = |reach| {
            Some(Question::Check {
                program: compiled?.product.program.clone(),
                settings,
                reach,
                limits,
            })
        };
        self.verdicts.put("verdicts", check(None));
        let condition = Some(self.condition.clone()).filter(|text| !text.is_empty());
        self.reach
            .put("reach", condition.and_then(|text| check(Some(text))));
        self.catalogue.put(
            "catalogue",
            (in_detail && self.compares).then_some(Question::Catalogue(Settings {
                n: None,
                ..settings.for_another_text()
            })),
        );
    }

    pub fn inquiry(&mut self, channel: &str) -> &mut Inquiry {
        match channel {
            "reach" => &mut self.reach,
            "catalogue" => &mut self.catalogue,
            _ => &mut self.verdicts,
        }
    }

    pub fn raise(&mut self, cut: Cut) {
        match cut {
            Cut::Value(value) => self.limits.value = Some(value.saturating_mul(2)),
            Cut::Buffer(len) => self.limits.buffer = Some((2 * len).min(63)),
            Cut::States(_) | Cut::Work(_) => self.limits.states = MOST_STATES,
            Cut::StateSize | Cut::PrivateLoop | Cut::LargeNumber => {}
        }
    }
}
