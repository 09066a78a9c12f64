//! Judges the attempt at a challenge after each message: a schedule here, and the rest in a worker.

use super::{Model, Player, Progress};
use crate::course::service::Question;
use crate::course::{Challenge, ChallengeId, Judgement, Kind, Outlook, Solution, Standing};
use crate::machine::Schedule;
use crate::replay::link::Provenance;
use crate::ui::{Channel, Handle, worker};

impl Model {
    pub(super) fn judge_attempt(&mut self) {
        self.follow_run();
        self.follow_claims();
        let question = self.attempt_question();
        let wanted = question.clone().map(worker::Question::Course);
        self.checker
            .want(Channel::Challenge, wanted, &mut self.effects);
        let judgement = &self.checker.inquiry(Channel::Challenge).judgement;
        if let Some(Question::Judge { attempt, .. }) = question
            && *judgement == Some(Judgement::Right)
        {
            self.win(&attempt);
        }
    }

    /// While the code cannot be read, nothing says that it has left the challenge.
    pub(super) fn is_set_on(&self, challenge: &Challenge) -> bool {
        let player = self.player.as_ref();
        player.is_none_or(|player| challenge.is_set_on(&player.trace))
    }

    /// The challenge and the run, while the student's own work on it is on screen and has not yet won.
    fn open_attempt(&self) -> Option<(&Challenge, &Player)> {
        let attempt = self.study.attempt.as_ref()?;
        let challenge = self.study.challenge()?;
        let player = self.player.as_deref().filter(|_| self.awaited.is_none())?;
        let is_open = !attempt.is_won && !attempt.is_assisted && challenge.is_set_on(&player.trace);
        is_open.then_some((challenge, player))
    }

    fn follow_run(&mut self) {
        let Some((challenge, player)) = self.open_attempt() else {
            return;
        };
        if !challenge.kind.is_won_by_schedule() {
            return;
        }
        if player.provenance() != Provenance::Unstated {
            return self.edit_attempt(|attempt| attempt.is_assisted = true);
        }
        let standing = challenge.follow(&player.trace, player.at);
        let known = self
            .study
            .attempt
            .as_ref()
            .and_then(|attempt| attempt.standing.as_ref());
        match standing {
            Standing::Won(schedule) => self.win(&Solution::Schedule(schedule)),
            _ if known == Some(&standing) => {}
            _ => self.edit_attempt(|attempt| attempt.standing = Some(standing)),
        }
    }

    /// The claims on screen are examined against the challenge's aim, so there is no more to ask.
    fn follow_claims(&mut self) {
        let examination = self.checker.inquiry(Channel::Claims).examination.as_ref();
        let is_proof = examination.is_some_and(|examination| examination.is_proof());
        if is_proof && self.open_attempt().is_some() && self.aim_of_challenge().is_some() {
            self.win(&Solution::Proof(self.prover.submitted.join("\n")));
            // "Why?" is on offer from now on.
            self.ask_checker();
        }
    }

    fn attempt_question(&self) -> Option<Question> {
        let (open, player) = self.open_attempt()?;
        let lesson = self.study.file()?.clone();
        let challenge = open.id.clone();
        let attempt = match open.kind {
            Kind::Predict(_) | Kind::Possible(_) => {
                Solution::Answer(self.study.attempt.as_ref()?.guess?)
            }
            Kind::Repair(_) => Solution::Repair(player.trace.source.to_string()),
            Kind::Prove(_) => return None,
            Kind::Reach(_) | Kind::Wait(_) => {
                let schedule = self.schedule_to_look_at(player)?;
                return Some(Question::Outlook {
                    lesson,
                    challenge,
                    schedule,
                });
            }
        };
        Some(Question::Judge {
            lesson,
            challenge,
            attempt,
        })
    }

    /// The run so far. But a way that has closed stays closed, so the answer about it stands for
    /// any longer run; and Play moves on before a search could end.
    fn schedule_to_look_at(&self, player: &Player) -> Option<Schedule> {
        let mut schedule = player.trace.schedule();
        schedule.choices.truncate(player.at);
        let inquiry = self.checker.inquiry(Channel::Challenge);
        if let Some(Outlook::Lost { .. }) = inquiry.outlook
            && let Some(worker::Question::Course(asked)) = inquiry.question.as_deref()
            && let Question::Outlook { schedule: lost, .. } = asked
            && lost.start == schedule.start
            && schedule.choices.starts_with(&lost.choices)
        {
            return Some(lost.clone());
        }
        (!player.is_playing).then_some(schedule)
    }

    fn win(&mut self, solution: &Solution) {
        let (Some(lesson), Some(attempt)) = (self.study.lesson_name(), &self.study.attempt) else {
            return;
        };
        let id = ChallengeId::new(lesson, &attempt.challenge);
        Progress::record(&id, solution, &mut self.storage, &mut self.effects);
        self.progress = Handle::new(Progress::read(&self.storage));
        self.edit_attempt(|attempt| attempt.is_won = true);
    }
}
