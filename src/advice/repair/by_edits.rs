//! The search for a repair of one edit, and then of two.
//!
//! Every single edit is tried, the most natural first. There are too many pairs for that, so they
//! are ordered. *Twins* come first: the same edit at two places that look alike, as a lock with a
//! body for each process needs. For the rest, the edits are ranked by how far each got alone, and a
//! pair comes up in the order of the product of its two ranks. A promising edit so meets every
//! other early, and two dull ones meet last.

use super::answer::{Effort, Stage};
use super::bench::{Bench, MOST_STATES, Trial};
use super::edits::{self, Edit};
use super::splice::Splice;
use super::standard::Standard;
use super::version::Version;
use super::{Found, MOST_REPAIRS, Mend};
use crate::check::Flaw;
use crate::lang::sites::Sites;
use std::collections::HashSet;

/// Once there is a repair, others are sought for this much more work.
const WORK_FOR_MORE: u64 = 60_000;

/// `states` is the size of the broken lock, and `flaw` what is wrong with it.
pub struct Task<'a> {
    pub original: &'a Version,
    pub sites: &'a Sites,
    pub standard: &'a Standard,
    pub states: usize,
    pub flaw: Option<Flaw>,
}

pub fn search(bench: &mut Bench, task: &Task) -> Found {
    let edits = edits::single_edits(task.original, task.sites);
    let mut search = Search {
        bench,
        task,
        seen: HashSet::from([task.original.fingerprint()]),
        postponed: Vec::new(),
        mends: Vec::new(),
        deadline: u64::MAX,
        effort: Effort {
            single_edits: edits.all.len() as u64,
            ..Effort::default()
        },
    };
    let ranked = search.singles(&edits.all);
    search.retry_undecided();
    if search.mends.is_empty() && !search.is_over() {
        search.pairs(&ranked);
        search.retry_undecided();
    }
    let effort = search.effort;
    Found {
        is_complete: !edits.is_cut
            && effort.single_edits_tried == effort.single_edits
            && effort.pairs_tried == effort.pairs
            && effort.undecided == 0
            && (effort.pairs > 0 || ranked.len() < 2),
        may_miss_smaller: edits.is_cut || effort.undecided > 0,
        mends: search.mends,
        effort,
    }
}

struct Search<'a, 'b> {
    bench: &'a mut Bench<'b>,
    task: &'a Task<'a>,
    /// The fingerprints of the programs that have been tried.
    seen: HashSet<u64>,
    /// Edits whose program is far larger than the broken one. They wait until the rest are done.
    postponed: Vec<Vec<&'a Edit>>,
    mends: Vec<Mend>,
    /// The work at which to stop looking for more repairs.
    deadline: u64,
    effort: Effort,
}

/// How likely an edit that is no repair is to be half of one, from the most to the least.
#[derive(Clone, Copy)]
enum Promise {
    /// It stops the counterexample, and what fails now is a lesser property, or fails later.
    Helps,
    Unclear,
    Harms,
    /// Its program is that of another edit, or the broken one.
    Repeats,
}

impl Promise {
    /// The lighter edit is paired first.
    fn weight(self) -> usize {
        match self {
            Promise::Helps => 1,
            Promise::Unclear => 3,
            Promise::Harms => 6,
            Promise::Repeats => 20,
        }
    }
}

