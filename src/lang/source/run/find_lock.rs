//! Finds the functions that take and release a lock, in a file that starts no threads.

use crate::lang::source::ast::{Class, Function, Role, Stmt, StmtKind, Type, Unit};
use crate::lang::source::names::{Purpose, names_lock, purpose};
use crate::lang::{Diagnostic, Result};

#[derive(Clone)]
pub struct Driver<'a> {
    /// `None` if they are free functions.
    pub class: Option<&'a Class>,
    pub pair: Pair<'a>,
    /// A pair for each thread, if the lock is written so: `lock0` and `unlock0`, `lock1` and `unlock1`.
    pub own_pairs: Vec<Pair<'a>>,
    pub initialise: Option<&'a Function>,
    /// The number of the first thread.
    pub first_id: usize,
}

#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub acquire: &'a Function,
    pub release: &'a Function,
}

impl<'a> Driver<'a> {
    /// What the thread with this number calls.
    pub fn pair_of(&self, id: usize) -> Pair<'a> {
        let own = self.own_pairs.get(id - self.first_id);
        own.copied().unwrap_or(self.pair)
    }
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
        [_, second, ..] => Err(several_locks(second.pair.acquire)),
    }
}

pub fn several_locks(second: &Function) -> Diagnostic {
    Diagnostic::new(
        second.name_span,
        "this file has several locks, and starts no thread that uses one",
        "keep one lock in the file, or add a `main` that starts threads",
    )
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
        let pair = Pair { acquire, release };
        found.push(Driver {
            class,
            pair,
            own_pairs: own_pairs(&functions, pair),
            initialise,
            first_id: 0,
        });
    }
}

/// `first` and the pairs whose names differ from its own in one and the same letter, if there are any.
fn own_pairs<'a>(functions: &[&'a Function], first: Pair<'a>) -> Vec<Pair<'a>> {
    let mut pairs = vec![first];
    for &acquire in functions {
        let Some(letter) = changed_letter(&first.acquire.name, &acquire.name) else {
            continue;
        };
        let is_its_release = |release: &&Function| {
            changed_letter(&first.release.name, &release.name) == Some(letter)
        };
        if let Some(release) = functions.iter().copied().find(is_its_release) {
            pairs.push(Pair { acquire, release });
        }
    }
    if pairs.len() > 1 { pairs } else { Vec::new() }
}

/// The one letter of `other` that differs from `name`.
fn changed_letter(name: &str, other: &str) -> Option<char> {
    if name.len() != other.len() {
        return None;
    }
    let mut changes = name
        .chars()
        .zip(other.chars())
        .filter(|(own, others)| own != others);
    let (_, letter) = changes.next()?;
    changes.next().is_none().then_some(letter)
}
