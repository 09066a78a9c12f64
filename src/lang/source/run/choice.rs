//! Values that are picked, at run time, from some that are known.

use super::Run;
use super::flow::Flow;
use super::number::Number;
use super::value::{Choice, Value};
use crate::lang::Operator;
use crate::lang::source::code::{Place, SlotId, Term};
use std::ops::Range;
use std::rc::Rc;

impl Run<'_> {
    /// Any symbol as a choice among static ones.
    pub fn as_choice(&self, value: &Value) -> Choice {
        match value {
            Value::Choice(choice) => (**choice).clone(),
            Value::Pointer(place) if !value.is_static() => {
                let pointer = |index: usize| {
                    let index = Term::Const(index as i32);
                    Value::Pointer(Place {
                        index,
                        ..place.clone()
                    })
                };
                // A pointer may be just past the end.
                let options = (0..=place.slots.len()).map(pointer).collect();
                Choice {
                    index: place.index.clone(),
                    options,
                }
            }
            _ => Choice {
                index: Term::Const(0),
                options: vec![value.clone()],
            },
        }
    }

    /// The option at an index that is in range.
    pub fn pick(&mut self, index: Term, mut options: Vec<Value>) -> Flow<Value> {
        if options.iter().all(|option| *option == options[0]) {
            return Ok(options.swap_remove(0));
        }
        if let Some(known) = index.constant() {
            return Ok(options.swap_remove(known as usize));
        }
        if let Some((slots, indices)) = into_one_array(&options) {
            let index = self.select_among(index, indices)?;
            return Ok(Value::Pointer(Place { slots, index }));
        }
        if options
            .iter()
            .all(|option| self.is_symbol(option) && option.is_static())
        {
            return Ok(Value::Choice(Rc::new(Choice { index, options })));
        }
        let mut picked = options.pop().unwrap_or_default();
        for (position, option) in options.into_iter().enumerate().rev() {
            let is_this = Term::binary(Operator::Eq, index.clone(), Term::Const(position as i32));
            picked = self.either(is_this, option, picked)?;
        }
        Ok(picked)
    }

    pub fn select_among(&mut self, index: Term, mut terms: Vec<Term>) -> Flow<Term> {
        self.spend(terms.len())?;
        let mut selected = terms.pop().unwrap_or(Term::FALSE);
        for (position, term) in terms.into_iter().enumerate().rev() {
            let is_this = Term::binary(Operator::Eq, index.clone(), Term::Const(position as i32));
            selected = self.bounded(Term::select(is_this, term, selected));
        }
        Ok(selected)
    }

    /// The value of a conditional whose test is known only at run time.
    pub fn either(&mut self, test: Term, then: Value, otherwise: Value) -> Flow<Value> {
        match (&then, &otherwise) {
            _ if then == otherwise => Ok(then),
            (Value::Unset, _) | (_, Value::Unset) => Ok(Value::Unset),
            (Value::Number(a), Value::Number(b)) => {
                let ty = a.ty.with(b.ty);
                let [then, otherwise] = [a, b].map(|number| {
                    let number = self.convert_number(number.clone(), ty);
                    self.term_of(&Value::Number(number))
                });
                let term = self.bounded(Term::select(test, then, otherwise));
                Ok(Number::computed(term, ty).into())
            }
            (Value::Tuple(a), Value::Tuple(b)) if a.len() == b.len() => {
                let pairs = a.iter().cloned().zip(b.iter().cloned());
                let parts = pairs.map(|(a, b)| self.either(test.clone(), a, b));
                Ok(Value::Tuple(parts.collect::<Flow<_>>()?))
            }
            _ if self.is_symbol(&then) && self.is_symbol(&otherwise) => {
                let mut first = self.as_choice(&then);
                let second = self.as_choice(&otherwise);
                let offset = Term::Const(first.options.len() as i32);
                let later = Term::binary(Operator::Add, second.index, offset);
                first.index = self.bounded(Term::select(test, first.index, later));
                first.options.extend(second.options);
                self.spend(first.options.len())?;
                Ok(Value::Choice(Rc::new(first)))
            }
            _ if then.is_plain_data() && otherwise.is_plain_data() => {
                let odd = if matches!(then, Value::Number(_)) {
                    &otherwise
                } else {
                    &then
                };
                Ok(Value::Unknown(self.doubt_of(odd)))
            }
            _ => Err(self.refuse("a choice between an object and another kind of value")),
        }
    }

    /// Runs `inside` for whichever option is picked at run time.
    pub fn for_option(
        &mut self,
        choice: &Choice,
        inside: &dyn Fn(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Value> {
        self.for_options_between(choice, 0..choice.options.len(), inside)
    }

    fn for_options_between(
        &mut self,
        choice: &Choice,
        range: Range<usize>,
        inside: &dyn Fn(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Value> {
        if range.len() == 1 {
            let result = inside(self, choice.options[range.start].clone())?;
            return self.fetch(result);
        }
        let middle = range.start.midpoint(range.end);
        let is_early = Term::binary(
            Operator::Lt,
            choice.index.clone(),
            Term::Const(middle as i32),
        );
        self.branch(
            is_early,
            |run| run.for_options_between(choice, range.start..middle, inside),
            |run| run.for_options_between(choice, middle..range.end, inside),
        )
    }
}

/// The array that all of these point into, and the index of each.
fn into_one_array(pointers: &[Value]) -> Option<(Rc<[SlotId]>, Vec<Term>)> {
    let Value::Pointer(first) = pointers.first()? else {
        return None;
    };
    let index = |pointer: &Value| match pointer {
        Value::Pointer(place) if place.slots == first.slots => Some(place.index.clone()),
        _ => None,
    };
    let indices = pointers.iter().map(index).collect::<Option<_>>()?;
    Some((first.slots.clone(), indices))
}

/// In operations. Each symbol is compared with those before it.
pub fn cost_of_merging(symbols: usize) -> usize {
    symbols.saturating_mul(symbols) / 16
}
