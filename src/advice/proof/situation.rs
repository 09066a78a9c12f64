//! A state that no run comes to, and so must be told in full.

use super::space::{Point, Space};
use crate::lang::{Body, Lines, Op, Variable};
use crate::machine::{Phase, Process, State};
use crate::text;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Situation {
    pub state: State,
    /// One for the shared values, and one for each process. Backticks mark code.
    pub sentences: Vec<String>,
}

impl Situation {
    pub(super) fn new(space: &Space, source: &str, point: &Point) -> Situation {
        let program = &space.machine.program;
        let state = space.state(point);
        let mut sentences = Vec::new();
        if program.shown_variables().next().is_some() {
            sentences.push(format!(
                "Memory has `{}`.",
                program.show_memory(&state.memory.cells)
            ));
        }
        for (number, process) in state.processes.iter().enumerate() {
            let matters = |register| {
                space
                    .values
                    .liveness()
                    .needs(number, process.pc.into(), register)
            };
            let body = &program.bodies[number];
            sentences.push(format!(
                "P{number} {}.",
                describe(process, body, source, &matters)
            ));
        }
        Situation { state, sentences }
    }
}

/// `matters` says of a register whether the code or a claim can still read it.
fn describe(
    process: &Process,
    body: &Body,
    source: &str,
    matters: &dyn Fn(usize) -> bool,
) -> String {
    let lines = Lines::new(source);
    let span = body.spans[usize::from(process.pc)];
    let line = lines.line(span);
    let mut words = match process.phase {
        Phase::Finished => "has finished".into(),
        Phase::Critical => format!("is inside, on line {line}"),
        Phase::Remainder => format!("is in its remainder, on line {line}"),
        _ => format!("is on line {line}"),
    };
    let is_on_line = |pc: &usize| lines.line(body.spans[*pc]) == line;
    let on_line: Vec<usize> = (0..body.ops.len()).filter(is_on_line).collect();
    let is_other_step = |pc: &usize| body.ops[*pc].address().is_some() && body.spans[*pc] != span;
    if process.op(body).address().is_some() && on_line.iter().any(is_other_step) {
        words += &format!(" at {}", text::quote(span.of(source)));
    }
    let is_shown = |variable: &&Variable| variable.range().any(matters);
    let value = |variable: &Variable| {
        format!(
            "`{} = {}`",
            variable.name,
            variable.show(&process.registers)
        )
    };
    let mut values: Vec<String> = body.privates.iter().filter(is_shown).map(value).collect();
    // What the line has worked out so far, such as the first operand of a comparison.
    for pc in on_line.into_iter().take_while(|pc| *pc < process.pc.into()) {
        if let Op::Read { to, .. } | Op::Atomic { to, .. } | Op::Binary { to, .. } = body.ops[pc] {
            let register = usize::from(to);
            let is_named = body
                .privates
                .iter()
                .any(|each| each.range().contains(&register));
            let code = text::quote(body.spans[pc].of(source));
            if matters(register) && !is_named {
                values.push(format!(
                    "{code} already found to be {}",
                    process.registers[register]
                ));
            }
        }
    }
    if !values.is_empty() {
        words += &format!(", with {}", text::list(&values));
    }
    words
}
