//! A quick look at a lock, for a caller that has thousands to sort out. It stops at the first
//! flaw, and explains nothing. A flaw is certain even in a search that was cut, but a lock with
//! none still needs [`super::check`].

use super::deadlock::Deadlocks;
use super::entries::{self, Entries};
use super::graph::Graph;
use super::loops::Lasso;
use super::setback::Setback;
use super::values::Values;
use super::waiting::{Waits, Wanted};
use super::{Limits, Property, explore, progress};
use crate::machine::{Fault, Machine};

pub struct Screening {
    pub states: usize,
    /// The operations of private loops that the search ran.
    pub private_work: u64,
    /// A limit kept the search from some states.
    pub is_cut: bool,
    /// It ran out of states, so a larger search may find more.
    pub is_abandoned: bool,
    pub flaw: Option<Flaw>,
    /// A process can return to its remainder without entering.
    pub can_give_up: bool,
    /// For each process. Empty if there is a flaw, or the search was abandoned.
    pub entries: Vec<Entries>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// A process goes wrong, or runs a private loop past its limit.
    Fault,
    /// The counterexample takes this many steps, before any loop.
    Fails { property: Property, steps: usize },
}

/// What counts as a flaw.
#[derive(Clone, Debug, Default)]
pub struct Demands {
    pub properties: Vec<Property>,
    /// The names of the faults that do not.
    pub allowed_faults: Vec<&'static str>,
}

pub fn screen(machine: &Machine, demands: &Demands, limits: Limits) -> Screening {
    let values = Values::new(&machine.program, None);
    let graph = explore::explore(machine, &values, &[], limits, &mut |_| {});
    let mut screening = Screening {
        states: graph.len(),
        private_work: graph.moves.private_work,
        is_cut: !graph.cuts.is_empty(),
        is_abandoned: graph.is_abandoned(),
        flaw: None,
        can_give_up: !graph.moves.giving_up.is_empty(),
        entries: Vec::new(),
    };
    if judge(&graph, demands, &mut screening).is_err() {
        screening.is_cut = true;
        screening.is_abandoned = true;
    }
    screening
}

fn judge(graph: &Graph, demands: &Demands, screening: &mut Screening) -> Result<(), Setback> {
    screening.flaw = first_flaw(graph, demands)?;
    if screening.flaw.is_none() && !screening.is_abandoned {
        screening.entries = entries::of_each_process(graph)?;
    }
    Ok(())
}

fn first_flaw(graph: &Graph, demands: &Demands) -> Result<Option<Flaw>, Setback> {
    let counts =
        |fault: Fault| fault != Fault::TooLarge && !demands.allowed_faults.contains(&fault.name());
    let mut locals = graph.moves.locals.iter().flatten();
    if locals.any(|local| local.fault.is_some_and(counts)) {
        return Ok(Some(Flaw::Fault));
    }
    let mut waits = None;
    for property in Property::ALL {
        if !demands.properties.contains(&property) {
            continue;
        }
        let failure = match property {
            Property::MutualExclusion => graph.overlap,
            Property::Progress => progress::stall(graph)?.as_ref().map(Lasso::root),
            Property::DeadlockFreedom => Deadlocks::of(graph)?.nearest().map(Lasso::root),
            Property::StarvationFreedom | Property::BoundedWaiting => {
                let waits = match &mut waits {
                    Some(waits) => waits,
                    None => waits.insert(Waits::of(graph, Wanted::Failures)?),
                };
                let way = graph.moves.machine.settings.count_from as usize;
                let lasso = match property {
                    Property::StarvationFreedom => waits.starvation(),
                    _ => waits.overtaking[way].endless(),
                };
                lasso.map(Lasso::root)
            }
        };
        if let Some(state) = failure {
            let steps = graph.path(state).choices.len();
            return Ok(Some(Flaw::Fails { property, steps }));
        }
    }
    Ok(None)
}
