//! Finds the private value that a condition names, as in `P0.key`.

use crate::lang::listing::syntax;
use crate::lang::tree::{OfEach, Referent};
use crate::lang::{Aspect, Body, Diagnostic, Fact, Program, Result, Span};
use crate::text;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// The most private values that a hint lists.
const LISTED_NAMES: usize = 8;

#[derive(Clone, Copy)]
pub struct PrivateName<'a> {
    pub process: usize,
    pub name: &'a str,
    pub span: Span,
}

impl PrivateName<'_> {
    pub fn find(self, program: &Program) -> Result<Referent> {
        let process = self.process;
        let body = &program.bodies[process];
        let mut found = Vec::new();
        for variable in &body.privates {
            if variable.name == self.name {
                let variable = variable.clone();
                found.push(Referent::Private { process, variable });
            }
        }
        if let Some(values) = body.constants.get(self.name) {
            found.extend(values.iter().copied().map(Referent::Constant));
        }
        let name = text::quote(self.name);
        if found.len() > 1 {
            return Err(Diagnostic::new(
                self.span,
                format!("{name} stands for more than one value in P{process}"),
                "in the program, give the one that you mean a variable of its own name",
            ));
        }
        found.pop().ok_or_else(|| {
            let message = format!("P{process} has no private value named {name}");
            Diagnostic::new(self.span, message, self.hint(program))
        })
    }

    /// What the user may have meant, given that the process has nothing of this name.
    fn hint(self, program: &Program) -> String {
        let own = names(&program.bodies[self.process]);
        let mut shared = program.shown_variables();
        if shared.any(|variable| variable.name == self.name) {
            return format!("it is shared, so write just {}", text::quote(self.name));
        }
        if let Some(&process) = first_owners(program).get(self.name) {
            return did_you_mean(PrivateName { process, ..self });
        }
        if let Some(name) = text::nearest(self.name, own.iter().copied()) {
            return did_you_mean(PrivateName { name, ..self });
        }
        if own.is_empty() {
            return "it has no private values at all".into();
        }
        let listed = own.iter().take(LISTED_NAMES);
        let mut listed: Vec<String> = listed.map(|name| text::quote(name)).collect();
        if own.len() > LISTED_NAMES {
            listed.push(format!("{} more", own.len() - LISTED_NAMES));
        }
        format!("it has {}", text::list(&listed))
    }
}

impl fmt::Display for PrivateName<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "P{}.{}", self.process, self.name)
    }
}

/// The value of this name in every process. It is 0 in one that has none.
pub fn of_each(name: &str, span: Span, program: &Program) -> Result<OfEach> {
    let find = |process| {
        PrivateName {
            process,
            name,
            span,
        }
        .find(program)
    };
    let first = first_owners(program).get(name).copied().unwrap_or(0);
    let sizes = match find(first)? {
        Referent::Private { variable, .. } => variable.sizes,
        _ => Vec::new(),
    };
    let mut elements = Vec::new();
    for (process, body) in program.bodies.iter().enumerate() {
        let own = names(body).contains(name).then(|| find(process));
        let aspects = match own.transpose()? {
            None => vec![Aspect::Fixed(0); sizes.iter().product()],
            Some(Referent::Constant(value)) if sizes.is_empty() => vec![Aspect::Fixed(value)],
            Some(Referent::Private { variable, .. }) if variable.sizes == sizes => {
                variable.range().map(Aspect::Register).collect()
            }
            Some(_) => {
                let name = text::quote(name);
                return Err(Diagnostic::new(
                    span,
                    format!("{name} has one size in P{first} and another in P{process}"),
                    "name each process by its number",
                ));
            }
        };
        elements.extend(aspects.into_iter().map(|aspect| Fact { process, aspect }));
    }
    Ok(OfEach { sizes, elements })
}

/// The number in `P0`.
pub fn process_number(name: &str) -> Option<i32> {
    name.strip_prefix('P')?.parse().ok()
}

/// The process that `written` names, where that stands before `.field`.
pub fn owner(written: &syntax::Expr, field: &str, program: &Program) -> Result<usize> {
    let name = written.scalar();
    if let Some(number) = name.and_then(process_number) {
        let number = usize::try_from(number).ok();
        return number
            .filter(|number| *number < program.processes())
            .ok_or_else(|| Diagnostic::no_such_process(written.span, program.processes()));
    }
    // The user may have written `p1`, or the name that the program gives the process.
    let by_number = name
        .and_then(|name| name.strip_prefix('p')?.parse().ok())
        .filter(|number| *number < program.processes());
    let mut bodies = program.bodies.iter();
    let by_name = bodies.position(|body| Some(&body.name[..]) == name);
    let example = PrivateName {
        process: by_number.or(by_name).unwrap_or(0),
        name: field,
        span: written.span,
    };
    Err(Diagnostic::new(
        written.span,
        "only a process, by its number, can stand before a `.`",
        format!("write it as {}", text::quote(&example.to_string())),
    ))
}

/// For each private name, the first process that has it.
pub fn first_owners(program: &Program) -> BTreeMap<String, usize> {
    let mut owners = BTreeMap::new();
    for (process, body) in program.bodies.iter().enumerate() {
        for name in names(body) {
            owners.entry(name.into()).or_insert(process);
        }
    }
    owners
}

fn names(body: &Body) -> BTreeSet<&str> {
    let variables = body.privates.iter().map(|variable| &variable.name[..]);
    let constants = body.constants.keys().map(String::as_str);
    variables.chain(constants).collect()
}

fn did_you_mean(guess: PrivateName) -> String {
    format!("did you mean {}?", text::quote(&guess.to_string()))
}
