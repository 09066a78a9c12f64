//! Judges claims: whether each is true, whether every step keeps it, and whether they are a proof.

use super::space::Space;
use super::verify;
use super::verify::{Induction, Move};
use super::{
    Aim, Breach, Conclusion, Examination, Examined, Obstacle, Progress, Situation, Stage, Status,
    ranges,
};
use crate::check::{self, Census, Limits, Values, Witness};
use crate::lang::{Claim, Condition, StandIn};
use crate::machine::Machine;

/// With more states than this, there are far too many combinations.
pub const MOST_STATES: usize = 1_000_000;
/// The checker's allowance of work, for each state that the search is allowed.
const WORK_A_STATE: u64 = 800;

/// Claims to be judged.
#[derive(Clone, Copy)]
pub struct Submission<'a> {
    pub machine: &'a Machine,
    /// The program's text, whose lines the claims name.
    pub source: &'a str,
    pub claims: &'a [String],
    pub aim: &'a Aim,
    /// It limits the search, and in proportion the rest of the work.
    pub most_states: usize,
}

impl<'a> Submission<'a> {
    /// As a proof of mutual exclusion, with the usual limits.
    pub fn new(machine: &'a Machine, source: &'a str, claims: &'a [String]) -> Submission<'a> {
        Submission {
            machine,
            source,
            claims,
            aim: &Aim::MutualExclusion,
            most_states: MOST_STATES,
        }
    }
}

pub fn examine(submission: Submission, watch: &mut dyn FnMut(Progress)) -> Examination {
    let Submission { machine, aim, .. } = submission;
    let unknown = |text: &String| Examined {
        text: text.clone(),
        status: Status::Unknown,
    };
    let mut examination = Examination {
        aim: aim.clone(),
        processes: machine.processes(),
        claims: submission.claims.iter().map(unknown).collect(),
        conclusion: Conclusion::Unfinished,
        ranges: String::new(),
    };
    if let Err(obstacle) = examination.fill_in(submission, watch) {
        examination.conclusion = Conclusion::Undecided(obstacle);
    }
    examination
}

/// The claims of a text that has one on each line.
pub fn claims_in(text: &str) -> Vec<String> {
    let lines = text.lines().map(str::trim);
    lines
        .filter(|line| !line.is_empty())
        .map(String::from)
        .collect()
}

/// The machine to reason about in place of this one, if there is a simpler.
///
/// An `assert` that never fails has no part in why a lock works. Left in, it would bring its own
/// variables into the proof, and claims could lean on it to keep a second process out.
pub(super) fn simplified(
    machine: &Machine,
    most_states: usize,
    watch: &mut dyn FnMut(Progress),
) -> Option<Machine> {
    let simpler = machine.without_assertions()?;
    let values = Values::exact(&machine.program, &[]);
    let census = take_census(machine, &values, &[], most_states, watch);
    census.findings().is_empty().then_some(simpler)
}

pub(super) fn take_census<'a>(
    machine: &'a Machine,
    values: &'a Values,
    conditions: &[&Condition],
    most_states: usize,
    watch: &mut dyn FnMut(Progress),
) -> Census<'a> {
    let limits = Limits {
        states: most_states,
        ..Limits::default()
    };
    let mut tell = |progress: check::Progress| {
        watch(Progress {
            stage: Stage::Searching,
            done: progress.explored,
            total: progress.found,
        });
    };
    Census::take(machine, values, conditions, limits, &mut tell)
}

/// A claim that is not known to be false, with its index among those examined.
struct Standing {
    index: usize,
    claim: Claim,
}

struct Refutation {
    witness: Witness,
    stand_ins: Vec<StandIn>,
}

