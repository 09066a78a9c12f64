//! Which values a search keeps, and which are too large for it to follow.

use super::families::{Families, FamilyId};
use crate::lang::liveness::Liveness;
use crate::lang::{Cell, Condition, Program};
use crate::machine::{Memory, Process};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

pub struct Values<'a> {
    program: &'a Program,
    live: Liveness,
    pub(super) families: Families,
    /// For each family, [`super::family::Family::distinct_values`].
    distinct: Vec<Option<RangeInclusive<i32>>>,
    has_counters: bool,
    /// The program's own constants, which are never too large.
    constants: BTreeSet<i32>,
}

impl<'a> Values<'a> {
    pub fn new(program: &'a Program, reach: Option<&Condition>) -> Values<'a> {
        let shows_prints = !program.has_critical_section() || program.may_end();
        let outcome = program.outcome_cells().collect();
        Values::observing(program, reach.as_slice(), outcome, shows_prints)
    }

    /// Only the code makes a value matter: no outcome, print or condition does.
    pub fn of_code(program: &'a Program) -> Values<'a> {
        Values::observing(program, &[], Vec::new(), false)
    }

    /// For a search whose states must be the machine's own: it holds no counter back. Only the
    /// code and the conditions make a value matter.
    pub fn exact(program: &'a Program, conditions: &[&Condition]) -> Values<'a> {
        Values {
            has_counters: false,
            ..Values::observing(program, conditions, Vec::new(), false)
        }
    }

    fn observing(
        program: &'a Program,
        conditions: &[&Condition],
        mut observed: Vec<Cell>,
        shows_prints: bool,
    ) -> Values<'a> {
        let mut registers = Vec::new();
        for condition in conditions {
            observed.extend(condition.cells());
            registers.extend(condition.registers());
        }
        let cells = observed.iter().copied();
        let live = Liveness::with_registers(program, cells, &registers, shows_prints);
        let families = Families::new(program, &live, &observed, &registers);
        let distinct: Vec<_> = families
            .all
            .iter()
            .map(|family| family.distinct_values())
            .collect();
        let in_code = program.bodies.iter().flat_map(|body| &body.registers);
        let chosen = program.alternatives.iter().flat_map(|(_, values)| values);
        Values {
            program,
            live,
            families,
            has_counters: distinct.iter().any(Option::is_some),
            distinct,
            constants: in_code
                .chain(&program.initial)
                .chain(chosen)
                .copied()
                .collect(),
        }
    }

    pub fn liveness(&self) -> &Liveness {
        &self.live
    }

    /// Resets the values that nothing depends on any more.
    pub fn forget(&self, number: usize, process: &mut Process, memory: &mut Memory) {
        let live = &self.live;
        let fresh = &self.program.bodies[number].registers;
        let pc = usize::from(process.pc);
        let has_ended = process.fault.is_some();
        let is_needed = |register| {
            if has_ended {
                live.is_observed(number, register)
            } else {
                live.needs(number, pc, register)
            }
        };
        for (register, value) in process.registers.iter_mut().enumerate() {
            if *value != fresh[register] && !is_needed(register) {
                *value = fresh[register];
            }
        }
        for (value, is_needed) in memory.cells.iter_mut().zip(&live.cells) {
            if !is_needed {
                *value = 0;
            }
        }
        for write in &mut memory.buffered {
            if !live.cells[usize::from(write.cell)] {
                write.value = 0;
            }
        }
        memory
            .stale
            .retain(|copy| live.cells[usize::from(copy.cell)]);
    }

    /// Holds each counter at the last value that the code can tell apart, and adds the families
    /// that it held back to `saturated`.
    pub(super) fn saturate(
        &self,
        number: usize,
        process: &mut Process,
        memory: &mut Memory,
        saturated: &mut BTreeSet<FamilyId>,
    ) {
        if !self.has_counters {
            return;
        }
        let mut hold = |family: FamilyId, value: &mut i32| {
            if let Some(distinct) = &self.distinct[family]
                && !distinct.contains(value)
            {
                *value = (*value).clamp(*distinct.start(), *distinct.end());
                saturated.insert(family);
            }
        };
        let pc = usize::from(process.pc);
        for (register, value) in process.registers.iter_mut().enumerate() {
            if self.live.needs(number, pc, register)
                && let Some(family) = self.families.of_register(number, pc, register)
            {
                hold(family, value);
            }
        }
        for (cell, value) in memory.cells.iter_mut().enumerate() {
            if self.live.cells[cell] {
                hold(self.families.of_cell(cell), value);
            }
        }
        for entry in memory.buffered.iter_mut().chain(&mut memory.stale) {
            if self.live.cells[usize::from(entry.cell)] {
                hold(self.families.of_cell(entry.cell.into()), &mut entry.value);
            }
        }
    }

    /// A family that has a value past its limit.
    pub(super) fn too_large(
        &self,
        number: usize,
        process: &Process,
        memory: &Memory,
        limits: &ValueLimits,
    ) -> Option<FamilyId> {
        let is_large = |value: i32| value.saturating_abs() > limits.lowest;
        let is_past = |family: FamilyId, value: i32| {
            value.saturating_abs() > limits.of(family) && !self.constants.contains(&value)
        };
        let is_cell_past =
            |cell, value| is_large(value) && is_past(self.families.of_cell(cell), value);
        let pc = usize::from(process.pc);
        for (register, &value) in process.registers.iter().enumerate() {
            if is_large(value)
                && let Some(family) = self.families.of_register(number, pc, register)
                && is_past(family, value)
            {
                return Some(family);
            }
        }
        for (cell, &value) in memory.cells.iter().enumerate() {
            if is_cell_past(cell, value) {
                return Some(self.families.of_cell(cell));
            }
        }
        for write in &memory.buffered {
            if is_cell_past(write.cell.into(), write.value) {
                return Some(self.families.of_cell(write.cell.into()));
            }
        }
        None
    }
}

/// For each family, the largest size of value that a search follows.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueLimits {
    by_family: Vec<i32>,
    /// No family's limit is lower, so smaller values need no look-up.
    lowest: i32,
}

impl ValueLimits {
    /// `limit` for every family that can grow.
    pub fn new(families: &Families, limit: i32) -> ValueLimits {
        let limit_of = |grows| if grows { limit } else { i32::MAX };
        ValueLimits {
            by_family: families
                .all
                .iter()
                .map(|family| limit_of(family.grows()))
                .collect(),
            lowest: limit,
        }
    }

    pub fn of(&self, family: FamilyId) -> i32 {
        self.by_family[family]
    }

    pub fn raise(&mut self, family: FamilyId, limit: i32) {
        self.by_family[family] = self.by_family[family].max(limit);
    }
}
