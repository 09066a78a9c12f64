//! Looks up names and members.

use super::Run;
use super::flow::Flow;
use super::heap::{Kind, Member, ObjectId};
use super::library;
use super::types::Ty;
use super::value::{Choice, Method, Value};
use crate::lang::source::ast::Role;
use crate::lang::source::code::{Place, Term};
use crate::lang::{Failure, Language, Operator};
use std::rc::Rc;

/// A field and a method may have the same name.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Variable,
    Function,
}

impl<'a> Run<'a> {
    pub fn look_up(&mut self, name: &str, wanted: Wanted) -> Flow<Value> {
        let (name, innermost) = match name.strip_prefix("::") {
            Some(global) => (global, self.globals),
            None if self.is_declared_global(name) => (name, self.globals),
            None => (name, self.scope),
        };
        for scope in self.heap.scopes(innermost) {
            let found = match self.heap[scope].kind.clone() {
                Kind::Receiver { this, class, .. } => {
                    self.find_in_instance(&this, class, name, wanted)?
                }
                Kind::Class(_) => self.find_in_class(&Value::Object(scope), scope, name, wanted)?,
                _ => self.find_own(&Value::Object(scope), scope, name, wanted)?,
            };
            // A global of Python that has no value yet does not hide a built-in.
            let is_python_global = self.language == Language::Python && scope == self.globals;
            if let Some(found) = found.filter(|found| !(is_python_global && self.is_unset(found))) {
                return Ok(found);
            }
        }
        self.library_value(name)
    }

    fn is_declared_global(&self, name: &str) -> bool {
        let function = self.calls.last().map(|call| call.function);
        function.is_some_and(|function| function.globals.iter().any(|global| global == name))
    }

    /// The variable that an assignment of Python to this name changes.
    pub fn python_variable(&mut self, name: &str) -> Value {
        let is_class_body = self.heap.class(self.scope).is_some();
        let scopes = match self.is_declared_global(name) {
            true => vec![self.globals],
            false if is_class_body => vec![self.scope],
            false => self.heap.scopes(self.scope),
        };
        let holder = scopes
            .iter()
            .find(|scope| self.heap[**scope].members.contains_key(name));
        let holder = holder.or(scopes.last()).copied().unwrap_or(self.globals);
        self.attribute(holder, name)
    }

    /// Makes it if there is none.
    pub fn attribute(&mut self, object: ObjectId, name: &str) -> Value {
        let slot = match self.heap[object].members.get(name) {
            Some(Member::Slot(slot)) => *slot,
            _ => {
                self.facts.have_grown |= !self.started.is_empty();
                self.add_variable(object, name, Ty::Any)
            }
        };
        Value::Reference(Place::of(slot), self.at)
    }

    pub fn find_type(&mut self, name: &str) -> Flow<Option<ObjectId>> {
        for scope in self.heap.scopes(self.scope) {
            let holders = match self.heap[scope].kind {
                Kind::Receiver { class, .. } => self.heap.lineage(class),
                _ => self.heap.lineage(scope),
            };
            if let Some(found) = holders
                .iter()
                .find_map(|holder| self.heap[*holder].types.get(name))
            {
                return Ok(Some(*found));
            }
        }
        // A type is known by its simple name, though the text may have said `Outer.Inner`.
        let outers: Vec<ObjectId> = self.heap[self.globals].types.values().copied().collect();
        Ok(outers
            .iter()
            .find_map(|outer| self.heap[*outer].types.get(name).copied()))
    }

    /// What `holder` itself declares. A function that is found is one of `receiver`.
    fn find_own(
        &mut self,
        receiver: &Value,
        holder: ObjectId,
        name: &str,
        wanted: Wanted,
    ) -> Flow<Option<Value>> {
        let object = &self.heap[holder];
        let function = object
            .functions
            .contains_key(name)
            .then(|| Value::method(receiver.clone(), name));
        if wanted == Wanted::Function && (function.is_some() || self.language == Language::Java) {
            return Ok(function);
        }
        let ty = object.types.get(name).map(|ty| Value::Object(*ty));
        match object.members.get(name).cloned() {
            Some(member) => self.member_value(holder, member).map(Some),
            None => Ok(function.or(ty)),
        }
    }

    fn member_value(&mut self, holder: ObjectId, member: Member<'a>) -> Flow<Value> {
        match member {
            Member::Slot(slot) => Ok(Value::Reference(Place::of(slot), self.at)),
            Member::Value(Value::Reference(place, _)) => Ok(Value::Reference(place, self.at)),
            Member::Value(Value::Refused(refusal)) => Err(self.stop((*refusal).clone())),
            Member::Value(value) => Ok(value),
            Member::PerThread(variable) => {
                let own = self.own_scope(holder);
                if !self.heap[own].members.contains_key(variable.name.as_str()) {
                    self.hoisted(|run| run.within(own, |run| run.declare(own, variable, true)))?;
                }
                let member = self.heap[own].members[variable.name.as_str()].clone();
                self.member_value(own, member)
            }
        }
    }

