//! Strongly connected components of part of the graph, and the fair ones among them.

use super::graph::{BLOCKED, CUT, Graph, Id};
use crate::machine::Choice;

/// What a component search must not do: the processes whose step it may not follow from a state.
pub type Barred<'a> = &'a dyn Fn(Id) -> u8;

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = 0;
const CURRENT: u32 = u32::MAX - 1;

/// Tarjan's algorithm, on a stack of its own, since the wasm stack is small.
pub struct Search<'a> {
    graph: &'a Graph<'a>,
    /// `OUTSIDE` for every state between searches.
    rank: Vec<u32>,
}

/// A component, while the search is at it.
pub struct Component<'a> {
    pub states: &'a [Id],
    rank: &'a [u32],
}

impl Component<'_> {
    #[inline]
    pub fn contains(&self, state: Id) -> bool {
        state < CUT && self.rank[state as usize] == CURRENT
    }
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Search<'a> {
        Search { graph, rank: vec![OUTSIDE; graph.len()] }
    }

    /// Visits the components of `states`, each after all those that it leads to.
    #[cfg_attr(small, optimize(speed))]
    pub fn components(&mut self, states: &[Id], barred: Barred, visit: &mut dyn FnMut(&Component)) {
        let (graph, rank) = (self.graph, &mut self.rank[..]);
        states.iter().for_each(|state| rank[*state as usize] = UNSEEN);
        // A frame is a state, its next edge, the lowest rank that it reaches, and its barred steps.
        let (mut frames, mut open) = (Vec::<(Id, u32, u32, u8)>::new(), Vec::<Id>::new());
        // Late states first: they lead to few new ones, so the search stays in one part of memory.
        for root in states.iter().rev() {
            let mut next = Some(*root).filter(|root| rank[*root as usize] == UNSEEN);
            loop {
                if let Some(state) = next.take() {
                    open.push(state);
                    rank[state as usize] = open.len() as u32;
                    frames.push((state, 0, open.len() as u32, barred(state)));
                }
                let Some((state, edge, low, bars)) = frames.last_mut() else { break };
                let (steps, settlements) = (graph.steps(*state), graph.settlements(*state));
                while next.is_none() && (*edge as usize) < steps.len() + settlements.len() {
                    let at = *edge as usize;
                    *edge += 1;
                    let target = steps.get(at).map_or_else(
                        || settlements[at - steps.len()].1,
                        |target| if *bars >> at & 1 == 1 { BLOCKED } else { *target },
                    );
                    match rank.get(target as usize) {
                        Some(&UNSEEN) => next = Some(target),
                        Some(seen) => *low = (*low).min(*seen),
                        None => {}
                    }
                }
                if next.is_some() {
                    continue;
                }
                let (own, low) = (rank[*state as usize], *low);
                frames.pop();
                if low < own {
                    frames.last_mut().into_iter().for_each(|parent| parent.2 = parent.2.min(low));
                    continue;
                }
                let members = &open[own as usize - 1..];
                members.iter().for_each(|member| rank[*member as usize] = CURRENT);
                visit(&Component { states: members, rank });
                members.iter().for_each(|member| rank[*member as usize] = OUTSIDE);
                open.truncate(own as usize - 1);
            }
        }
    }

    /// Visits the largest parts of `states` in which a fair run can stay for ever.
    pub fn fair_components(&mut self, states: Vec<Id>, barred: Barred, visit: &mut dyn FnMut(&[Id])) {
        let (graph, mut todo) = (self.graph, vec![states]);
        while let Some(states) = todo.pop() {
            self.components(&states, barred, &mut |component| match unfair_part(graph, component, barred) {
                None => visit(component.states),
                Some(rest) if rest.is_empty() => {}
                Some(rest) => todo.push(rest),
            });
        }
    }
}

/// The processes that fairness obliges to step from `state`, if it recurs.
#[inline]
pub fn obliged(graph: &Graph, state: Id) -> u8 {
    let able = graph
        .steps(state)
        .iter()
        .enumerate()
        .fold(0, |set, (process, target)| set | u8::from(*target != BLOCKED) << process);
    able & graph.summaries[state as usize].active
}

/// `None` if every choice that is owed somewhere in the component can be made inside it. Otherwise the states that
/// owe none of the missing ones, among which a fair loop may still be.
#[cfg_attr(small, optimize(speed))]
pub fn unfair_part(graph: &Graph, component: &Component, barred: Barred) -> Option<Vec<Id>> {
    let (mut owed, mut always, mut taken) = (0, u8::MAX, 0);
    let mut settlements: Vec<(Choice, bool)> = Vec::new();
    for &state in component.states {
        let (here, allowed) = (obliged(graph, state), !barred(state));
        (owed, always) = (owed | here, always & here);
        for (process, target) in graph.steps(state).iter().enumerate() {
            if allowed & !taken & 1 << process != 0 && component.contains(*target) {
                taken |= 1 << process;
            }
        }
        for (choice, target) in graph.settlements(state) {
            match settlements.iter_mut().find(|known| known.0 == *choice) {
                Some(known) => known.1 |= component.contains(*target),
                None => settlements.push((*choice, component.contains(*target))),
            }
        }
    }
    settlements.retain(|known| !known.1);
    let missing = owed & !taken;
    if missing == 0 && settlements.is_empty() {
        return None;
    }
    let innocent = |state: &Id| {
        obliged(graph, *state) & missing == 0
            && graph.settlements(*state).iter().all(|edge| settlements.iter().all(|known| known.0 != edge.0))
    };
    Some(if missing & always != 0 { Vec::new() } else { component.states.iter().copied().filter(innocent).collect() })
}
