//! Turns a component into evidence: a shortest way to it, and a loop inside it.
//!
//! The loop grows by shortest walks: to a choice that it owes and has not made, while there is one,
//! and then back to its root. Under symmetry it may come back with the processes renamed. It is then
//! repeated, renamed in turn, until the very same state returns. Each repeat makes what it owes, so the
//! whole is fair.

use super::components::Component;
use super::view::{Node, NodeSet, View};
use super::walk::{Hop, Place, walk};
use crate::check::Witness;
use crate::check::graph::Id;
use crate::check::process_set::ProcessSet;
use crate::check::setback::Setback;
use crate::check::symmetry::Permutation;
use crate::machine::Choice;

pub struct Lasso<'a> {
    view: View<'a>,
    nodes: Members,
    /// The node that is nearest the start.
    root: Node,
}

/// The nodes of a component, in whichever form is the smaller.
enum Members {
    Few(Vec<Node>),
    Many(NodeSet),
}

/// What the loop must have in it.
#[derive(Clone, Copy)]
pub struct Loop {
    /// Every choice that it owes.
    pub is_fair: bool,
    /// A turn that another process takes.
    pub has_turn: bool,
}

/// Of the lassos that it is offered, the one with the first root, and then the first waiter.
#[derive(Default)]
pub struct Nearest<'a> {
    lasso: Option<Lasso<'a>>,
}

impl Loop {
    pub const FAIR: Loop = Loop {
        is_fair: true,
        has_turn: false,
    };
}

impl Members {
    fn of(component: &Component) -> Result<Members, Setback> {
        if component.nodes.len() > component.view.size() / Node::BITS as usize {
            return Ok(Members::Many(NodeSet::of(component.view, component.nodes)?));
        }
        let mut nodes = Vec::new();
        nodes.try_reserve_exact(component.nodes.len())?;
        nodes.extend(component.nodes);
        Ok(Members::Few(nodes))
    }
}

impl<'a> Nearest<'a> {
    pub fn lasso(&self) -> Option<&Lasso<'a>> {
        self.lasso.as_ref()
    }

    pub fn into_lasso(self) -> Option<Lasso<'a>> {
        self.lasso
    }

    /// `view` is the component's.
    pub fn offer(&mut self, view: View<'a>, component: &Component) -> Result<(), Setback> {
        let root = component.root();
        if self.is_beaten_by(view.state(root), view.waiter(root)) {
            let nodes = Members::of(component)?;
            self.lasso = Some(Lasso { view, nodes, root });
        }
        Ok(())
    }

    pub fn merge(&mut self, other: Nearest<'a>) {
        if let Some(lasso) = &other.lasso
            && self.is_beaten_by(lasso.root(), lasso.waiter())
        {
            *self = other;
        }
    }

    pub fn is_beaten_by(&self, root: Id, waiter: usize) -> bool {
        let is_later = |lasso: &Lasso| (lasso.root(), lasso.waiter()) > (root, waiter);
        self.lasso().is_none_or(is_later)
    }
}

impl Lasso<'_> {
    /// The state where the loop starts and ends.
    pub fn root(&self) -> Id {
        self.view.state(self.root)
    }

    /// The process that is kept waiting, by its number in the evidence.
    pub fn waiter(&self) -> usize {
        self.view.waiter(self.root)
    }

    pub fn witness(&self, demands: Loop) -> Result<Witness, Setback> {
        let inside = match &self.nodes {
            Members::Few(nodes) => &NodeSet::of(&self.view, nodes)?,
            Members::Many(set) => set,
        };
        let hops = self.round(inside, demands)?;
        Ok(Witness {
            schedule: self.view.graph.path(self.root()),
            cycle: Some(self.repeat_until_closed(&hops)),
            process: Some(self.waiter()),
        })
    }

    /// From the root back to its node.
    fn round(&self, inside: &NodeSet, demands: Loop) -> Result<Vec<Hop>, Setback> {
        let graph = self.view.graph;
        let waiter = ProcessSet::only(self.waiter());
        let allowed = |hop: &Hop| inside.contains(self.node(hop.to)) && !self.bars(hop);
        let start = Place::at(self.root());
        let mut hops = Vec::new();
        if demands.has_turn {
            let is_turn = |hop: &Hop| hop.is_turn(graph, self.waiter());
            hops = walk(graph, start, &[waiter], &allowed, &is_turn)?.unwrap_or_default();
        }
        loop {
            let end = hops.last().map_or(start, |hop| hop.to);
            let mut owed = Vec::new();
            if demands.is_fair {
                owed = self.unpaid(&hops);
            }
            let more = if !owed.is_empty() {
                let watched = self.told_apart_by(&owed);
                let pays = |hop: &Hop| owed.contains(&hop.choice.duty());
                walk(graph, end, &watched, &allowed, &pays)?
            } else if self.node(end) != self.root {
                let returns = |hop: &Hop| self.node(hop.to) == self.root;
                walk(graph, end, &[waiter], &allowed, &returns)?
            } else {
                None
            };
            match more {
                Some(more) => hops.extend(more),
                None => return Ok(hops),
            }
        }
    }

    /// The choices that are owed at the root or after one of the hops, and that none of them makes.
    fn unpaid(&self, hops: &[Hop]) -> Vec<Choice> {
        let graph = self.view.graph;
        let mut owed = Vec::new();
        let places = hops.iter().map(|hop| hop.to);
        for place in places.chain([Place::at(self.root())]) {
            let row = graph.row(place.state);
            let movers = (0..graph.n).filter(|mover| row.steps[*mover].is_owed());
            let settlements = row.settlements.iter().map(|settlement| settlement.choice);
            for choice in movers.map(Choice::step).chain(settlements) {
                let duty = place.frame.inverse().of_choice(choice).duty();
                if !owed.contains(&duty) {
                    owed.push(duty);
                }
            }
        }
        owed.retain(|duty| hops.iter().all(|hop| hop.choice.duty() != *duty));
        owed
    }

    fn repeat_until_closed(&self, round: &[Hop]) -> Vec<Choice> {
        let graph = self.view.graph;
        let mut choices: Vec<Choice> = round.iter().map(|hop| hop.choice).collect();
        let (Some(orbits), Some(last)) = (&graph.orbits, round.last()) else {
            return choices;
        };
        let root = graph.parts(self.root());
        let mut frame: Permutation = last.to.frame;
        while !orbits.keeps(frame, &root) {
            let names = frame.inverse();
            choices.extend(round.iter().map(|hop| names.of_choice(hop.choice)));
            frame = frame.then(last.to.frame);
        }
        choices
    }

    /// The sets of processes that a walk to one of the `owed` choices must keep apart.
    fn told_apart_by(&self, owed: &[Choice]) -> [ProcessSet; 3] {
        let mut steppers = ProcessSet::EMPTY;
        let mut landers = ProcessSet::EMPTY;
        for choice in owed {
            match *choice {
                Choice::Step(process) => steppers.insert(process.into()),
                Choice::Land(cpu, _) => landers.insert(cpu.into()),
                Choice::Refresh(..) | Choice::Wake(_) => {}
            }
        }
        [ProcessSet::only(self.waiter()), steppers, landers]
    }

    fn node(&self, place: Place) -> Node {
        self.view.node(place.state, place.position(self.waiter()))
    }

    fn bars(&self, hop: &Hop) -> bool {
        let from = hop.from;
        hop.mover().is_some_and(|mover| {
            let row = self.view.graph.row(from.state);
            let waiter = self.view.waiter(self.node(from));
            self.view.bars(&row, from.position(mover), waiter)
        })
    }
}
