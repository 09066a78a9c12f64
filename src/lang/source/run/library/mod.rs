//! The libraries of the four languages, as far as homework uses them. A call that has no rule here
//! is refused by name.

mod atomic;
mod atomic_c;
mod atomic_methods;
mod c;
mod collections;
mod guards;
mod inert;
mod input;
mod java;
mod options;
mod python;
mod threading;

pub use input::INPUT;
pub use threading::is_thread_method;

use super::Run;
use super::declare::Start;
use super::flow::{Ended, Flow};
use super::heap::Kind;
use super::number::Number;
use super::value::{Argument, Value};
use crate::lang::listing::{Role, mark_role};
use crate::lang::source::ast::{Binary, IntType};
use crate::lang::source::code::{self, Clue};
use crate::lang::source::translation::not_read;
use crate::lang::{Diagnostic, Language};

/// The method that calls a function with some of its arguments already given.
const APPLY: &str = "<apply>";

/// What the libraries have for sleeping until another thread has acted, in lower case.
const BLOCKING: [&str; 18] = [
    "mutex",
    "mtx_",
    "sem_",
    "semaphore",
    "cond",
    "cnd_",
    "barrier",
    "latch",
    "rwlock",
    "pthread_spin",
    "reentrant",
    "lock_guard",
    "unique_lock",
    "scoped_lock",
    "locksupport",
    "futex",
    "criticalsection",
    "blockingqueue",
];
const OTHER_PROCESSES: [&str; 7] = [
    "fork",
    "vfork",
    "mmap",
    "shmget",
    "shmat",
    "shm_open",
    "multiprocessing",
];

/// A call of a library's function, with its arguments read.
pub struct Call<'c> {
    /// The last part of its path, and the one before that.
    pub name: &'c str,
    pub owner: &'c str,
    pub values: Vec<Value>,
}

pub fn partial(function: Value, given: impl IntoIterator<Item = Value>) -> Value {
    Value::method(
        Value::Tuple([function].into_iter().chain(given).collect()),
        APPLY,
    )
}

/// `std::this_thread::yield` as `this_thread.yield`.
fn plain_path(path: &str) -> String {
    let path = path.replace("::", ".");
    path.strip_prefix("std.").unwrap_or(&path).into()
}

