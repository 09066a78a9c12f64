//! The values that the cells of a space take, in words.

use super::space::{Point, Space};
use crate::lang::ValueType;
use crate::text;

/// More values than this in a row are told by their ends.
const LISTED_VALUES: usize = 4;

/// Empty if there is no more to say than that a `bool` is true or false.
pub fn describe(space: &Space) -> String {
    let program = &space.machine.program;
    let matters = &space.values.liveness().cells;
    let mut facts = Vec::new();
    for variable in program.shown_variables() {
        let cells: Vec<usize> = variable.range().filter(|cell| matters[*cell]).collect();
        let Some(first) = cells.first().map(|cell| &space.ranges[*cell]) else {
            continue;
        };
        let mut named: Vec<(String, &Vec<i32>)> = Vec::new();
        if cells.len() > 1 && cells.iter().all(|cell| space.ranges[*cell] == *first) {
            named.push((format!("each cell of `{}`", variable.name), first));
        } else {
            let name = |cell: &usize| format!("`{}`", program.cell_name(*cell));
            named.extend(cells.iter().map(|cell| (name(cell), &space.ranges[*cell])));
        }
        for (name, range) in named {
            if variable.ty != ValueType::Bool || range.len() == 1 {
                facts.push(format!("{name} is {}", one_of(&variable.ty, range)));
            }
        }
    }
    if facts.is_empty() {
        return String::new();
    }
    format!("This counts as a claim too: {}.", facts.join("; "))
}

/// What a step that strays does. It completes "P0 ...".
pub fn straying(space: &Space, from: &Point, mover: usize) -> String {
    let program = &space.machine.program;
    let after = space.state_after(from, mover);
    if let Some(fault) = after.processes[mover].fault {
        return fault.describe();
    }
    let matters = &space.values.liveness().cells;
    let cells = &after.memory.cells;
    let is_new = |cell: &usize| matters[*cell] && !space.ranges[*cell].contains(&cells[*cell]);
    let cell = (0..cells.len()).find(is_new).unwrap_or_default();
    format!(
        "sets `{}` to {}",
        program.cell_name(cell),
        program.show(cell, cells[cell])
    )
}

fn one_of(ty: &ValueType, range: &[i32]) -> String {
    let shown: Vec<String> = range.iter().map(|value| ty.show(*value)).collect();
    let is_unbroken = range.windows(2).all(|pair| pair[0] + 1 == pair[1]);
    match &shown[..] {
        [first, .., last] if is_unbroken && range.len() > LISTED_VALUES => {
            format!("{first} to {last}")
        }
        _ => text::alternatives(&shown),
    }
}
