//! The choices of each state, where they lead, and the shortest way to each state.

use super::Id;
use super::rows::Rows;
use super::step::{Lead, Step};
use crate::check::setback::OutOfMemory;
use crate::check::symmetry::Permutation;
use crate::machine::{Choice, Schedule};

/// Only one state in this many has its parent stored.
const STATES_TO_A_PARENT: usize = 8;

/// A choice that the search followed.
#[derive(Clone, Copy)]
pub struct Edge {
    pub choice: Choice,
    pub target: Id,
    /// It turns the state that the choice really leads to into the stored `target`.
    pub renaming: Permutation,
}

/// A landing, a refresh or a waking.
#[derive(Clone, Copy)]
pub struct Settlement {
    pub choice: Choice,
    /// Only its lead means anything.
    pub step: Step,
    pub renaming: Permutation,
}

/// The choices of one state.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub state: Id,
    /// For each process.
    pub steps: &'a [Step],
    /// For each process. Empty without symmetry. A choice that was not followed renames nothing.
    renamings: &'a [Permutation],
    pub settlements: &'a [Settlement],
}

/// The choices of a run of states, on their way into [`Edges`].
#[derive(Default)]
pub struct NewRows {
    pub steps: Vec<Step>,
    /// For each step. Empty without symmetry.
    pub renamings: Vec<Permutation>,
    pub settlements: Vec<Settlement>,
    /// For each state, where its settlements end. Empty if the machine has none.
    pub settlement_ends: Vec<u32>,
}

pub struct Edges {
    steps: Rows<Step>,
    renamings: Option<Rows<Permutation>>,
    settlements: Vec<Settlement>,
    settlement_ends: Vec<u32>,
    /// For each of the first states, which of the machine's starts it is.
    pub starts: Vec<usize>,
    /// A state's *parent* is the first with an edge to it. Later states have later parents, so
    /// these few say where to look for the rest.
    parents: Vec<Id>,
    /// The states that are starts, or that have a parent.
    reached: usize,
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn renaming(&self, process: usize) -> Permutation {
        if process < self.renamings.len() {
            self.renamings[process]
        } else {
            Permutation::IDENTITY
        }
    }

    #[inline(always)]
    pub fn has_faulted(&self) -> bool {
        self.steps[0].lead() == Lead::Faulted
    }

    pub fn edges(self) -> impl Iterator<Item = Edge> + 'a {
        let edge = move |choice, step: Step, renaming| {
            step.is_taken().then_some(Edge {
                choice,
                target: step.destination_or(self.state),
                renaming,
            })
        };
        let steps = self.steps.iter().enumerate();
        let steps = steps.filter_map(move |(process, step)| {
            edge(Choice::step(process), *step, self.renaming(process))
        });
        let settlements = self.settlements.iter();
        steps.chain(settlements.filter_map(move |it| edge(it.choice, it.step, it.renaming)))
    }
}

impl NewRows {
    pub fn clear(&mut self) {
        self.steps.clear();
        self.renamings.clear();
        self.settlements.clear();
        self.settlement_ends.clear();
    }

    /// In the machine's order, each with the index of its row, and its renaming if it has one.
    #[inline(always)]
    pub fn each_choice(
        &mut self,
        n: usize,
        mut visit: impl FnMut(usize, &mut Step, Option<&mut Permutation>),
    ) {
        let mut settled = 0;
        for row in 0..self.steps.len() / n {
            for at in n * row..n * (row + 1) {
                visit(row, &mut self.steps[at], self.renamings.get_mut(at));
            }
            if let Some(&end) = self.settlement_ends.get(row) {
                for settlement in &mut self.settlements[settled..end as usize] {
                    visit(row, &mut settlement.step, Some(&mut settlement.renaming));
                }
                settled = end as usize;
            }
        }
    }
}

impl Edges {
    pub fn new(n: usize, has_symmetry: bool, starts: Vec<usize>) -> Edges {
        Edges {
            steps: Rows::new(n),
            renamings: has_symmetry.then(|| Rows::new(n)),
            settlements: Vec::new(),
            settlement_ends: Vec::new(),
            reached: starts.len(),
            starts,
            parents: Vec::new(),
        }
    }

    /// The states that have their rows.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn bytes(&self) -> usize {
        self.steps.bytes()
            + self.renamings.as_ref().map_or(0, Rows::bytes)
            + size_of_val(&self.settlements[..])
            + size_of_val(&self.settlement_ends[..])
            + size_of_val(&self.parents[..])
    }

    #[inline(always)]
    pub fn steps(&self, state: Id) -> &[Step] {
        self.steps.get(state)
    }

    #[inline(always)]
    pub fn row(&self, state: Id) -> Row<'_> {
        Row {
            state,
            steps: self.steps.get(state),
            renamings: match &self.renamings {
                Some(renamings) => renamings.get(state),
                None => &[],
            },
            settlements: self.settlements(state as usize),
        }
    }

    #[inline(always)]
    fn settlements(&self, state: usize) -> &[Settlement] {
        let ends = &self.settlement_ends;
        if state >= ends.len() {
            return &[];
        }
        let start = if state == 0 { 0 } else { ends[state - 1] };
        &self.settlements[start as usize..ends[state] as usize]
    }

    /// Makes room for the steps of this many states in all, and for the settlements of `rows`.
    pub fn reserve(&mut self, states: usize, rows: &NewRows) -> Result<(), OutOfMemory> {
        self.steps.reserve(states)?;
        if let Some(renamings) = &mut self.renamings {
            renamings.reserve(states)?;
        }
        let parents = states.div_ceil(STATES_TO_A_PARENT);
        self.parents
            .try_reserve(parents.saturating_sub(self.parents.len()))?;
        self.settlements.try_reserve(rows.settlements.len())?;
        self.settlement_ends
            .try_reserve(rows.settlement_ends.len())?;
        Ok(())
    }

    /// There must be room for them.
    pub fn extend(&mut self, rows: &NewRows) {
        self.steps.extend(&rows.steps);
        if let Some(renamings) = &mut self.renamings {
            renamings.extend(&rows.renamings);
        }
        let before = self.settlements.len() as u32;
        let ends = rows.settlement_ends.iter().map(|end| before + end);
        self.settlement_ends.extend(ends);
        self.settlements.extend(&rows.settlements);
    }

    /// To be told of each edge, in the order in which their targets were numbered.
    #[inline(always)]
    pub fn note_edge(&mut self, source: Id, target: Id) {
        let is_first = target as usize == self.reached;
        let is_stored = (self.reached - self.starts.len()).is_multiple_of(STATES_TO_A_PARENT);
        if is_first & is_stored {
            self.parents.push(source);
        }
        self.reached += usize::from(is_first);
    }

    /// A shortest schedule from a start to `state`. The first edge to a state renames nothing.
    pub fn path(&self, mut state: Id) -> Schedule {
        let mut choices = Vec::new();
        while state as usize >= self.starts.len() {
            let (parent, edge) = self.first_edge_to(state);
            choices.push(edge.choice);
            state = parent;
        }
        choices.reverse();
        Schedule {
            start: self.starts[state as usize],
            choices,
        }
    }

    fn first_edge_to(&self, state: Id) -> (Id, Edge) {
        let earliest = self.parents[(state as usize - self.starts.len()) / STATES_TO_A_PARENT];
        let edge_from = |source| {
            let mut edges = self.row(source).edges();
            Some((source, edges.find(|edge| edge.target == state)?))
        };
        let found = (earliest..state).find_map(edge_from);
        found.expect("an earlier state found this one")
    }
}
