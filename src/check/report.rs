//! What a check finds.

use crate::lang::{Lines, Program, Span};
use crate::machine::{Choice, CountFrom, Fault, Schedule};
use crate::text::grouped;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub states: u64,
    /// Those that the search kept. Under symmetry, each stands for several.
    pub stored: usize,
    /// The size of the state graph in memory.
    pub bytes: usize,
    pub cuts: Vec<Cut>,
    /// For a program with a critical section.
    pub lock: Option<Lock>,
    pub deadlock_freedom: Answer,
    /// The program has a semaphore, a mutex or a condition variable.
    pub sleeps: bool,
    /// The processes that the evidence of a deadlock leaves waiting for ever.
    pub stuck: Vec<usize>,
    pub never_enter: Vec<usize>,
    /// The processes that can return to their remainder without entering. No property counts that as a failure.
    pub giving_up: Vec<usize>,
    pub findings: Vec<Finding>,
    /// For a program that can end.
    pub outcomes: Option<Vec<Outcome>>,
    pub prints: Vec<Printed>,
    /// If asked for: a shortest way to the condition, or none.
    pub reach: Option<Option<Witness>>,
    /// What a verdict of `holds-within-limits` covers, such as "for tickets up to 4".
    pub caveat: String,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lock {
    pub mutual_exclusion: Answer,
    pub progress: Answer,
    pub starvation_freedom: Answer,
    /// Bounded waiting under each of [`CountFrom::ALL`].
    pub bounds: [Answer; CountFrom::ALL.len()],
    pub count_from: CountFrom,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub verdict: Verdict,
    pub kind: Option<Kind>,
    pub bound: Option<u32>,
    /// The counterexample, or the worst case of a bound.
    pub witness: Option<Witness>,
    pub explanation: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub schedule: Schedule,
    /// Leads back to the state where `schedule` ends. Empty where nothing can step at all.
    pub cycle: Option<Vec<Choice>>,
    /// The process that it is about.
    pub process: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub fault: Fault,
    pub process: usize,
    /// The operation at fault.
    pub pc: u16,
    pub witness: Witness,
}

impl Finding {
    pub fn span(&self, program: &Program) -> Span {
        program.bodies[self.process].spans[usize::from(self.pc)]
    }

    /// `source` is the program's text.
    pub fn sentence(&self, program: &Program, source: &str) -> String {
        let line = Lines::new(source).line(self.span(program));
        format!(
            "On line {line}, P{} {}.",
            self.process,
            self.fault.describe()
        )
    }
}

/// A value that the program can print.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Printed {
    pub value: i32,
    pub witness: Witness,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub cells: Vec<i32>,
    pub witness: Option<Witness>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Holds,
    HoldsWithinLimits,
    Fails,
    #[default]
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Deadlock,
    Livelock,
    BlockedByIdle,
    PriorityInversion,
}

/// A limit that kept the search from some states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cut {
    Value(i32),
    Buffer(usize),
    States,
    /// The device had no more to give.
    Memory,
    /// Private loops used up their allowance.
    Work,
    /// The processes have too many private states between them for one key to name.
    StateSize,
    PrivateLoop,
    /// A wide integer did not fit in 32 bits.
    LargeNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Property {
    MutualExclusion,
    Progress,
    StarvationFreedom,
    BoundedWaiting,
    DeadlockFreedom,
}

impl Property {
    pub const ALL: [Property; 5] = [
        Property::MutualExclusion,
        Property::Progress,
        Property::StarvationFreedom,
        Property::BoundedWaiting,
        Property::DeadlockFreedom,
    ];

    /// Those that only a program with a critical section has.
    pub const OF_A_LOCK: [Property; 4] = [
        Property::MutualExclusion,
        Property::Progress,
        Property::StarvationFreedom,
        Property::BoundedWaiting,
    ];

    /// For a message.
    pub const KEYS: &str =
        "mutual_exclusion, progress, starvation_freedom, bounded_waiting or deadlock_freedom";