    fn find_in_class(
        &mut self,
        receiver: &Value,
        class: ObjectId,
        name: &str,
        wanted: Wanted,
    ) -> Flow<Option<Value>> {
        self.prepare_class(class)?;
        for holder in self.heap.lineage(class) {
            // A constructor has the name of its class, and is not called by it.
            let functions = self.heap[holder].functions.get(name);
            if functions.is_some_and(|functions| functions[0].role == Role::Constructor) {
                continue;
            }
            let found = self.find_own(receiver, holder, name, wanted)?;
            if found.is_some() {
                return Ok(found);
            }
        }
        let is_inherited = library::is_thread_method(name) && self.heap.extends(class, "Thread");
        let is_constructor = self.language == Language::Java && name == "new";
        Ok((is_inherited || is_constructor).then(|| Value::method(receiver.clone(), name)))
    }

    fn find_in_instance(
        &mut self,
        this: &Value,
        class: ObjectId,
        name: &str,
        wanted: Wanted,
    ) -> Flow<Option<Value>> {
        let has_field = this
            .sample()
            .is_some_and(|object| self.heap[object].members.contains_key(name));
        let is_field_wanted = wanted == Wanted::Variable || self.language != Language::Java;
        if has_field && is_field_wanted {
            let field = self.field(this, name)?;
            if self.language != Language::Python || !self.is_unset(&field) {
                return Ok(Some(field));
            }
        }
        let found = self.find_in_class(this, class, name, wanted)?;
        match found {
            Some(found) if self.language == Language::Python => {
                self.bound_to(this, class, found).map(Some)
            }
            _ => Ok(found),
        }
    }

    /// What a member of a class of Python is when it is reached through `this`.
    pub fn bound_to(&mut self, this: &Value, class: ObjectId, member: Value) -> Flow<Value> {
        let held = match &member {
            Value::Reference(place, _) => place.slot().and_then(|slot| self.content(slot)),
            _ => None,
        };
        let Some(closure @ Value::Object(object)) = held else {
            return Ok(member);
        };
        let Kind::Closure { function, .. } = self.heap[object].kind else {
            return Ok(member);
        };
        let is_instance = self.heap.class_of(this).is_some();
        match function.role {
            Role::OfClass => Ok(library::partial(closure, [Value::Object(class)])),
            Role::Ordinary if is_instance => Ok(library::partial(closure, [this.clone()])),
            Role::Property if is_instance => self.call(closure, vec![this.clone().into()]),
            _ => Ok(closure),
        }
    }

    fn field(&mut self, this: &Value, name: &str) -> Flow<Value> {
        let member_of =
            |run: &Self, object: &Value| run.heap[object.sample()?].members.get(name).cloned();
        let Value::Choice(choice) = this else {
            return match member_of(self, this) {
                Some(member) => self.member_value(self.globals, member),
                None => Err(self.lacks(this, name)),
            };
        };
        let place = self.gather(choice, &|run, option| match member_of(run, option)? {
            Member::Slot(slot) => Some(Place::of(slot)),
            Member::Value(Value::Reference(place, _)) => Some(place),
            _ => None,
        })?;
        Ok(Value::Reference(place, self.at))
    }

    /// One place for what `part` finds in whichever option is picked. Each must have as many slots.
    pub fn gather(
        &mut self,
        choice: &Choice,
        part: &dyn Fn(&mut Self, &Value) -> Option<Place>,
    ) -> Flow<Place> {
        let options: Vec<Value> = choice
            .options
            .iter()
            .map(|option| self.identity(option))
            .collect();
        let parts: Vec<Option<Place>> = options.iter().map(|option| part(self, option)).collect();
        let Some(sample) = parts
            .iter()
            .flatten()
            .find(|part| !part.candidates().is_empty())
            .cloned()
        else {
            return Err(self.refuse("this use of an object that is picked while the threads run"));
        };
        let width = sample.candidates().len();
        let mut slots = Vec::new();
        for (position, (option, part)) in options.iter().zip(&parts).enumerate() {
            let is_picked = Term::binary(
                Operator::Eq,
                choice.index.clone(),
                Term::Const(position as i32),
            );
            let own = match part.as_ref().map(Place::candidates) {
                Some(own) if own.len() == width => own,
                _ if matches!(option, Value::Null | Value::Pointer(_)) => {
                    self.fail_if(is_picked, Failure::Null)?;
                    sample.candidates()
                }
                _ => {
                    return Err(self.refuse(
                        "a choice, while the threads run, among objects of different shapes",
                    ));
                }
            };
            slots.extend_from_slice(own);
        }
        let row = Term::binary(
            Operator::Mul,
            choice.index.clone(),
            Term::Const(width as i32),
        );
        let column = if width == 1 && sample.slot().is_some() {
            Term::Const(0)
        } else {
            sample.index
        };
        let index = self.bounded(Term::binary(Operator::Add, row, column));
        Ok(Place {
            slots: slots.into(),
            index,
        })
    }

