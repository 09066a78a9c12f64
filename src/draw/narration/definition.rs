//! What an atomic instruction does inside its one step.

use crate::lang::{Instruction, Program};
use crate::machine::Action;
use crate::replay::Step;

/// An instruction opened up: each line of its definition, and the value that passed through it in this step.
pub fn definition(program: &Program, step: &Step) -> Option<(&'static str, Vec<(String, String)>)> {
    let Action::Instruction(instruction, access, [a, b]) = step.event.action else {
        return None;
    };
    let (name, show) = (program.cell_name(access.cell), |value| {
        program.show(access.cell, value)
    });
    let write = match instruction {
        Instruction::TestAndSet => format!("{name} = true;"),
        Instruction::Swap => format!("{name} = mine;"),
        Instruction::GetAndSet => format!("{name} = {};", show(a)),
        Instruction::CompareAndSwap => format!("if (old == {}) {name} = {};", show(a), show(b)),
        Instruction::FetchAndAdd => format!("{name} = old + {a};"),
        Instruction::FetchAndOr => format!("{name} = old | {a};"),
        Instruction::FetchAndAnd => format!("{name} = old & {a};"),
        Instruction::FetchAndXor => format!("{name} = old ^ {a};"),
    };
    let last = if instruction == Instruction::Swap {
        "mine = old;"
    } else {
        "return old;"
    };
    let written = format!(
        "{name} {} {}",
        if access.old == access.new {
            "stays"
        } else {
            "becomes"
        },
        show(access.new)
    );
    Some((
        instruction.name(),
        vec![
            (
                format!("old = {name};"),
                format!("old is {}", show(access.old)),
            ),
            (write, written),
            (last.into(), show(access.old)),
        ],
    ))
}
