//! The search for the fewest barriers.
//!
//! A barrier only takes runs away, so a lock that fails with some barriers fails with any fewer.
//! A set that fails is therefore grown until no further slot can be added without mending the lock.
//! The slots left over are a *need*: every repair has a barrier at one of them. The next set to try
//! is a smallest one that meets all the needs so far. If it passes, no smaller one can; if it fails,
//! it gives a new need. So the minimum is exact, after far fewer checks than there are sets.

use super::answer::{Effort, Stage};
use super::bench::{Bench, MOST_STATES, Trial};
use super::edits::Barriers;
use super::slot::Slot;
use super::splice::Splice;
use super::standard::Standard;
use super::version::Version;
use super::{Found, MOST_REPAIRS, Mend, sections};
use crate::check::{Demands, Flaw};
use crate::text;
use std::collections::HashSet;

/// Once there is a repair, others of its size are sought for this much more work.
const WORK_FOR_MORE: u64 = 60_000;

/// Slots, by their numbers, in rising order.
type Set = Vec<usize>;

/// `wanted` is the part of the standard that the barriers are for.
pub struct Task<'a> {
    pub original: &'a Version,
    pub barriers: &'a Barriers,
    pub standard: &'a Standard,
    pub wanted: &'a Demands,
    /// With no barrier at all, where a check is at its largest.
    pub is_known_to_fail: bool,
}

pub fn search(bench: &mut Bench, task: &Task) -> Found {
    let mut search = Search {
        bench,
        task,
        slots: Vec::new(),
        needs: Vec::new(),
        tried: HashSet::new(),
        is_exact: !task.barriers.is_cut,
        effort: Effort::default(),
    };
    search.find_slots();
    if task.is_known_to_fail {
        search.learn_need(Set::new());
    }
    let mends = search.smallest_sets();
    let is_exact = search.is_exact && search.effort.undecided == 0;
    Found {
        mends,
        is_complete: is_exact && !search.bench.is_exhausted(),
        may_miss_smaller: !is_exact,
        effort: search.effort,
    }
}

struct Search<'a, 'b> {
    bench: &'a mut Bench<'b>,
    task: &'a Task<'a>,
    slots: Vec<&'a Slot>,
    needs: Vec<Set>,
    tried: HashSet<Set>,
    /// Every set that was turned down has given a need, so none of the larger ones is missed.
    is_exact: bool,
    effort: Effort,
}

