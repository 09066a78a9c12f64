//! Finds the states, breadth first.
//!
//! The queue is the states themselves, in the order of their numbers. It is taken in batches,
//! through a pipeline of two stages that share nothing: while the `Expander` works out the
//! successors of one batch, the `Store` numbers those of the batch before. Each stage sees the states
//! in order, and where a batch ends depends on nothing but the graph. So the numbers, and all the
//! evidence, are the same on one core as on many.

use super::expander::{Batch, Expander, Halt};
use super::key::Layout;
use super::store::Store;
use super::{Graph, Id};
use crate::check::moves::Moves;
use crate::check::setback::check_headroom;
use crate::check::symmetry::{Group, Orbits, Refutation};
use crate::check::{Answer, Cut, News, Progress, Property, Witness, parallel};
use crate::machine::Starts;
use std::sync::Arc;

/// Large enough to be worth handing to another core, and small enough to stay in its cache.
const BATCH: usize = 8192;
const SMALLEST_SHARED_BATCH: usize = 512;
/// Between two looks at the memory that is left. In a narrow graph, a batch may be one state.
const STATES_BETWEEN_REVIEWS: usize = 4096;

struct Pipeline<'a> {
    expander: Expander<'a>,
    store: Store,
    /// It has been expanded, and is yet to be stored.
    pending: Batch,
    spare: Batch,
}

/// All the states, up to the `group` if there is one. It gives up once it has more than `limit`.
pub fn search<'a>(
    moves: Moves<'a>,
    starts: &Starts,
    group: Option<Group>,
    limit: usize,
    watch: &mut dyn FnMut(News),
) -> Result<Graph<'a>, Refutation> {
    let mut pipeline = Pipeline::new(moves, starts, group, limit)?;
    let mut has_told_of_overlap = false;
    let mut reviewed = 0;
    while !pipeline.is_complete() {
        match pipeline.advance() {
            Ok(()) => {}
            Err(Halt::Refuted(refutation)) => return Err(refutation),
            Err(Halt::Cut(cut)) => pipeline.abandon(cut),
            Err(Halt::Narrow) => {
                if let Err(cut) = pipeline.widen() {
                    pipeline.abandon(cut);
                }
            }
        }
        let store = &pipeline.store;
        if let Some(state) = store.overlap.filter(|_| !has_told_of_overlap) {
            has_told_of_overlap = true;
            let answer = Answer::failure(Witness::of(store.edges.path(state)));
            watch(News::Verdict(Property::MutualExclusion, answer));
        }
        if store.edges.len() >= reviewed + STATES_BETWEEN_REVIEWS {
            reviewed = store.edges.len();
            watch(News::Progress(Progress {
                explored: reviewed,
                found: store.keys.len(),
                judging: false,
            }));
            if !pipeline.is_complete() && !pipeline.has_memory() {
                pipeline.abandon(Cut::Memory);
            }
        }
    }
    Ok(pipeline.into_graph())
}

impl<'a> Pipeline<'a> {
    fn new(
        mut moves: Moves<'a>,
        starts: &Starts,
        group: Option<Group>,
        limit: usize,
    ) -> Result<Pipeline<'a>, Refutation> {
        let distinct_starts = moves.number_starts(starts);
        let mut expander = Expander::new(moves, group)?;
        for value in &starts.prints {
            expander.note_print(*value, 0, None);
        }
        let store = Store::new(expander.layout, distinct_starts, group.is_some(), limit);
        Ok(Pipeline {
            expander,
            store,
            pending: Batch::default(),
            spare: Batch::default(),
        })
    }

    fn is_complete(&self) -> bool {
        self.store.edges.len() == self.store.keys.len()
    }

    /// Moves the pipeline on by one batch.
    fn advance(&mut self) -> Result<(), Halt> {
        let first = self.pending.end();
        let mut size = self.store.keys.len() - first as usize;
        if self.pending.sources.is_empty() && size >= 2 * SMALLEST_SHARED_BATCH {
            // The other half gives both stages work next time.
            size /= 2;
        }
        self.store.load(&mut self.spare, first, size.min(BATCH));
        let smaller = self.spare.sources.len().min(self.pending.sources.len());
        let (expanded, stored) = parallel::join(
            smaller >= SMALLEST_SHARED_BATCH,
            || self.expander.expand(&mut self.spare),
            || self.store.add(&mut self.pending),
        );
        std::mem::swap(&mut self.pending, &mut self.spare);
        if let Err(Halt::Refuted(_)) = expanded {
            return expanded;
        }
        stored.map_err(Halt::Cut)?;
        if expanded.is_err() {
            self.flush().map_err(Halt::Cut)?;
        }
        expanded
    }

    fn flush(&mut self) -> Result<(), Cut> {
        self.store.add(&mut self.pending)?;
        self.pending.reset(self.pending.end());
        Ok(())
    }

    /// Shares out the bits of a key again, to fit all that has been numbered.
    fn widen(&mut self) -> Result<(), Cut> {
        let layout = Layout::fitting(&self.expander.moves).ok_or(Cut::StateSize)?;
        self.store.convert(layout).map_err(|_| Cut::Memory)?;
        self.expander.layout = layout;
        Ok(())
    }

    /// Ends the search. The states that have no rows yet get ones in which every step is cut.
    fn abandon(&mut self, cut: Cut) {
        self.expander.cuts.push(cut);
        self.store.drop_index();
        while !self.is_complete() {
            let first = self.store.edges.len();
            let size = BATCH.min(self.store.keys.len() - first);
            self.store.load(&mut self.spare, first as Id, size);
            self.expander.leave_unexpanded(&mut self.spare);
            self.store.add_rows(&self.spare);
        }
    }

    fn has_memory(&self) -> bool {
        self.bytes() <= self.expander.moves.bounds.bytes && check_headroom().is_ok()
    }

    fn bytes(&self) -> usize {
        let orbits = self.expander.orbits.as_ref().map_or(0, Orbits::bytes);
        self.store.bytes() + self.expander.moves.bytes() + orbits
    }

    fn into_graph(self) -> Graph<'a> {
        let bytes = self.bytes();
        let Expander {
            moves,
            orbits,
            prints,
            mut cuts,
            ..
        } = self.expander;
        let limit_of = |family: &_| moves.bounds.values.of(*family);
        if let Some(lowest) = moves.cut_families.iter().map(limit_of).min() {
            cuts.insert(0, Cut::Value(lowest));
        }
        Graph {
            n: moves.locals.len(),
            has_one_section: moves.machine.program.sections.len() == 1,
            moves: Arc::new(moves),
            orbits: orbits.map(Arc::new),
            keys: self.store.keys,
            edges: self.store.edges,
            states: self.store.weight,
            overlap: self.store.overlap,
            prints,
            cuts,
            bytes,
        }
    }
}
