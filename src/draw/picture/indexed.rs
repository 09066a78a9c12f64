//! Which arrays have a cell for each process, judged by what the compiled code does with them.

use crate::lang::{Body, Cell, Op, Program, Variable};

/// An array of which each process touches the cell of its own number.
#[derive(Clone, Copy)]
pub struct Indexed<'a> {
    pub variable: &'a Variable,
    /// The cell of P0. It is the array's second where the text counts processes from 1.
    pub first: Cell,
}

pub fn arrays(program: &Program) -> Vec<Indexed<'_>> {
    let n = program.processes();
    let has_the_size = |variable: &&Variable| variable.sizes == [n] || variable.sizes == [n + 1];
    let candidates: Vec<&Variable> = program.shown_variables().filter(has_the_size).collect();
    if n < 2 || candidates.is_empty() {
        return Vec::new();
    }
    let touched: Vec<Vec<Cell>> = program.bodies.iter().map(fixed_cells).collect();
    let mut arrays = Vec::new();
    for variable in candidates {
        let mut firsts = variable.base..=variable.range().end - n;
        let is_first = |first: &Cell| (0..n).all(|own| touched[own].contains(&(first + own)));
        if let Some(first) = firsts.find(is_first) {
            arrays.push(Indexed { variable, first });
        }
    }
    arrays
}

/// The cells that the body touches through an index that is the same every time.
///
/// One pass follows constants through the registers, which sees through `int me = i; flag[me] = true`.
/// Where ways join, it forgets each register that is set in more than one place, such as a loop's counter.
fn fixed_cells(body: &Body) -> Vec<Cell> {
    let mut times_set = vec![0u32; body.registers.len()];
    let mut is_join = vec![false; body.ops.len()];
    for op in &body.ops {
        for register in op.registers_set() {
            times_set[usize::from(register)] += 1;
        }
        if let Some(target) = op.target() {
            is_join[target] = true;
        }
    }
    let constant = |(value, times): (&i32, &u32)| (*times == 0).then_some(*value);
    let mut known: Vec<Option<i32>> = body
        .registers
        .iter()
        .zip(&times_set)
        .map(constant)
        .collect();
    let mut to_forget: Vec<usize> = Vec::new();
    let mut cells = Vec::new();
    for (op, is_join) in body.ops.iter().zip(is_join) {
        if is_join {
            for register in to_forget.drain(..) {
                known[register] = None;
            }
        }
        if let Some(at) = op.address()
            && let Some(index) = known[usize::from(at.index)]
            && let Ok(index) = usize::try_from(index)
        {
            cells.extend(at.range().nth(index));
        }
        let value = result(*op, &known);
        for register in op.registers_set().map(usize::from) {
            known[register] = value;
            if value.is_some() && times_set[register] > 1 {
                to_forget.push(register);
            }
        }
    }
    cells
}

fn result(op: Op, known: &[Option<i32>]) -> Option<i32> {
    match op {
        Op::Move { from, .. } => known[usize::from(from)],
        Op::Binary { operator, a, b, .. } => {
            operator.apply(known[usize::from(a)]?, known[usize::from(b)]?)
        }
        _ => None,
    }
}
