//! Finds the functions that take and release a lock, in a file that starts no threads.

use crate::lang::source::ast::{Class, Function, Role, Stmt, StmtKind, Type, Unit};
use crate::lang::source::names::{Purpose, names_lock, purpose};
use crate::lang::{Diagnostic, Result};

#[derive(Clone)]
pub struct Driver<'a> {
    /// `None` if they are free functions.
    pub class: Option<&'a Class>,
    pub acquire: &'a Function,
    pub release: &'a Function,
    pub initialise: Option<&'a Function>,
    /// The number of the first thread.
    pub first_id: usize,
}

/// The pair of functions that take and release a lock.
pub fn find_lock<'a>(unit: &'a Unit, text: &str) -> Result<Option<Driver<'a>>> {
    let mut found = Vec::new();
    collect_locks(&unit.body, None, &mut found);
    // A lock may be built of smaller ones.
    let is_part = |part: &Driver| {
        let uses = |whole: &Class, part: &Class| {
            !std::ptr::eq(whole, part)
                && !part.span.contains(whole.span)
                && whole.span.of(text).contains(&part.name)
        };
        found.iter().any(|whole| {
            whole
                .class
                .zip(part.class)
                .is_some_and(|(whole, part)| uses(whole, part))
        })
    };
    let wholes: Vec<&Driver> = found.iter().filter(|lock| !is_part(lock)).collect();
    match wholes[..] {
        [] => Ok(None),
        [only] => Ok(Some(only.clone())),
        [_, second, ..] => Err(Diagnostic::new(
            second.acquire.name_span,
            "this file has several locks, and starts no thread that uses one",
            "keep one lock in the file, or add a `main` that starts threads",
        )),
    }
}

fn collect_locks<'a>(members: &'a [Stmt], class: Option<&'a Class>, found: &mut Vec<Driver<'a>>) {
    let mut functions = Vec::new();
    for member in members {
        match &member.kind {
            StmtKind::Function(function)
                if !matches!(function.role, Role::Constructor | Role::Destructor) =>
            {
                functions.push(&**function)
            }
            StmtKind::Class(inner) => collect_locks(&inner.members, Some(inner), found),
            _ => {}
        }
    }
    let best = |wanted: Purpose| {
        let fitting = functions
            .iter()
            .filter(|function| purpose(&function.name) == Some(wanted));
        fitting
            .min_by_key(|function| {
                (
                    !names_lock(&function.name),
                    !matches!(function.result, Type::Void),
                    function.name.len(),
                )
            })
            .copied()
    };
    if let (Some(acquire), Some(release)) = (best(Purpose::Acquire), best(Purpose::Release)) {
        let initialise = best(Purpose::Initialise).filter(|function| function.name != "__init__");
        found.push(Driver {
            class,
            acquire,
            release,
            initialise,
            first_id: 0,
        });
    }
}
