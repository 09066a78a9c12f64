//! Makes variables.

use super::Run;
use super::flow::{Cleanup, Flow};
use super::heap::{Member, ObjectId, Part};
use super::types::Ty;
use super::value::{Argument, Value};
use crate::lang::Language;
use crate::lang::source::ast::{IntType, Stmt, StmtKind, Storage, Type, Variable};
use crate::lang::source::code::{self, Place, SlotId};

/// What making something counts for, in operations. It takes as long as these, and memory too.
pub const MAKING_COST: usize = 8;

/// What a variable starts from.
#[derive(Clone)]
pub enum Start {
    Unset,
    Zero,
    /// It may be an unread `Reference`.
    From(Value),
    /// Of a constructor.
    Arguments(Vec<Argument>),
}

impl Start {
    pub fn zero_if(is_zeroed: bool) -> Start {
        if is_zeroed { Start::Zero } else { Start::Unset }
    }
}

impl<'a> Run<'a> {
    /// Functions and classes can be used above the place that defines them, except in Python.
    pub fn declare_ahead(&mut self, block: &'a [Stmt]) {
        let scope = self.scope;
        for stmt in block {
            match &stmt.kind {
                StmtKind::Function(function) => {
                    self.heap[scope]
                        .functions
                        .entry(&function.name)
                        .or_default()
                        .push(function);
                }
                StmtKind::Class(class) => {
                    self.define_class(class);
                }
                _ => {}
            }
        }
    }

    pub fn declare_local(&mut self, variable: &'a Variable) -> Flow<()> {
        if variable.storage != Storage::Ordinary {
            return self.declare_static_local(variable);
        }
        let slot = self.declare(self.scope, variable, false)?;
        let Some(slot) = slot.filter(|_| self.language == Language::Cpp) else {
            return Ok(());
        };
        let is_jthread = self.heap[slot].ty == Ty::Library("jthread".into());
        if self.heap[slot].embedded.is_some() || is_jthread {
            let variable = Value::Reference(Place::of(slot), variable.span);
            self.path.cleanups.push(Cleanup::Destroy(variable));
        }
        Ok(())
    }

    /// It lives among the globals, under a name that only this block can spell.
    fn declare_static_local(&mut self, variable: &'a Variable) -> Flow<()> {
        // Not by its span, which all that one macro declares have in common.
        let key = format!("{}@{variable:p}", variable.name);
        let holder = match variable.storage {
            Storage::ThreadLocal => {
                self.note_early_initialiser(variable);
                self.own_scope(self.globals)
            }
            _ => self.globals,
        };
        if !self.heap[holder].members.contains_key(key.as_str()) {
            let slot = self.hoisted(|run| {
                let ty = run.resolve(&variable.ty)?;
                let slot = run.add_variable(holder, &key, ty);
                let start = run.start_of(variable, true)?;
                run.initialise(slot, start).map(|()| slot)
            })?;
            self.heap[slot].part = Part::Named(variable.name.as_str().into());
        }
        let member = self.heap[holder].members[key.as_str()].clone();
        self.heap[self.scope]
            .members
            .insert(variable.name.as_str().into(), member);
        Ok(())
    }

    /// A global or a static field. If it is refused, that counts only where it is used.
    pub fn declare_global(&mut self, variable: &'a Variable) -> Flow<()> {
        let owner = self.scope;
        let name = variable.name.as_str();
        match variable.storage {
            Storage::External => return Ok(()),
            Storage::ThreadLocal => {
                self.heap[owner]
                    .members
                    .insert(name.into(), Member::PerThread(variable));
                return Ok(());
            }
            _ => {}
        }
        let known = self.path.known.clone();
        let threads = self.threads.len();
        let Err(ended) = self.at_span(variable.span, |run| run.declare(owner, variable, true))
        else {
            return Ok(());
        };
        let is_refusal = |last: &mut code::Stmt| matches!(last.kind, code::Kind::Refused(_));
        let is_contained = self.threads.len() == threads && self.path.is_unconditional();
        match self
            .path
            .code
            .pop_if(|last| is_contained && is_refusal(last))
            .map(|last| last.kind)
        {
            Some(code::Kind::Refused(refusal)) => {
                self.path.known = known;
                self.heap[owner]
                    .members
                    .insert(name.into(), Member::Value(Value::Refused(refusal)));
                Ok(())
            }
            _ => Err(ended),
        }
    }

