//! A claim: a condition that is meant to be true in every state. Its free `p` and `q` stand for
//! any two different processes.

use super::step_lines::StepLines;
use super::{Condition, Diagnostic, Program, Result, Span, condition};
use crate::{limits, text};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

const FREE_NAMES: [&str; 2] = ["p", "q"];

#[derive(Clone, Debug)]
pub struct Claim {
    /// The claim is true in a state if all of these are.
    pub instances: Vec<Instance>,
}

/// A claim, for one choice of processes.
#[derive(Clone, Debug)]
pub struct Instance {
    pub stand_ins: Vec<StandIn>,
    pub condition: Condition,
}

/// The process that a free name stands for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StandIn {
    pub name: String,
    pub process: usize,
}

impl Claim {
    /// `source` is the program's text, whose lines `at` counts. An error points into `text`.
    pub fn new(text: &str, program: &Program, source: &str) -> Result<Claim> {
        if let Some((end, _)) = text.char_indices().nth(limits::CLAIM_LENGTH) {
            let limit = text::count(limits::CLAIM_LENGTH as u64, "character");
            return Err(Diagnostic::new(
                Span::new(end, text.len()),
                format!("this claim is longer than the limit of {limit}"),
                "make several claims of it",
            ));
        }
        let names = FREE_NAMES.map(|name| unused_name(name, program));
        let tree = condition::read(text, program, &names).map_err(|mut error| {
            // The code's own `i` is the likeliest slip.
            let is_letter = error.span.of(text).chars().count() == 1
                && error.span.of(text).starts_with(char::is_alphabetic);
            if is_letter {
                error.hint += &format!(
                    ". A claim calls its processes `{}` and `{}`",
                    names[0], names[1]
                );
            }
            error
        })?;
        let used = tree.free_names();
        if used.len() > program.processes() {
            return Err(Diagnostic::new(
                Span::new(0, text.len()),
                format!(
                    "`{}` and `{}` are two processes, and there is only one",
                    names[0], names[1]
                ),
                "use more processes",
            ));
        }
        let step_lines: Rc<[StepLines]> = StepLines::of_each_process(program, source).into();
        let mut instances = Vec::new();
        for cast in casts(&used, program.processes()) {
            let stand_in = |index: &usize| StandIn {
                name: names[*index].clone(),
                process: cast[*index],
            };
            instances.push(Instance {
                stand_ins: used.iter().map(stand_in).collect(),
                condition: Condition::compile(&tree, program, step_lines.clone(), &cast)?,
            });
        }
        Ok(Claim { instances })
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.instances.iter().map(|instance| &instance.condition)
    }
}

/// `name`, with as many underscores after it as tell it from the program's own shared names.
pub fn unused_name(name: &str, program: &Program) -> String {
    let variables = program.shown_variables().map(|variable| &variable.name);
    let constants = program.constants.iter().map(|(name, _)| name);
    let taken: Vec<&String> = variables.chain(constants).collect();
    let mut name = name.to_string();
    while taken.contains(&&name) {
        name.push('_');
    }
    name
}

/// Each way of giving different processes to the `used` names. An unused one gets P0.
fn casts(used: &[usize], processes: usize) -> Vec<[usize; 2]> {
    let choices = |index| if used.contains(&index) { processes } else { 1 };
    let mut casts = Vec::new();
    for p in 0..choices(0) {
        for q in 0..choices(1) {
            if used.len() < 2 || p != q {
                casts.push([p, q]);
            }
        }
    }
    casts
}
