//! Reads the code, joining the homes that values flow between and noting how each is used.

use super::forest::{Forest, Node};
use super::home::{Home, Role};
use crate::check::family::Use;
use crate::lang::liveness::{Liveness, ProcessRegister};
use crate::lang::{Address, Cell, Instruction, Op, Operator, Program, Register, SyncKind};

#[derive(Clone, Copy)]
enum Operand {
    Constant(i32),
    Node(Node),
}

/// One operation of one process.
#[derive(Clone, Copy)]
struct Site {
    process: usize,
    pc: usize,
}

pub struct Survey<'a> {
    program: &'a Program,
    live: &'a Liveness,
    roles: &'a [Vec<Role>],
    forest: Forest,
}

impl<'a> Survey<'a> {
    pub fn new(program: &'a Program, live: &'a Liveness, roles: &'a [Vec<Role>]) -> Survey<'a> {
        Survey {
            program,
            live,
            roles,
            forest: Forest::default(),
        }
    }

    pub fn run(mut self, observed: &[Cell], registers: &[ProcessRegister]) -> Forest {
        self.memory(observed);
        for process in 0..self.program.processes() {
            self.body(process);
        }
        for &ProcessRegister { process, register } in registers {
            // A private variable has the same home at every operation.
            let variable = self.operand(Site { process, pc: 0 }, register as Register);
            self.note(variable, Use::Exactly);
        }
        self.forest
    }

    fn memory(&mut self, observed: &[Cell]) {
        let program = self.program;
        for (cell, value) in program.initial.iter().enumerate() {
            self.note_of_cell(cell, Use::Holds(*value));
        }
        for (cell, values) in &program.alternatives {
            for value in values {
                self.note_of_cell(*cell, Use::Holds(*value));
            }
        }
        for cell in observed {
            self.note_of_cell(*cell, Use::Exactly);
        }
        // Permits move between semaphores, as from a buffer's `empty` to its `full`, so each must
        // be followed as far as any of them starts.
        let is_semaphore = |cell: &Cell| program.sync_kind(*cell) == Some(SyncKind::Semaphore);
        let semaphores: Vec<Cell> = program.sync_cells().filter(is_semaphore).collect();
        for pair in semaphores.windows(2) {
            let from = Operand::Node(self.cell(pair[0]));
            let to = Operand::Node(self.cell(pair[1]));
            self.flow(from, to);
        }
    }

    fn note_of_cell(&mut self, cell: Cell, usage: Use) {
        if self.live.cells[cell] {
            let node = self.cell(cell);
            self.forest.note(node, usage);
        }
    }

    fn body(&mut self, process: usize) {
        let body = &self.program.bodies[process];
        let is_temporary = |register: &usize| self.roles[process][*register] == Role::Temporary;
        let temporaries: Vec<usize> = (0..body.registers.len()).filter(is_temporary).collect();
        for (pc, op) in body.ops.iter().enumerate() {
            let site = Site { process, pc };
            self.operation(site, *op);
            for next in op.successors(pc) {
                for &register in &temporaries {
                    let is_kept = op.destination() != Some(register as Register);
                    if is_kept && self.live.needs(process, next, register) {
                        let before = self.operand(site, register as Register);
                        let after = self.operand(Site { process, pc: next }, register as Register);
                        self.flow(before, after);
                    }
                }
            }
        }
    }

    fn operation(&mut self, site: Site, op: Op) {
        if let Some(index) = op.index() {
            let index = self.operand(site, index);
            self.note(index, Use::Exactly);
        }
        let result = self.result(site, op);
        match op.address() {
            Some(at) => {
                if let Some(cell) = self.live_cell(at) {
                    self.shared_operation(site, op, cell, result);
                }
            }
            None => self.private_operation(site, op, result),
        }
    }

    fn private_operation(&mut self, site: Site, op: Op, result: Option<Operand>) {
        match op {
            Op::Move { from, .. } => {
                if let Some(result) = result {
                    self.copy(site, from, result);
                }
            }
            Op::Load { at, .. } => {
                if let Some(result) = result {
                    self.copy(site, at.base, result);
                }
            }
            Op::Store { at, from } => {
                let is_needed = |register| self.live.needs(site.process, site.pc + 1, register);
                if at.range().any(is_needed) {
                    let array = self.operand(site, at.base);
                    self.copy(site, from, array);
                }
            }
            Op::Binary { operator, a, b, .. } => {
                let a = self.operand(site, a);
                let b = self.operand(site, b);
                if matches!(operator, Operator::Div | Operator::Rem) {
                    self.note(b, Use::ComparedWith(0));
                }
                if let Some(result) = result {
                    self.compute(site, operator.wrapping(), [a, b], result);
                }
            }
            Op::JumpIfEqual { a, b, .. } | Op::JumpIfUnequal { a, b, .. } => {
                let operands = [self.operand(site, a), self.operand(site, b)];
                self.compare(site, operands);
            }
            Op::Assert { value } => {
                let value = self.operand(site, value);
                self.note(value, Use::ComparedWith(0));
            }
            Op::Print { value } if self.live.prints => {
                let value = self.operand(site, value);
                self.note(value, Use::Exactly);
            }
            _ => {}
        }
    }

    fn shared_operation(&mut self, site: Site, op: Op, cell: Operand, result: Option<Operand>) {
        match op {
            Op::Write { from, .. } => self.copy(site, from, cell),
            Op::Await { value, .. } => {
                let value = self.operand(site, value);
                self.compare(site, [cell, value]);
            }
            Op::Sync { call, .. } if call.kind() == SyncKind::Semaphore => {
                self.note(cell, Use::ComparedWith(0));
                self.note(cell, Use::Adds(if call.takes() { -1 } else { 1 }));
            }
            Op::Atomic {
                instruction, a, b, ..
            } => self.instruction(site, instruction, cell, [a, b]),
            _ => {}
        }
        // These two give the cell's value. A call's result says only whether it succeeded.
        if let Op::Read { .. } | Op::Atomic { .. } = op
            && let Some(result) = result
        {
            self.flow(cell, result);
        }
    }

    fn instruction(
        &mut self,
        site: Site,
        instruction: Instruction,
        cell: Operand,
        [a, b]: [Register; 2],
    ) {
        let first = self.operand(site, a);
        match instruction.operator() {
            Some(operator) => self.compute(site, operator, [cell, first], cell),
            None if instruction == Instruction::CompareAndSwap => {
                self.compare(site, [cell, first]);
                self.copy(site, b, cell);
            }
            None => self.flow(first, cell),
        }
    }

    fn compute(&mut self, site: Site, operator: Operator, [a, b]: [Operand; 2], result: Operand) {
        if operator.compares() {
            return self.compare(site, [a, b]);
        }
        match (operator, a, b) {
            (Operator::Add, Operand::Constant(amount), other)
            | (Operator::Add, other, Operand::Constant(amount)) => {
                self.flow(other, result);
                self.note(result, Use::Adds(amount));
            }
            (Operator::Sub, other, Operand::Constant(amount)) => {
                self.flow(other, result);
                self.note(result, Use::Adds(amount.saturating_neg()));
            }
            // However large the dividend grows, the remainder stays small.
            (Operator::Rem, dividend, Operand::Constant(modulus)) => {
                self.note(dividend, Use::Modulo(modulus));
                self.note(result, Use::Holds(modulus));
            }
            _ => {
                self.flow(a, result);
                self.flow(b, result);
                let usage = match operator {
                    Operator::Add | Operator::Sub => Use::AddsVariable,
                    Operator::Mul | Operator::Shl => Use::Multiplied,
                    _ => Use::Reduced,
                };
                self.note(result, usage);
            }
        }
    }

    fn compare(&mut self, site: Site, operands: [Operand; 2]) {
        let body = &self.program.bodies[site.process];
        let mut loops = body.counted_loops.iter();
        let header = loops.find(|counted| counted.test.contains(&site.pc));
        match operands {
            [Operand::Constant(constant), other] | [other, Operand::Constant(constant)] => {
                let usage = match header {
                    Some(header) if header.ends_process => Use::CountsRoundsTo(constant),
                    Some(_) => Use::CountsTo(constant),
                    None => Use::ComparedWith(constant),
                };
                self.note(other, usage);
            }
            [a, b] => {
                self.flow(a, b);
                self.note(b, Use::ComparedWithKin);
            }
        }
    }

    fn copy(&mut self, site: Site, from: Register, to: Operand) {
        let from = self.operand(site, from);
        self.flow(from, to);
    }

    fn flow(&mut self, from: Operand, to: Operand) {
        match (from, to) {
            (Operand::Constant(value), _) => self.note(to, Use::Holds(value)),
            (Operand::Node(from), Operand::Node(to)) => self.forest.join(from, to),
            (Operand::Node(_), Operand::Constant(_)) => {}
        }
    }

    fn note(&mut self, operand: Operand, usage: Use) {
        if let Operand::Node(node) = operand {
            self.forest.note(node, usage);
        }
    }

    fn operand(&mut self, Site { process, pc }: Site, register: Register) -> Operand {
        let register = usize::from(register);
        match self.roles[process][register].home(process, pc, register) {
            Some(home) => Operand::Node(self.forest.node(home)),
            None => Operand::Constant(self.program.bodies[process].registers[register]),
        }
    }

    /// Where the operation leaves its result, if anything needs that.
    fn result(&mut self, site: Site, op: Op) -> Option<Operand> {
        let register = op.destination()?;
        let after = Site {
            pc: site.pc + 1,
            ..site
        };
        let is_needed = self.live.needs(site.process, after.pc, register.into());
        is_needed.then(|| self.operand(after, register))
    }

    fn live_cell(&mut self, at: Address) -> Option<Operand> {
        let is_live = self.live.cells[at.range()].contains(&true);
        is_live.then(|| Operand::Node(self.cell(at.base.into())))
    }

    fn cell(&mut self, cell: Cell) -> Node {
        let base = self.program.variable(cell).base;
        self.forest.node(Home::Shared { base })
    }
}
