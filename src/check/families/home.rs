//! The places where a program keeps values. Each belongs to one family.

use crate::lang::{Body, Cell, Op};

/// Somewhere that a value is kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Home {
    Shared {
        base: Cell,
    },
    Private {
        process: usize,
        base: usize,
    },
    /// A temporary register serves many expressions, so it is a new home at each operation.
    Temporary {
        process: usize,
        pc: usize,
        register: usize,
    },
}

/// What a register is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Constant,
    Private { base: usize },
    Temporary,
}

impl Role {
    pub fn home(self, process: usize, pc: usize, register: usize) -> Option<Home> {
        match self {
            Role::Constant => None,
            Role::Private { base } => Some(Home::Private { process, base }),
            Role::Temporary => Some(Home::Temporary {
                process,
                pc,
                register,
            }),
        }
    }
}

pub fn roles(body: &Body) -> Vec<Role> {
    let mut roles = vec![Role::Constant; body.registers.len()];
    for register in body.ops.iter().filter_map(|op| op.destination()) {
        roles[usize::from(register)] = Role::Temporary;
    }
    // A hidden array is known only by the operations that index it.
    for op in &body.ops {
        if let Op::Load { at, .. } | Op::Store { at, .. } = op {
            roles[at.range()].fill(Role::Private {
                base: at.base.into(),
            });
        }
    }
    for variable in &body.privates {
        roles[variable.range()].fill(Role::Private {
            base: variable.base,
        });
    }
    roles
}
