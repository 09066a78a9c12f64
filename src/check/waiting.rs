//! Starvation freedom, and bounded waiting under each way of counting, from one search for each view.
//!
//! The search is of the nodes where the waiter is in its entry section. It starves in any fair
//! component of those. Each component comes after all that it leads to, and gets as its label the most
//! turns that others can still take: no limit if a turn stays inside it, and otherwise the most over
//! the edges that leave it. The bound is the highest label at which a request stands.

use super::graph::{Graph, Id, Step};
use super::loops::{
    Component, Fairness, Hop, Labels, Lasso, Loop, Nearest, Node, NodeSet, Place, Search, View,
    walk,
};
use super::process_set::ProcessSet;
use super::setback::Setback;
use super::{Answer, Verdict, Witness, parallel};
use crate::limits::PROCESSES;
use crate::machine::{Choice, CountFrom, Phase};
use std::sync::{Mutex, PoisonError};

const UNBOUNDED: u32 = Labels::MAX;
const WAYS: usize = CountFrom::ALL.len();

/// What a caller will ask of the [`Waits`].
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Failures,
    /// Also each bound, with a schedule that reaches it.
    Bounds,
}

/// The worst that can happen to a waiter.
#[derive(Default)]
pub struct Waits<'a> {
    starving: Nearest<'a>,
    /// For each way of counting.
    pub overtaking: [Overtaking<'a>; WAYS],
}

#[derive(Default)]
pub struct Overtaking<'a> {
    /// Where others overtake for ever: in a fair loop, and in one that only an unfair scheduler follows.
    fairly: Nearest<'a>,
    unfairly: Nearest<'a>,
    longest: Option<LongestWait>,
}

struct LongestWait {
    turns: u32,
    waiter: usize,
    /// Where the request comes to stand.
    from: Id,
    /// From there to the last turn, and on to the waiter's entry.
    choices: Vec<Choice>,
}

/// A wait's turns, and the first node from which it can have that many.
#[derive(Clone, Copy)]
struct Peak {
    turns: u32,
    node: Node,
}

/// The longest waits of the views that have been searched. A view that one of them beats need not work
/// out its schedule. Which are spared depends on timing, but the winner never is.
#[derive(Default)]
struct Records {
    /// For each way of counting, by the first peer of the view.
    turns: Mutex<[[Option<u32>; PROCESSES]; WAYS]>,
}

/// One view's search.
struct WaitSearch<'a> {
    view: View<'a>,
    waits: Waits<'a>,
    /// For each way of counting.
    peaks: [Option<Peak>; WAYS],
    fairness: Fairness,
    /// The nodes among which the waiter may yet turn out to starve.
    doubtful: NodeSet,
}

impl<'a> Waits<'a> {
    /// Each view is searched by itself, so they can be shared between cores.
    pub fn of(graph: &'a Graph<'a>, wanted: Wanted) -> Result<Waits<'a>, Setback> {
        let views = View::of_waiters(graph);
        let records = Records::default();
        let records = (wanted == Wanted::Bounds).then_some(&records);
        let mut all = Waits::default();
        for waits in parallel::map(graph.is_large(), &views, &|view| {
            WaitSearch::run(*view, records)
        }) {
            let waits = waits?;
            all.starving.merge(waits.starving);
            for (all, own) in all.overtaking.iter_mut().zip(waits.overtaking) {
                all.merge(own);
            }
        }
        Ok(all)
    }

    pub fn starvation(&self) -> Option<&Lasso<'a>> {
        self.starving.lasso()
    }

    /// `clean` is the verdict if nobody starves.
    pub fn starvation_freedom(&self, clean: Verdict) -> Result<Answer, Setback> {
        let witness = self.starvation().map(|lasso| lasso.witness(Loop::FAIR));
        Ok(Answer::new(clean, witness.transpose()?))
    }
}

impl<'a> Overtaking<'a> {
    /// Where it never ends, in a fair loop if there is one.
    pub fn endless(&self) -> Option<&Lasso<'a>> {
        self.fairly.lasso().or(self.unfairly.lasso())
    }

    /// `clean` is the verdict if there is a bound.
    pub fn answer(&self, graph: &Graph, clean: Verdict) -> Result<Answer, Setback> {
        if let Some(lasso) = self.endless() {
            let demands = Loop {
                is_fair: self.fairly.lasso().is_some(),
                has_turn: true,
            };
            return Ok(Answer::failure(lasso.witness(demands)?));
        }
        let mut answer = Answer::new(clean, None);
        if clean.holds() {
            answer.bound = Some(self.longest.as_ref().map_or(0, |wait| wait.turns));
            answer.witness = self.longest.as_ref().map(|wait| wait.witness(graph));
        }
        Ok(answer)
    }

    fn merge(&mut self, other: Overtaking<'a>) {
        self.fairly.merge(other.fairly);
        self.unfairly.merge(other.unfairly);
        let turns = |longest: &Option<LongestWait>| longest.as_ref().map(|wait| wait.turns);
        if turns(&other.longest) > turns(&self.longest) {
            self.longest = other.longest;
        }
    }
}