    pub fn member(&mut self, base: Value, name: &str) -> Flow<Value> {
        self.member_wanted(base, name, Wanted::Variable)
    }

    pub fn member_wanted(&mut self, base: Value, name: &str, wanted: Wanted) -> Flow<Value> {
        if let Value::Reference(place, _) = &base
            && self.language == Language::Cpp
            && wanted == Wanted::Function
            && self.is_atomic(place)
        {
            return Ok(Value::method(base, name));
        }
        let base = self.fetch(base)?;
        let base = self.identity(&base);
        let found = match (&base, base.sample()) {
            (Value::Null, _) => return Err(self.fail(Failure::Null)),
            (Value::Unknown(_), _) if wanted == Wanted::Variable => return Ok(base),
            (Value::Library(path), _) => return self.library_value(&format!("{path}.{name}")),
            (_, Some(object)) => self.find_in_object(&base, object, name, wanted)?,
            _ => None,
        };
        match found {
            Some(found) => Ok(found),
            None if wanted == Wanted::Variable => self.library_member(base, name),
            None => Ok(Value::method(base, name)),
        }
    }

    fn find_in_object(
        &mut self,
        base: &Value,
        object: ObjectId,
        name: &str,
        wanted: Wanted,
    ) -> Flow<Option<Value>> {
        match self.heap[object].kind {
            Kind::Instance { class, .. } => self.find_in_instance(base, class, name, wanted),
            Kind::Class(_) if name == "this" => {
                Ok(self.receiver_of(object).map(|scope| self.this_of(scope)))
            }
            Kind::Class(_) => match self.find_in_class(base, object, name, wanted)? {
                Some(found) if self.language == Language::Python => {
                    self.bound_to(base, object, found).map(Some)
                }
                found => Ok(found),
            },
            Kind::LocalNames => {
                let own = self.own_scope(object);
                self.find_own(base, own, name, wanted)
            }
            _ => self.find_own(base, object, name, wanted),
        }
    }

    /// The member that an assignment of Python changes, or makes.
    pub fn python_attribute(&mut self, base: Value, name: &str) -> Flow<Value> {
        let Value::Object(object) = base else {
            return self.member(base, name);
        };
        match self.heap[object].kind {
            Kind::LocalNames => {
                let own = self.own_scope(object);
                Ok(self.attribute(own, name))
            }
            _ => Ok(self.attribute(object, name)),
        }
    }

    /// The scope of the nearest method whose `this` is of this class.
    pub fn receiver_of(&self, class: ObjectId) -> Option<ObjectId> {
        self.heap
            .scopes(self.scope)
            .into_iter()
            .find(|scope| match self.heap[*scope].kind {
                Kind::Receiver { class: own, .. } => self.heap.lineage(own).contains(&class),
                _ => false,
            })
    }

    pub fn this_of(&self, scope: ObjectId) -> Value {
        match &self.heap[scope].kind {
            Kind::Receiver { this, .. } => this.clone(),
            _ => Value::Unset,
        }
    }

    pub fn this(&mut self) -> Flow<Value> {
        let is_receiver =
            |scope: &ObjectId| matches!(self.heap[*scope].kind, Kind::Receiver { .. });
        match self.heap.scopes(self.scope).into_iter().find(is_receiver) {
            Some(scope) => Ok(self.this_of(scope)),
            None => Err(self.reject("there is no `this` here", "use it inside a method")),
        }
    }

    /// `super.name`: what the running method's class inherits.
    pub fn inherited(&mut self, name: &str) -> Flow<Value> {
        let Some(call) = self
            .calls
            .iter()
            .rev()
            .find(|call| call.class.is_some())
            .cloned()
        else {
            return Err(self.reject("there is no `super` here", "use it inside a method"));
        };
        let bases = call
            .class
            .and_then(|class| self.heap.class(class))
            .map(|class| class.bases.clone());
        for base in bases.unwrap_or_default() {
            match self.find_in_class(&call.this, base, name, Wanted::Function)? {
                Some(Value::Method(method)) => {
                    return Ok(Value::Method(Rc::new(Method {
                        class: Some(base),
                        ..(*method).clone()
                    })));
                }
                Some(found) => return self.bound_to(&call.this, base, found),
                None => {}
            }
        }
        Ok(library::partial(
            Value::Library(format!("super.{name}").into()),
            [call.this],
        ))
    }

    pub fn lacks(&mut self, base: &Value, name: &str) -> super::flow::Ended {
        let class = self
            .heap
            .class_of(base)
            .or(base.sample())
            .and_then(|class| self.heap.class(class));
        match class {
            Some(class) => {
                let message = format!("`{}` has no `{name}` in this file", class.definition.name);
                self.reject(
                    message,
                    "Lockstep reads one file: put all that the threads use into it",
                )
            }
            None => self.refuse(&format!("`{name}` of {}", base.describe())),
        }
    }
}