    pub fn key(self) -> &'static str {
        [
            "mutual_exclusion",
            "progress",
            "starvation_freedom",
            "bounded_waiting",
            "deadlock_freedom",
        ][self as usize]
    }

    /// From its [`Property::key`].
    pub fn parse(key: &str) -> Result<Property, String> {
        let key = key.trim().to_ascii_lowercase().replace('-', "_");
        let found = Property::ALL.into_iter().find(|known| known.key() == key);
        found.ok_or_else(|| format!("a property is {}", Property::KEYS))
    }

    pub fn title(self) -> &'static str {
        [
            "Mutual exclusion",
            "Progress",
            "No starvation",
            "Bounded waiting",
            "No deadlock",
        ][self as usize]
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["holds", "holds-within-limits", "fails", "unknown"][self as usize]
    }

    pub fn holds(self) -> bool {
        matches!(self, Verdict::Holds | Verdict::HoldsWithinLimits)
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        [
            "deadlock",
            "livelock",
            "blocked-by-idle",
            "priority-inversion",
        ][self as usize]
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Kind::Deadlock => "deadlock",
            Kind::Livelock => "livelock",
            Kind::BlockedByIdle => "blocked by an idle process",
            Kind::PriorityInversion => "priority inversion",
        }
    }
}

impl Cut {
    /// The other cuts leave out only runs with larger values, or fuller buffers, than were followed.
    pub(super) fn abandons_search(self) -> bool {
        !matches!(self, Cut::Value(_) | Cut::Buffer(_) | Cut::LargeNumber)
    }

    /// `states` are those that the search kept, which is what its limit counts.
    fn describe(self, states: u64) -> String {
        let states = grouped(states);
        match self {
            Cut::Value(value) => {
                format!("Values were followed only up to {}.", grouped(value as u64))
            }
            Cut::Buffer(len) => format!("Buffers were followed only up to {len} writes."),
            Cut::States => format!("The search ran out of room after {states} states."),
            Cut::Memory => format!("The search ran out of memory after {states} states."),
            Cut::Work => format!(
                "Private loops took all the time allowed to the search, after {states} states."
            ),
            Cut::StateSize => "The processes have too many private values between them for a \
                state to hold; use fewer processes, or shorter loops."
                .into(),
            Cut::PrivateLoop => "A private loop ran past the limit of 100,000 rounds, or 100 \
                million operations, in one step; shorten it."
                .into(),
            Cut::LargeNumber => "A number grew past the limit of 32 bits, so a run could not be \
                followed further; use smaller numbers."
                .into(),
        }
    }
}

impl Witness {
    pub(super) fn of(schedule: Schedule) -> Witness {
        Witness {
            schedule,
            ..Witness::default()
        }
    }
}

impl Answer {
    pub(super) fn failure(witness: Witness) -> Answer {
        Answer::new(Verdict::Fails, Some(witness))
    }

    /// `clean` is the verdict if there is no counterexample.
    pub(super) fn new(clean: Verdict, witness: Option<Witness>) -> Answer {
        Answer {
            verdict: if witness.is_some() {
                Verdict::Fails
            } else {
                clean
            },
            witness,
            ..Answer::default()
        }
    }

    /// `at most 3 turns`, `blocked-by-idle`, or nothing, as the command line prints it.
    pub fn detail(&self) -> String {
        self.bound_or(Kind::name)
    }

    /// The same for the page: `blocked by an idle process`.
    pub fn detail_in_words(&self) -> String {
        self.bound_or(Kind::in_words)
    }

    fn bound_or(&self, name: fn(Kind) -> &'static str) -> String {
        match (self.bound, self.kind) {
            (Some(bound), _) => format!("at most {}", crate::text::count(bound.into(), "turn")),
            (None, Some(kind)) => name(kind).into(),
            (None, None) => String::new(),
        }
    }
}

impl Lock {
    fn all_answers_mut(&mut self) -> impl Iterator<Item = &mut Answer> {
        let properties = [
            &mut self.mutual_exclusion,
            &mut self.progress,
            &mut self.starvation_freedom,
        ];
        properties.into_iter().chain(&mut self.bounds)
    }

