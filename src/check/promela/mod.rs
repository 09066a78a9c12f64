//! A program as a model for Spin, under `sc` with a CPU for each process.

mod names;
mod queues;
mod statements;
mod step;
mod writer;

use crate::lang::liveness::Liveness;
use crate::lang::{Program, Wake};
use names::{cell_name, variable_name};
use writer::Writer;

const DEADLOCK_SWITCH: &str = "#ifdef DEADLOCK
#define MAY_IDLE false
#define MAY_END_HERE
#else
#define MAY_IDLE true
#define MAY_END_HERE end:
#endif
";

const STARVATION_FREEDOM: &str = "ltl served { (<> cut) || [] (asking -> <> !asking) }\n";

/// `limit` is the largest value to follow; `None` chooses one.
pub fn export(program: &Program, wake: Wake, limit: Option<i32>) -> String {
    let limit = limit.unwrap_or_else(|| default_limit(program));
    let live = liveness(program);
    let mut parts = vec![
        format!(
            "{}#define LIMIT {limit}\n{DEADLOCK_SWITCH}",
            preface(program)
        ),
        globals(program),
    ];
    for (number, body) in program.bodies.iter().enumerate() {
        let writer = Writer {
            program,
            wake,
            body,
            live: &live,
            number,
        };
        parts.push(writer.proctype());
    }
    parts.push(init(program));
    parts.push(STARVATION_FREEDOM.into());
    parts.join("\n")
}

fn default_limit(program: &Program) -> i32 {
    if program.may_end() {
        return i32::MAX;
    }
    let least = super::explore::first_value_limit(program, &[]);
    let in_code = program.bodies.iter().flat_map(|body| &body.registers);
    let constants = in_code.chain(&program.initial);
    constants
        .map(|value| value.saturating_abs())
        .fold(least, i32::max)
}

/// Where a program may end, every cell is part of its outcome, and so is kept.
fn liveness(program: &Program) -> Liveness {
    let shown = if program.may_end() {
        0..program.initial.len()
    } else {
        0..0
    };
    Liveness::new(program, shown, false)
}

/// The comment at the top of the model, with the commands that check it.
fn preface(program: &Program) -> String {
    let compile = format!("cc -O2 -DVECTORSZ={}", state_bytes(program));
    format!(
        "/* Made by `lockstep export`. Each option of a loop is one step of Lockstep, and `at` names the next.
 *
 *   spin -a model.pml
 *   mutual exclusion and faults:  {compile} -DSAFETY -DNOCLAIM -o pan pan.c && ./pan -E -m1000000
 *   starvation freedom:           {compile} -DNFAIR=4 -o pan pan.c && ./pan -a -f -A -m1000000
 *
 *   spin -DDEADLOCK -a model.pml
 *   all processes blocked:        {compile} -DSAFETY -DNOCLAIM -o pan pan.c && ./pan -A -m1000000
 *
 * With DEADLOCK no process stays in its remainder, so an invalid end state is a deadlock of all that have not ended.
 * A run stops at a fault, or at a value beyond LIMIT, and then counts as neither starvation nor deadlock.
 * `mine` is the set of sections that a process is in, and `sharing` those that it is in as a reader.
 * Variables that nothing depends on are left out.
 */
"
    )
}

/// Room enough for one state. With too little, Spin reports an error as if the model had failed.
fn state_bytes(program: &Program) -> usize {
    /// Spin's default, which covers its own records and the model's few fixed variables.
    const SPARE: usize = 1024;
    let registers: usize = program.bodies.iter().map(|body| body.registers.len()).sum();
    let integers = program.initial.len() + registers;
    (integers * size_of::<i32>() + SPARE).next_multiple_of(SPARE)
}

/// The program's shared variables, and the model's own.
fn globals(program: &Program) -> String {
    let mut out = String::new();
    for (number, variable) in program.variables.iter().enumerate() {
        let name = variable_name(program, number);
        out += &format!("int {name}[{}];\n", variable.range().len());
    }
    let sections = program.sections.len().max(1);
    out += &format!("byte inside[{sections}], readers[{sections}];\n");
    out += "byte watched;\nint old;\nbool asking, cut;\n";
    if program.sleeps() {
        out += &queues::declarations(program.processes());
    }
    out
}

/// Sets up the memory, picks the process to watch for starvation, and starts them all.
fn init(program: &Program) -> String {
    let mut out = String::from("init {\n  atomic {\n");
    out += &initial_values(program);
    for (cell, values) in &program.alternatives {
        out += &choose(&cell_name(program, *cell, "0"), values.iter().copied());
    }
    out += "#ifndef DEADLOCK\n";
    out += &choose("watched", 0..program.processes() as i32);
    out += "#endif\n";
    for number in 0..program.processes() {
        out += &format!("    run P{number}();\n");
    }
    out + "  }\n}\n"
}

/// The statements that set each cell that does not start at 0.
fn initial_values(program: &Program) -> String {
    /// Spin refuses a run of more than 256 assignments.
    const IN_ONE_STEP: usize = 200;
    let cells = program.initial.iter().enumerate();
    let assignments: Vec<String> = cells
        .filter(|(_, value)| **value != 0)
        .map(|(cell, value)| format!("      {} = {value};\n", cell_name(program, cell, "0")))
        .collect();
    assignments
        .chunks(IN_ONE_STEP)
        .map(|chunk| format!("    d_step {{\n{}    }};\n", chunk.concat()))
        .collect()
}

/// Sets `target` to any one of `values`.
fn choose(target: &str, values: impl Iterator<Item = i32>) -> String {
    let options: String = values
        .map(|value| format!(" :: {target} = {value}"))
        .collect();
    format!("    if{options} fi;\n")
}
