//! A state in words, where there is no run to tell of.

use crate::lang::liveness::Liveness;
use crate::lang::{Lines, Program, Variable};
use crate::machine::{Phase, State};
use crate::text;

/// A sentence for the shared values, and one for each process. Backticks mark code.
pub fn situation(program: &Program, source: &str, state: &State) -> Vec<String> {
    let lines = Lines::new(source);
    let live = Liveness::new(program, [], false);
    let mut sentences = Vec::new();
    if program.shown_variables().next().is_some() {
        sentences.push(format!(
            "Memory has `{}`.",
            program.show_memory(&state.memory.cells)
        ));
    }
    for (number, (process, body)) in state.processes.iter().zip(&program.bodies).enumerate() {
        let pc = usize::from(process.pc);
        let line = lines.line(body.spans[pc]);
        let place = match process.phase {
            Phase::Finished => "has finished".into(),
            Phase::Critical => format!("is inside, on line {line}"),
            Phase::Remainder => format!("is in its remainder, on line {line}"),
            _ => format!("is on line {line}"),
        };
        // A value that differs from its start is there because a claim asks about it.
        let matters = |variable: &&Variable| {
            let is_set = |register: usize| process.registers[register] != body.registers[register];
            let mut registers = variable.range();
            registers.any(|register| live.needs(number, pc, register) || is_set(register))
        };
        let value = |variable: &Variable| {
            format!(
                "`{} = {}`",
                variable.name,
                variable.show(&process.registers)
            )
        };
        let values: Vec<String> = body.privates.iter().filter(matters).map(value).collect();
        sentences.push(match &values[..] {
            [] => format!("P{number} {place}."),
            _ => format!("P{number} {place}, with {}.", text::list(&values)),
        });
    }
    sentences
}
