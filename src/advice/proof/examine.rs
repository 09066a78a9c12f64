//! Judges claims: whether each is true, whether every step keeps it, and whether they are a proof.

use super::space::Space;
use super::verify::{self, Induction};
use super::{Obstacle, Progress, Stage, tell};
use crate::check::{self, Census, Limits, Values, Witness};
use crate::lang::{Claim, Condition, Diagnostic, StandIn};
use crate::machine::{Machine, State};
use crate::text;
use serde::{Deserialize, Serialize};

/// With more states than this, there are far too many combinations.
const MOST_REACHED: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examination {
    pub claims: Vec<Examined>,
    pub conclusion: Conclusion,
    /// The values that the variables are taken to keep to. It may be empty.
    pub given: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examined {
    pub text: String,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    Unreadable(Diagnostic),
    /// At the end of this run, for these processes.
    False {
        witness: Witness,
        stand_ins: Vec<StandIn>,
    },
    NotKept(Breach),
    /// By every step from a state in which all the true claims hold.
    Kept,
    /// No run was found that makes it false, and an obstacle keeps more from being known.
    Unknown,
}

/// A step that breaks a claim, from a state that the true claims allow and no run comes to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Breach {
    pub state: State,
    pub mover: usize,
    pub stand_ins: Vec<StandIn>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Conclusion {
    /// The claims allow this many states.
    Proved {
        states: u64,
    },
    /// Every claim is kept, but they allow this state with two inside.
    AllowsOverlap(State),
    /// Some claim is not kept.
    Unfinished,
    Undecided(Obstacle),
}

/// `source` is the program's text, whose lines the claims name.
pub fn examine(
    machine: &Machine,
    source: &str,
    texts: &[String],
    watch: &mut dyn FnMut(Progress),
) -> Examination {
    let unknown = |text: &String| Examined {
        text: text.clone(),
        status: Status::Unknown,
    };
    let mut examination = Examination {
        claims: texts.iter().map(unknown).collect(),
        conclusion: Conclusion::Unfinished,
        given: String::new(),
    };
    if let Err(obstacle) = examination.fill_in(machine, source, watch) {
        examination.conclusion = Conclusion::Undecided(obstacle);
    }
    examination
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

impl Examination {
    pub fn is_proof(&self) -> bool {
        matches!(self.conclusion, Conclusion::Proved { .. })
    }

    fn fill_in(
        &mut self,
        machine: &Machine,
        source: &str,
        watch: &mut dyn FnMut(Progress),
    ) -> Result<(), Obstacle> {
        Obstacle::check_request(machine, self.claims.len())?;
        let mut standing = self.read(machine, source);
        let conditions = standing.iter().flat_map(|each| each.claim.conditions());
        let conditions: Vec<&Condition> = conditions.collect();
        let values = Values::exact(&machine.program, &conditions);
        let census = take_census(machine, &values, &conditions, watch);
        standing.retain(|each| {
            let refutation = refute(&census, &each.claim);
            let is_true = refutation.is_none();
            self.claims[each.place].status = refutation.unwrap_or(Status::Unknown);
            is_true
        });
        let failure = census.overlap().map(Obstacle::Fails);
        let judged = Obstacle::check_census(&census).and_then(|()| {
            let space = Space::new(machine, &values, &census)?;
            self.judge(&space, &standing, watch)
        });
        failure.map_or(judged, Err)
    }

    fn read(&mut self, machine: &Machine, source: &str) -> Vec<Standing> {
        let mut readable = Vec::new();
        for (place, examined) in self.claims.iter_mut().enumerate() {
            match Claim::new(&examined.text, &machine.program, source) {
                Ok(claim) => readable.push(Standing { place, claim }),
                Err(error) => examined.status = Status::Unreadable(error),
            }
        }
        readable
    }

    /// The `standing` claims are true in every run.
    fn judge(
        &mut self,
        space: &Space,
        standing: &[Standing],
        watch: &mut dyn FnMut(Progress),
    ) -> Result<(), Obstacle> {
        let claims: Vec<&Claim> = standing.iter().map(|each| &each.claim).collect();
        let stage = Stage::Verifying;
        let total = space.memories.len();
        let induction = verify::verify(space, &claims, &mut |done| {
            watch(Progress { stage, done, total })
        })?;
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
        if self.claims.iter().all(|each| each.status == Status::Kept) {
            self.conclusion = conclude(space, &induction);
        }
        Ok(())
    }
}

/// By the shortest run that makes some instance false.
fn refute(census: &Census, claim: &Claim) -> Option<Status> {
    let instances = claim.instances.iter();
    let refuted = instances.filter_map(|each| Some((census.refutation(&each.condition)?, each)));
    let (witness, instance) = refuted.min_by_key(|(witness, _)| witness.schedule.choices.len())?;
    let stand_ins = instance.stand_ins.clone();
    Some(Status::False { witness, stand_ins })
}

fn conclude(space: &Space, induction: &Induction) -> Conclusion {
    match induction.overlap {
        _ if induction.is_proof() => Conclusion::Proved {
            states: induction.allowed,
        },
        Some(point) => Conclusion::AllowsOverlap(space.state(&point)),
        None => Conclusion::Unfinished,
    }
}

impl Status {
    /// As the JSON has it.
    pub fn name(&self) -> &'static str {
        match self {
            Status::Unreadable(_) => "unreadable",
            Status::False { .. } => "false",
            Status::NotKept(_) => "not-kept",
            Status::Kept => "kept",
            Status::Unknown => "unknown",
        }
    }

    pub fn in_words(&self) -> &'static str {
        match self {
            Status::Unreadable(_) => "not understood",
            Status::NotKept(_) => "true, but not kept",
            _ => self.name(),
        }
    }
}

