//! Supplies the threads for a lock that nothing calls. Each takes and releases it for ever.

use super::Run;
use super::declare::Start;
use super::find_lock::Driver;
use super::flow::{Flow, Goal};
use super::heap::Kind;
use super::loops::Repetition;
use super::members::Wanted;
use super::value::{Value, positional};
use crate::lang::listing::{names_count, names_other};
use crate::lang::source::ast::{Class, Function, Role, StmtKind, Type, Variable};
use crate::lang::source::code::{self, Clue, Place};
use crate::lang::{Diagnostic, Language, listing};

impl<'a> Run<'a> {
    pub fn drive(&mut self, driver: &'a Driver<'a>) -> Flow<()> {
        self.at = driver.pair.acquire.name_span;
        let lock = match driver.class {
            Some(class) => self.make_lock(class)?,
            None => self.make_lock_variable(driver.pair.acquire)?,
        };
        if let Some(initialise) = driver.initialise {
            self.call_for_driver(initialise, &lock, &Caller::default())?;
        }
        for _ in 0..self.job.n {
            let contend = Value::Library("<contend>".into());
            self.spawn(contend, vec![lock.clone().into()])?;
        }
        Ok(())
    }

    fn make_lock(&mut self, definition: &'a Class) -> Flow<Value> {
        let class = self.class_named(&definition.name)?;
        let n = Value::int(self.job.n as i128);
        for parameter in definition.parameters.iter().flatten() {
            self.heap[self.globals].members.insert(
                parameter.as_str().into(),
                super::heap::Member::Value(n.clone()),
            );
        }
        let constructors = definition
            .members
            .iter()
            .filter_map(|member| match &member.kind {
                StmtKind::Function(function)
                    if function.role == Role::Constructor || function.name == "__init__" =>
                {
                    Some(&**function)
                }
                _ => None,
            });
        let is_numeric =
            |parameter: &Variable| matches!(parameter.ty, Type::Int(_) | Type::Inferred);
        let usable = constructors
            .map(|function| self.parameters_of(function))
            .filter(|parameters| parameters.iter().all(is_numeric));
        let count = usable
            .map(<[Variable]>::len)
            .min_by_key(|count| count.abs_diff(1))
            .unwrap_or(0);
        if count > 0 {
            self.assume(format!(
                "`{}` is made with the number of threads as its argument",
                definition.name
            ));
        }
        self.call(class, positional(vec![n; count]))
    }

