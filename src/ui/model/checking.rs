//! The page's questions to the checker workers.

use super::{Inquiry, Model};
use crate::check::service::Question as Check;
use crate::check::{Cut, Limits, Report};
use crate::live;
use crate::machine::{self, Settings};
use crate::replay::link::Mode;
use crate::ui::worker::{Question, Reply};
use crate::ui::{Channel, Effect, Effects, Handle};

/// About 2 GB of them, of the 4 that wasm can address.
const MOST_STATES: usize = 40_000_000;
const LONGEST_BUFFER: usize = 63;

#[derive(Clone)]
pub enum Checking {
    /// "Can this happen?"
    Ask(String),
    ToggleCatalogue,
    Raise(Cut),
    Cancel(Channel),
    Retry(Channel),
    Heard(Channel, Result<Reply, String>),
}

#[derive(Clone, Default, PartialEq)]
pub struct Checker {
    inquiries: [Handle<Inquiry>; Channel::ALL.len()],
    pub limits: Limits,
    /// What "Can this happen?" asks about.
    pub condition: String,
    pub shows_catalogue: bool,
    /// The link wants the class to guess first.
    pub(super) hides_verdicts: bool,
    /// They have been asked for, for this program and machine.
    pub(super) is_revealed: bool,
}

impl Checker {
    pub fn inquiry(&self, channel: Channel) -> &Handle<Inquiry> {
        &self.inquiries[channel as usize]
    }

    pub fn is_concealed(&self) -> bool {
        self.hides_verdicts && !self.is_revealed
    }

    /// The report on the program on screen, if the student may see it.
    pub fn report(&self) -> Option<&Handle<Report>> {
        let report = self.inquiry(Channel::Verdicts).report.as_ref();
        report.filter(|_| !self.is_concealed())
    }

    pub fn can_raise(&self, cut: Cut) -> bool {
        match cut {
            Cut::Value(value) => value < i32::MAX,
            Cut::Buffer(len) => len < LONGEST_BUFFER,
            Cut::States | Cut::Work => self.limits.states < MOST_STATES,
            Cut::Memory | Cut::StateSize | Cut::PrivateLoop | Cut::LargeNumber => false,
        }
    }

    pub(super) fn update(&mut self, checking: Checking, effects: &mut Effects) {
        match checking {
            Checking::Ask(condition) => self.condition = condition.trim().into(),
            Checking::ToggleCatalogue => self.shows_catalogue = !self.shows_catalogue,
            Checking::Raise(cut) => self.raise(cut),
            Checking::Cancel(channel) => {
                let question = None;
                effects.push(Effect::AskChecker { channel, question });
                self.edit(channel)
                    .break_off("The search was cancelled.".into());
            }
            Checking::Retry(channel) => {
                let question = self.inquiry(channel).question.as_deref().cloned();
                self.ask(channel, question, effects);
            }
            Checking::Heard(channel, Ok(reply)) => self.edit(channel).hear(reply),
            Checking::Heard(channel, Err(why)) => self.edit(channel).break_off(why),
        }
    }

    /// For another program or machine.
    pub(super) fn start_afresh(&mut self) {
        self.limits = Limits::default();
        self.is_revealed = false;
    }

    /// Makes this the channel's question, unless it is already.
    pub(super) fn want(
        &mut self,
        channel: Channel,
        question: Option<Question>,
        effects: &mut Effects,
    ) {
        if question.as_ref() != self.inquiry(channel).question.as_deref() {
            self.ask(channel, question, effects);
        }
    }

    /// Forgets the old answer at once, so it is never shown for a new question.
    fn ask(&mut self, channel: Channel, question: Option<Question>, effects: &mut Effects) {
        self.inquiries[channel as usize] = Handle::new(Inquiry::new(question.clone()));
        effects.push(Effect::AskChecker { channel, question });
    }

    fn edit(&mut self, channel: Channel) -> &mut Inquiry {
        self.inquiries[channel as usize].edit()
    }

    fn raise(&mut self, cut: Cut) {
        match cut {
            Cut::Value(value) => self.limits.value = Some(value.saturating_mul(2)),
            Cut::Buffer(len) => self.limits.buffer = Some((2 * len).min(LONGEST_BUFFER)),
            Cut::States | Cut::Work => self.limits.states = MOST_STATES,
            Cut::Memory | Cut::StateSize | Cut::PrivateLoop | Cut::LargeNumber => {}
        }
    }
}

impl Model {
    /// Brings the questions about the program up to date with what is on screen.
    pub(super) fn ask_checker(&mut self) {
        let questions = [
            (Channel::Verdicts, self.check(self.document.settings, None)),
            (Channel::Reach, self.reach_question()),
            (Channel::Sequential, self.sequential_question()),
            (Channel::Catalogue, self.catalogue_question()),
        ];
        for (channel, question) in questions {
            let question = question.map(Question::Check);
            self.checker.want(channel, question, &mut self.effects);
        }
        // These come second: whether a proof is offered depends on verdicts that may just have gone.
        let advice = [
            (Channel::Claims, self.claims_question()),
            (Channel::Proof, self.proof_question()),
            (Channel::Repair, self.repair_question()),
        ];
        for (channel, question) in advice {
            self.checker.want(channel, question, &mut self.effects);
        }
    }

    fn check(&self, settings: Settings, reach: Option<String>) -> Option<Check> {
        let shows_verdicts = !self.is_embedded || self.mode != Mode::Step;
        if !shows_verdicts || self.awaited.is_some() {
            return None;
        }
        // Only a condition can name a line.
        let source = match reach {
            Some(_) => self.document.text.source.to_string(),
            None => String::new(),
        };
        Some(Check::Check {
            program: self.document.compiled.as_ref()?.product.program.clone(),
            source,
            settings,
            reach,
            limits: Limits {
                bytes: self.device.spare_memory.unwrap_or(usize::MAX),
                ..self.checker.limits
            },
        })
    }

    fn reach_question(&self) -> Option<Check> {
        let condition = &self.checker.condition;
        if condition.is_empty() {
            return None;
        }
        self.check(self.document.settings, Some(condition.clone()))
    }

    /// It waits for a run, so that the search takes no core from the threads.
    fn sequential_question(&self) -> Option<Check> {
        let settings = self.document.settings;
        if settings.memory == machine::Model::Sc || !self.laboratory.has_run {
            return None;
        }
        self.check(live::recording_settings(settings), None)
    }

    fn catalogue_question(&self) -> Option<Check> {
        let settings = Settings {
            n: None,
            ..self.document.settings.for_another_text()
        };
        let is_shown = self.mode == Mode::Check && self.checker.shows_catalogue;
        is_shown.then_some(Check::Catalogue(settings))
    }
}
