//! Collects one process's operations, registers and labels.

use crate::lang::{Diagnostic, Op, Register, Result, Span, Variable};
use crate::limits;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Const(i32),
    Int(Register),
    /// Known to hold 0 or 1.
    Bool(Register),
}

pub const ZERO: Value = Value::Const(0);

#[derive(Clone, Copy, PartialEq)]
pub struct Label(u16);

/// Until `finish`, a jump's target is a label.
#[derive(Default)]
pub struct Code {
    /// `None` has been erased.
    pub ops: Vec<Option<Op>>,
    pub spans: Vec<Span>,
    /// The position of each label.
    pub labels: Vec<usize>,
    last_bound: usize,
    pub registers: Vec<i32>,
    constants: HashMap<i32, Register>,
    temporaries: Vec<Register>,
    /// How many temporaries hold a value; lowering it frees the rest.
    pub busy: usize,
    pub privates: Vec<Variable>,
    pub named_constants: BTreeMap<String, BTreeSet<i32>>,
    pub counted_loops: Vec<Counted>,
    /// The heads of the loops that are not marked as waiting because they may pass a remainder.
    pub outer_heads: Vec<usize>,
}

/// A counted loop, by the positions of its operations.
pub struct Counted {
    pub test: Range<usize>,
    pub end: usize,
    pub holds_remainder: bool,
}

pub fn too_long(span: Span) -> Diagnostic {
    Diagnostic::new(
        span,
        "with its calls expanded, this process is longer than the limit of 32,768 operations",
        "use a loop in place of repeated calls",
    )
}

impl Value {
    pub fn in_register(register: Register, is_bool: bool) -> Value {
        if is_bool {
            Value::Bool(register)
        } else {
            Value::Int(register)
        }
    }
}

impl Code {
    pub fn here(&self) -> usize {
        self.ops.len()
    }

    /// Gives the operation's position.
    pub fn push(&mut self, op: Op, span: Span) -> usize {
        self.ops.push(Some(op));
        self.spans.push(span);
        self.ops.len() - 1
    }

    pub fn erase(&mut self, at: usize) {
        self.ops[at] = None;
    }

    pub fn ops_in(&self, range: Range<usize>) -> impl Iterator<Item = Op> {
        self.ops[range].iter().flatten().copied()
    }

    pub fn has_remainder_since(&self, from: usize) -> bool {
        self.ops_in(from..self.here()).any(|op| op == Op::Remainder)
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label((self.labels.len() - 1) as u16)
    }

    pub fn bind(&mut self, label: Label) {
        self.labels[usize::from(label.0)] = self.here();
        self.last_bound = self.here();
    }

    pub fn jump(&mut self, label: Label, span: Span) {
        self.push(Op::Jump { target: label.0 }, span);
    }

    /// Jumps if whether `a` equals `b` is `equal`.
    pub fn jump_if(&mut self, a: Value, b: Value, equal: bool, label: Label, span: Span) {
        if let (Value::Const(a), Value::Const(b)) = (a, b) {
            if (a == b) == equal {
                self.jump(label, span);
            }
            return;
        }
        let a = self.register(a);
        let b = self.register(b);
        let target = label.0;
        let op = if equal {
            Op::JumpIfEqual { a, b, target }
        } else {
            Op::JumpIfUnequal { a, b, target }
        };
        self.push(op, span);
    }

    /// Gives the first of `count` new registers. [`Code::check_limits`] finds if there are too many.
    pub fn allocate(&mut self, count: usize) -> Register {
        let base = self.registers.len();
        self.registers
            .resize(base.saturating_add(count).min(limits::REGISTERS + 1), 0);
        base as Register
    }

    pub fn temporary(&mut self) -> Register {
        if self.busy == self.temporaries.len() {
            let register = self.allocate(1);
            self.temporaries.push(register);
        }
        self.busy += 1;
        self.temporaries[self.busy - 1]
    }

    pub fn register(&mut self, value: Value) -> Register {
        match value {
            Value::Int(register) | Value::Bool(register) => register,
            Value::Const(value) => *self.constants.entry(value).or_insert_with(|| {
                self.registers.push(value);
                (self.registers.len() - 1) as Register
            }),
        }
    }

    pub fn copy(&mut self, to: Register, value: Value, span: Span) {
        let from = self.register(value);
        self.push(Op::Move { to, from }, span);
    }

    /// If the last operation put `value` in the newest temporary, has it use `target` instead.
    pub fn redirect(&mut self, value: Value, target: Register) -> bool {
        let (Value::Int(register) | Value::Bool(register)) = value else {
            return false;
        };
        let is_newest = self.temporaries[..self.busy].last() == Some(&register);
        let is_jumped_to = self.last_bound == self.ops.len();
        match self.ops.last_mut() {
            Some(Some(Op::Binary { to, .. } | Op::Read { to, .. } | Op::Atomic { to, .. }))
                if *to == register && is_newest && !is_jumped_to =>
            {
                *to = target;
                true
            }
            _ => false,
        }
    }

    pub fn check_limits(&self, span: Span) -> Result<()> {
        if self.registers.len() > limits::REGISTERS {
            return Err(Diagnostic::new(
                span,
                "this process has more private values than the limit of 2,048",
                "use smaller private arrays",
            ));
        }
        if self.ops.len().max(self.labels.len()) > limits::OPERATIONS {
            return Err(too_long(span));
        }
        Ok(())
    }

    pub fn is_straight_and_private(&self, from: usize) -> bool {
        self.ops_in(from..self.here()).all(is_arithmetic)
    }

    /// Whether the code from `pc` comes to a remainder section before it does anything.
    pub fn rests_at_once(&self, mut pc: usize) -> bool {
        for _ in 0..self.ops.len() {
            match self.ops[pc] {
                Some(Op::Jump { target }) => pc = self.labels[usize::from(target)],
                Some(op) if !is_arithmetic(op) => return op == Op::Remainder,
                _ => pc += 1,
            }
        }
        false
    }
}

fn is_arithmetic(op: Op) -> bool {
    matches!(
        op,
        Op::Move { .. } | Op::Binary { .. } | Op::Load { .. } | Op::Store { .. } | Op::Bound { .. }
    )
}
