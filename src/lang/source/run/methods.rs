//! Calls of methods: which one runs, and on which object.

use super::Run;
use super::call::Callee;
use super::flow::Flow;
use super::heap::{Kind, ObjectId};
use super::members::Wanted;
use super::value::{Argument, Method, Value};
use crate::lang::Language;
use crate::lang::source::ast::Role;

impl Run<'_> {
    /// Looks the method up, as `receiver.name(arguments)` does.
    pub fn call_member(
        &mut self,
        receiver: Value,
        name: &str,
        arguments: Vec<Argument>,
    ) -> Flow<Value> {
        let function = self.member_wanted(receiver, name, Wanted::Function)?;
        let function = self.fetch(function)?;
        self.call(function, arguments)
    }

    pub fn call_method(
        &mut self,
        receiver: Value,
        name: &str,
        arguments: Vec<Argument>,
    ) -> Flow<Value> {
        self.dispatch_method(
            &Method {
                receiver,
                name: name.into(),
                class: None,
            },
            arguments,
        )
    }

    pub fn dispatch_method(
        &mut self,
        method: &Method,
        mut arguments: Vec<Argument>,
    ) -> Flow<Value> {
        let receiver = &method.receiver;
        if let Value::Choice(choice) = receiver
            && !self.are_alike(&choice.options)
        {
            return self.for_option(choice, &|run, receiver| {
                if run.language == Language::Python && run.heap.class_of(&receiver).is_some() {
                    return run.call_member(receiver, &method.name, arguments.clone());
                }
                run.dispatch_method(
                    &Method {
                        receiver,
                        ..method.clone()
                    },
                    arguments.clone(),
                )
            });
        }
        let own_class = self.heap.class_of(receiver);
        let holder = method.class.or(own_class).or(receiver.sample());
        let Some(callee) = holder.and_then(|holder| self.choose(holder, &method.name, &arguments))
        else {
            return self.call_library_method(receiver.clone(), &method.name, arguments);
        };
        if self.heap.class(callee.scope).is_none() || callee.function.role == Role::Static {
            return self.invoke(&callee, arguments);
        }
        let has_extra = arguments.len() > callee.function.parameters.len();
        let this = match self.receiver_of(callee.scope) {
            _ if own_class.is_some() => receiver.clone(),
            // `Class::method` is given its instance, or else is called on this one.
            _ if has_extra => self.instance_in(arguments.remove(0).value)?,
            Some(scope) => self.this_of(scope),
            None => {
                return Err(self.reject(
                    format!("`{}` is called without an object", method.name),
                    "call it on one",
                ));
            }
        };
        let scope = self.receiver_scope(this, callee.scope);
        self.invoke(&Callee { scope, ..callee }, arguments)
    }

    fn instance_in(&mut self, value: Value) -> Flow<Value> {
        match self.fetch(value)? {
            Value::Pointer(place) | Value::Wrapped(place) => self.read(&place),
            instance => Ok(instance),
        }
    }

    /// Whether one method serves them all.
    fn are_alike(&self, options: &[Value]) -> bool {
        let shape = |option: &Value| {
            let option = self.identity(option);
            let kind = &self.heap[option.sample()?].kind;
            let is_uniform = matches!(
                kind,
                Kind::Instance { .. } | Kind::Cell | Kind::Cells | Kind::Array(_)
            );
            is_uniform.then(|| (std::mem::discriminant(kind), self.heap.class_of(&option)))
        };
        let mut shapes = options
            .iter()
            .filter(|option| **option != Value::Null)
            .map(shape);
        let first = shapes.next().flatten();
        first.is_some() && shapes.all(|other| other == first)
    }

    pub fn receiver_scope(&mut self, this: Value, class: ObjectId) -> ObjectId {
        let outer = this
            .sample()
            .and_then(|object| match self.heap[object].kind {
                Kind::Instance { outer, .. } => outer,
                _ => None,
            });
        let written_in = self.heap.parent(class).unwrap_or(self.globals);
        let parent = outer.filter(|outer| match self.heap[*outer].kind {
            Kind::Receiver {
                class: outer_class, ..
            } => self.heap.lineage(outer_class).contains(&written_in),
            _ => false,
        });
        self.create(Kind::Receiver {
            parent: parent.unwrap_or(written_in),
            this,
            class,
        })
    }
}
