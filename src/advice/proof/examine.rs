//! Judges claims: whether each is true, whether every step keeps it, and whether they are a proof.

use super::space::Space;
use super::verify;
use super::{
    Aim, Breach, Conclusion, Examination, Examined, Obstacle, Progress, Stage, Status, tell,
};
use crate::check::{self, Census, Limits, Values, Witness};
use crate::lang::{Claim, Condition, StandIn};
use crate::machine::Machine;

/// With more states than this, there are far too many combinations.
const MOST_REACHED: usize = 1_000_000;

/// `source` is the program's text, whose lines the claims name.
pub fn examine(
    machine: &Machine,
    source: &str,
    texts: &[String],
    aim: &Aim,
    watch: &mut dyn FnMut(Progress),
) -> Examination {
    let unknown = |text: &String| Examined {
        text: text.clone(),
        status: Status::Unknown,
    };
    let mut examination = Examination {
        aim: aim.clone(),
        processes: machine.processes(),
        claims: texts.iter().map(unknown).collect(),
        conclusion: Conclusion::Unfinished,
        given: String::new(),
    };
    if let Err(obstacle) = examination.fill_in(machine, source, watch) {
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

pub(super) fn take_census<'a>(
    machine: &'a Machine,
    values: &'a Values,
    conditions: &[&Condition],
    watch: &mut dyn FnMut(Progress),
) -> Census<'a> {
    let limits = Limits {
        states: MOST_REACHED,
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

/// A claim that is not known to be false, with its place among those examined.
struct Standing {
    place: usize,
    claim: Claim,
}

struct Refutation {
    witness: Witness,
    stand_ins: Vec<StandIn>,
}

impl Examination {
    fn fill_in(
        &mut self,
        machine: &Machine,
        source: &str,
        watch: &mut dyn FnMut(Progress),
    ) -> Result<(), Obstacle> {
        Obstacle::check_request(machine, self.claims.len())?;
        let mut standing = self.read_claims(machine, source);
        let aim = self.read_aim(machine, source)?;
        let claims = standing.iter().map(|each| &each.claim).chain(&aim);
        let conditions: Vec<&Condition> = claims.flat_map(Claim::conditions).collect();
        let values = Values::exact(&machine.program, &conditions);
        let census = take_census(machine, &values, &conditions, watch);
        for Standing { place, claim } in &standing {
            if let Some(Refutation { witness, stand_ins }) = refute(&census, claim) {
                self.claims[*place].status = Status::False { witness, stand_ins };
            }
        }
        standing.retain(|each| self.claims[each.place].status == Status::Unknown);
        let failure = match &aim {
            Some(aim) => refute(&census, aim).map(|found| Obstacle::AimIsFalse(found.witness)),
            None => census.overlap().map(Obstacle::Fails),
        };
        // The claims of a broken lock are judged too, since that is how one finds what is wrong.
        let judged = Obstacle::check_census(&census).and_then(|()| {
            let space = Space::new(machine, &values, &census)?;
            self.judge(&space, &standing, aim.as_ref(), watch)
        });
        failure.map_or(judged, Err)
    }

    fn read_claims(&mut self, machine: &Machine, source: &str) -> Vec<Standing> {
        let mut readable = Vec::new();
        for (place, examined) in self.claims.iter_mut().enumerate() {
            match Claim::new(&examined.text, &machine.program, source) {
                Ok(claim) => readable.push(Standing { place, claim }),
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

    /// The `standing` claims are true in every run.
    fn judge(
        &mut self,
        space: &Space,
        standing: &[Standing],
        aim: Option<&Claim>,
        watch: &mut dyn FnMut(Progress),
    ) -> Result<(), Obstacle> {
        let claims: Vec<&Claim> = standing.iter().map(|each| &each.claim).collect();
        let stage = Stage::Verifying;
        let total = space.memories.len();
        let mut tell_progress = |done| watch(Progress { stage, done, total });
        let induction = verify::verify(space, &claims, aim, &mut tell_progress)?;
        for (Standing { place, claim }, breach) in standing.iter().zip(&induction.breaches) {
            self.claims[*place].status = match breach {
                None => Status::Kept,
                Some(breach) => Status::NotKept(Breach {
                    state: space.state(&breach.from),
                    mover: breach.mover,
                    stand_ins: claim.instances[breach.instance].stand_ins.clone(),
                }),
            };
        }
        self.given = tell::given(space);
        let are_all_kept = self.claims.iter().all(|each| each.status == Status::Kept);
        self.conclusion = match induction.gap {
            _ if are_all_kept && induction.is_proof() => Conclusion::Proved {
                states: induction.allowed,
            },
            Some(point) if are_all_kept => Conclusion::TooWeak(space.state(&point)),
            _ => Conclusion::Unfinished,
        };
        Ok(())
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