impl Examination {
    fn fill_in(
        &mut self,
        submission: Submission,
        watch: &mut dyn FnMut(Progress),
    ) -> Result<(), Obstacle> {
        let Submission {
            source,
            most_states,
            ..
        } = submission;
        Obstacle::check_request(submission.machine, self.claims.len())?;
        let simpler = simplified(submission.machine, most_states, watch);
        let machine = simpler.as_ref().unwrap_or(submission.machine);
        let mut standing = self.read_claims(machine, source);
        let aim = self.read_aim(machine, source)?;
        let claims = standing.iter().map(|each| &each.claim).chain(&aim);
        let conditions: Vec<&Condition> = claims.flat_map(Claim::conditions).collect();
        let values = Values::exact(&machine.program, &conditions);
        let census = take_census(machine, &values, &conditions, most_states, watch);
        for Standing { index, claim } in &standing {
            if let Some(Refutation { witness, stand_ins }) = refute(&census, claim) {
                self.claims[*index].status = Status::False { witness, stand_ins };
            }
        }
        standing.retain(|each| self.claims[each.index].status == Status::Unknown);
        let failure = match &aim {
            Some(aim) => refute(&census, aim).map(|found| Obstacle::AimIsFalse(found.witness)),
            None => census.overlap().map(Obstacle::Fails),
        };
        // The claims of a broken lock are judged too, since that is how one finds what is wrong.
        let judged = Obstacle::check_census(&census).and_then(|()| {
            let space = Space::new(machine, &values, &census)?;
            let claims: Vec<&Claim> = standing.iter().map(|each| &each.claim).collect();
            let stage = Stage::Verifying;
            let total = space.memories.len();
            let mut tell = |done| watch(Progress { stage, done, total });
            let allowance = WORK_A_STATE * most_states as u64;
            let induction = verify::verify(&space, &claims, aim.as_ref(), allowance, &mut tell)?;
            self.conclude(&space, source, &standing, &induction);
            Ok(())
        });
        failure.map_or(judged, Err)
    }

    fn read_claims(&mut self, machine: &Machine, source: &str) -> Vec<Standing> {
        let mut readable = Vec::new();
        for (index, examined) in self.claims.iter_mut().enumerate() {
            match Claim::new(&examined.text, &machine.program, source) {
                Ok(claim) => readable.push(Standing { index, claim }),
                Err(error) => examined.status = Status::Unreadable(error),
            }
        }
        readable
    }

    fn read_aim(&self, machine: &Machine, source: &str) -> Result<Option<Claim>, Obstacle> {
        let Aim::Claim(text) = &self.aim else {
            return Ok(None);
        };
        let claim = Claim::new(text, &machine.program, source);
        claim
            .map(Some)
            .map_err(|error| Obstacle::AimIsUnreadable(error.message))
    }

    /// The `standing` claims are true in every run, and `induction` is about them.
    fn conclude(
        &mut self,
        space: &Space,
        source: &str,
        standing: &[Standing],
        induction: &Induction,
    ) {
        let breach = |step: Move, stand_ins| Breach {
            before: Situation::new(space, source, &step.from),
            mover: step.mover,
            stand_ins,
        };
        for (Standing { index, claim }, found) in standing.iter().zip(&induction.breaches) {
            self.claims[*index].status = match found {
                None => Status::Kept,
                Some(found) => {
                    let stand_ins = claim.instances[found.instance].stand_ins.clone();
                    Status::NotKept(breach(found.step, stand_ins))
                }
            };
        }
        self.ranges = ranges::describe(space);
        if self.claims.iter().any(|each| each.status != Status::Kept) {
            return;
        }
        if let Some(point) = induction.gap {
            self.conclusion = Conclusion::TooWeak(Situation::new(space, source, &point));
        } else if let Some(step) = induction.stray {
            self.conclusion = Conclusion::Strays {
                breach: breach(step, Vec::new()),
                deed: ranges::straying(space, &step.from, step.mover),
            };
        } else if induction.is_proof() {
            let states = induction.allowed;
            self.conclusion = Conclusion::Proved { states };
        }
    }
}

/// By the shortest run that makes some instance false.
fn refute(census: &Census, claim: &Claim) -> Option<Refutation> {
    let refutations = claim.instances.iter().filter_map(|instance| {
        Some(Refutation {
            witness: census.refutation(&instance.condition)?,
            stand_ins: instance.stand_ins.clone(),
        })
    });
    refutations.min_by_key(|each| each.witness.schedule.choices.len())
}
