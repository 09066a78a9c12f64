//! One process as a `proctype`: a loop with an atomic option for each step.

use super::names::cell_name;
use super::step::{Step, steps};
use crate::lang::liveness::Liveness;
use crate::lang::{Address, Body, Op, Program, Register, Wake};

/// The value of `at` before the first step. At a step, `at` is the number of its first operation.
const AT_START: i32 = -1;
/// The value of `at` once the process takes no more steps.
const AT_END: i32 = -2;

pub struct Writer<'a> {
    pub program: &'a Program,
    pub wake: Wake,
    pub body: &'a Body,
    pub live: &'a Liveness,
    pub number: usize,
}

impl Writer<'_> {
    pub fn proctype(&self) -> String {
        let mut out = format!("proctype P{}() {{\n", self.number);
        for register in self.variable_registers() {
            out += &format!("  int r{register} = {};\n", self.body.registers[register]);
        }
        out += "  int mine, sharing;\n";
        out += &format!("  short at = {AT_START};\n  MAY_END_HERE\n  do\n");
        for step in steps(self.body) {
            out += &self.option(&step);
        }
        out += &format!("#ifdef DEADLOCK\n  :: at == {AT_END} || cut -> break\n#endif\n");
        out + "  od\n}\n"
    }

    fn option(&self, step: &Step) -> String {
        let mut out = format!("  :: atomic {{ {} ->\n", self.guard(step));
        if step.is_empty() {
            out += &format!("    {};\n", step.goto(0));
        }
        for pc in step.operations() {
            out += &self.operation(step, pc);
        }
        for &pc in &step.next {
            out += &self.rest(step, pc);
        }
        out + &self.exits(step)
    }

    /// What must hold before the step can be taken.
    fn guard(&self, step: &Step) -> String {
        let Some(pc) = step.first else {
            return format!("at == {AT_START} && !cut");
        };
        let is_due = format!("at == {pc} && !cut");
        match self.body.ops[pc] {
            Op::Await { at, value } => {
                let holds = format!("{} == {}", self.cell(at), self.register(value));
                let in_range = self.in_range(at.index, at.len);
                // An index out of range lets the step be taken, and fault.
                format!("{is_due} && (!({in_range}) || {holds})")
            }
            Op::Sync { .. } => format!("{is_due} && {}", self.is_awake()),
            _ => is_due,
        }
    }

    /// The line for the operation at `pc`.
    fn operation(&self, step: &Step, pc: usize) -> String {
        let op = self.body.ops[pc];
        let label = if step.first == Some(pc) {
            "   ".into()
        } else {
            format!("{}_{pc}:", step.tag)
        };
        let mut out = format!("    {label} ");
        if let Some(at) = op.address() {
            out += &self.index_check(at, &step.tag);
        }
        out += &self.statement(step, pc);
        if op.successors(pc).any(|after| after == pc + 1) {
            out += &format!("; {}", step.goto(pc + 1));
        }
        out + ";\n"
    }

    /// The line that ends `step` just before the step at `pc`.
    fn rest(&self, step: &Step, pc: usize) -> String {
        let tag = &step.tag;
        let mut out = format!("    {tag}_rest{pc}: ");
        if self.body.ops[pc] == Op::Remainder {
            out += &format!("{}; ", self.set_asking(false));
        }
        // Dead values would tell apart states that behave alike.
        for register in self.variable_registers() {
            if !self.live.needs(self.number, pc, register) {
                out += &format!("r{register} = 0; ");
            }
        }
        out + &format!("at = {pc}; goto {tag}_done;\n")
    }

    /// Each falls into the next: `cut` ends the run, `idle` the process, and `done` the step.
    fn exits(&self, step: &Step) -> String {
        let tag = &step.tag;
        let stop_asking = self.set_asking(false);
        let mut out = format!("    {tag}_cut: cut = true;\n");
        out += &format!("    {tag}_idle: {stop_asking}; at = {AT_END};\n");
        out + &format!("    {tag}_done: skip }}\n")
    }

    /// The registers that the model declares. A constant is written out where it is used.
    fn variable_registers(&self) -> impl Iterator<Item = usize> {
        (0..self.body.registers.len()).filter(|register| !self.is_constant(*register))
    }

    fn is_constant(&self, register: usize) -> bool {
        self.body.constant(register as Register).is_some()
    }

    pub fn register(&self, register: Register) -> String {
        let register = usize::from(register);
        if self.is_constant(register) {
            format!("({})", self.body.registers[register])
        } else {
            format!("r{register}")
        }
    }

    pub fn set_asking(&self, asking: bool) -> String {
        format!("asking = (watched == {} -> {asking} : asking)", self.number)
    }

    pub fn cell(&self, at: Address) -> String {
        cell_name(self.program, at.base.into(), &self.register(at.index))
    }

    pub fn in_range(&self, index: Register, len: u16) -> String {
        format!("{0} >= 0 && {0} < {len}", self.register(index))
    }

    /// The test of a shared cell's index, where that could fail.
    pub fn index_check(&self, at: Address, tag: &str) -> String {
        let index = usize::from(at.index);
        if self.is_constant(index) && (0..at.len.into()).contains(&self.body.registers[index]) {
            return String::new();
        }
        require(&self.in_range(at.index, at.len), tag) + "; "
    }
}

/// A test whose failure is a fault, which ends the run.
pub fn require(test: &str, tag: &str) -> String {
    format!("if :: {test} :: else -> assert({test}); goto {tag}_cut fi")
}
