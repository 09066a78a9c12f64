//! The values that each process has one of: `p`, `p.key`, `flag[p]`, `victim[p.level]`.
//!
//! A private variable that nothing will read again holds what an earlier round left there, which the
//! space forgets. So a claim may speak of such a value only at the places where it matters.

use super::places::Places;
use super::space::Space;
use crate::lang::{Cell, Claim, Op, Program, ValueType, Variable, unused_name};
use crate::machine::Process;
use std::collections::{BTreeMap, BTreeSet};

/// With more private values than this, claims speak only of the first.
const MOST_PRIVATES: usize = 10;

pub struct Own {
    pub spelling: Spelling,
    /// The first cell of the shared array that `spelling` indexes, if it is that cell's value.
    pub array: Option<Cell>,
    pub ty: ValueType,
    /// The value of `spelling` in each private state of each process.
    pub values: Vec<Vec<Option<i32>>>,
    pub range: Vec<i32>,
    /// Its values seem to be the numbers of processes.
    pub names_processes: bool,
    /// For each place, whether it has a value there. `None` if it always has.
    pub places: Option<Vec<bool>>,
}

#[derive(Clone, PartialEq)]
pub enum Spelling {
    /// The process's number, plus 1 where the code counts from 1.
    Number { offset: i32 },
    /// `key`, or `seen[2]`.
    Private(String),
}

struct Survey<'a> {
    space: &'a Space<'a>,
    places: &'a Places,
}

/// A private scalar, or one cell of a private array.
struct Private {
    ty: ValueType,
    /// For each process.
    registers: Vec<Option<usize>>,
}

impl Own {
    /// The numbers come first, and the cells of arrays last. `cells` are those that claims may name.
    pub fn all(space: &Space, source: &str, cells: &[Cell], places: &Places) -> Vec<Own> {
        let survey = Survey { space, places };
        let program = &space.machine.program;
        let is_named = |array: &&Variable| array.range().any(|cell| cells.contains(&cell));
        let arrays = program
            .variables
            .iter()
            .filter(|array| array.sizes.len() == 1);
        let arrays: Vec<&Variable> = arrays.filter(is_named).collect();
        let mut offsets = BTreeSet::from([0]);
        let mut elements = Vec::new();
        for array in &arrays {
            if let Some(offset) = survey.offset_into(array) {
                offsets.insert(offset);
                elements.extend(survey.number(offset, Some(array)));
            }
        }
        let numbers = offsets
            .into_iter()
            .filter_map(|offset| survey.number(offset, None));
        let mut owns: Vec<Own> = numbers.collect();
        for (name, private) in survey.privates(source) {
            owns.extend(survey.private(&name, &private, None));
            for array in arrays
                .iter()
                .filter(|array| survey.indexes(&private, array))
            {
                elements.extend(survey.private(&name, &private, Some(array)));
            }
        }
        owns.extend(elements);
        owns
    }
}

/// A claim that reads each private variable from which the code computes another value.
pub fn operands(program: &Program, source: &str) -> Vec<Claim> {
    let mut names = BTreeSet::new();
    for body in &program.bodies {
        for op in &body.ops {
            if let Op::Binary { operator, a, b, .. } = *op
                && !operator.compares()
            {
                let scalars = body
                    .privates
                    .iter()
                    .filter(|variable| variable.sizes.is_empty());
                let read =
                    scalars.filter(|variable| [a, b].map(usize::from).contains(&variable.base));
                names.extend(read.map(|variable| &variable.name));
            }
        }
    }
    let owner = unused_name("p", program);
    let claim = |name| Claim::new(&format!("{owner}.{name}"), program, source).ok();
    names.into_iter().filter_map(claim).collect()
}

/// A name that several variables of one process have, as the counters of two loops may.
pub fn ambiguous_name(program: &Program) -> Option<&str> {
    program.bodies.iter().find_map(|body| {
        let mut seen = BTreeSet::new();
        let mut names = body.privates.iter().map(|variable| &variable.name[..]);
        names.find(|name| !seen.insert(*name))
    })
}

