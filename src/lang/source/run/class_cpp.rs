//! The structs and objects of C and C++, which are made and destroyed in their variables.

use super::Run;
use super::call::Callee;
use super::declare::Start;
use super::flow::Flow;
use super::heap::{Member, ObjectId};
use super::types::Ty;
use super::value::{Argument, Value};
use crate::lang::source::ast::Initializer;
use crate::lang::source::ast::{Expr, ExprKind, Function, Role, Type};
use crate::lang::source::code::Place;

impl<'a> Run<'a> {
    /// In C or C++.
    pub fn construct_in_place(
        &mut self,
        object: ObjectId,
        class: ObjectId,
        start: Start,
    ) -> Flow<()> {
        self.prepare_class(class)?;
        let is_zeroed = !matches!(start, Start::Unset);
        let arguments = match start {
            Start::Unset | Start::Zero => Vec::new(),
            Start::Arguments(arguments) => arguments,
            Start::From(Value::Braces(items)) => items.to_vec(),
            Start::From(value) => vec![value.into()],
        };
        let function = self.constructor(class, &arguments);
        if !function.is_some_and(is_copy_constructor)
            && let Some(original) = self.instance_among(class, &arguments)
        {
            return self.copy_fields(object, class, &original);
        }
        let scope = self.receiver_scope(Value::Object(object), class);
        let Some(function) = function else {
            return self.within(scope, |run| {
                run.start_fields(object, class, Given::Items(arguments), is_zeroed)
            });
        };
        let body = |run: &mut Self| {
            run.start_fields(object, class, Given::Initializers(function), is_zeroed)?;
            run.statements(&function.body)
        };
        self.run_body(&Callee::new(function, scope), arguments, &body)
            .map(drop)
    }

    /// The only argument, if it is an instance of the class.
    fn instance_among(&self, class: ObjectId, arguments: &[Argument]) -> Option<Value> {
        let instance = match arguments {
            [
                Argument {
                    value: Value::Reference(place, _),
                    ..
                },
            ] => self.content(place.slot()?)?,
            [only] => only.value.clone(),
            _ => return None,
        };
        self.heap
            .lineage(self.heap.class_of(&instance)?)
            .contains(&class)
            .then_some(instance)
    }

    fn copy_fields(&mut self, object: ObjectId, class: ObjectId, original: &Value) -> Flow<()> {
        for holder in self.heap.lineage(class) {
            for field in self.fields(holder) {
                let from = self.member(original.clone(), &field.name)?;
                let start = if self.is_unset(&from) {
                    Start::Unset
                } else {
                    Start::From(from)
                };
                self.within(holder, |run| run.bind(object, field, start))?;
            }
        }
        Ok(())
    }

    fn start_fields(
        &mut self,
        object: ObjectId,
        class: ObjectId,
        mut given: Given<'a>,
        is_zeroed: bool,
    ) -> Flow<()> {
        let Some(own) = self.heap.class(class).cloned() else {
            return Ok(());
        };
        if let Some(start) = self.initializer(&given, &own.definition.name)? {
            return self.at_span(self.at, |run| run.construct_in_place(object, class, start));
        }
        for base in own.bases {
            let name = self
                .heap
                .class(base)
                .map_or("", |base| &base.definition.name);
            let start = self
                .initializer(&given, name)?
                .unwrap_or(Start::zero_if(is_zeroed));
            self.at_span(self.at, |run| run.construct_in_place(object, base, start))?;
        }
        for field in self.fields(class) {
            let start = match self
                .initializer(&given, &field.name)?
                .or_else(|| given.item_for(&field.name))
            {
                Some(start) => start,
                None => self.start_of(field, is_zeroed)?,
            };
            self.bind(object, field, start)?;
        }
        match given {
            Given::Items(left) if !left.is_empty() => {
                Err(self.refuse("more values than the struct has fields"))
            }
            _ => Ok(()),
        }
    }

    fn initializer(&mut self, given: &Given<'a>, name: &str) -> Flow<Option<Start>> {
        let Given::Initializers(function) = given else {
            return Ok(None);
        };
        let initializer = function
            .initializers
            .iter()
            .find(|initializer| initializer.name == name);
        let start = |initializer: &'a Initializer| match &initializer.arguments[..] {
            [
                braces @ Expr {
                    kind: ExprKind::Braces(_),
                    ..
                },
            ] => self.operand(braces).map(Start::From),
            arguments => self.constructor_start(arguments),
        };
        initializer.map(start).transpose()
    }

    /// Runs the destructors of a variable of C++, and of all that is in it.
    pub fn destroy(&mut self, variable: &Value) -> Flow<()> {
        let Value::Reference(place, _) = variable else {
            return Ok(());
        };
        if matches!(self.type_at(place), Ty::Library(name) if &*name == "jthread")
            && !self.is_unset(variable)
        {
            return self
                .read(place)
                .and_then(|thread| self.join(&thread))
                .map(drop);
        }
        let Some(object) = place.slot().and_then(|slot| self.heap[slot].embedded) else {
            return Ok(());
        };
        let this = Value::Object(object);
        for class in self
            .heap
            .class_of(&this)
            .map(|class| self.heap.lineage(class))
            .unwrap_or_default()
        {
            let mut functions = self.heap[class].functions.values().flatten();
            if let Some(&function) = functions.find(|function| function.role == Role::Destructor) {
                let scope = self.receiver_scope(this.clone(), class);
                self.invoke(&Callee::new(function, scope), Vec::new())?;
            }
            self.destroy_fields(object, class)?;
        }
        for slot in self.heap[object].elements.clone().iter().rev() {
            self.destroy(&Value::Reference(Place::of(*slot), self.at))?;
        }
        Ok(())
    }

    /// In the reverse of the order in which they are declared.
    fn destroy_fields(&mut self, object: ObjectId, class: ObjectId) -> Flow<()> {
        for field in self.fields(class).into_iter().rev() {
            if let Some(&Member::Slot(slot)) = self.heap[object].members.get(field.name.as_str()) {
                self.destroy(&Value::Reference(Place::of(slot), self.at))?;
            }
        }
        Ok(())
    }
}

/// Where the fields of a struct get their values.
enum Given<'a> {
    /// What is left of a list in braces.
    Items(Vec<Argument>),
    Initializers(&'a Function),
}

impl Given<'_> {
    fn item_for(&mut self, field: &str) -> Option<Start> {
        let Given::Items(items) = self else {
            return None;
        };
        let by_name = items
            .iter()
            .position(|item| item.name.as_deref() == Some(field));
        let next = items
            .first()
            .filter(|first| first.name.is_none())
            .map(|_| 0);
        Some(Start::From(items.remove(by_name.or(next)?).value))
    }
}

fn is_copy_constructor(constructor: &Function) -> bool {
    let first = constructor.parameters.first().map(|first| &first.ty);
    let Some(Type::Reference(referred)) = first else {
        return false;
    };
    let class = constructor.name.as_str();
    matches!(&**referred, Type::Named(name, _) if name.split([':', ' ']).any(|word| word == class))
}
