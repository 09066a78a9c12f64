//! What each operation does, in Promela.

use super::step::Step;
use super::writer::{Writer, require};
use crate::lang::{Address, Failure, Instruction, Op, Operator, Register};

impl Writer<'_> {
    pub(super) fn statement(&self, step: &Step, pc: usize) -> String {
        let tag = &step.tag;
        let r = |register| self.register(register);
        let matters = |at: Address| self.live.cells[at.range()].contains(&true);
        let needed = |to: Register| self.live.needs(self.number, pc + 1, to.into());
        let branch = |test: String, target: u16| {
            format!("if :: {test} -> {} :: else fi", step.goto(target.into()))
        };
        match self.body.ops[pc] {
            // A division can fault even if nothing needs its result.
            Op::Binary {
                operator, to, b, ..
            } if operator.divides() && !needed(to) => {
                format!("{}; r{to} = 0", self.require_nonzero(b, tag))
            }
            Op::Move { to, .. } | Op::Binary { to, .. } | Op::Read { to, .. } if !needed(to) => {
                format!("r{to} = 0")
            }
            Op::Move { to, from } => format!("r{to} = {}", r(from)),
            Op::Binary { operator, to, a, b } => self.binary(operator, to, [a, b], tag),
            Op::Load { to, at } => self.select(at, tag, |from| format!("r{to} = {}", r(from))),
            Op::Store { at, from } => self.select(at, tag, |to| format!("r{to} = {}", r(from))),
            Op::Bound { index, len } => require(&self.in_range(index, len), tag),

            Op::Jump { target } => format!("skip; {}", step.goto(target.into())),
            Op::JumpIfEqual { a, b, target } => branch(format!("{} == {}", r(a), r(b)), target),
            Op::JumpIfUnequal { a, b, target } => branch(format!("{} != {}", r(a), r(b)), target),
            Op::Assert { value } => self.require_nonzero(value, tag),
            Op::Fail(Failure::TooLarge) => cut_if("true", tag),
            Op::Fail(Failure::Null | Failure::Exception) => require("false", tag),
            Op::OtherWork => self.set_asking(false),
            Op::Print { value } => format!("printf(\"%d\\n\", {})", r(value)),

            Op::Read { to, at, .. } => format!("r{to} = {}", self.cell(at)),
            Op::Write { at, from, .. } if matters(at) => format!("{} = {}", self.cell(at), r(from)),
            Op::Atomic {
                instruction,
                to,
                at,
                a,
                b,
                ..
            } if matters(at) => self.atomic(instruction, to, at, [a, b], tag),
            Op::Sync { call, to, at } => self.sync_call(call, to, at, tag),
            Op::CondWait { condition, mutex } => self.cond_wait(condition, mutex, tag),

            Op::Enter { section, is_shared } => {
                let entrant = if is_shared {
                    Entrant::Reader
                } else {
                    Entrant::Exclusive
                };
                format!("{}; {}", enter(section, entrant), self.set_asking(false))
            }
            Op::Finish { section } => leave(section),
            Op::Remainder if self.program.has_critical_section() => {
                let ask = self.set_asking(self.body.sections != 0);
                format!("if :: {ask} :: MAY_IDLE -> goto {tag}_idle fi")
            }
            Op::Halt => format!("skip; goto {tag}_idle"),
            _ => "skip".into(),
        }
    }

    fn binary(&self, operator: Operator, to: Register, [a, b]: [Register; 2], tag: &str) -> String {
        let left = self.register(a);
        let right = self.register(b);
        let assign = format!("r{to} = ({left} {} {right})", operator.symbol());
        let check = cut_past_limit(&format!("r{to}"), tag);
        match operator {
            Operator::Div | Operator::Rem => format!("{}; {assign}", self.require_nonzero(b, tag)),
            Operator::Add | Operator::Sub | Operator::Mul | Operator::Shl => {
                format!("{assign}; {check}")
            }
            Operator::WideAdd | Operator::WideSub | Operator::WideMul => {
                let overflows = may_overflow(operator, &left, &right);
                format!("{}; {assign}; {check}", cut_if(&overflows, tag))
            }
            _ => assign,
        }
    }

    fn atomic(
        &self,
        instruction: Instruction,
        to: Register,
        at: Address,
        [a, b]: [Register; 2],
        tag: &str,
    ) -> String {
        let cell = self.cell(at);
        let a = self.register(a);
        let b = self.register(b);
        let new = match instruction.operator() {
            Some(operator) => format!("{cell} {} {a}", operator.symbol()),
            None if instruction == Instruction::CompareAndSwap => {
                format!("({cell} == {a} -> {b} : {cell})")
            }
            None => a,
        };
        let check = match instruction {
            Instruction::FetchAndAdd => cut_past_limit(&new, tag),
            _ => "skip".into(),
        };
        format!("{check}; old = {cell}; {cell} = {new}; r{to} = old; old = 0")
    }

    /// A private array is a run of separate registers, so indexing it takes a case for each.
    fn select(&self, at: Address, tag: &str, action: impl Fn(Register) -> String) -> String {
        let index = self.register(at.index);
        let check = require(&self.in_range(at.index, at.len), tag);
        let cases: String = (0..at.len)
            .map(|offset| format!(" :: {index} == {offset} -> {}", action(at.base + offset)))
            .collect();
        format!("{check}; if{cases} fi")
    }

    fn require_nonzero(&self, register: Register, tag: &str) -> String {
        require(&format!("{} != 0", self.register(register)), tag)
    }
}

#[derive(PartialEq)]
enum Entrant {
    Exclusive,
    Reader,
}

/// Counts the process in, and asserts mutual exclusion: it is alone, or all inside are readers.
fn enter(section: u8, entrant: Entrant) -> String {
    let mut count = format!("inside[{section}]++; mine = mine | 1 << {section}");
    if entrant == Entrant::Reader {
        count += &format!("; readers[{section}]++; sharing = sharing | 1 << {section}");
    }
    format!(
        "if :: (mine >> {section} & 1) == 0 -> {count} :: else fi; \
         assert(inside[{section}] == 1 || inside[{section}] == readers[{section}])"
    )
}

fn leave(section: u8) -> String {
    format!(
        "inside[{section}] = inside[{section}] - (mine >> {section} & 1); \
         readers[{section}] = readers[{section}] - (sharing >> {section} & 1); \
         mine = mine & ~(1 << {section}); sharing = sharing & mine"
    )
}

/// Ends the run, with no fault, if `test` holds.
fn cut_if(test: &str, tag: &str) -> String {
    format!("if :: {test} -> goto {tag}_cut :: else fi")
}

fn cut_past_limit(value: &str, tag: &str) -> String {
    cut_if(&format!("{value} > LIMIT || {value} < -LIMIT"), tag)
}

/// A test that holds wherever the exact result may not fit in an `int`.
fn may_overflow(operator: Operator, a: &str, b: &str) -> String {
    let size = |value| format!("({value} < 0 -> 0 - {value} : {value})");
    let a = size(a);
    let b = size(b);
    if operator == Operator::WideMul {
        format!("{b} != 0 && {a} > {} / {b}", i32::MAX)
    } else {
        format!("{a} > {} - {b}", i32::MAX)
    }
}
