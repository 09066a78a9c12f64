//! C++'s `lock_guard` and its kin, round a lock of the file's own.

use crate::lang::source::ast::{Expr, ExprKind, Type, Variable};
use crate::lang::source::run::Run;
use crate::lang::source::run::flow::{Cleanup, Flow};

const GUARDS: [&str; 3] = ["lock_guard", "unique_lock", "scoped_lock"];

impl<'a> Run<'a> {
    /// Takes the lock until the end of the block, if the variable is a guard. Says whether it is.
    pub fn declare_guard(&mut self, variable: &'a Variable) -> Flow<bool> {
        let Type::Named(name, _) = &variable.ty else {
            return Ok(false);
        };
        let is_guard = GUARDS.contains(&name.as_str()) && self.find_type(name)?.is_none();
        let Some(argument) = only_argument(variable).filter(|_| is_guard) else {
            return Ok(false);
        };
        let lock = self.value(argument)?;
        if self.heap.class_of(&lock).is_none() {
            return Err(self.undefined(name));
        }
        self.call_member(lock.clone(), "lock", Vec::new())?;
        self.path.cleanups.push(Cleanup::Exit(lock));
        // Its own methods have no rule.
        self.import(&variable.name, name)?;
        Ok(true)
    }
}

fn only_argument(variable: &Variable) -> Option<&Expr> {
    match &variable.initial.as_ref()?.kind {
        ExprKind::Construct(_, arguments) if arguments.len() == 1 => arguments.first(),
        ExprKind::Braces(items) if items.len() == 1 => Some(&items[0].value),
        _ => None,
    }
}
