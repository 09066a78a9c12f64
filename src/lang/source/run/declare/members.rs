//! A class is read whole or not at all: without one of its members it may mean something else.

use crate::lang::Diagnostic;
use crate::lang::source::ast::{ExprKind, Function, Stmt, StmtKind, Storage, Type};
use crate::lang::source::run::Run;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::heap::ObjectId;
use crate::lang::source::translation::not_read;

impl Run<'_> {
    /// Refuses a class if one of its members is refused, or one that it inherits.
    pub fn check_members(&mut self, class: ObjectId) -> Flow<()> {
        for holder in self.heap.lineage(class) {
            let own = self.heap.class(holder);
            let members = own.map_or(&[][..], |own| &own.definition.members);
            self.spend(1 + members.len() / 8)?;
            if let Some(refusal) = members.iter().find_map(refusal_of) {
                return Err(self.stop(refusal));
            }
        }
        Ok(())
    }
}

fn refusal_of(member: &Stmt) -> Option<Diagnostic> {
    match &member.kind {
        StmtKind::Refused(refusal) => Some((**refusal).clone()),
        // A field whose type is refused has that as its value, which braces would replace.
        StmtKind::Declare(field) if field.storage == Storage::Ordinary => {
            match (&field.ty, &field.initial.as_ref()?.kind) {
                (Type::Inferred, ExprKind::Refused(refusal)) => Some((**refusal).clone()),
                _ => None,
            }
        }
        StmtKind::Function(function) if is_unseen_operator(function) => Some(not_read(
            function.name_span,
            &format!("a class with `{}`", function.name),
            "give it a plain name, and call it by that",
        )),
        _ => None,
    }
}

/// An object stands for its own address, so these would be taken for tests of a pointer.
fn is_unseen_operator(function: &Function) -> bool {
    let symbol = function.name.strip_prefix("operator").map(str::trim);
    matches!(symbol, Some("==" | "!=" | "!" | "&" | "*" | "->" | "bool"))
}
