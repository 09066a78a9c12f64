//! Shortest walks through the whole graph, made on the stored one. A walk carries a *frame*, which
//! takes each process to its position in the stored state. Without symmetry that is its own number.

use crate::check::graph::{Edge, Graph, Id};
use crate::check::hash::Seen;
use crate::check::process_set::ProcessSet;
use crate::check::setback::{OutOfMemory, try_push};
use crate::check::symmetry::Permutation;
use crate::machine::Choice;

/// A state of the whole graph.
#[derive(Clone, Copy)]
pub struct Place {
    pub state: Id,
    pub frame: Permutation,
}

/// An edge of the whole graph.
#[derive(Clone, Copy)]
pub struct Hop {
    pub from: Place,
    pub choice: Choice,
    pub to: Place,
}

/// A place that a walk has come to.
struct Trail {
    place: Place,
    /// `None` where the walk starts.
    by: Option<Choice>,
    /// The index of the trail before.
    parent: u32,
}

impl Place {
    /// The stored state itself, which is where [`Graph::path`] leads.
    pub fn at(state: Id) -> Place {
        let frame = Permutation::IDENTITY;
        Place { state, frame }
    }

    pub fn position(self, process: usize) -> usize {
        self.frame.of(process)
    }

    fn hop(self, edge: Edge) -> Hop {
        Hop {
            from: self,
            choice: self.frame.inverse().of_choice(edge.choice),
            to: Place {
                state: edge.target,
                frame: self.frame.then(edge.renaming),
            },
        }
    }

    /// The same for two places that differ only in the names of processes that are not watched.
    fn key(self, watched: &[ProcessSet]) -> u64 {
        let positions = watched.iter().map(|set| self.frame.of_set(*set).code());
        positions.fold(self.state.into(), |key, code| key << 8 | u64::from(code))
    }
}

impl Hop {
    /// The process that steps, if the choice is a step.
    pub fn mover(&self) -> Option<usize> {
        match self.choice {
            Choice::Step(process) => Some(process.into()),
            _ => None,
        }
    }

    /// Whether it finishes a section that `waiter` wants too.
    pub fn is_turn(&self, graph: &Graph, waiter: usize) -> bool {
        let from = self.from;
        self.mover().is_some_and(|mover| {
            let row = graph.row(from.state);
            graph.is_turn(&row, from.position(mover), from.position(waiter))
        })
    }
}

/// The shortest walk along `allowed` edges whose last edge is a `goal`. The tests may tell processes
/// apart only by which of the `watched` sets they are in, and there may be up to four of those.
pub fn walk(
    graph: &Graph,
    from: Place,
    watched: &[ProcessSet],
    allowed: &dyn Fn(&Hop) -> bool,
    goal: &dyn Fn(&Hop) -> bool,
) -> Result<Option<Vec<Hop>>, OutOfMemory> {
    let mut seen = Seen::default();
    seen.insert(from.key(watched));
    let mut trails = vec![Trail {
        place: from,
        by: None,
        parent: 0,
    }];
    let mut hops = Vec::new();
    let mut next = 0;
    while let Some(place) = trails.get(next).map(|trail| trail.place) {
        hops.clear();
        hops.extend(graph.row(place.state).edges().map(|edge| place.hop(edge)));
        // In the machine's order, so that symmetry does not change which walk is found.
        hops.sort_unstable_by_key(|hop| hop.choice);
        for hop in hops.iter().copied().filter(allowed) {
            if goal(&hop) {
                return Ok(Some(retrace(&trails, next, hop)));
            }
            seen.reserve()?;
            if seen.insert(hop.to.key(watched)) {
                let trail = Trail {
                    place: hop.to,
                    by: Some(hop.choice),
                    parent: next as u32,
                };
                try_push(&mut trails, trail)?;
            }
        }
        next += 1;
    }
    Ok(None)
}

fn retrace(trails: &[Trail], mut index: usize, last: Hop) -> Vec<Hop> {
    let mut hops = vec![last];
    while let trail = &trails[index]
        && let Some(choice) = trail.by
    {
        index = trail.parent as usize;
        hops.push(Hop {
            from: trails[index].place,
            choice,
            to: trail.place,
        });
    }
    hops.reverse();
    hops
}
