//! Text. It is mostly printed, but a thread may also take its number from its name.

use super::Run;
use super::flow::Flow;
use super::heap;
use super::value::Value;
use crate::lang::source::ast::IntType;
use crate::lang::source::code::{Clue, Kind};

const MOST_PIECES: usize = 64;
/// In bytes. Longer text is not followed.
const LONGEST: usize = 1000;

impl Run<'_> {
    pub fn is_text(&self, value: &Value) -> bool {
        match value {
            Value::Choice(choice) => choice.options.iter().all(|option| self.is_text(option)),
            _ => matches!(value, Value::Text(_) | Value::Pieces(_)),
        }
    }

    pub fn as_text(&self, value: &Value) -> Option<String> {
        match value {
            Value::Text(text) => Some(text.to_string()),
            Value::Pieces(pieces) => pieces.iter().map(|piece| self.spelt(piece)).collect(),
            _ => None,
        }
    }

    fn spelt(&self, value: &Value) -> Option<String> {
        match value {
            // A truth value or a character has no one spelling.
            Value::Number(number) if number.ty.bits >= 32 => Some(number.known()?.to_string()),
            Value::Object(object) => match &self.heap[*object].kind {
                heap::Kind::Constant { name, .. } => Some(name.to_string()),
                _ => None,
            },
            _ => self.as_text(value),
        }
    }

    pub fn concatenate(&mut self, parts: Vec<Value>) -> Value {
        let mut pieces = Vec::new();
        for part in parts {
            match part {
                Value::Pieces(inner) | Value::Tuple(inner) => pieces.extend(inner.iter().cloned()),
                other => pieces.push(other),
            }
        }
        let is_long = |piece: &Value| matches!(piece, Value::Text(text) if text.len() > LONGEST);
        if pieces.len() > MOST_PIECES || pieces.iter().any(is_long) {
            return self.unknown("a long text");
        }
        let is_all_text = pieces.iter().all(|piece| matches!(piece, Value::Text(_)));
        let whole = Value::Pieces(pieces.into());
        match self.as_text(&whole) {
            Some(text) if is_all_text => Value::text(text),
            _ => whole,
        }
    }

    /// What a format and its values give: text that has those values in it somewhere.
    pub fn formatted(&mut self, mut parts: Vec<Value>) -> Value {
        parts.push(self.unknown("formatted text"));
        self.concatenate(parts)
    }

    pub fn print(&mut self, values: &[Value]) -> Flow<()> {
        self.idle();
        for value in values {
            match self.fetch(value.clone())? {
                Value::Pieces(parts) | Value::Tuple(parts) => self.print(&parts)?,
                Value::Number(number) if number.ty != IntType::CHAR => {
                    if let Some(term) = number.term() {
                        self.emit(Kind::Print(term));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn idle(&mut self) {
        let last = self.path.code.last();
        if !last.is_some_and(|last| {
            last.span == self.at && matches!(last.kind, Kind::Clue(Clue::Idles))
        }) {
            self.emit(Kind::Clue(Clue::Idles));
        }
    }

    pub fn text_method(&mut self, receiver: Value, name: &str, arguments: &[Value]) -> Flow<Value> {
        let text = self.as_text(&receiver);
        let other = arguments.first().and_then(|first| self.as_text(first));
        let position = |at: usize| usize::try_from(arguments.get(at)?.known()?).ok();
        let known = match (name, arguments) {
            ("equals", [other]) => return self.equal(&receiver, other).map(Value::truth),
            ("format" | "formatted", _) => return Ok(self.formatted(arguments.to_vec())),
            ("c_str" | "toString" | "str", []) => Some(receiver),
            ("length" | "size", []) => text.map(|text| Value::int(text.chars().count() as i128)),
            ("contains", [_]) => text
                .zip(other)
                .map(|(text, part)| Value::bool(text.contains(&part))),
            ("startsWith" | "startswith", [_]) => text
                .zip(other)
                .map(|(text, part)| Value::bool(text.starts_with(&part))),
            ("endsWith" | "endswith", [_]) => text
                .zip(other)
                .map(|(text, part)| Value::bool(text.ends_with(&part))),
            ("split", [_]) => text
                .zip(other)
                .filter(|(_, mark)| !mark.contains(['\\', '[', '.', '|']))
                .map(|(text, mark)| Value::Tuple(text.split(&mark).map(Value::text).collect())),
            ("substring", [_] | [_, _]) => text.zip(position(0)).and_then(|(text, from)| {
                let to = if arguments.len() == 2 {
                    position(1)?
                } else {
                    text.len()
                };
                text.get(from..to).map(Value::text)
            }),
            ("charAt", [_]) => text.zip(position(0)).and_then(|(text, at)| {
                text.chars()
                    .nth(at)
                    .map(|letter| Value::int(u32::from(letter).into()))
            }),
            ("append" | "push_back" | "clear" | "assign" | "insert" | "erase", _) => {
                return Err(self.refuse(&format!("`{name}` on text")));
            }
            _ => None,
        };
        Ok(known.unwrap_or_else(|| self.unknown("text")))
    }
}
