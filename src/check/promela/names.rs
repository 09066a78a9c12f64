//! What the model calls the program's shared variables.

use crate::lang::Program;

/// Prefixed and numbered, so that no name of the user's is a word of Promela or of C.
pub fn variable_name(program: &Program, number: usize) -> String {
    let ascii: String = program.variables[number]
        .name
        .chars()
        .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
        .take(40)
        .collect();
    format!("v{number}_{ascii}")
}

/// `index` counts only where `base` is the first cell of its variable.
pub fn cell_name(program: &Program, base: usize, index: &str) -> String {
    let number = program
        .variables
        .partition_point(|variable| variable.base <= base)
        - 1;
    let offset = base - program.variables[number].base;
    let name = variable_name(program, number);
    if offset == 0 {
        format!("{name}[{index}]")
    } else {
        format!("{name}[{offset}]")
    }
}
