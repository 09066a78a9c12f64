//! The second half of the search: it numbers the states, and keeps their rows.
//!
//! Invariant: there is room for the steps of each state that has a key. So a search that runs out of
//! memory can still be ended, and judged as far as it went.

use super::Id;
use super::edges::{Edges, NewRows};
use super::expander::Batch;
use super::index::Index;
use super::key::{Keys, Layout, Parts};
use super::rows::Rows;
use super::step::{Lead, MOST_STATES, Step};
use crate::check::Cut;
use crate::check::setback::OutOfMemory;
use crate::check::symmetry::Permutation;

pub struct Store {
    pub keys: Keys,
    pub edges: Edges,
    /// How many states those with rows stand for.
    pub weight: u64,
    pub overlap: Option<Id>,
    /// `None` without symmetry.
    canonical: Option<Canonical>,
    /// Of the canonical keys, if there are any.
    index: Index,
    /// One more than the limit, so that having this many shows that it was passed.
    most_states: usize,
    /// Of the targets of the batch in hand.
    numbers: Vec<Option<Id>>,
}

/// The canonical form of each state, by which the others of its orbit find it.
struct Canonical {
    keys: Keys,
    /// Each turns the canonical form into the stored state.
    renamings: Rows<Permutation>,
}

impl Store {
    /// It has the starts. They were numbered first: each has the memory of its own number, and
    /// private states 0. Each is its own canonical form.
    pub fn new(layout: Layout, starts: Vec<usize>, has_symmetry: bool, limit: usize) -> Store {
        let memories = 0..starts.len() as u32;
        let mut store = Store {
            keys: Keys::new(layout),
            edges: Edges::new(layout.n, has_symmetry, starts),
            weight: 0,
            overlap: None,
            canonical: has_symmetry.then(|| Canonical {
                keys: Keys::new(layout),
                renamings: Rows::new(1),
            }),
            index: Index::default(),
            most_states: limit.saturating_add(1).min(MOST_STATES),
            numbers: Vec::new(),
        };
        let reserved = store.reserve(memories.len(), &NewRows::default());
        reserved.expect("the starts are few");
        for memory in memories {
            let key = layout.pack(&Parts {
                memory,
                ..Parts::default()
            });
            store.keys.push(key);
            if let Some(canonical) = &mut store.canonical {
                canonical.keys.push(key);
                canonical.renamings.push(&[Permutation::IDENTITY]);
            }
        }
        store.drop_index();
        store
    }

    pub fn bytes(&self) -> usize {
        let of_canonical = |it: &Canonical| it.keys.bytes() + it.renamings.bytes();
        let canonical = self.canonical.as_ref().map_or(0, of_canonical);
        self.keys.bytes() + self.edges.bytes() + self.index.bytes() + canonical
    }

    /// It is made again when it is next needed.
    pub fn drop_index(&mut self) {
        self.index = Index::default();
    }

    /// After a refusal, the keys of the states are as they were, but no more can be added.
    pub fn convert(&mut self, layout: Layout) -> Result<(), OutOfMemory> {
        self.drop_index();
        if let Some(canonical) = &mut self.canonical {
            canonical.keys.convert(layout)?;
        }
        self.keys.convert(layout)
    }

    pub fn load(&self, batch: &mut Batch, first: Id, size: usize) {
        batch.reset(first);
        for state in first..first + size as Id {
            batch.sources.push(self.keys.get(state));
        }
    }

    /// Numbers the batch's targets, and keeps its rows.
    pub fn add(&mut self, batch: &mut Batch) -> Result<(), Cut> {
        if batch.sources.is_empty() {
            return Ok(());
        }
        let states = self.keys.len() + batch.targets.len();
        self.reserve(states, &batch.rows).map_err(|_| Cut::Memory)?;
        let (keys, wanted) = match &mut self.canonical {
            Some(canonical) => (&mut canonical.keys, &batch.canonical_targets),
            None => (&mut self.keys, &batch.targets),
        };
        self.numbers.clear();
        self.index
            .number(keys, wanted, self.most_states, &mut self.numbers);
        if self.canonical.is_some() {
            self.rename_to_stored(batch);
        }
        self.fill_in_targets(batch);
        self.add_rows(batch);
        if self.keys.len() >= self.most_states {
            return Err(Cut::States);
        }
        Ok(())
    }

    /// For rows that lead to no new state.
    pub fn add_rows(&mut self, batch: &Batch) {
        self.edges.extend(&batch.rows);
        self.weight += batch.weight;
        self.overlap = self.overlap.or(batch.overlap);
    }

    /// Makes room for this many states in all.
    fn reserve(&mut self, states: usize, rows: &NewRows) -> Result<(), OutOfMemory> {
        self.keys.reserve(states)?;
        self.edges.reserve(states, rows)?;
        let Some(canonical) = &mut self.canonical else {
            return self.index.reserve(&self.keys, states);
        };
        canonical.keys.reserve(states)?;
        canonical.renamings.reserve(states)?;
        self.index.reserve(&canonical.keys, states)
    }

    /// Stores each target that is the first of its orbit, and carries each renaming on from the
    /// canonical form to the stored state.
    fn rename_to_stored(&mut self, batch: &mut Batch) {
        let n = self.keys.layout.n;
        let Some(canonical) = &mut self.canonical else {
            return;
        };
        let rename = |_, step: &mut Step, renaming: Option<&mut Permutation>| {
            let (Some(index), Some(renaming)) = (step.destination(), renaming) else {
                return;
            };
            let Some(target) = self.numbers[index as usize] else {
                *renaming = Permutation::IDENTITY;
                return;
            };
            if target as usize == self.keys.len() {
                self.keys.push(batch.targets[index as usize]);
                canonical.renamings.push(&[renaming.inverse()]);
            }
            *renaming = renaming.then(canonical.renamings.get(target)[0]);
        };
        batch.rows.each_choice(n, rename);
    }

    fn fill_in_targets(&mut self, batch: &mut Batch) {
        let fill_in = |row: usize, step: &mut Step, _: Option<&mut Permutation>| {
            let Some(index) = step.destination() else {
                return;
            };
            let Some(target) = self.numbers[index as usize] else {
                *step = step.leading(Lead::Cut);
                return;
            };
            self.edges.note_edge(batch.first + row as Id, target);
            *step = step.leading(Lead::To(target));
        };
        batch.rows.each_choice(self.keys.layout.n, fill_in);
    }
}