impl Examined {
    /// Says why it has its status, where there is more to say.
    pub fn explanation(&self) -> Option<String> {
        Some(match &self.status {
            Status::Unreadable(error) => error
                .describe(&self.text)
                .replace("line 1, column", "At column"),
            Status::False { witness, stand_ins } => match witness.schedule.choices.len() {
                0 => format!("It is false at the start{}.", for_whom(stand_ins)),
                steps => {
                    let steps = text::count(steps as u64, "step");
                    format!(
                        "A schedule of {steps} makes it false{}.",
                        for_whom(stand_ins)
                    )
                }
            },
            Status::NotKept(Breach {
                mover, stand_ins, ..
            }) => format!(
                "No run makes it false. But your claims allow a state from which a step of \
                 P{mover} breaks it{}. No run comes to that state: what rules it out?",
                for_whom(stand_ins)
            ),
            Status::Kept | Status::Unknown => return None,
        })
    }
}

/// ", with P0 as `p`", or nothing.
fn for_whom(stand_ins: &[StandIn]) -> String {
    let each = |StandIn { name, process }: &StandIn| format!("P{process} as `{name}`");
    match stand_ins.iter().map(each).collect::<Vec<String>>() {
        all if all.is_empty() => String::new(),
        all => format!(", with {}", text::list(&all)),
    }
}

impl Conclusion {
    pub fn describe(&self, processes: usize) -> String {
        match self {
            Conclusion::Proved { .. } => format!(
                "That is a proof, for {}: the claims are true at the start, every step keeps them, \
                 and they rule out two inside.",
                text::process_count(processes)
            ),
            Conclusion::AllowsOverlap(state) => {
                let (_, inside) = state.overlap().unwrap_or_default();
                let who = text::processes(inside);
                format!(
                    "Not a proof yet. Every claim is kept, but they allow a state with {who} inside."
                )
            }
            Conclusion::Unfinished => "Not a proof yet: every claim must be kept.".into(),
            Conclusion::Undecided(obstacle) => obstacle.describe(),
        }
    }
}
