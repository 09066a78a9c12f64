//! Classes, and the making and destroying of their instances.

use super::Run;
use super::call::Callee;
use super::declare::Start;
use super::flow::Flow;
use super::heap::{ClassKind, Kind, Member, ObjectId};
use super::types::Ty;
use super::value::{Argument, Value, positional};
use crate::lang::Language;
use crate::lang::source::ast::{
    Class, Expr, ExprKind, Function, Role, Stmt, StmtKind, Storage, Type, Variable,
};
use crate::lang::source::code::Place;

impl<'a> Run<'a> {
    pub fn define_class(&mut self, definition: &'a Class) -> ObjectId {
        let parent = self.scope;
        let class = self.create(Kind::Class(ClassKind {
            definition,
            parent,
            bases: Vec::new(),
            is_prepared: false,
        }));
        self.heap[parent].types.insert(&definition.name, class);
        self.within(class, |run| run.declare_ahead(&definition.members));
        class
    }

    /// Finds its bases, and runs its static initialisers, on its first use.
    pub fn prepare_class(&mut self, class: ObjectId) -> Flow<()> {
        let Some(own) = self
            .heap
            .class(class)
            .filter(|own| !own.is_prepared)
            .cloned()
        else {
            return Ok(());
        };
        self.heap[class].kind = Kind::Class(ClassKind {
            is_prepared: true,
            ..own.clone()
        });
        let mut bases = Vec::new();
        for name in &own.definition.bases {
            if let Some(base) = self
                .within(own.parent, |run| run.find_type(name))?
                .filter(|base| *base != class)
            {
                self.prepare_class(base)?;
                bases.push(base);
            }
        }
        self.heap[class].kind = Kind::Class(ClassKind {
            bases,
            is_prepared: true,
            ..own.clone()
        });
        let members = &own.definition.members;
        let run_statics = |run: &mut Self| {
            run.within(class, |run| {
                members
                    .iter()
                    .try_for_each(|member| run.static_member(member))
            })
        };
        // Before any thread runs there is no need to run it out of turn, and it may start threads.
        if self.started.is_empty() && self.path.is_unconditional() && !self.path.is_hoisted {
            run_statics(self)
        } else {
            self.hoisted(run_statics)
        }
    }

    fn static_member(&mut self, member: &'a Stmt) -> Flow<()> {
        match &member.kind {
            StmtKind::Declare(variable) if variable.storage != Storage::Ordinary => {
                self.declare_global(variable)
            }
            StmtKind::Enum(_) | StmtKind::StaticBlock(_) => self.statement(member),
            _ => Ok(()),
        }
    }