    /// Less Python's `self`.
    fn parameters_of(&self, function: &'a Function) -> &'a [Variable] {
        let is_method = self.language == Language::Python
            && self
                .job
                .driver()
                .is_some_and(|driver| driver.class.is_some());
        let skipped = usize::from(is_method && function.role != Role::Static);
        function.parameters.get(skipped..).unwrap_or_default()
    }

    /// What the first pointer parameter of a free function points to.
    fn make_lock_variable(&mut self, acquire: &'a Function) -> Flow<Value> {
        let Some(parameter) = acquire
            .parameters
            .iter()
            .find(|parameter| pointee(parameter).is_some())
        else {
            return Ok(Value::Unset);
        };
        self.assume(format!(
            "`{}` is one lock that all the threads share, and starts as zero",
            parameter.name
        ));
        let ty = self.resolve(pointee(parameter).unwrap_or(&Type::Void))?;
        let holder = self.create(Kind::Scope { parent: None });
        let slot = self.add_variable(holder, &parameter.name, ty);
        self.initialise(slot, Start::Zero)?;
        Ok(Value::Wrapped(Place::of(slot)))
    }

    /// The body of each thread.
    pub fn contend(&mut self, lock: &Value) -> Flow<()> {
        let Some(driver) = self.job.driver() else {
            return Ok(());
        };
        let mut caller = Caller {
            id: self.driver_id(),
            ..Caller::default()
        };
        let pair = driver.pair_of(caller.id.unwrap_or(driver.first_id));
        let mut pointers = self
            .parameters_of(pair.acquire)
            .iter()
            .filter(|parameter| pointee(parameter).is_some());
        if let Some(parameter) = pointers.nth(usize::from(driver.class.is_none())) {
            let ty = self.resolve(pointee(parameter).unwrap_or(&Type::Void))?;
            let slot = self.add_variable(self.scope, &parameter.name, ty);
            self.hoisted(|run| run.initialise(slot, Start::Zero))?;
            caller.node = Value::Wrapped(Place::of(slot));
        }
        let round = |run: &mut Self| {
            let token = run.call_for_driver(pair.acquire, lock, &caller)?;
            run.at = pair.acquire.span.after();
            run.emit(code::Kind::Clue(Clue::Comment(listing::Role::Critical)));
            let token = if matches!(pair.acquire.result, Type::Void | Type::Bool) {
                Value::Null
            } else {
                token
            };
            run.call_for_driver(
                pair.release,
                lock,
                &Caller {
                    token,
                    ..caller.clone()
                },
            )
            .map(drop)
        };
        self.repeat(&Repetition::for_ever(&|run| {
            run.with_target(Goal::Continue(None), round)
        }))
    }

    /// The number that the running thread has, if a driver made it.
    pub fn driver_id(&mut self) -> Option<usize> {
        let first = self.job.driver()?.first_id;
        let thread = self.current_thread();
        Some(first + self.handle(thread).number)
    }

    fn call_for_driver(
        &mut self,
        function: &'a Function,
        lock: &Value,
        caller: &Caller,
    ) -> Flow<Value> {
        let is_method = self
            .job
            .driver()
            .is_some_and(|driver| driver.class.is_some());
        let mut pointers = [lock, &caller.node]
            .into_iter()
            .skip(usize::from(is_method));
        let mut token =
            Some(caller.token.clone()).filter(|token| !matches!(token, Value::Unset | Value::Null));
        let parameters = self.parameters_of(function);
        let mut arguments = Vec::new();
        for (position, parameter) in parameters.iter().enumerate() {
            let is_number = matches!(parameter.ty, Type::Int(_) | Type::Bool | Type::Inferred);
            let is_last = position + 1 == parameters.len();
            let argument = match (&parameter.ty, caller.id) {
                _ if is_last
                    && token.is_some()
                    && (position > 0 || is_method || pointee(parameter).is_none()) =>
                {
                    token.take()
                }
                (Type::Reference(_), _) => pointers.next().cloned(),
                (Type::Pointer(_), _) => pointers.next().map(|pointer| match pointer {
                    Value::Wrapped(place) => Value::Pointer(place.clone()),
                    other => other.clone(),
                }),
                (_, None) if is_number => Some(Value::int(self.job.n as i128)),
                _ if is_number && names_count(&parameter.name) => {
                    Some(Value::int(self.job.n as i128))
                }
                (_, Some(id))
                    if is_number && parameters.len() > 1 && names_other(&parameter.name) =>
                {
                    Some(Value::int((id ^ 1) as i128))
                }
                (_, Some(id)) if is_number && !arguments.contains(&Value::int(id as i128)) => {
                    Some(Value::int(id as i128))
                }
                _ => None,
            };
            arguments.push(argument.ok_or_else(|| {
                let message = format!(
                    "no thread calls `{}`, and it is not clear what to pass as `{}`",
                    function.name, parameter.name
                );
                self.stop(Diagnostic::new(
                    parameter.span,
                    message,
                    "add a `main` that starts threads",
                ))
            })?);
        }
        self.at_span(function.name_span, |run| {
            let callee = match is_method {
                true => run.member_wanted(lock.clone(), &function.name, Wanted::Function)?,
                false => run.look_up(&function.name, Wanted::Function)?,
            };
            let callee = run.fetch(callee)?;
            run.call(callee, positional(arguments))
        })
    }
}

/// What one thread passes to the lock's functions.
#[derive(Clone, Default)]
struct Caller {
    id: Option<usize>,
    /// Its own node, for a queue lock.
    node: Value,
    /// What taking the lock returned.
    token: Value,
}

fn pointee(parameter: &Variable) -> Option<&Type> {
    match &parameter.ty {
        Type::Pointer(inner) | Type::Reference(inner) => Some(inner),
        _ => None,
    }
}