    pub(super) fn answer_mut(&mut self, property: Property) -> Option<&mut Answer> {
        match property {
            Property::MutualExclusion => Some(&mut self.mutual_exclusion),
            Property::Progress => Some(&mut self.progress),
            Property::StarvationFreedom => Some(&mut self.starvation_freedom),
            Property::BoundedWaiting => Some(&mut self.bounds[self.count_from as usize]),
            Property::DeadlockFreedom => None,
        }
    }

    /// `None` unless the property is one [`Property::OF_A_LOCK`].
    pub fn answer(&self, property: Property) -> Option<&Answer> {
        match property {
            Property::MutualExclusion => Some(&self.mutual_exclusion),
            Property::Progress => Some(&self.progress),
            Property::StarvationFreedom => Some(&self.starvation_freedom),
            Property::BoundedWaiting => Some(&self.bounds[self.count_from as usize]),
            Property::DeadlockFreedom => None,
        }
    }
}

impl Report {
    /// One of its cuts, in a sentence.
    pub fn describe(&self, cut: Cut) -> String {
        cut.describe(self.stored as u64)
    }

    /// A verdict as a student should read it: "holds for tickets up to 4".
    pub fn in_words(&self, verdict: Verdict) -> String {
        match verdict {
            Verdict::HoldsWithinLimits => format!("holds {}", self.caveat),
            _ => verdict.name().into(),
        }
    }

    /// `None` for a property of a lock, in a program with no critical section.
    pub fn answer(&self, property: Property) -> Option<&Answer> {
        match property {
            Property::DeadlockFreedom => Some(&self.deadlock_freedom),
            _ => self.lock.as_ref()?.answer(property),
        }
    }

    /// Each property that the program has, in the usual order.
    pub fn answers(&self) -> impl Iterator<Item = (Property, &Answer)> {
        let with_answer = |property| Some((property, self.answer(property)?));
        Property::ALL.into_iter().filter_map(with_answer)
    }

    pub fn verdict(&self, property: Property) -> Option<Verdict> {
        Some(self.answer(property)?.verdict)
    }

    fn has_verdict(&self, verdict: Verdict) -> bool {
        self.answers().any(|(_, answer)| answer.verdict == verdict)
    }

    pub fn is_undecided(&self) -> bool {
        let is_only_about_waits = self.sleeps && self.outcomes.is_none();
        let asks_for_values = self.lock.is_none() && !is_only_about_waits;
        let open_question = self.reach == Some(None) || asks_for_values;
        self.clean_verdict() == Verdict::Unknown
            || self.has_verdict(Verdict::Unknown)
            || (open_question && !self.cuts.is_empty())
    }

    pub fn fails(&self) -> bool {
        !self.findings.is_empty() || self.has_verdict(Verdict::Fails)
    }

    pub fn is_abandoned(&self) -> bool {
        self.cuts.iter().any(|cut| cut.abandons_search())
    }

    /// The verdict on a property of which no failure was found. A fault ends a run early, as a cut does.
    pub(super) fn clean_verdict(&self) -> Verdict {
        if self.is_abandoned() {
            Verdict::Unknown
        } else if self.cuts.is_empty() && self.findings.is_empty() {
            Verdict::Holds
        } else {
            Verdict::HoldsWithinLimits
        }
    }

    pub fn witnesses(&mut self) -> impl Iterator<Item = &mut Witness> {
        let answers = self.lock.iter_mut().flat_map(Lock::all_answers_mut);
        let answers = answers.chain([&mut self.deadlock_freedom]);
        let of_answers = answers.filter_map(|answer| answer.witness.as_mut());
        let of_findings = self.findings.iter_mut().map(|it| &mut it.witness);
        let outcomes = self.outcomes.iter_mut().flatten();
        let of_outcomes = outcomes.filter_map(|outcome| outcome.witness.as_mut());
        let of_prints = self.prints.iter_mut().map(|it| &mut it.witness);
        of_answers
            .chain(of_findings)
            .chain(of_outcomes)
            .chain(of_prints)
            .chain(self.reach.iter_mut().flatten())
    }
}
