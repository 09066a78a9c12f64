//! What an expression can come to.

use super::heap::{ObjectId, Site};
use super::number::Number;
use crate::lang::source::code::{Doubt, Place, Term};
use crate::lang::{Diagnostic, Span};
use std::rc::Rc;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// What a variable holds before it is given a value, and what `void` gives.
    #[default]
    Unset,
    Null,
    Number(Number),
    /// What a variable of Python holds that has now a number and now `None`. It can only be compared.
    NumberOrNone(Term),
    Float(f64),
    Text(Rc<str>),
    /// Text that has numbers in it which are known only at run time. It can be printed.
    Pieces(Rc<[Value]>),
    Object(ObjectId),
    Pointer(Place),
    /// A variable that has not been read yet, since it may be assigned to or bound instead.
    Reference(Place, Span),
    /// C++'s `std::ref(x)`.
    Wrapped(Place),
    Method(Rc<Method>),
    /// A name that the file does not define, with what has been done to it: `Random().nextInt`.
    Library(Rc<str>),
    Tuple(Rc<[Value]>),
    View(Rc<View>),
    Choice(Rc<Choice>),
    /// `{a, b}`, before it is known what it initialises.
    Braces(Rc<[Argument]>),
    Memory(Rc<Memory>),
    Unknown(Rc<Doubt>),
    /// A global whose initialiser was refused. That matters only if the global is used.
    Refused(Rc<Diagnostic>),
}

/// A function that is chosen by its name when it is called. Free functions belong to their scope.
#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub receiver: Value,
    pub name: Rc<str>,
    /// The class to look in, where that is not the receiver's own.
    pub class: Option<ObjectId>,
}

/// What `malloc` gives. It gets its type from the first typed pointer that holds it.
#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    pub bytes: usize,
    pub is_zeroed: bool,
    pub site: Site,
}

/// A sequence that has no slots of its own.
#[derive(Clone, Debug, PartialEq)]
pub enum View {
    Range {
        start: Number,
        end: Number,
        step: i128,
    },
    Zipped(Vec<Value>),
    Reversed(Value),
}

/// One of several objects, picked at run time.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// It is in range.
    pub index: Term,
    pub options: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub name: Option<Rc<str>>,
    pub value: Value,
}

impl Value {
    pub fn int(value: i128) -> Value {
        Value::Number(Number::int(value))
    }

    pub fn truth(term: Term) -> Value {
        match term.doubt() {
            Some(doubt) => Value::Unknown(doubt.clone()),
            None => Value::Number(Number::truth(term)),
        }
    }

    pub fn bool(value: bool) -> Value {
        Value::truth(Term::Const(value.into()))
    }

    pub fn text(text: impl Into<Rc<str>>) -> Value {
        Value::Text(text.into())
    }

    pub fn method(receiver: Value, name: &str) -> Value {
        Value::Method(Rc::new(Method {
            receiver,
            name: name.into(),
            class: None,
        }))
    }

    pub fn known(&self) -> Option<i128> {
        match self {
            Value::Number(number) => number.known(),
            _ => None,
        }
    }

    /// The object, or one of those that it may be.
    pub fn sample(&self) -> Option<ObjectId> {
        match self {
            Value::Object(object) => Some(*object),
            Value::Choice(choice) => choice.options.iter().find_map(Value::sample),
            _ => None,
        }
    }

    /// Whether it needs no register.
    pub fn is_static(&self) -> bool {
        match self {
            Value::Number(number) => number.known().is_some(),
            Value::Pointer(place) | Value::Reference(place, _) | Value::Wrapped(place) => {
                place.index.constant().is_some()
            }
            Value::Pieces(parts) | Value::Tuple(parts) => parts.iter().all(Value::is_static),
            Value::Method(method) => method.receiver.is_static(),
            Value::View(view) => match &**view {
                View::Range { start, end, .. } => start.known().and(end.known()).is_some(),
                View::Zipped(parts) => parts.iter().all(Value::is_static),
                View::Reversed(whole) => whole.is_static(),
            },
            Value::Choice(_) | Value::NumberOrNone(_) => false,
            _ => true,
        }
    }

    /// Whether nothing of the program can be reached through it.
    pub fn is_plain_data(&self) -> bool {
        match self {
            Value::Tuple(parts) => parts.iter().all(Value::is_plain_data),
            Value::Choice(choice) => choice.options.iter().all(Value::is_plain_data),
            Value::Object(_)
            | Value::Pointer(_)
            | Value::Reference(..)
            | Value::Wrapped(_)
            | Value::Method(_)
            | Value::Memory(_)
            | Value::Braces(_) => false,
            _ => true,
        }
    }

    /// For a message.
    pub fn describe(&self) -> String {
        match self {
            Value::Library(path) => return format!("`{path}`"),
            Value::Unknown(doubt) => return doubt.what.clone(),
            Value::Unset => "no value",
            Value::Null => "null",
            Value::Number(_) => "a whole number",
            Value::NumberOrNone(_) => "a value that may be a number or `None`",
            Value::Float(_) => "a fraction",
            Value::Text(_) | Value::Pieces(_) => "text",
            Value::Pointer(_) | Value::Memory(_) => "a pointer",
            Value::Method(_) => "a function",
            Value::Tuple(_) => "a tuple",
            Value::View(_) => "a range",
            Value::Braces(_) => "a list in braces",
            _ => "an object",
        }
        .into()
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Value {
        match number.doubt() {
            Some(doubt) => Value::Unknown(doubt.clone()),
            None => Value::Number(number),
        }
    }
}

impl From<Value> for Argument {
    fn from(value: Value) -> Argument {
        Argument { name: None, value }
    }
}

pub fn positional(values: impl IntoIterator<Item = Value>) -> Vec<Argument> {
    values.into_iter().map(Argument::from).collect()
}
