//! Calls of the program's own functions. Each is run in place.

use super::Run;
use super::declare::Start;
use super::flow::{Flow, Goal};
use super::heap::{Kind, Member, ObjectId};
use super::members::Wanted;
use super::types::Ty;
use super::value::{Argument, Method, Value};
use crate::lang::source::ast::{self, Expr, ExprKind, Function, IntType, Lambda, Role, Type};
use crate::lang::source::code::{Place, SlotId, Stretch, ThreadId};
use crate::lang::source::names::purpose;
use crate::lang::{Failure, Language};
use std::rc::Rc;

#[derive(Clone)]
pub struct ActiveCall<'a> {
    pub function: &'a Function,
    /// For a method: the class that defines it, and its instance.
    pub class: Option<ObjectId>,
    pub this: Value,
    result: SlotId,
    /// The path's depth at the call.
    depth: usize,
}

/// A function, ready to be given arguments.
#[derive(Clone)]
pub struct Callee<'a> {
    pub function: &'a Function,
    /// What its names are looked up in.
    pub scope: ObjectId,
    /// Python's, which are worked out when it is defined.
    pub defaults: Rc<[Value]>,
}

impl<'a> Callee<'a> {
    pub fn new(function: &'a Function, scope: ObjectId) -> Callee<'a> {
        Callee {
            function,
            scope,
            defaults: Rc::new([]),
        }
    }
}

impl<'a> Run<'a> {
    pub fn call_expr(&mut self, callee: &'a Expr, arguments: &'a [ast::Argument]) -> Flow<Value> {
        let function = self.at_span(callee.span, |run| match &callee.kind {
            ExprKind::Name(name) => run.look_up(name, Wanted::Function),
            ExprKind::Member(base, name) if matches!(base.kind, ExprKind::Super) => {
                run.inherited(name)
            }
            ExprKind::Member(base, name) => {
                let base = run.operand(base)?;
                run.member_wanted(base, name, Wanted::Function)
            }
            _ => run.operand(callee),
        })?;
        let function = self.fetch(function)?;
        let arguments = self.arguments(arguments)?;
        self.call(function, arguments)
    }

    pub fn arguments(&mut self, arguments: &'a [ast::Argument]) -> Flow<Vec<Argument>> {
        let mut values = Vec::new();
        for argument in arguments {
            let value = self.argument(&argument.value)?;
            if argument.is_spread {
                values.extend(self.items(&value)?.into_iter().map(Argument::from));
            } else {
                values.push(Argument {
                    name: argument.name.as_deref().map(Rc::from),
                    value,
                });
            }
        }
        Ok(values)
    }

    /// In C++ it stays unread, since the parameter may be a reference.
    pub fn argument(&mut self, expr: &'a Expr) -> Flow<Value> {
        match self.language {
            Language::Cpp => self.operand(expr),
            _ => self.value(expr),
        }
    }

    pub fn call(&mut self, function: Value, arguments: Vec<Argument>) -> Flow<Value> {
        self.at_span(self.at, |run| match function {
            Value::Method(method) => run.dispatch_method(&method, arguments),
            Value::Library(path) => run.call_library(&path, arguments),
            Value::Object(object) => run.call_object(object, arguments),
            Value::Choice(choice) => {
                run.for_option(&choice, &|run, option| run.call(option, arguments.clone()))
            }
            Value::Pointer(place) | Value::Wrapped(place) | Value::Reference(place, _) => run
                .read(&place)
                .and_then(|function| run.call(function, arguments)),
            Value::Unknown(_) => run.call_method(function, "()", arguments),
            Value::Null => Err(run.fail(Failure::Null)),
            other => Err(run.reject(
                format!("this calls {}, which is no function", other.describe()),
                "name a function",
            )),
        })
    }

    fn call_object(&mut self, object: ObjectId, arguments: Vec<Argument>) -> Flow<Value> {
        match self.heap[object].kind.clone() {
            Kind::Closure {
                function,
                scope,
                defaults,
            } => self.invoke(
                &Callee {
                    function,
                    scope,
                    defaults,
                },
                arguments,
            ),
            Kind::Class(_) if self.language.is_c_family() => {
                self.make_from(&Ty::Class(object), Start::Arguments(arguments))
            }
            Kind::Class(_) => self.instantiate(object, arguments),
            _ if self.language == Language::Python => {
                self.call_member(Value::Object(object), "__call__", arguments)
            }
            _ => self.call_member(Value::Object(object), "operator()", arguments),
        }
    }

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

