//! What a run of a lock comes to, at full speed or watched.

use crate::limits;
use crate::live::Run;
use crate::machine::Action;
use crate::replay::Trace;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub entries: u64,
    pub lost_updates: u64,
    pub overlaps: u64,
    pub longest_wait: u64,
}

impl Totals {
    pub fn of_run(run: &Run) -> Totals {
        Totals {
            entries: run.entries(),
            lost_updates: run.lost_updates,
            overlaps: run.overlaps(),
            longest_wait: run.longest_wait(),
        }
    }

    pub fn of_trace(trace: &Trace) -> Totals {
        let mut totals = Totals::default();
        let mut occupants = [0; limits::SECTIONS];
        for step in &trace.steps {
            if let Action::Finish(section) = step.event.action {
                occupants[usize::from(section)] -= 1;
            }
            for (section, inside) in occupants.iter_mut().enumerate() {
                if step.event.entered & (1 << section) != 0 {
                    totals.overlaps += u64::from(*inside > 0);
                    totals.entries += 1;
                    *inside += 1;
                }
            }
            totals.lost_updates += u64::from(step.overwrites.is_some());
            let waited = u64::from(step.waited.unwrap_or(0));
            totals.longest_wait = totals.longest_wait.max(waited);
        }
        totals
    }
}
