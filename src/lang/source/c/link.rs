//! Brings together what a file says in several places about one variable or class.

use crate::lang::source::ast::{Class, Stmt, StmtKind, Storage, Variable};
use std::collections::{BTreeMap, HashMap};

#[derive(Default)]
pub struct Linker {
    /// What is defined outside each class.
    members: BTreeMap<String, Vec<Stmt>>,
    /// What belongs at the top level, though it stands deeper.
    hoisted: Vec<Stmt>,
}

impl Linker {
    pub fn add_member(&mut self, class: &str, member: Stmt) {
        self.members.entry(class.into()).or_default().push(member);
    }

    pub fn hoist(&mut self, stmt: Stmt) {
        self.hoisted.push(stmt);
    }

    pub fn link(mut self, mut body: Vec<Stmt>) -> Vec<Stmt> {
        body.append(&mut self.hoisted);

        self.complete_classes(&mut body);
        // What is left belongs to classes that a missing header defines.
        for (name, members) in self.members {
            let span = members[0].span;
            let class = Class {
                name,
                bases: Vec::new(),
                parameters: Vec::new(),
                members,
                span,
            };
            let kind = StmtKind::Class(Box::new(class));
            body.insert(0, Stmt { kind, span });
        }
        keep_definitions(body)
    }

    fn complete_classes(&mut self, stmts: &mut [Stmt]) {
        for stmt in stmts {
            if let StmtKind::Class(class) = &mut stmt.kind {
                self.complete_classes(&mut class.members);
                if let Some(outside) = self.members.remove(&class.name) {
                    class.members.extend(outside);
                    class.members = keep_definitions(std::mem::take(&mut class.members));
                }
            }
        }
    }
}

/// Of the declarations of one variable, keeps the one that says most. Two that both give a value
/// are an error in the program, and both stay.
fn keep_definitions(stmts: Vec<Stmt>) -> Vec<Stmt> {
    let mut fullest = HashMap::new();
    for (at, stmt) in stmts.iter().enumerate() {
        if let StmtKind::Declare(variable) = &stmt.kind {
            let rank = (fullness(variable), at);
            let best = fullest.entry(variable.name.clone()).or_insert(rank);
            *best = rank.max(*best);
        }
    }
    let is_kept = |(at, stmt): &(usize, Stmt)| match &stmt.kind {
        StmtKind::Declare(variable) => {
            variable.initial.is_some() || fullest[&variable.name] == (fullness(variable), *at)
        }
        _ => true,
    };
    let kept = stmts.into_iter().enumerate().filter(is_kept);
    kept.map(|(_, stmt)| stmt).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fullness {
    Announced,
    Defined,
    Initialised,
}

fn fullness(variable: &Variable) -> Fullness {
    match (variable.storage, &variable.initial) {
        (_, Some(_)) => Fullness::Initialised,
        (Storage::External, None) => Fullness::Announced,
        _ => Fullness::Defined,
    }
}
