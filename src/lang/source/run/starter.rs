//! Stands in for a missing `main`, where the code that starts the threads is never called.

use super::Run;
use super::flow::Flow;
use super::members::Wanted;
use crate::lang::source::ast::{Class, Function, Role, Stmt, StmtKind, Unit};

/// A function with no parameters that starts threads.
#[derive(Clone, Copy)]
pub struct Starter<'a> {
    class: Option<&'a Class>,
    function: &'a Function,
}

/// `None` unless there is just one.
pub fn find_starter<'a>(unit: &'a Unit, text: &str) -> Option<Starter<'a>> {
    let mut found = functions_in(&unit.body, None);
    for stmt in &unit.body {
        if let StmtKind::Class(class) = &stmt.kind {
            found.extend(functions_in(&class.members, Some(class)));
        }
    }
    found.retain(|starter| {
        let own_text = starter.function.span.of(text);
        let starts = [".start(", "pthread_create", "std::thread"]
            .iter()
            .any(|sign| own_text.contains(sign));
        starts
            && starter
                .function
                .parameters
                .iter()
                .all(|parameter| parameter.name == "self")
    });
    match found[..] {
        [only] => Some(only),
        _ => None,
    }
}

fn functions_in<'a>(members: &'a [Stmt], class: Option<&'a Class>) -> Vec<Starter<'a>> {
    let starter = |member: &'a Stmt| match &member.kind {
        StmtKind::Function(function) => Some(Starter { class, function }),
        _ => None,
    };
    members.iter().filter_map(starter).collect()
}

impl<'a> Run<'a> {
    pub fn run_starter(&mut self, Starter { class, function }: Starter<'a>) -> Flow<()> {
        self.at = function.name_span;
        self.notes.main = Some(function.name_span);
        self.assume(format!(
            "nothing calls `{}`, which starts the threads, so it is run as the main program",
            function.name
        ));
        let Some(class) = class else {
            let callee = self.look_up(&function.name, Wanted::Function)?;
            let callee = self.fetch(callee)?;
            return self.call(callee, Vec::new()).map(drop);
        };
        let mut receiver = self.class_named(&class.name)?;
        if function.role != Role::Static {
            receiver = self.call(receiver, Vec::new())?;
        }
        if function.role != Role::Constructor && function.name != "__init__" {
            self.call_member(receiver, &function.name, Vec::new())?;
        }
        Ok(())
    }
}