    /// Those of an instance that this class itself declares.
    pub fn fields(&self, class: ObjectId) -> Vec<&'a Variable> {
        let members = self
            .heap
            .class(class)
            .map_or(&[][..], |class| &class.definition.members);
        let field = |member: &'a Stmt| match &member.kind {
            StmtKind::Declare(variable) if variable.storage == Storage::Ordinary => {
                Some(&**variable)
            }
            _ => None,
        };
        members.iter().filter_map(field).collect()
    }

    pub fn define_python_class(&mut self, definition: &'a Class) -> Flow<()> {
        let mut bases = Vec::new();
        for name in &definition.bases {
            let base = self.look_up(name, super::members::Wanted::Variable)?;
            bases.extend(self.fetch(base)?.sample());
        }
        let class = self.create(Kind::Class(ClassKind {
            definition,
            parent: self.scope,
            bases,
            is_prepared: true,
        }));
        self.within(class, |run| run.statements(&definition.members))?;
        if self.heap.extends(class, "Enum") {
            let names: Vec<_> = self.heap[class].members.keys().cloned().collect();
            for (ordinal, name) in names.into_iter().enumerate() {
                let constant = self.enum_constant(&name, ordinal);
                self.heap[class]
                    .members
                    .insert(name, Member::Value(constant));
            }
        }
        let variable = self.python_variable(&definition.name);
        self.assign(variable, Value::Object(class)).map(drop)
    }

    pub fn construct(&mut self, ty: &'a Type, arguments: &'a [Expr]) -> Flow<Value> {
        let ty = self.resolve(ty)?;
        let start = self.constructor_start(arguments)?;
        self.make_from(&ty, start)
    }

    pub fn new_object(
        &mut self,
        ty: &'a Type,
        arguments: &'a [Expr],
        body: Option<&'a Class>,
    ) -> Flow<Value> {
        let ty = self.resolve(ty)?;
        if self.language == Language::Cpp {
            let array = self.allocate(Kind::Array(ty));
            let start = self.constructor_start(arguments)?;
            self.append(array, vec![start])?;
            return Ok(self.decayed(Value::Object(array)));
        }
        let arguments = positional(self.values(arguments)?);
        match (body, ty) {
            (Some(body), _) => {
                let class = self.in_new_scope(|run| run.define_class(body));
                self.instantiate(class, arguments)
            }
            (None, Ty::Class(class)) => self.instantiate(class, arguments),
            (None, Ty::Library(name)) => self.call_library(&name, arguments),
            (None, ty) => self.make_from(&ty, Start::Arguments(arguments)),
        }
    }

    /// In Java or Python.
    pub fn instantiate(&mut self, class: ObjectId, arguments: Vec<Argument>) -> Flow<Value> {
        self.prepare_class(class)?;
        if self.heap.extends(class, "ThreadLocal") {
            let supplier = self.allocate(Kind::Instance {
                class,
                outer: self.outer_instance(class),
            });
            let supplier = Value::method(Value::Object(supplier), "initialValue");
            return Ok(Value::Object(self.allocate(Kind::ThreadLocal { supplier })));
        }
        let object = self.allocate(Kind::Instance {
            class,
            outer: self.outer_instance(class),
        });
        if self.heap.extends(class, "Thread") {
            self.make_handle(object);
        }
        if self.language == Language::Python {
            self.construct_in_python(object, class, arguments)?;
            return Ok(Value::Object(object));
        }
        for holder in self.heap.lineage(class) {
            self.zero_fields(object, holder)?;
        }
        self.construct_in_java(object, class, arguments)?;
        Ok(Value::Object(object))
    }

    fn outer_instance(&self, class: ObjectId) -> Option<ObjectId> {
        self.receiver_of(self.heap.parent(class)?)
    }

    fn construct_in_python(
        &mut self,
        object: ObjectId,
        class: ObjectId,
        arguments: Vec<Argument>,
    ) -> Flow<()> {
        // An attribute that a thread will assign to shows that of the class until then.
        for (name, member) in self.heap[object].members.clone() {
            let inherited = self
                .heap
                .lineage(class)
                .into_iter()
                .find_map(|holder| self.heap[holder].members.get(&name).cloned());
            if let (Member::Slot(own), Some(Member::Slot(inherited))) = (member, inherited) {
                if self.is_cell(inherited) {
                    return Err(self.refuse(&format!(
                        "`{name}`, which is assigned to both in its class and in an instance"
                    )));
                }
                self.heap[own].start = self.content(inherited).unwrap_or_default();
            }
        }
        let this = Value::Object(object);
        let defines = |holder: &ObjectId| self.heap[*holder].members.contains_key("__init__");
        if self.heap.lineage(class).iter().any(defines) {
            return self.call_member(this, "__init__", arguments).map(drop);
        }
        self.construct_library_base(object, arguments)
    }

    fn zero_fields(&mut self, object: ObjectId, class: ObjectId) -> Flow<()> {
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

    fn constructor(&self, class: ObjectId, arguments: &[Argument]) -> Option<&'a Function> {
        let functions = self.heap[class].functions.values().flatten();
        let name = &functions
            .into_iter()
            .find(|function| function.role == Role::Constructor)?
            .name;
        self.choose(class, name, arguments)
            .map(|callee| callee.function)
    }

    fn construct_in_java(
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

    pub fn construct_library_base(
        &mut self,
        object: ObjectId,
        arguments: Vec<Argument>,
    ) -> Flow<()> {
        if self.heap[object].handle.is_some() {
            return self.describe_thread(object, arguments);
        }
        if !arguments.is_empty() {
            return Err(
                self.refuse("the constructor of a base class that is not defined in this file")
            );
        }
        Ok(())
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
        let takes_own_class = function.and_then(|function| function.parameters.first()).is_some_and(
            |first| matches!(&first.ty, Type::Reference(inner) if matches!(&**inner, Type::Named(name, _) if Some(name) == self.heap.class(class).map(|class| &class.definition.name))),
        );
        if let Some(original) = self
            .instance_among(class, &arguments)
            .filter(|_| !takes_own_class)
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
        let start = |initializer: &'a crate::lang::source::ast::Initializer| match &initializer
            .arguments[..]
        {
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
