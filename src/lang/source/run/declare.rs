//! Makes variables, and gives them their first values.

mod braces;
mod members;

use super::Run;
use super::facts::Flag;
use super::flow::{Cleanup, Flow};
use super::heap::{Kind, Member, ObjectId, Part};
use super::number::Number;
use super::types::Ty;
use super::value::{Argument, Value};
use crate::lang::source::ast::{
    Enum, Expr, ExprKind, IntType, Stmt, StmtKind, Storage, Type, Variable,
};
use crate::lang::source::code::{self, Place, SlotId};
use crate::lang::{Language, Order};
use crate::limits;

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
            Storage::ThreadLocal => self.own_scope(self.globals),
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

    pub fn start_of(&mut self, variable: &'a Variable, is_zeroed: bool) -> Flow<Start> {
        let Some(initial) = &variable.initial else {
            return Ok(Start::zero_if(is_zeroed));
        };
        match &initial.kind {
            ExprKind::Construct(ty, arguments) if is_same_type(ty, &variable.ty) => {
                self.constructor_start(arguments)
            }
            _ => Ok(Start::From(self.operand(initial)?)),
        }
    }

    pub fn constructor_start(&mut self, arguments: &'a [Expr]) -> Flow<Start> {
        let values = arguments
            .iter()
            .map(|argument| self.argument(argument).map(Argument::from));
        Ok(Start::Arguments(values.collect::<Flow<_>>()?))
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

    /// A value of a type, which no variable holds.
    pub fn make(&mut self, ty: &Ty, value: Option<Value>) -> Flow<Value> {
        self.make_from(ty, value.map_or(Start::Zero, Start::From))
    }

    pub fn make_from(&mut self, ty: &Ty, start: Start) -> Flow<Value> {
        let slot = self.add_hidden(ty.unqualified().clone());
        self.initialise(slot, start)?;
        self.read(&Place::of(slot))
    }

    pub fn initialise(&mut self, slot: SlotId, start: Start) -> Flow<()> {
        let start = match start {
            Start::From(Value::Wrapped(place)) if self.heap[slot].ty != Ty::Any => {
                Start::From(Value::Reference(place, self.at))
            }
            other => other,
        };
        self.infer_type(slot, &start);
        let ty = self.heap[slot].ty.clone();
        let is_embedded = matches!(
            ty.unqualified(),
            Ty::Array(..) | Ty::Vector(_) | Ty::Class(_)
        );
        if is_embedded && self.language.is_c_family() {
            return self.at_span(self.at, |run| run.embed(slot, &ty, start));
        }
        let value = match (ty.unqualified(), start) {
            (Ty::Array(element, _), Start::From(Value::Braces(items))) => {
                let array = self.allocate(Kind::Array((**element).clone()));
                self.fill_array(array, items.len(), &items, true)?;
                Value::Object(array)
            }
            (Ty::Library(name), start) if self.language.is_c_family() => {
                self.make_library_value(name, start)?
            }
            (_, Start::Unset) if ty != Ty::Text => return Ok(()),
            (_, Start::Unset | Start::Zero) => self.zero(&ty),
            (_, Start::From(Value::Braces(items))) => self.only_value(&ty, &items)?,
            (_, Start::Arguments(items)) => self.only_value(&ty, &items)?,
            (_, Start::From(value)) => self.fetch(value)?,
        };
        if let (Ty::Any, Value::Number(number)) = (&ty, &value)
            && self.language != Language::Python
        {
            self.heap[slot].ty = Ty::Int(number.ty);
        }
        // Nothing else can see it yet, so it needs no order.
        self.write_ordered(&Place::of(slot), value, Order::Plain)
            .map(drop)
    }

    /// C++'s `auto` copies a struct or a vector.
    fn infer_type(&mut self, slot: SlotId, start: &Start) {
        if self.heap[slot].ty != Ty::Any || self.language != Language::Cpp {
            return;
        }
        let given = match start {
            Start::From(Value::Reference(place, _)) => Some(self.type_at(place)),
            Start::From(Value::Object(object)) if self.is_temporary(*object) => self.heap[*object]
                .home
                .map(|home| self.heap[home].ty.clone()),
            _ => None,
        };
        if let Some(ty @ (Ty::Class(_) | Ty::Vector(_))) = given {
            self.heap[slot].ty = ty;
        }
    }

    fn only_value(&mut self, ty: &Ty, items: &[Argument]) -> Flow<Value> {
        match items {
            [] => Ok(self.zero(ty)),
            [only] => self.fetch(only.value.clone()),
            _ if *ty == Ty::Text => Ok(self.unknown("text")),
            _ if *ty == Ty::Any => Ok(Value::Braces(items.into())),
            _ => Err(self.reject(
                "there are several values here for one variable",
                "give it one",
            )),
        }
    }

    /// Makes the struct or the array that a variable of C is.
    fn embed(&mut self, slot: SlotId, ty: &Ty, start: Start) -> Flow<()> {
        if let Start::From(Value::Object(object)) = start
            && self.is_temporary(object)
        {
            self.heap[slot].embedded = Some(object);
            self.heap[object].home = Some(slot);
            return Ok(());
        }
        if let Ty::Class(class) = ty.unqualified() {
            self.prepare_class(*class)?;
            self.check_members(*class)?;
        }
        let start = match start {
            Start::From(Value::Reference(place, _)) => Start::From(self.read(&place)?),
            Start::From(Value::Braces(items)) => {
                Start::From(Value::Braces(self.with_inner_braces(ty, &items)?))
            }
            other => other,
        };
        let kind = match ty.unqualified() {
            Ty::Array(element, _) | Ty::Vector(element) => Kind::Array((**element).clone()),
            Ty::Class(class) => Kind::Instance {
                class: *class,
                outer: None,
            },
            _ => return Ok(()),
        };
        if ty.is_atomic() {
            return Err(self.refuse("an atomic struct"));
        }
        let object = self.create(kind);
        self.heap[object].home = Some(slot);
        self.heap[object].is_many = self.heap[self.heap[slot].owner].is_many;
        self.heap[slot].embedded = Some(object);
        match ty.unqualified() {
            Ty::Class(class) => self.construct_in_place(object, *class, start),
            Ty::Array(_, len) => self.start_array(object, *len, start),
            _ => self.start_vector(object, start),
        }
    }

    pub fn is_temporary(&self, object: ObjectId) -> bool {
        let home = self.heap[object].home.map(|home| &self.heap[home]);
        home.is_some_and(|home| {
            matches!(home.part, Part::Hidden(_)) && home.embedded == Some(object)
        })
    }

    fn start_array(&mut self, array: ObjectId, len: Option<usize>, start: Start) -> Flow<()> {
        let items: Vec<Argument> = match start {
            Start::Unset => return self.fill_array(array, len.unwrap_or(0), &[], false),
            Start::Zero => Vec::new(),
            Start::Arguments(items) => items,
            Start::From(Value::Braces(items)) => items.to_vec(),
            Start::From(Value::Text(text)) => text
                .bytes()
                .chain([0])
                .map(|byte| Value::int(byte.into()).into())
                .collect(),
            // As in `{.flags = 0}`.
            Start::From(value) if value.known() == Some(0) || value == Value::Null => Vec::new(),
            Start::From(whole) if whole.sample().is_some() => {
                super::value::positional(self.items(&whole)?)
            }
            Start::From(_) => {
                return Err(self.refuse("the values of an inner array without braces of their own"));
            }
        };
        self.fill_array(array, len.unwrap_or(items.len()), &items, true)
    }

    fn start_vector(&mut self, vector: ObjectId, start: Start) -> Flow<()> {
        let Start::Arguments(arguments) = start else {
            return self.start_array(vector, None, start);
        };
        let Some(first) = arguments.first() else {
            return Ok(());
        };
        let first = self.fetch(first.value.clone())?;
        if first.sample().is_some() || matches!(first, Value::Braces(_)) {
            return self.start_array(vector, None, Start::From(first));
        }
        let len = self.count(&first)?;
        self.resize(
            vector,
            len,
            arguments.get(1).map(|second| second.value.clone()),
        )
    }

    /// Gives an array its elements. Those for which there is no item are zero or unset.
    pub fn fill_array(
        &mut self,
        array: ObjectId,
        len: usize,
        items: &[Argument],
        is_zeroed: bool,
    ) -> Flow<()> {
        if len > limits::SHARED_CELLS {
            self.facts.raise(Flag::Opaque(array));
            return Ok(());
        }
        let starts = (0..len).map(
            |index| match items.get(index).map(|item| item.value.clone()) {
                None | Some(Value::Unset) => Start::zero_if(is_zeroed),
                Some(value) => Start::From(value),
            },
        );
        self.append(array, starts.collect())
    }

    pub fn append(&mut self, array: ObjectId, starts: Vec<Start>) -> Flow<()> {
        let ty = match &self.heap[array].kind {
            Kind::Array(element) => element.clone(),
            _ => Ty::Any,
        };
        let mut slots = self.heap[array].elements.to_vec();
        let first = slots.len();
        self.spend(starts.len() + first / 16)?;
        slots.extend(
            (first..first + starts.len())
                .map(|index| self.add_slot(array, Part::Element(index), ty.clone())),
        );
        self.heap[array].elements = slots.as_slice().into();
        for (slot, start) in slots[first..].iter().zip(starts) {
            self.initialise(*slot, start)?;
        }
        Ok(())
    }

    /// `a = b` for a struct, a vector or a `std::array`.
    pub fn assign_whole(&mut self, whole: &Value, value: Value) -> Flow<()> {
        let Some(object) = whole.sample() else {
            return Ok(());
        };
        let class = self.heap.class_of(whole);
        if class.is_some_and(|class| self.heap[class].functions.contains_key("operator=")) {
            return self
                .call_member(whole.clone(), "operator=", vec![value.into()])
                .map(drop);
        }
        let value = match self.heap[object].home {
            Some(home) if value.sample().is_none() => {
                self.make(&self.heap[home].ty.clone(), Some(value))?
            }
            _ => value,
        };
        if matches!(self.heap[object].kind, Kind::Array(_)) {
            let items = self.items(&value)?;
            if self.length(whole)?.known() != Some(items.len() as i128) {
                return self.replace_elements(whole, items);
            }
            for (position, item) in items.into_iter().enumerate() {
                self.put(whole, Value::int(position as i128), item)?;
            }
            return Ok(());
        }
        let names: Vec<_> = self.heap[object].members.keys().cloned().collect();
        for name in names {
            let from = self.member(value.clone(), &name)?;
            if !self.is_unset(&from) {
                let from = self.fetch(from)?;
                let to = self.member(whole.clone(), &name)?;
                self.assign(to, from)?;
            }
        }
        Ok(())
    }

    pub fn is_unset(&self, operand: &Value) -> bool {
        matches!(operand, Value::Reference(place, _)
            if place.slot().is_some_and(|slot| self.content(slot) == Some(Value::Unset)))
    }

    pub fn define_enum(&mut self, definition: &'a Enum) -> Flow<()> {
        let scope = self.scope;
        let object = self.create(Kind::Enum);
        self.heap[scope].types.insert(&definition.name, object);
        let mut next = 0;
        for (ordinal, entry) in definition.values.iter().enumerate() {
            let name = entry.name.as_str();
            if let Some(given) = &entry.value {
                let given = self.value(given)?;
                next = given
                    .known()
                    .ok_or_else(|| self.stop(self.doubt_of(&given).refusal()))?;
            }
            let value = match self.language {
                Language::Java => self.enum_constant(name, ordinal),
                _ => Number::new(next, type_of_enumerator(next)).into(),
            };
            next += 1;
            if definition.is_open {
                self.heap[scope]
                    .members
                    .insert(name.into(), Member::Value(value.clone()));
            }
            self.heap[object]
                .members
                .insert(name.into(), Member::Value(value));
        }
        Ok(())
    }

    pub fn enum_constant(&mut self, name: &str, ordinal: usize) -> Value {
        Value::Object(self.create(Kind::Constant {
            name: name.into(),
            ordinal,
        }))
    }
}

/// Whether `T x(a)` made this, or else something like `auto x = T(a)` or `T *x = U(a)`.
fn is_same_type(constructed: &Type, declared: &Type) -> bool {
    match (constructed, declared) {
        (Type::Named(a, _), Type::Named(b, _)) => a == b,
        _ => std::mem::discriminant(constructed) == std::mem::discriminant(declared),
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

/// As gcc has it.
fn type_of_enumerator(value: i128) -> IntType {
    let mut types = [IntType::INT, IntType::unsigned(32)].into_iter();
    types
        .find(|ty| ty.wrap(value) == value)
        .unwrap_or(IntType::LONG)
}
