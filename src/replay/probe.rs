//! Asks what a process would do if it alone ran. This is how spinning and handoffs are seen in any program.

use crate::lang::liveness::Liveness;
use crate::machine::{Choice, Machine, Phase, State};

/// Longer than a full scan of any catalogue lock with 8 processes.
const STEPS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Alone {
    Enters,
    /// It would come back to where it was without changing memory.
    Spins,
    /// It would go on to a loop that it is not yet in, and spin there, without changing memory.
    WillSpin,
    Other,
}

pub struct Probe<'a> {
    pub machine: &'a Machine,
    pub live: &'a Liveness,
    /// The work done, which counts against the trace's limit.
    pub rounds: u64,
}

impl Probe<'_> {
    pub fn spins(&mut self, state: &State, number: usize) -> bool {
        state.processes[number].phase.is_active() && self.alone(state, number, true) == Alone::Spins
    }

    /// Whether it spins, or can do nothing but come to spin.
    pub fn is_held_up(&mut self, state: &State, number: usize) -> bool {
        state.processes[number].phase.is_active()
            && matches!(
                self.alone(state, number, true),
                Alone::Spins | Alone::WillSpin
            )
    }

    /// The processes that could get into a critical section from here, as a set.
    pub fn could_enter(&mut self, state: &State) -> u8 {
        let outside = |number: &usize| {
            matches!(
                state.processes[*number].phase,
                Phase::Entry | Phase::Remainder
            )
        };
        (0..state.processes.len())
            .filter(outside)
            .fold(0, |set, number| {
                set | u8::from(self.alone(state, number, false) == Alone::Enters) << number
            })
    }

    fn alone(&mut self, state: &State, number: usize, reads_only: bool) -> Alone {
        let (mut process, mut memory) = (state.processes[number].clone(), state.memory.clone());
        let (mut earlier, mut changed) = (process.clone(), false);
        let mut has_come_back = false;
        self.rounds += (memory.cells.len() + process.registers.len()) as u64 / 64;
        for step in 1..=STEPS {
            while self.machine.waits(number, &process, &memory).is_some() {
                if self
                    .machine
                    .settle(
                        &mut memory,
                        Choice::Land(self.machine.cpu(number) as u8, None),
                    )
                    .is_none()
                {
                    return Alone::Other;
                }
            }
            let event = self.machine.step(number, &mut process, &mut memory);
            self.rounds += u64::from(event.weighted_rounds());
            changed |= event.changes_memory();
            has_come_back |= process.pc == state.processes[number].pc;
            if event.entered != 0 {
                return Alone::Enters;
            }
            if (changed && reads_only)
                || process.fault.is_some()
                || !process.phase.is_active()
                || event.weighted_rounds() > 1000
            {
                break;
            }
            let same = |(register, (now, then)): (usize, (&i32, &i32))| {
                now == then || !self.live.needs(number, process.pc.into(), register)
            };
            if !changed
                && process.pc == earlier.pc
                && process
                    .registers
                    .iter()
                    .zip(&earlier.registers)
                    .enumerate()
                    .all(same)
            {
                return if has_come_back {
                    Alone::Spins
                } else {
                    Alone::WillSpin
                };
            }
            if step.is_power_of_two() {
                (earlier, changed) = (process.clone(), false);
            }
        }
        Alone::Other
    }
}
