//! Dictionaries, whose keys are fixed once the threads run.

use super::Run;
use super::declare::Start;
use super::facts::Flag;
use super::flow::Flow;
use super::heap::{Kind, ObjectId};
use super::value::Value;
use crate::lang::source::ast::Expr;
use crate::lang::source::code::{Place, Term};
use std::rc::Rc;

impl<'a> Run<'a> {
    pub fn dictionary(&mut self, entries: &'a [[Expr; 2]]) -> Flow<Value> {
        let dictionary = Value::Object(self.allocate(Kind::Dictionary { keys: Rc::new([]) }));
        for [key, value] in entries {
            let key = self.value(key)?;
            let value = self.value(value)?;
            self.put(&dictionary, key, value)?;
        }
        Ok(dictionary)
    }

    pub fn put(&mut self, whole: &Value, key: Value, value: Value) -> Flow<Value> {
        self.add_key(whole, &key)?;
        let entry = self.index(whole.clone(), key)?;
        self.assign(entry, value)
    }

    /// Makes room in a dictionary for a key that it lacks.
    pub fn add_key(&mut self, whole: &Value, key: &Value) -> Flow<()> {
        let &Value::Object(object) = whole else {
            return Ok(());
        };
        let Kind::Dictionary { keys } = self.heap[object].kind.clone() else {
            return Ok(());
        };
        self.spend(keys.len())?;
        for known in keys.iter() {
            if self.equal(known, key)? != Term::FALSE {
                return Ok(());
            }
        }
        if key.is_static() && self.may_change_length(object) {
            let keys = keys.iter().chain([key]).cloned().collect();
            self.heap[object].kind = Kind::Dictionary { keys };
            return self.append(object, vec![Start::Unset]);
        }
        self.facts.raise(Flag::Opaque(object));
        Ok(())
    }

    pub fn look_up_key(
        &mut self,
        dictionary: ObjectId,
        keys: &[Value],
        key: &Value,
    ) -> Flow<Value> {
        let Some(slots) = self.elements(dictionary) else {
            return Ok(self.opaque_content());
        };
        self.spend(keys.len())?;
        let mut index = Term::Const(-1);
        for (position, known) in keys.iter().enumerate() {
            let is_this = self.equal(known, key)?;
            index = self.bounded(Term::select(is_this, Term::Const(position as i32), index));
        }
        Ok(Value::Reference(Place { slots, index }, self.at))
    }
}
