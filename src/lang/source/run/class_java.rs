//! Java's constructors and initialisers.

use super::Run;
use super::call::Callee;
use super::declare::Start;
use super::flow::Flow;
use super::heap::{Member, ObjectId};
use super::value::{Argument, Value};
use crate::lang::source::ast::{Expr, ExprKind, Stmt, StmtKind, Storage};

impl Run<'_> {
    pub fn zero_fields(&mut self, object: ObjectId, class: ObjectId) -> Flow<()> {
        for field in self.fields(class) {
            if self.heap[object].members.contains_key(field.name.as_str()) {
                return Err(self.refuse(&format!(
                    "a field `{}` that hides one of its base class",
                    field.name
                )));
            }
            self.within(class, |run| run.bind(object, field, Start::Zero))?;
        }
        Ok(())
    }

    pub fn construct_in_java(
        &mut self,
        object: ObjectId,
        class: ObjectId,
        arguments: Vec<Argument>,
    ) -> Flow<()> {
        let scope = self.receiver_scope(Value::Object(object), class);
        let Some(function) = self.constructor(class, &arguments) else {
            // An anonymous class hands its arguments on.
            self.construct_java_base(object, class, arguments)?;
            return self.within(scope, |run| run.run_initialisers(object, class));
        };
        let body = |run: &mut Self| {
            let first = function
                .body
                .iter()
                .position(|stmt| !matches!(stmt.kind, StmtKind::Comment));
            let delegation = first.and_then(|first| delegation(&function.body[first]));
            let rest = &function.body[delegation.and(first).map_or(0, |first| first + 1)..];
            let arguments = run.arguments(delegation.map_or(&[], |(_, arguments)| arguments))?;
            if matches!(delegation, Some((ExprKind::This, _))) {
                run.at_span(run.at, |run| {
                    run.construct_in_java(object, class, arguments)
                })?;
            } else {
                run.construct_java_base(object, class, arguments)?;
                run.within(scope, |run| run.run_initialisers(object, class))?;
            }
            run.statements(rest)
        };
        self.run_body(&Callee::new(function, scope), arguments, &body)
            .map(drop)
    }

    fn construct_java_base(
        &mut self,
        object: ObjectId,
        class: ObjectId,
        arguments: Vec<Argument>,
    ) -> Flow<()> {
        let extended = self.heap.class(class).and_then(|own| {
            let base = *own.bases.first()?;
            (Some(&self.heap.class(base)?.definition.name) == own.definition.bases.first())
                .then_some(base)
        });
        match extended {
            Some(base) => self.at_span(self.at, |run| {
                run.construct_in_java(object, base, arguments)
            }),
            None => self.construct_library_base(object, arguments),
        }
    }

    fn run_initialisers(&mut self, object: ObjectId, class: ObjectId) -> Flow<()> {
        let members = self
            .heap
            .class(class)
            .map_or(&[][..], |class| &class.definition.members);
        for member in members {
            match &member.kind {
                StmtKind::Block(_) => self.statement(member)?,
                StmtKind::Declare(field)
                    if field.storage == Storage::Ordinary && field.initial.is_some() =>
                {
                    let start = self.start_of(field, true)?;
                    if let Some(&Member::Slot(slot)) =
                        self.heap[object].members.get(field.name.as_str())
                    {
                        self.at_span(field.span, |run| run.initialise(slot, start))?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// Java's `this(a)` or `super(a)`.
fn delegation(stmt: &Stmt) -> Option<(&ExprKind, &[crate::lang::source::ast::Argument])> {
    let StmtKind::Expr(Expr {
        kind: ExprKind::Call(callee, arguments),
        ..
    }) = &stmt.kind
    else {
        return None;
    };
    matches!(callee.kind, ExprKind::This | ExprKind::Super).then_some((&callee.kind, arguments))
}
