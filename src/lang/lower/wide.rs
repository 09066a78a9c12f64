//! Lets a wide operation wrap where nothing depends on its result.
//!
//! The search forgets such values, so it cannot see one overflow. If the operation could still
//! fault, a schedule that the search found might end early in Step. A `long` seed that only picks
//! a time to sleep would also stop a run on real threads within a few rounds.

use crate::lang::liveness::Liveness;
use crate::lang::{Op, Program};

pub fn wrap_unused(program: &mut Program) {
    if !program.has_op(|op| matches!(op, Op::Binary { operator, .. } if operator.is_wide())) {
        return;
    }
    // Step shows what any program prints, and a wrapped number there would pass for the real one.
    let live = Liveness::new(program, program.outcome_cells(), true);
    for (number, body) in program.bodies.iter_mut().enumerate() {
        for (pc, op) in body.ops.iter_mut().enumerate() {
            if let Op::Binary { operator, to, .. } = op
                && !live.needs(number, pc + 1, usize::from(*to))
            {
                *operator = operator.wrapping();
            }
        }
    }
}