    fn dispatch_method(&mut self, method: &Method, mut arguments: Vec<Argument>) -> Flow<Value> {
        let receiver = &method.receiver;
        if let Value::Choice(choice) = receiver
            && !self.are_alike(&choice.options)
        {
            return self.for_option(choice, &|run, receiver| {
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

    /// The overload that fits best, with what defines it as its scope.
    pub fn choose(
        &self,
        holder: ObjectId,
        name: &str,
        arguments: &[Argument],
    ) -> Option<Callee<'a>> {
        let mut best: Option<(usize, Callee)> = None;
        for scope in self.heap.lineage(holder) {
            for &function in self.heap[scope].functions.get(name).into_iter().flatten() {
                let misfit = self.misfit(function, arguments);
                if best.as_ref().is_none_or(|(least, _)| misfit < *least) {
                    best = Some((misfit, Callee::new(function, scope)));
                }
            }
        }
        best.map(|(_, callee)| callee)
    }

    fn misfit(&self, function: &Function, arguments: &[Argument]) -> usize {
        const WRONG_COUNT: usize = 1000;
        let required = function
            .parameters
            .iter()
            .filter(|parameter| parameter.initial.is_none())
            .count();
        let is_too_many = arguments.len() > function.parameters.len() && function.rest.is_none();
        if arguments.len() < required || is_too_many {
            return WRONG_COUNT;
        }
        let pairs = function.parameters.iter().zip(arguments);
        pairs
            .map(|(parameter, argument)| self.distance(&parameter.ty, &argument.value))
            .sum()
    }

    fn distance(&self, ty: &Type, argument: &Value) -> usize {
        const NEAR: usize = 1;
        const FAR: usize = 10;
        let (int, value) = match argument {
            Value::Number(number) => (Some(number.ty), argument.clone()),
            Value::Reference(place, _) => {
                let content = place.slots.first().and_then(|slot| self.content(*slot));
                (self.type_at(place).int(), content.unwrap_or_default())
            }
            _ => (None, argument.clone()),
        };
        let class_name = self
            .heap
            .class_of(&value)
            .and_then(|class| self.heap.class(class))
            .map(|class| &class.definition.name);
        match (ty, int) {
            (Type::Reference(inner) | Type::Volatile(inner) | Type::Atomic(inner), _) => {
                self.distance(inner, argument)
            }
            (Type::Bool, Some(IntType::BOOL)) => 0,
            (Type::Int(own), Some(given)) if *own == given => 0,
            (Type::Int(own), Some(given)) if own.holds(given) => NEAR,
            (Type::Int(_) | Type::Bool | Type::Float | Type::Inferred, Some(_)) => 2 * NEAR,
            (_, Some(_)) => FAR,
            (Type::Float, None) if matches!(value, Value::Float(_)) => 0,
            (Type::Text, None) if self.is_text(&value) => 0,
            (Type::Named(name, _), None) if class_name == Some(name) => 0,
            (Type::Int(_) | Type::Bool | Type::Float | Type::Text, None) => FAR,
            (_, None) => NEAR,
        }
    }

    pub fn invoke(&mut self, callee: &Callee<'a>, arguments: Vec<Argument>) -> Flow<Value> {
        let function = callee.function;
        let body = |run: &mut Self| run.statements(&function.body);
        if function.role == Role::Constructor || purpose(&function.name).is_none() {
            return self.run_body(callee, arguments, &body);
        }
        self.stretch(Stretch::Call(function.name.as_str().into()), |run| {
            run.run_body(callee, arguments, &body)
        })
    }

    pub fn run_body(
        &mut self,
        callee: &Callee<'a>,
        arguments: Vec<Argument>,
        body: &dyn Fn(&mut Self) -> Flow<()>,
    ) -> Flow<Value> {
        let function = callee.function;
        let recurs = |call: &ActiveCall| {
            std::ptr::eq(call.function, function) && call.depth < self.path.depth
        };
        // A method may call itself on another object, as the locks of a tree do.
        let this = self.this_of(callee.scope);
        if self
            .calls
            .iter()
            .any(|call| recurs(call) && (call.this == this || !this.is_static()))
        {
            return Err(self.refuse(&format!("recursion (`{}` calls itself)", function.name)));
        }
        if self.path.thread != ThreadId::MAIN && !function.name.is_empty() {
            self.first_function.get_or_insert(function);
        }
        let frame = self.create(Kind::Frame {
            parent: callee.scope,
        });
        let result = self.within(frame, |run| {
            let ty = run.resolve(&function.result)?;
            let result = run.add_hidden(if matches!(ty, Ty::Class(_) | Ty::Vector(_)) {
                Ty::Any
            } else {
                ty
            });
            run.pass_arguments(callee, arguments).map(|()| result)
        })?;
        self.calls.push(self.active_call(callee, frame, result));
        let flow = self.within(frame, |run| {
            run.with_target(Goal::Return, |run| {
                run.in_body_scope(function, |run| run.with_cleanups(body))
            })
        });
        self.calls.pop();
        flow.and_then(|()| self.result_in(result))
    }

    /// Python makes all its locals at once, beside the parameters.
    fn in_body_scope(
        &mut self,
        function: &'a Function,
        inside: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        if self.language == Language::Python {
            for name in &function.locals {
                self.add_variable(self.scope, name, Ty::Any);
            }
            return inside(self);
        }
        self.in_new_scope(|run| {
            run.declare_ahead(&function.body);
            inside(run)
        })
    }

    fn active_call(&self, callee: &Callee<'a>, frame: ObjectId, result: SlotId) -> ActiveCall<'a> {
        let (class, this) = match &self.heap[callee.scope].kind {
            Kind::Receiver { class, this, .. } => (Some(*class), this.clone()),
            Kind::Methods { class, .. } => {
                let first = callee
                    .function
                    .parameters
                    .first()
                    .and_then(|first| self.heap[frame].members.get(first.name.as_str()));
                let this = match first {
                    Some(Member::Slot(slot)) => self.content(*slot),
                    _ => None,
                };
                (Some(*class), this.unwrap_or_default())
            }
            _ => (None, Value::Unset),
        };
        ActiveCall {
            function: callee.function,
            class,
            this,
            result,
            depth: self.path.depth,
        }
    }

    pub fn result_in(&mut self, slot: SlotId) -> Flow<Value> {
        match self.content(slot) {
            Some(Value::Unset) if self.language == Language::Python => Ok(Value::Null),
            Some(Value::Unset) => Ok(self.unknown("the result of a function that returns none")),
            _ => self.read(&Place::of(slot)),
        }
    }

    fn pass_arguments(&mut self, callee: &Callee<'a>, arguments: Vec<Argument>) -> Flow<()> {
        let function = callee.function;
        let (mut named, by_position): (Vec<_>, Vec<_>) = arguments
            .into_iter()
            .partition(|argument| argument.name.is_some());
        let mut by_position = by_position.into_iter();
        for (position, parameter) in function.parameters.iter().enumerate() {
            let is_named = |argument: &Argument| argument.name.as_deref() == Some(&parameter.name);
            let given = by_position
                .next()
                .or_else(|| named.iter().position(is_named).map(|at| named.remove(at)));
            let start = match (given, callee.defaults.get(position), &parameter.initial) {
                (Some(given), ..) => Start::From(given.value),
                (None, Some(default), Some(_)) => Start::From(default.clone()),
                (None, None, Some(_)) => self.start_of(parameter, false)?,
                _ => return Err(self.wrong_arguments(function)),
            };
            self.bind(self.scope, parameter, start)?;
        }
        let rest: Vec<Value> = by_position
            .map(|argument| self.fetch(argument.value))
            .collect::<Flow<_>>()?;
        // C does not count the arguments of `f()`.
        let takes_any = function.rest.is_some()
            || (self.language == Language::C && function.parameters.is_empty());
        if !named.is_empty() || (!rest.is_empty() && !takes_any) {
            return Err(self.wrong_arguments(function));
        }
        if let Some(name) = &function.rest {
            self.heap[self.scope].members.insert(
                name.as_str().into(),
                Member::Value(Value::Tuple(rest.into())),
            );
        }
        Ok(())
    }

    fn wrong_arguments(&mut self, function: &Function) -> super::flow::Ended {
        let message = format!(
            "`{}` is not given the arguments that it takes",
            function.name
        );
        self.reject(message, "give it one for each of its parameters")
    }

    pub fn give_back(&mut self, value: Option<&'a Expr>) -> Flow<()> {
        if let (Some(expr), Some(call)) = (value, self.calls.last().cloned()) {
            let value = match call.function.result {
                Type::Reference(_) => self.operand(expr)?,
                _ => self.value(expr)?,
            };
            self.write(&Place::of(call.result), value)?;
        }
        Err(self.jump(Goal::Return))
    }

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
