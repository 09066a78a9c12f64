//! "Why?", and the student's own claims.

use super::{Model, Move, Player};
use crate::advice::proof::{self, Aim, Conclusion, Examination, Proof, Status};
use crate::advice::service::{Examine, Search, Subject};
use crate::course::{Challenge, Kind};
use crate::lang::LineRange;
use crate::machine::{self, Choice, State};
use crate::replay::Trace;
use crate::replay::link::{Link, Mode};
use crate::ui::worker::Question;
use crate::ui::{Channel, Handle};
use std::rc::Rc;

#[derive(Clone)]
pub enum Proving {
    Why,
    CloseProof,
    /// Opens this claim of the proof, or closes it if it is open.
    Toggle(usize),
    /// The pointer is on this claim.
    PointAt(Option<usize>),
    Typed(String),
    Submit,
    /// Draws the state from which a step breaks this claim of the student's.
    Suppose(usize),
    /// Shows that state after so many steps: 0 or 1.
    ShowStep(usize),
}

#[derive(Clone, Default, PartialEq)]
pub struct Prover {
    pub wants_proof: bool,
    pub open_claim: Option<usize>,
    pointed_claim: Option<usize>,
    /// The student's claims, one to a line.
    pub typed: String,
    /// Those that were last handed to the checker.
    pub submitted: Vec<String>,
    pub supposition: Option<Supposition>,
}

/// A state that the student's claims allow and should not, with the step from it if there is one.
#[derive(Clone, PartialEq)]
pub struct Supposition {
    examination: Handle<Examination>,
    /// The claim that the step breaks. `None` if the state itself is what the claims must rule out.
    pub claim: Option<usize>,
    /// The state, in words.
    pub sentences: Vec<String>,
    pub player: Handle<Player>,
}

impl Prover {
    pub(super) fn follow(&mut self, link: &Link) {
        self.wants_proof = link.proof;
        if self.typed != link.claims {
            self.typed = link.claims.clone();
            self.submitted = proof::claims_in(&self.typed);
        }
    }

    /// For another program or machine.
    pub(super) fn start_afresh(&mut self) {
        self.open_claim = None;
        self.pointed_claim = None;
    }

    /// Whether the claims have been edited since they were judged.
    pub fn is_ahead(&self) -> bool {
        proof::claims_in(&self.typed) != self.submitted
    }
}

impl Model {
    pub(super) fn prove(&mut self, proving: Proving) {
        let prover = &mut self.prover;
        match proving {
            Proving::Why => {
                prover.wants_proof = true;
                self.switch_mode(Mode::Check);
            }
            Proving::CloseProof => {
                prover.wants_proof = false;
                prover.start_afresh();
            }
            Proving::Toggle(claim) => {
                prover.open_claim = Some(claim).filter(|_| prover.open_claim != Some(claim));
            }
            Proving::PointAt(claim) => prover.pointed_claim = claim,
            Proving::Typed(text) => prover.typed = text,
            Proving::Submit => prover.submitted = proof::claims_in(&prover.typed),
            Proving::Suppose(claim) => self.prover.supposition = self.suppose(Some(claim)),
            Proving::ShowStep(at) => {
                if let Some(supposition) = &mut prover.supposition {
                    supposition
                        .player
                        .edit()
                        .apply(Move::To(at), self.controls.scheduler);
                }
            }
        }
    }

    /// A student who is to find a proof is not given one.
    pub fn offers_proof(&self) -> bool {
        let is_won = self.study.is_won();
        let is_to_prove = |challenge: &Challenge| matches!(challenge.kind, Kind::Prove(_));
        let is_task = self.study.challenge().is_some_and(is_to_prove) && !is_won;
        let verdict = self
            .checker
            .report()
            .and_then(|report| report.lock.as_ref());
        let holds = verdict.is_some_and(|lock| lock.mutual_exclusion.verdict.holds());
        holds && !is_task && self.document.settings.memory == machine::Model::Sc
    }

    pub fn proof(&self) -> Option<&Handle<Proof>> {
        self.checker
            .inquiry(Channel::Proof)
            .proof
            .as_ref()?
            .as_ref()
            .ok()
    }

    /// Real threads and their recordings have a CPU each, whatever the proof was for.
    pub fn proof_for(&self, player: &Player) -> Option<&Handle<Proof>> {
        self.proof()
            .filter(|_| player.trace.machine.settings == self.document.settings)
    }

