//! Functions that are made while the program runs, with the variables that they capture.

use super::Run;
use super::declare::Start;
use super::flow::Flow;
use super::heap::{Kind, Member, ObjectId};
use super::members::Wanted;
use super::types::Ty;
use super::value::Value;
use crate::lang::source::ast::{Function, Lambda};
use std::rc::Rc;

impl<'a> Run<'a> {
    /// Python's `def`.
    pub fn define_function(&mut self, function: &'a Function) -> Flow<()> {
        // A method does not see the names of its class.
        let scope = match self.heap.class(self.scope).map(|class| class.parent) {
            Some(parent) => self.create(Kind::Methods {
                parent,
                class: self.scope,
            }),
            None => self.scope,
        };
        let closure = self.closure(function, scope)?;
        let variable = self.python_variable(&function.name);
        self.assign(variable, closure).map(drop)
    }

    fn closure(&mut self, function: &'a Function, scope: ObjectId) -> Flow<Value> {
        let mut defaults = Vec::new();
        for parameter in &function.parameters {
            let default = parameter
                .initial
                .as_ref()
                .map(|initial| self.value(initial));
            defaults.push(default.transpose()?.unwrap_or_default());
        }
        Ok(Value::Object(self.allocate(Kind::Closure {
            function,
            scope,
            defaults: defaults.into(),
        })))
    }

    pub fn lambda(&mut self, lambda: &'a Lambda) -> Flow<Value> {
        let mut copies = Vec::new();
        for variable in &lambda.copied {
            copies.push((
                Rc::from(variable.name.as_str()),
                self.start_of(variable, false)?,
            ));
        }
        if lambda.copies_all {
            for name in self.locals_named_in(&lambda.function) {
                if !lambda.shared.iter().any(|shared| **shared == *name) {
                    copies.push((
                        name.clone(),
                        Start::From(self.look_up(&name, Wanted::Variable)?),
                    ));
                }
            }
        }
        let scope = self.create(Kind::Scope {
            parent: Some(self.scope),
        });
        for (name, start) in copies {
            let ty = match &start {
                Start::From(Value::Reference(place, _)) => self.complete_type(place),
                _ => Ty::Any,
            };
            let slot = self.add_variable(scope, &name, ty);
            self.initialise(slot, start)?;
        }
        self.closure(&lambda.function, scope)
    }

    /// The locals round this point whose names are words of the function's text.
    fn locals_named_in(&self, function: &Function) -> Vec<Rc<str>> {
        let words: Vec<&str> = function
            .span
            .of(self.job.text)
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .collect();
        let is_local = |scope: &ObjectId| {
            matches!(
                self.heap[*scope].kind,
                Kind::Scope { parent: Some(_) } | Kind::Frame { .. }
            )
        };
        let mut names = Vec::new();
        for scope in self
            .heap
            .scopes(self.scope)
            .into_iter()
            .take_while(is_local)
        {
            for (name, member) in &self.heap[scope].members {
                let is_static =
                    matches!(member, Member::Slot(slot) if self.heap[*slot].owner != scope);
                if words.contains(&&**name) && !names.contains(name) && !is_static {
                    names.push(name.clone());
                }
            }
        }
        names
    }
}
