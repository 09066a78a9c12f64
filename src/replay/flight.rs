//! Values in flight: what a process has read, and is going to write back changed.

use crate::lang::{Body, Cell, Instruction, Op, Register};
use crate::machine::{Machine, Phase, Process, State};

/// How many steps that read nothing may come before the write.
const LOOKAHEAD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flight {
    pub cell: Cell,
    pub read: i32,
    pub will_write: i32,
    /// The cell has had another value written since.
    pub is_outdated: bool,
    /// The write is a compare-and-swap.
    pub may_fail: bool,
}

/// A value that a process has read, and may be about to write back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reading {
    pub cell: Cell,
    pub value: i32,
    pub pc: u16,
    /// Weak memory gave a value that was old already.
    pub was_stale: bool,
    pub outdated_by: Option<usize>,
    /// The process has touched no cell since.
    pub is_latest: bool,
}

impl Reading {
    /// Whether `register` holds a value made from this one, on arriving at `pc`. Jumps are not followed.
    pub fn flows_into(&self, body: &Body, pc: u16, register: Register) -> bool {
        let Some([Op::Read { to, .. }, between @ ..]) = body.ops.get(self.pc.into()..pc.into())
        else {
            return false;
        };
        let mut derived = vec![*to];
        for op in between {
            let is_derived = match op {
                Op::Move { from, .. } => derived.contains(from),
                Op::Binary { a, b, .. } => derived.contains(a) || derived.contains(b),
                _ => false,
            };
            if let Some(to) = op.destination() {
                derived.retain(|register| *register != to);
                derived.extend(is_derived.then_some(to));
            }
        }
        derived.contains(&register)
    }
}

/// Looks ahead only over steps that read nothing, so no other process can change the answer.
pub(super) fn find(
    machine: &Machine,
    state: &State,
    number: usize,
    readings: &[Reading],
) -> Option<Flight> {
    if readings.is_empty() {
        return None;
    }
    let body = &machine.program.bodies[number];
    let mut process = state.processes[number].clone();
    let mut memory = None;
    for skipped in 0..=LOOKAHEAD {
        if process.fault.is_some() {
            return None;
        }
        if let Some(flight) = next_write(body, &process, readings, skipped) {
            return Some(flight);
        }
        let reads_nothing = matches!(
            process.op(body),
            Op::Write { .. } | Op::Barrier(_) | Op::Interrupts { .. } | Op::Finish { .. }
        );
        if !reads_nothing {
            return None;
        }
        let memory = memory.get_or_insert_with(|| state.memory.clone());
        machine.step(number, &mut process, memory);
    }
    None
}

/// The flight that the process's coming step would end, after `skipped` others.
fn next_write(
    body: &Body,
    process: &Process,
    readings: &[Reading],
    skipped: usize,
) -> Option<Flight> {
    let (register, may_fail) = match process.op(body) {
        Op::Write { from, .. } => (from, false),
        Op::Atomic {
            instruction: Instruction::CompareAndSwap,
            b,
            ..
        } => (b, true),
        _ => return None,
    };
    let cell = process.next_cell(body)?;
    let reading = readings.iter().find(|reading| reading.cell == cell)?;
    let will_write = process.registers[usize::from(register)];
    let is_update = reading.flows_into(body, process.pc, register);
    // It has looked at a lock, and is about to take it.
    let acts_on_it = process.phase == Phase::Entry && reading.is_latest && skipped == 0;
    (will_write != reading.value && (is_update || acts_on_it)).then_some(Flight {
        cell,
        read: reading.value,
        will_write,
        is_outdated: reading.was_stale || reading.outdated_by.is_some(),
        may_fail,
    })
}
