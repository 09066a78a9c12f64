//! Enums, and their values.

use super::Run;
use super::flow::Flow;
use super::heap::{Kind, Member};
use super::number::Number;
use super::value::Value;
use crate::lang::Language;
use crate::lang::source::ast::{Enum, IntType};

impl<'a> Run<'a> {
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

/// As gcc has it.
fn type_of_enumerator(value: i128) -> IntType {
    let mut types = [IntType::INT, IntType::unsigned(32)].into_iter();
    types
        .find(|ty| ty.wrap(value) == value)
        .unwrap_or(IntType::LONG)
}