impl<'a> WaitSearch<'a> {
    /// With no `records`, it finds no longest wait.
    fn run(view: View<'a>, records: Option<&Records>) -> Result<Waits<'a>, Setback> {
        let mut survey = WaitSearch {
            view,
            waits: Waits::default(),
            peaks: [None; WAYS],
            fairness: Fairness::default(),
            doubtful: NodeSet::new(&view)?,
        };
        let mut search = Search::new(view)?;
        let entering = view.select(Step::is_entering)?;
        search.components(&entering, &mut |component| survey.note(component))?;
        let mut waits = survey.waits;
        for (way, peak) in survey.peaks.into_iter().enumerate() {
            if let Some(peak) = peak
                && records.is_some_and(|records| records.enter(way, &view, peak.turns))
                && peak.turns != UNBOUNDED
            {
                waits.overtaking[way].longest =
                    Some(LongestWait::new(view, search.labels(), peak)?);
            }
        }
        search.fair_components(survey.doubtful, &mut |component| {
            waits.starving.offer(view, component)
        })?;
        Ok(waits)
    }

    fn note(&mut self, component: &Component) -> Result<u32, Setback> {
        let turns = Turns::of(component);
        let is_fair = self.fairness.judge(component, &mut self.doubtful)?;
        if is_fair {
            self.waits.starving.offer(self.view, component)?;
        }
        let here = Peak {
            turns: if turns.is_endless {
                UNBOUNDED
            } else {
                turns.after
            },
            node: component.root(),
        };
        for way in 0..WAYS {
            let is_peak = self.peaks[way].is_none_or(|peak| here.is_above(peak));
            if !(is_peak || turns.is_endless) || !self.request_stands(here.node, way) {
                continue;
            }
            if is_peak {
                self.peaks[way] = Some(here);
            }
            let overtaking = &mut self.waits.overtaking[way];
            match (turns.is_endless, is_fair) {
                (true, true) => overtaking.fairly.offer(self.view, component)?,
                (true, false) => overtaking.unfairly.offer(self.view, component)?,
                (false, _) => {}
            }
        }
        Ok(here.turns)
    }

    /// A request never lapses, so it stands in all of a component or in none.
    #[inline(always)]
    fn request_stands(&self, node: Node, way: usize) -> bool {
        let view = &self.view;
        view.graph.local(view.state(node), view.waiter(node)).stands[way]
    }
}

impl Records {
    /// Says whether the view may yet win: the first with the most turns does.
    fn enter(&self, way: usize, view: &View, turns: u32) -> bool {
        let mut all = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
        let own = view.peers().start;
        all[way][own] = Some(turns);
        let (earlier, later) = all[way].split_at(own);
        earlier.iter().all(|other| *other < Some(turns))
            && later.iter().all(|other| *other <= Some(turns))
    }
}

impl Peak {
    #[inline(always)]
    fn is_above(self, other: Peak) -> bool {
        self.turns > other.turns || (self.turns == other.turns && self.node < other.node)
    }
}

/// The turns that others can take from a component.
struct Turns {
    /// One of them stays inside it.
    is_endless: bool,
    /// The most on a way out of it.
    after: u32,
}

impl Turns {
    #[inline(always)]
    fn of(component: &Component) -> Turns {
        let view = component.view;
        let mut turns = Turns {
            is_endless: false,
            after: 0,
        };
        for &node in component.nodes {
            let row = view.row(node);
            let waiter = view.waiter(node);
            for mover in 0..row.steps.len() {
                let is_turn = view.graph.is_turn(&row, mover, waiter) & row.steps[mover].is_taken();
                turns.note(component, view.after_step(&row, mover, waiter), is_turn);
            }
            for settlement in row.settlements {
                turns.note(
                    component,
                    view.after_settlement(&row, settlement, waiter),
                    false,
                );
            }
            if turns.is_endless {
                break;
            }
        }
        turns.after = turns.after.min(UNBOUNDED);
        turns
    }

    #[inline(always)]
    fn note(&mut self, component: &Component, target: Node, is_turn: bool) {
        let is_inside = component.contains(target);
        let after = component.labels.of(target) + u32::from(is_turn);
        self.is_endless |= is_inside & is_turn;
        self.after = self.after.max(if is_inside { 0 } else { after });
    }
}

impl LongestWait {
    /// From the peak, it lets others take every turn that they can, and then lets the waiter in if it
    /// can get in.
    fn new(view: View, labels: Labels, peak: Peak) -> Result<LongestWait, Setback> {
        let graph = view.graph;
        let waiter = view.waiter(peak.node);
        let watched = [ProcessSet::only(waiter)];
        let phase = |place: Place| graph.local(place.state, place.position(waiter)).phase;
        let turns_left = |place: Place| labels.of(view.node(place.state, place.position(waiter)));
        let is_turn = |hop: &Hop| hop.is_turn(graph, waiter);
        let waits = |hop: &Hop| phase(hop.from) == Phase::Entry;
        let loses_none = |hop: &Hop| {
            waits(hop) && turns_left(hop.to) + u32::from(is_turn(hop)) == turns_left(hop.from)
        };

        let from = view.state(peak.node);
        let mut place = Place::at(from);
        let mut hops = Vec::new();
        while turns_left(place) > 0
            && let Some(to_turn) = walk(graph, place, &watched, &loses_none, &is_turn)?
        {
            place = to_turn[to_turn.len() - 1].to;
            hops.extend(to_turn);
        }
        let enters = |hop: &Hop| phase(hop.to) == Phase::Critical;
        hops.extend(walk(graph, place, &watched, &waits, &enters)?.unwrap_or_default());
        Ok(LongestWait {
            turns: peak.turns,
            waiter,
            from,
            choices: hops.iter().map(|hop| hop.choice).collect(),
        })
    }

    fn witness(&self, graph: &Graph) -> Witness {
        let mut schedule = graph.path(self.from);
        schedule.choices.extend(&self.choices);
        Witness {
            process: Some(self.waiter),
            ..Witness::of(schedule)
        }
    }
}