impl Survey<'_> {
    /// The `d` for which most processes write their own cell, `array[p + d]`, if more than one does.
    fn offset_into(&self, array: &Variable) -> Option<i32> {
        let mut writers: BTreeMap<i32, BTreeSet<usize>> = BTreeMap::new();
        for (process, locals) in self.space.locals.iter().enumerate() {
            let body = &self.space.machine.program.bodies[process];
            let mut cells_by_operation: BTreeMap<u16, BTreeSet<Cell>> = BTreeMap::new();
            for local in locals {
                if matches!(local.op(body), Op::Write { .. } | Op::Atomic { .. }) {
                    let cells = cells_by_operation.entry(local.pc).or_default();
                    cells.extend(local.next_cell(body));
                }
            }
            let fixed = cells_by_operation.values().filter(|cells| cells.len() == 1);
            for cell in fixed.flatten().filter(|cell| array.range().contains(cell)) {
                let offset = (cell - array.base) as i32 - process as i32;
                writers.entry(offset).or_default().insert(process);
            }
        }
        let shared = writers.into_iter().filter(|(_, writers)| writers.len() > 1);
        let best = shared.max_by_key(|(offset, writers)| (writers.len(), -offset.abs()));
        best.map(|(offset, _)| offset)
    }

    /// Whether two processes have different sets of these values at one place. They are then most
    /// likely the numbers of processes.
    fn differs_by_process(&self, value: &dyn Fn(usize, &Process) -> Option<i32>) -> bool {
        let mut first_seen: BTreeMap<usize, BTreeSet<i32>> = BTreeMap::new();
        for (process, locals) in self.space.locals.iter().enumerate() {
            let mut by_place: BTreeMap<usize, BTreeSet<i32>> = BTreeMap::new();
            for (local, place) in locals.iter().zip(&self.places.of_locals[process]) {
                if let (Some(place), Some(value)) = (place, value(process, local)) {
                    by_place.entry(*place).or_default().insert(value);
                }
            }
            for (place, values) in by_place {
                if *first_seen.entry(place).or_insert_with(|| values.clone()) != values {
                    return true;
                }
            }
        }
        false
    }

    /// What the process's next step writes into the variable, if it is such a step.
    fn written(&self, variable: &Variable, process: usize, local: &Process) -> Option<i32> {
        let (at, from) = match local.op(&self.space.machine.program.bodies[process]) {
            Op::Write { at, from, .. } | Op::Atomic { at, a: from, .. } => (at, from),
            _ => return None,
        };
        let is_into_variable = variable.range().contains(&at.base.into());
        is_into_variable.then(|| local.registers[usize::from(from)])
    }

    /// Those that matter somewhere, and that a claim can name.
    fn privates(&self, source: &str) -> Vec<(String, Private)> {
        let program = &self.space.machine.program;
        let live = self.space.values.liveness();
        let mut privates = BTreeMap::new();
        for (process, body) in program.bodies.iter().enumerate() {
            for variable in &body.privates {
                for register in variable.range() {
                    let needs = |local: &Process| live.needs(process, local.pc.into(), register);
                    if self.space.locals[process].iter().any(needs) {
                        let private = privates.entry(variable.element_name(register));
                        let private = private.or_insert_with(|| Private {
                            ty: variable.ty.clone(),
                            registers: vec![None; program.processes()],
                        });
                        private.registers[process] = Some(register);
                    }
                }
            }
        }
        let owner = unused_name("p", program);
        let has_name = |name: &str| Claim::new(&format!("{owner}.{name}"), program, source).is_ok();
        let privates = privates.into_iter().take(MOST_PRIVATES);
        privates.filter(|(name, _)| has_name(name)).collect()
    }

    /// Whether the code uses it as an index into the array.
    fn indexes(&self, private: &Private, array: &Variable) -> bool {
        let bodies = self.space.machine.program.bodies.iter();
        bodies.zip(&private.registers).any(|(body, register)| {
            let mut addresses = body.ops.iter().filter_map(|op| op.address());
            addresses.any(|at| at.range() == array.range() && Some(at.index.into()) == *register)
        })
    }

    fn number(&self, offset: i32, array: Option<&Variable>) -> Option<Own> {
        let value = |process: usize, _: &Process| Some(process as i32 + offset);
        self.own(Spelling::Number { offset }, ValueType::Int, array, &value)
    }

    fn private(&self, name: &str, private: &Private, array: Option<&Variable>) -> Option<Own> {
        let live = self.space.values.liveness();
        let value = |process: usize, local: &Process| {
            let register = private.registers[process]?;
            let matters = live.needs(process, local.pc.into(), register);
            matters.then(|| local.registers[register])
        };
        let spelling = Spelling::Private(name.into());
        self.own(spelling, private.ty.clone(), array, &value)
    }

    /// `None` if it has a value at no place.
    fn own(
        &self,
        spelling: Spelling,
        ty: ValueType,
        array: Option<&Variable>,
        value: &dyn Fn(usize, &Process) -> Option<i32>,
    ) -> Option<Own> {
        let fits =
            |value: &i32| array.is_none_or(|array| (0..array.range().len() as i32).contains(value));
        let mut values: Vec<Vec<Option<i32>>> = Vec::new();
        for (process, locals) in self.space.locals.iter().enumerate() {
            let own = locals
                .iter()
                .map(|local| value(process, local).filter(fits));
            values.push(own.collect());
        }
        let places = self.keep_to_whole_places(&mut values);
        let mut range: BTreeSet<i32> = values.iter().flatten().flatten().copied().collect();
        if range.is_empty() {
            return None;
        }
        if let Some(array) = array {
            range = self.space.ranges[array.range()]
                .concat()
                .into_iter()
                .collect();
        }
        let names_processes = match array {
            Some(array) => {
                self.differs_by_process(&|process, local| self.written(array, process, local))
            }
            None => matches!(spelling, Spelling::Number { .. }) || self.differs_by_process(value),
        };
        Some(Own {
            names_processes,
            spelling,
            array: array.map(|array| array.base),
            ty: array.map_or(ty, |array| array.ty.clone()),
            values,
            range: Vec::from_iter(range),
            places,
        })
    }

    /// Drops the values at each place where some are missing, since a claim cannot name a part of a
    /// place. Gives [`Own::places`].
    fn keep_to_whole_places(&self, values: &mut [Vec<Option<i32>>]) -> Option<Vec<bool>> {
        if values.iter().flatten().all(Option::is_some) {
            return None;
        }
        let of_locals = || self.places.of_locals.iter().flatten();
        let mut is_whole = vec![true; self.places.all.len()];
        for (value, place) in values.iter().flatten().zip(of_locals()) {
            if let (None, Some(place)) = (value, place) {
                is_whole[*place] = false;
            }
        }
        for (value, place) in values.iter_mut().flatten().zip(of_locals()) {
            *value = value.filter(|_| place.is_some_and(|place| is_whole[place]));
        }
        Some(is_whole)
    }
}