    /// Whether leaving this program would leave claims behind that are nowhere else.
    pub(super) fn has_unsaved_claims(&self) -> bool {
        let given = self
            .study
            .challenge()
            .map_or("", |challenge| &challenge.open.claims);
        let is_won = self.study.is_won();
        !is_won && self.prover.typed.trim() != given && !self.prover.typed.trim().is_empty()
    }

    pub(super) fn note_claims_left(&mut self) {
        let notice = "Your claims were left behind. The browser's Back returns to them.";
        // In a frame, the history is that of the page round it.
        self.notices
            .extend((!self.is_embedded).then(|| notice.into()));
    }

    /// The lines of the claim that is pointed at, or else of the one that is open.
    pub fn lit_lines(&self) -> Vec<LineRange> {
        let claim = self.prover.pointed_claim.or(self.prover.open_claim);
        let claim = claim.and_then(|claim| self.proof()?.claims.get(claim));
        let lines = claim
            .filter(|_| self.mode != Mode::Live)
            .map(|claim| claim.lines.clone());
        lines.unwrap_or_default()
    }

    /// While a `prove` challenge is being tried, on its own code and machine.
    pub fn aim_of_challenge(&self) -> Option<&Aim> {
        let challenge = self
            .study
            .challenge()
            .filter(|challenge| self.is_set_on(challenge))?;
        match &challenge.kind {
            Kind::Prove(aim) => Some(aim),
            _ => None,
        }
    }

    pub(super) fn proof_question(&self) -> Option<Question> {
        let is_wanted = self.prover.wants_proof && self.offers_proof();
        let subject = is_wanted.then(|| self.subject_of_proof())??;
        Some(Question::Search(Search::Proof(subject)))
    }

    pub(super) fn claims_question(&self) -> Option<Question> {
        if self.prover.submitted.is_empty() {
            return None;
        }
        Some(Question::Examine(Examine {
            subject: self.subject_of_proof()?,
            claims: self.prover.submitted.clone(),
            aim: self
                .aim_of_challenge()
                .cloned()
                .unwrap_or(Aim::MutualExclusion),
        }))
    }

    fn subject_of_proof(&self) -> Option<Subject> {
        let compiled = self
            .document
            .compiled
            .as_ref()
            .filter(|_| self.awaited.is_none())?;
        Some(Subject {
            program: compiled.product.program.clone(),
            settings: self.document.settings,
            source: self.document.text.source.to_string(),
        })
    }

    /// A new examination shows the first thing that is wrong with the claims.
    pub(super) fn update_supposition(&mut self) {
        let examination = self.checker.inquiry(Channel::Claims).examination.as_ref();
        let shown = self.prover.supposition.as_ref();
        if examination == shown.map(|shown| &shown.examination) {
            return;
        }
        let is_not_kept = |claim: &proof::Examined| matches!(claim.status, Status::NotKept(_));
        let first = examination.and_then(|each| each.claims.iter().position(is_not_kept));
        self.prover.supposition = self.suppose(first);
    }

    fn suppose(&self, claim: Option<usize>) -> Option<Supposition> {
        let examination = self.checker.inquiry(Channel::Claims).examination.as_ref()?;
        let status = claim
            .and_then(|claim| examination.claims.get(claim))
            .map(|each| &each.status);
        let (situation, mover) = match (status, &examination.conclusion) {
            (Some(Status::NotKept(breach)), _) | (None, Conclusion::Strays { breach, .. }) => {
                (&breach.before, Some(breach.mover))
            }
            (None, Conclusion::TooWeak(situation)) => (situation, None),
            _ => return None,
        };
        let mut trace = self.trace_from(&situation.state)?;
        if let Some(mover) = mover {
            trace.push(Choice::step(mover)).ok()?;
        }
        Some(Supposition {
            examination: examination.clone(),
            claim,
            sentences: situation.sentences.clone(),
            player: Handle::new(Player::new(trace, Some(0))),
        })
    }

    fn trace_from(&self, state: &State) -> Option<Trace> {
        // The state says nothing of the variables that only an `assert` reads.
        let machine = self.document.machine()?;
        let machine = machine
            .without_assertions()
            .map_or_else(|| machine.clone(), Rc::new);
        let source = self.document.text.source.clone();
        Some(Trace::supposing(machine, source, state.clone()))
    }
}