impl<'a> Search<'a, '_> {
    /// Keeps the slots outside the sections, and of those that give one program, the first.
    fn find_slots(&mut self) {
        let original = self.task.original;
        let mut seen = HashSet::from([original.fingerprint()]);
        for slot in &self.task.barriers.slots {
            if self.bench.is_exhausted() {
                return;
            }
            if let Some(edited) = self.with_barriers(&[slot])
                && sections::are_same(original, &edited)
                && !self.bench.misleads(original, &edited)
                && seen.insert(edited.fingerprint())
            {
                self.slots.push(slot);
            }
        }
    }

    fn smallest_sets(&mut self) -> Vec<Mend> {
        let mut mends = Vec::new();
        let mut size = 0;
        let mut deadline = u64::MAX;
        while size <= self.slots.len()
            && mends.len() < MOST_REPAIRS
            && self.bench.spent() < deadline
            && !self.bench.is_exhausted()
        {
            match self.untried_set(size) {
                None if mends.is_empty() => size += 1,
                None => break,
                Some(set) => mends.extend(self.attempt(set)),
            }
            if !mends.is_empty() {
                deadline = deadline.min(self.bench.spent() + WORK_FOR_MORE);
            }
        }
        mends
    }

    /// A set of at most `size` slots that meets every need. Depth first: each need that is still
    /// open is met in each of its ways.
    fn untried_set(&mut self, size: usize) -> Option<Set> {
        let mut open = vec![Set::new()];
        let mut visited = HashSet::new();
        while let Some(set) = open.pop().filter(|_| !self.bench.is_exhausted()) {
            self.bench.spend(1 + self.needs.len() as u64 / 8);
            let is_open = |need: &&Set| !need.iter().any(|slot| set.contains(slot));
            match self
                .needs
                .iter()
                .filter(is_open)
                .min_by_key(|need| need.len())
            {
                None if self.tried.insert(set.clone()) => return Some(set),
                Some(need) if set.len() < size => {
                    let larger = need.iter().rev().map(|slot| union(&set, &[*slot]));
                    open.extend(larger.filter(|set| visited.insert(set.clone())));
                }
                _ => {}
            }
        }
        None
    }

    fn attempt(&mut self, set: Set) -> Option<Mend> {
        let Task {
            original, standard, ..
        } = *self.task;
        let version = self.version(&set)?;
        match self
            .bench
            .try_out(original, &version, standard, MOST_STATES)
        {
            Trial::Passed(report) => {
                return Some(Mend {
                    edits: set.len(),
                    barriers: set.len(),
                    description: self.describe(&set),
                    version,
                    loses: standard.losses(&report),
                    report: *report,
                });
            }
            Trial::Flawed(flaw) if self.is_wanted(flaw) => self.learn_need(set),
            Trial::Undecided => self.effort.undecided += 1,
            Trial::Flawed(_) | Trial::Unfit | Trial::Garbled => self.is_exact = false,
        }
        None
    }

    fn is_wanted(&self, flaw: Flaw) -> bool {
        match flaw {
            Flaw::Fault => true,
            Flaw::Fails { property, .. } => self.task.wanted.properties.contains(&property),
        }
    }

    /// Adds slots to a failing set by halves, since most make no difference.
    fn learn_need(&mut self, mut failing: Set) {
        let others: Set = (0..self.slots.len())
            .filter(|slot| !failing.contains(slot))
            .collect();
        let mut need = Set::new();
        let mut groups = vec![&others[..]];
        while let Some(group) = groups.pop().filter(|_| !self.bench.is_exhausted()) {
            let larger = union(&failing, group);
            if self.fails(&larger) {
                failing = larger;
            } else if let [slot] = group {
                need.push(*slot);
            } else if !group.is_empty() {
                let (early, late) = group.split_at(group.len() / 2);
                groups.extend([late, early]);
            }
        }
        self.needs.push(need);
    }

    /// Whether a failure is found. To miss one only makes a need larger than it might be.
    fn fails(&mut self, set: &[usize]) -> bool {
        const STATES: usize = 12_800;
        self.version(set).is_some_and(|version| {
            let screening = self
                .bench
                .screen(&version.machine, self.task.wanted, STATES);
            screening.flaw.is_some()
        })
    }

    fn version(&mut self, set: &[usize]) -> Option<Version> {
        self.bench
            .tell(Stage::Barriers, self.effort.barrier_sets_tried, 0);
        self.effort.barrier_sets_tried += 1;
        let slots: Vec<&Slot> = set.iter().map(|slot| self.slots[*slot]).collect();
        self.with_barriers(&slots)
    }

    fn with_barriers(&mut self, slots: &[&Slot]) -> Option<Version> {
        let statement = &self.task.barriers.statement;
        let splices: Vec<Splice> = slots.iter().flat_map(|it| it.add(statement)).collect();
        let splices: Vec<&Splice> = splices.iter().collect();
        self.bench.edit(self.task.original, &splices)
    }

    fn describe(&self, set: &[usize]) -> String {
        let describe = |slot: &usize| self.slots[*slot].description.clone();
        let slots: Vec<String> = set.iter().map(describe).collect();
        format!(
            "add `{}` {}",
            self.task.barriers.statement,
            text::list(&slots)
        )
    }
}

fn union(set: &[usize], more: &[usize]) -> Set {
    let mut union = [set, more].concat();
    union.sort_unstable();
    union
}
