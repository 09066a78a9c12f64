//! What the page says about the attempt at a challenge.

use super::drafts::Draft;
use super::study::Hint;
use super::{Attempt, Inquiry, Model};
use crate::check::Witness;
use crate::course::{Challenge, Judgement, Outlook, Standing};
use crate::replay::link::Mode;
use crate::ui::Channel;

const ASSISTED: &str =
    "You were shown this schedule, so it does not count. Press Start again to make your own.";

const RESUMING: &str = "Any earlier edits are kept under Your drafts, in the menu at the top.";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feedback {
    /// The screen has left the challenge's code or machine.
    pub is_astray: bool,
    /// There is something for Start to undo.
    pub is_under_way: bool,
    /// The claims that are to win it are in another mode.
    pub has_left_claims: bool,
    /// It has been won, in this attempt or an earlier one.
    pub is_done: bool,
    pub objection: Option<Objection>,
    pub remark: Option<String>,
    /// Why the worker gave no judgement.
    pub failure: Option<String>,
    pub has_hints: bool,
    pub nudge: Option<String>,
    pub next_move: Option<String>,
}

/// Why the latest try is wrong.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Objection {
    pub why: String,
    /// A schedule that shows it.
    pub witness: Option<Witness>,
    /// The step of the student's own run to go back to.
    pub way_back: Option<usize>,
}

impl Feedback {
    /// Whether it says anything that the student should see.
    pub fn has_news(&self) -> bool {
        let texts = [&self.remark, &self.failure, &self.nudge, &self.next_move];
        self.is_done || self.objection.is_some() || texts.iter().any(|text| text.is_some())
    }
}

impl Model {
    /// `None` while no challenge is being tried.
    pub fn feedback(&self) -> Option<Feedback> {
        let attempt = self.study.attempt.as_ref()?;
        let challenge = self.study.challenge()?;
        let inquiry = self.checker.inquiry(Channel::Challenge);
        let was_won = self.progress.has_won(self.study.lesson_name()?, challenge);
        // Whoever opens an embedded challenge is there to try it.
        let is_fresh_try = attempt.is_deliberate || self.is_embedded;
        let has_steps = !self.link.schedule.choices.is_empty();
        let is_edited = challenge.source() != &*self.text().source;
        let has_own_claims = self.prover.typed != challenge.open.claims;
        let has_nudge = !challenge.hint.is_empty();
        let shows_nudge = has_nudge && attempt.hint != Hint::Nothing;
        let outlook = inquiry
            .outlook
            .as_ref()
            .filter(|_| attempt.hint == Hint::Move);
        let hopeful = outlook.filter(|outlook| !matches!(outlook, Outlook::Lost { .. }));
        let is_earlier_edit = |draft: &Draft| draft.text.origin == challenge.open.algorithm;
        let can_resume =
            challenge.is_repair() && !is_edited && self.drafts.all.iter().any(is_earlier_edit);
        Some(Feedback {
            is_astray: !self.is_set_on(challenge),
            has_left_claims: self.aim_of_challenge().is_some() && self.mode != Mode::Check,
            is_under_way: has_steps || is_edited || has_own_claims || attempt.is_assisted,
            is_done: attempt.is_won || (was_won && !is_fresh_try),
            objection: objection(attempt, inquiry),
            remark: remark(attempt, challenge, inquiry).or(can_resume.then(|| RESUMING.into())),
            failure: inquiry.failure.clone(),
            has_hints: has_nudge || challenge.kind.is_won_by_schedule(),
            nudge: shows_nudge.then(|| challenge.hint.clone()),
            next_move: hopeful.map(Outlook::hint),
        })
    }
}

fn objection(attempt: &Attempt, inquiry: &Inquiry) -> Option<Objection> {
    let of_run = |why: &String, way_back: &Option<usize>| Objection {
        why: why.clone(),
        way_back: *way_back,
        witness: None,
    };
    match (&inquiry.judgement, &inquiry.outlook, &attempt.standing) {
        _ if attempt.is_assisted => None,
        (Some(Judgement::Wrong { why, witness }), ..) => Some(Objection {
            why: why.clone(),
            witness: witness.clone(),
            way_back: None,
        }),
        (
            ..,
            Some(Standing::Missed {
                because,
                last_clear,
            }),
        ) => Some(of_run(because, last_clear)),
        (_, Some(Outlook::Lost { why, last_chance }), _) => Some(of_run(why, last_chance)),
        _ => None,
    }
}

fn remark(attempt: &Attempt, challenge: &Challenge, inquiry: &Inquiry) -> Option<String> {
    let awaits_judgement = inquiry.question.is_some() && inquiry.failure.is_none();
    match (&inquiry.judgement, &attempt.standing) {
        _ if attempt.is_assisted => Some(ASSISTED.into()),
        (Some(Judgement::Undecided(why)), _) | (_, Some(Standing::Remark(why))) => {
            Some(why.clone())
        }
        (None, _) if awaits_judgement && !challenge.kind.is_won_by_schedule() => {
            Some("Checking…".into())
        }
        _ => None,
    }
}