impl Run<'_> {
    /// What a name that the file does not define stands for.
    pub fn library_value(&mut self, path: &str) -> Flow<Value> {
        let path = plain_path(path);
        let signed = |value: i128| Value::int(value);
        Ok(match &*path {
            "__name__" => Value::text("__main__"),
            "sys.argv" => self.argument_list(true),
            "EXIT_SUCCESS" | "thrd_success" | "ATOMIC_FLAG_INIT" | "FALSE" | "WAIT_OBJECT_0" => {
                signed(0)
            }
            "EXIT_FAILURE" | "TRUE" => signed(1),
            "INT_MAX" | "INT32_MAX" | "RAND_MAX" | "Integer.MAX_VALUE" => signed(i32::MAX.into()),
            "INT_MIN" | "INT32_MIN" | "Integer.MIN_VALUE" => signed(i32::MIN.into()),
            "UINT_MAX" | "UINT32_MAX" => Number::new(-1, IntType::unsigned(32)).into(),
            "LONG_MAX" | "LLONG_MAX" | "Long.MAX_VALUE" | "sys.maxsize" => {
                Number::new(i64::MAX.into(), IntType::LONG).into()
            }
            "Boolean.TRUE" => Value::bool(true),
            "Boolean.FALSE" => Value::bool(false),
            "optind" => signed(1),
            "optarg" => Value::Library(INPUT.into()),
            "endl" => Value::text("\n"),
            _ => Value::Library(path.into()),
        })
    }

    pub fn call_library(&mut self, path: &str, arguments: Vec<Argument>) -> Flow<Value> {
        let path = plain_path(path);
        let mut parts = path.rsplit('.');
        let name = parts.next().unwrap_or_default();
        let owner = parts.next().unwrap_or_default();
        if let Some(result) = self.call_with_unread(&path, name, &arguments) {
            return result;
        }
        let values = arguments
            .iter()
            .map(|argument| self.fetch(argument.value.clone()))
            .collect::<Flow<_>>()?;
        let call = Call {
            name,
            owner,
            values,
        };
        let result = match self.language {
            Language::C | Language::Cpp => self.call_c_atomic(&call).or_else(|| self.call_c(&call)),
            Language::Java => self.call_java(&call),
            Language::Python => self.call_python(&call, &arguments),
        };
        result
            .or_else(|| self.call_common(&call))
            .or_else(|| self.call_options(&call))
            .or_else(|| self.call_input(&path, &call))
            .or_else(|| self.call_inert(&path, &call))
            .unwrap_or_else(|| Err(self.undefined(&path)))
    }

    /// What the languages share.
    fn call_common(&mut self, call: &Call) -> Option<Flow<Value>> {
        let beats = if call.name == "max" {
            Binary::Gt
        } else {
            Binary::Lt
        };
        Some(match (call.name, &call.values[..]) {
            ("<contend>", [lock]) => self.contend(lock).map(|()| Value::Unset),
            ("max" | "min", [whole]) => self.fold(whole, None, &|run, best, other| {
                run.extreme(beats, best, other)
            }),
            ("max" | "min", values @ [_, ..]) if values.iter().all(Value::is_plain_data) => self
                .fold(&Value::Tuple(values.into()), None, &|run, best, other| {
                    run.extreme(beats, best, other)
                }),
            ("abs" | "labs", [value]) => self
                .operate(Binary::Sub, Value::int(0), value.clone())
                .and_then(|negated| self.extreme(Binary::Gt, value.clone(), negated)),
            ("exit" | "_exit" | "quit" | "_Exit", values) => {
                Err(self.exit(values.first().unwrap_or(&Value::Null)))
            }
            ("abort", []) => Err(self.exit(&Value::int(1))),
            (name, values) if call.owner.is_empty() && values.iter().all(Value::is_plain_data) => {
                let role = mark_role(name)
                    .filter(|role| matches!(role, Role::Critical | Role::Remainder))?;
                self.assume(format!("`{name}` is not defined, and is taken as a section that does nothing to the lock"));
                self.emit(code::Kind::Clue(Clue::Comment(role)));
                self.idle();
                Ok(Value::Unset)
            }
            _ => return None,
        })
    }

    pub fn undefined(&mut self, path: &str) -> Ended {
        let lower = path.to_lowercase();
        let shown = path.replace("()", "");
        let is_python_lock = matches!(
            path.rsplit('.').next(),
            Some("Lock" | "RLock" | "Event" | "Queue")
        );
        let refusal = if OTHER_PROCESSES
            .iter()
            .any(|word| path.split('.').any(|part| part == *word))
        {
            not_read(
                self.at,
                &format!("`{shown}`, which is for separate processes"),
                "use threads, which share the program's variables",
            )
        } else if is_python_lock || BLOCKING.iter().any(|word| lower.contains(word)) {
            not_read(
                self.at,
                &format!("`{shown}`, since it makes a thread sleep until another wakes it"),
                "Lockstep checks code that waits in a loop; take this out, or write it as one",
            )
        } else {
            Diagnostic::new(
                self.at,
                format!(
                    "`{shown}` is not defined in this file, and is not among the library names that Lockstep knows"
                ),
                "Lockstep reads one file: define it here, or take it out",
            )
        };
        self.stop(refusal)
    }

    pub fn call_library_method(
        &mut self,
        receiver: Value,
        name: &str,
        arguments: Vec<Argument>,
    ) -> Flow<Value> {
        match &receiver {
            Value::Tuple(parts) if name == APPLY => {
                let given = parts[1..].iter().cloned().map(Argument::from);
                return self.call(parts[0].clone(), given.chain(arguments).collect());
            }
            Value::Reference(place, _) => return self.cpp_atomic_method(place, name, arguments),
            // A lambda stands for the one method of an interface.
            Value::Method(_) => return self.call(receiver, arguments),
            Value::Object(object) if matches!(self.heap[*object].kind, Kind::Closure { .. }) => {
                return self.call(receiver, arguments);
            }
            _ => {}
        }
        let kind = receiver
            .sample()
            .map(|object| self.heap[object].kind.clone());
        if matches!(kind, Some(Kind::Array(_) | Kind::Dictionary { .. })) {
            return self.collection_method(&receiver, name, arguments);
        }
        let values: Vec<Value> = arguments
            .iter()
            .map(|argument| self.fetch(argument.value.clone()))
            .collect::<Flow<_>>()?;
        let call = Call {
            name,
            owner: "",
            values,
        };
        let result = match (&receiver, kind) {
            (_, Some(Kind::Cell | Kind::Cells)) => self.java_atomic_method(&receiver, &call),
            (Value::Object(object), Some(Kind::ThreadLocal { supplier })) => {
                self.thread_local_method(*object, supplier, &call)
            }
            (Value::Object(object), Some(Kind::Executor { .. })) => {
                self.executor_method(*object, &call)
            }
            (Value::Object(object), _) if self.heap[*object].handle.is_some() => {
                self.thread_method(*object, &call)
            }
            (Value::Object(object), Some(Kind::Options)) => {
                self.options_method(*object, name, &arguments)
            }
            // Java's `Node::new`.
            (_, Some(Kind::Class(_))) if name == "new" => {
                Some(self.call(receiver.clone(), arguments))
            }
            (_, Some(Kind::Class(_))) if is_thread_method(name) => {
                Some(self.call_library(&format!("Thread.{name}"), arguments))
            }
            (Value::Unknown(_), _) => Some(self.touch(&call).map(|()| receiver.clone())),
            _ if self.is_text(&receiver) => {
                Some(self.text_method(receiver.clone(), name, &call.values))
            }
            _ => None,
        };
        result
            .or_else(|| self.object_method(&receiver, &call))
            .unwrap_or_else(|| Err(self.lacks(&receiver, name)))
    }

    /// Those that every object or boxed number of Java has, and those of C++'s smart pointers.
    fn object_method(&mut self, receiver: &Value, call: &Call) -> Option<Flow<Value>> {
        let kind = receiver.sample().map(|object| &self.heap[object].kind);
        Some(match (call.name, &call.values[..], kind) {
            ("ordinal", [], Some(Kind::Constant { ordinal, .. })) => {
                Ok(Value::int(*ordinal as i128))
            }
            ("equals", [other], _) => self.equal(receiver, other).map(Value::truth),
            ("intValue" | "longValue" | "booleanValue", [], None) => Ok(receiver.clone()),
            ("get", [], _) if self.language == Language::Cpp => Ok(receiver.clone()),
            ("toString" | "name" | "hashCode" | "getClass", [], _) => Ok(self.unknown("text")),
            ("wait" | "notify" | "notifyAll", _, _) => {
                Err(self.refuse(&format!("`{}`, since it belongs to a monitor", call.name)))
            }
            _ => return None,
        })
    }

    /// A member that is not called.
    pub fn library_member(&mut self, base: Value, name: &str) -> Flow<Value> {
        let is_thread = base
            .sample()
            .is_some_and(|object| self.heap[object].handle.is_some());
        match (name, &base) {
            ("length", _) if self.language == Language::Java => self.length(&base),
            ("first", Value::Tuple(_)) => self.index(base, Value::int(0)),
            ("second", Value::Tuple(_)) => self.index(base, Value::int(1)),
            ("name", _) if is_thread => self.call_method(base, "getName", Vec::new()),
            ("ident" | "native_id", _) if is_thread => self.call_method(base, "get_id", Vec::new()),
            ("name" | "__name__" | "__class__", Value::Object(_) | Value::Choice(_))
                if self.heap.class_of(&base).is_none() =>
            {
                Ok(self.unknown("text"))
            }
            _ => Err(self.lacks(&base, name)),
        }
    }

    /// What a variable of C or C++ starts as, if its type is a library's.
    pub fn make_library_value(&mut self, ty: &str, start: Start) -> Flow<Value> {
        let is_thread = matches!(ty, "thread" | "jthread");
        match start {
            Start::From(Value::Braces(items)) if is_thread || ty == "pair" => {
                self.call_library(ty, items.to_vec())
            }
            Start::From(Value::Braces(_)) => Ok(self.fresh_library_value(ty)),
            Start::From(value) => self.fetch(value),
            Start::Arguments(arguments) if !arguments.is_empty() => {
                self.call_library(ty, arguments)
            }
            _ if is_thread || matches!(ty, "pthread_t" | "thrd_t" | "HANDLE" | "id" | "future") => {
                Ok(Value::Null)
            }
            _ => Ok(self.fresh_library_value(ty)),
        }
    }

    fn fresh_library_value(&mut self, ty: &str) -> Value {
        match inert::subject(ty) {
            Some(what) => self.unknown(what),
            None => Value::Library(format!("{ty}()").into()),
        }
    }
}