    /// Gives its slot, unless it is a reference.
    pub fn declare(
        &mut self,
        owner: ObjectId,
        variable: &'a Variable,
        is_zeroed: bool,
    ) -> Flow<Option<SlotId>> {
        let ty = self.resolve(&variable.ty)?;
        if ty == Ty::Reference {
            let start = self.start_of(variable, is_zeroed)?;
            return self.bind(owner, variable, start);
        }
        // The initialiser may take its address.
        let slot = self.add_variable(owner, &variable.name, ty);
        self.heap[slot].span = variable.span;
        self.heap[slot].is_constant = variable.is_constant;
        let start = self.start_of(variable, is_zeroed)?;
        if let Start::From(Value::Reference(place, _)) = &start
            && self.language == Language::Cpp
            && self.heap[slot].ty == Ty::Any
            && matches!(self.type_at(place), Ty::Array(..))
        {
            // It copies a `std::array` and points to a plain one, and both have one type here.
            return Err(self.refuse("`auto` for a variable whose value is an array"));
        }
        self.initialise(slot, start)?;
        Ok(Some(slot))
    }

    /// Declares a parameter, a reference or a field, whose value is at hand.
    pub fn bind(
        &mut self,
        owner: ObjectId,
        variable: &'a Variable,
        start: Start,
    ) -> Flow<Option<SlotId>> {
        let mut ty = self.resolve(&variable.ty)?;
        if ty == Ty::Reference {
            let target = match &start {
                Start::From(value) => Some(value.clone()),
                Start::Arguments(arguments) => arguments.first().map(|first| first.value.clone()),
                _ => None,
            };
            let wanted = referred_int(&variable.ty);
            let bound = match target {
                // A constant reference to another type is to a converted copy.
                Some(Value::Reference(place, _))
                    if wanted
                        .zip(self.type_at(&place).int())
                        .is_some_and(|(a, b)| a != b) =>
                {
                    None
                }
                Some(Value::Reference(place, _) | Value::Wrapped(place)) => {
                    Some(Value::Reference(place, variable.span))
                }
                other => other.filter(|value| value.sample().is_some()),
            };
            if let Some(bound) = bound {
                self.heap[owner]
                    .members
                    .insert(variable.name.as_str().into(), Member::Value(bound));
                return Ok(None);
            }
            ty = wanted.map_or(Ty::Any, Ty::Int);
        }
        let slot = self.add_variable(owner, &variable.name, ty);
        self.heap[slot].span = variable.span;
        self.heap[slot].is_constant = variable.is_constant;
        self.initialise(slot, start)?;
        Ok(Some(slot))
    }

    pub fn add_slot(&mut self, owner: ObjectId, part: Part, ty: Ty) -> SlotId {
        // The next operation stops, if this was too much.
        let _ = self.spend(MAKING_COST);
        let slot = self.heap.create_slot(owner, part, ty, self.at);
        self.path.known.remove(&slot);
        if self.path.is_hoisted {
            // The threads that have been run so far write to it only after the set-up.
            self.written.remove(&slot);
        }
        slot
    }

    pub fn add_variable(&mut self, owner: ObjectId, name: &str, ty: Ty) -> SlotId {
        let slot = self.add_slot(owner, Part::Named(name.into()), ty);
        self.heap[owner]
            .members
            .insert(name.into(), Member::Slot(slot));
        slot
    }

    pub fn add_hidden(&mut self, ty: Ty) -> SlotId {
        let site = self.site();
        self.add_slot(self.scope, Part::Hidden(site), ty)
    }

    pub fn is_unset(&self, operand: &Value) -> bool {
        matches!(operand, Value::Reference(place, _)
            if place.slot().is_some_and(|slot| self.content(slot) == Some(Value::Unset)))
    }
}

/// The `int` of `const int &`.
fn referred_int(reference: &Type) -> Option<IntType> {
    match reference {
        Type::Reference(target) => match **target {
            Type::Int(ty) => Some(ty),
            Type::Bool => Some(IntType::BOOL),
            _ => None,
        },
        _ => None,
    }
}