impl<'a> Search<'a, '_> {
    fn is_over(&self) -> bool {
        self.bench.is_exhausted()
            || self.bench.spent() > self.deadline
            || self
                .mends
                .iter()
                .filter(|mend| mend.loses.is_empty())
                .count()
                == MOST_REPAIRS
    }

    /// Returns the edits that can be read, the most promising first.
    fn singles(&mut self, edits: &'a [Edit]) -> Vec<&'a Edit> {
        let mut ranked = Vec::new();
        for edit in edits {
            if self.is_over() {
                break;
            }
            let tried = self.effort.single_edits_tried;
            self.bench
                .tell(Stage::SingleEdits, tried, edits.len() as u64);
            if let Some(promise) = self.attempt(&[edit]) {
                ranked.push((promise.weight() * edit.kind.weight(), edit));
            }
            self.effort.single_edits_tried += 1;
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, edit)| edit).collect()
    }

    fn pairs(&mut self, ranked: &[&'a Edit]) {
        let count = ranked.len();
        self.effort.pairs = count as u64 * (count as u64).saturating_sub(1) / 2;
        for (at, first) in ranked.iter().enumerate() {
            for second in &ranked[at + 1..] {
                if are_twins(first, second) && !self.pair(first, second) {
                    return;
                }
            }
        }
        // Each round takes the pairs whose ranks, counted from 1, have a product in `low..2 * low`.
        let mut low = 1;
        while low <= count * count {
            for rank in 1..=count {
                let partners = low.div_ceil(rank).max(rank + 1)..(2 * low).div_ceil(rank);
                for partner in partners.take_while(|partner| *partner <= count) {
                    let [first, second] = [ranked[rank - 1], ranked[partner - 1]];
                    if !are_twins(first, second) && !self.pair(first, second) {
                        return;
                    }
                }
            }
            low *= 2;
        }
    }

    /// Says whether the search goes on.
    fn pair(&mut self, first: &'a Edit, second: &'a Edit) -> bool {
        if self.is_over() {
            return false;
        }
        self.bench
            .tell(Stage::Pairs, self.effort.pairs_tried, self.effort.pairs);
        let mut pair = [first, second];
        pair.sort_by_key(|edit| edit.position());
        self.attempt(&pair);
        // Two statements that are added at one place can stand in either order.
        if first.meets(second) {
            pair.reverse();
            self.attempt(&pair);
        }
        self.effort.pairs_tried += 1;
        true
    }

    /// `None` if the edited text cannot be read.
    fn attempt(&mut self, edits: &[&'a Edit]) -> Option<Promise> {
        let edited = self.edited(edits)?;
        let fingerprint = edited.fingerprint();
        if !self.seen.insert(fingerprint) {
            return Some(Promise::Repeats);
        }
        let most_states = (4 * self.task.states).clamp(12_000, MOST_STATES);
        let Err(trial) = self.try_out(edits, edited, most_states) else {
            return Some(Promise::Harms);
        };
        Some(match trial {
            Trial::Flawed(flaw) => promise(self.task.flaw, flaw),
            Trial::Undecided => {
                self.postponed.push(edits.to_vec());
                Promise::Unclear
            }
            Trial::Garbled => {
                self.seen.remove(&fingerprint);
                Promise::Harms
            }
            Trial::Unfit | Trial::Passed(_) => Promise::Harms,
        })
    }

    fn retry_undecided(&mut self) {
        for edits in std::mem::take(&mut self.postponed) {
            let edited = (!self.is_over()).then(|| self.edited(&edits)).flatten();
            let is_undecided = edited.is_none_or(|edited| {
                matches!(
                    self.try_out(&edits, edited, MOST_STATES),
                    Err(Trial::Undecided)
                )
            });
            self.effort.undecided += u64::from(is_undecided);
        }
    }

    fn edited(&mut self, edits: &[&Edit]) -> Option<Version> {
        let splices: Vec<&Splice> = edits.iter().flat_map(|edit| &edit.splices).collect();
        self.bench.edit(self.task.original, &splices)
    }

    /// Keeps a repair. An error says how the text fell short.
    fn try_out(
        &mut self,
        edits: &[&Edit],
        version: Version,
        most_states: usize,
    ) -> Result<(), Trial> {
        let Task {
            original, standard, ..
        } = *self.task;
        let is_choosy = self.mends.len() >= MOST_REPAIRS;
        let standard = if is_choosy {
            &standard.strict()
        } else {
            standard
        };
        let report = match self
            .bench
            .try_out(original, &version, standard, most_states)
        {
            Trial::Passed(report) => *report,
            other => return Err(other),
        };
        let loses = standard.losses(&report);
        // A single edit that loses a property is the answer only once all have been tried.
        if loses.is_empty() || edits.len() > 1 {
            self.deadline = self.deadline.min(self.bench.spent() + WORK_FOR_MORE);
        }
        let descriptions: Vec<&str> = edits.iter().map(|edit| &edit.description[..]).collect();
        self.mends.push(Mend {
            edits: edits.len(),
            barriers: 0,
            description: descriptions.join(", and "),
            version,
            report,
            loses,
        });
        Ok(())
    }
}

fn are_twins(first: &Edit, second: &Edit) -> bool {
    first.kind == second.kind
        && first.likeness == second.likeness
        && first.position() != second.position()
}

fn promise(before: Option<Flaw>, after: Flaw) -> Promise {
    // A later property is a lesser one, and a longer counterexample a better hidden one.
    let depth = |flaw| match flaw {
        Flaw::Fault => None,
        Flaw::Fails { property, steps } => Some((property as usize, steps)),
    };
    match depth(after).cmp(&before.and_then(depth)) {
        std::cmp::Ordering::Greater => Promise::Helps,
        std::cmp::Ordering::Equal => Promise::Unclear,
        std::cmp::Ordering::Less => Promise::Harms,
    }
}
