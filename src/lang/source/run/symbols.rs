//! How values that are not numbers get into cells and registers. Each object, pointer or text that
//! must be stored gets a code, and a load gives a [`Choice`] of all that its slot has ever held.

use super::Run;
use super::facts::Holdings;
use super::flow::Flow;
use super::heap::Kind;
use super::number::Number;
use super::value::{Choice, Value};
use crate::lang::source::ast::IntType;
use crate::lang::source::code::{Doubt, Place, SlotId, Term};
use crate::lang::{Diagnostic, Operator};
use std::rc::Rc;

impl Run<'_> {
    pub fn doubt(&self, what: impl Into<String>) -> Rc<Doubt> {
        Rc::new(Doubt {
            what: what.into(),
            span: self.at,
        })
    }

    pub fn unknown(&self, what: impl Into<String>) -> Value {
        Value::Unknown(self.doubt(what))
    }

    /// Why a value that is no whole number and no symbol cannot be followed.
    pub fn doubt_of(&self, value: &Value) -> Rc<Doubt> {
        match value {
            Value::Unknown(doubt) => doubt.clone(),
            Value::Library(path) => self.doubt(format!("`{path}` (not defined in this file)")),
            Value::Number(_) => self.doubt("a number of more than 32 bits"),
            Value::Pieces(_) => self.doubt("text that is put together while the threads run"),
            other => self.doubt(other.describe()),
        }
    }

    pub fn is_symbol(&self, value: &Value) -> bool {
        match value {
            Value::Null
            | Value::Text(_)
            | Value::Object(_)
            | Value::Pointer(_)
            | Value::Choice(_) => true,
            Value::Method(_) | Value::Wrapped(_) => value.is_static(),
            Value::Tuple(_) => value.is_static() && !value.is_plain_data(),
            _ => false,
        }
    }

    /// One form for the values that are the same thing: a pointer to a struct is the struct.
    pub fn identity(&self, value: &Value) -> Value {
        if let Value::Pointer(place) = value
            && let Some(object) = place.slot().and_then(|slot| self.heap[slot].embedded)
            && matches!(self.heap[object].kind, Kind::Instance { .. })
        {
            return Value::Object(object);
        }
        value.clone()
    }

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

    pub fn note_holding(&mut self, slot: SlotId, value: &Value) {
        let mut holdings = Holdings::default();
        match value {
            Value::Unset => {}
            Value::Number(number) => holdings.number = Some(number.ty),
            _ if self.is_symbol(value) => {
                let options = self.as_choice(value).options;
                if self.spend(cost_of_merging(options.len())).is_err() {
                    return;
                }
                holdings.symbols = options.iter().map(|option| self.identity(option)).collect();
            }
            _ => holdings.doubt = Some(self.doubt_of(value)),
        }
        self.facts.note_holdings(slot, &holdings);
    }

    /// The number that stands for a value in a slot.
    pub fn encode(&mut self, value: &Value) -> Flow<Term> {
        if !self.is_symbol(value) {
            if !value.is_plain_data() {
                return Err(self.refuse(&format!(
                    "{} that changes while the threads run",
                    value.describe()
                )));
            }
            return Ok(self.term_of(value));
        }
        for option in self.as_choice(value).options {
            self.check_is_one(&option)?;
        }
        self.code_of(value)
    }

    /// An allocation that repeats is given the same room each time, which is right only as long as
    /// nothing keeps the earlier one.
    fn check_is_one(&mut self, symbol: &Value) -> Flow<()> {
        let object = match symbol {
            Value::Pointer(place) => place.slots.first().map(|slot| self.heap[*slot].owner),
            other => other.sample(),
        };
        match object.filter(|object| self.heap[*object].is_many) {
            Some(object) => Err(self.stop(Diagnostic::new(
                self.heap[object].span,
                "Lockstep does not read allocation while the threads run",
                "make a node for each thread beforehand, and use it again each time",
            ))),
            None => Ok(()),
        }
    }

    pub fn code_of(&mut self, symbol: &Value) -> Flow<Term> {
        let choice = self.as_choice(symbol);
        let codes = choice
            .options
            .iter()
            .map(|option| Term::Const(self.static_code(option)))
            .collect();
        self.select_among(choice.index, codes)
    }

    pub fn static_code(&mut self, symbol: &Value) -> i32 {
        let symbol = self.identity(symbol);
        let known = self.symbols.iter().position(|known| *known == symbol);
        known.unwrap_or_else(|| {
            self.symbols.push(symbol);
            self.symbols.len() - 1
        }) as i32
    }

    /// For a value that is used as a number.
    pub fn term_of(&self, value: &Value) -> Term {
        let term = match value {
            Value::Unset | Value::Null => Some(Term::Const(0)),
            Value::Number(number) => number.term(),
            _ => None,
        };
        term.unwrap_or_else(|| Term::Unknown(self.doubt_of(value)))
    }

    /// What a number that was loaded from `place` stands for.
    pub fn decode(&mut self, term: Term, place: &Place) -> Flow<Value> {
        if let Some(ty) = self.type_at(place).int() {
            return Ok(Number::computed(term, ty).into());
        }
        let mut held = Holdings::default();
        for holdings in place
            .candidates()
            .iter()
            .filter_map(|slot| self.facts.holdings(*slot))
        {
            held.add(holdings);
        }
        let has_objects = held.symbols.iter().any(|symbol| !symbol.is_plain_data());
        match (held.number, held.doubt) {
            (Some(ty), _) if held.symbols.is_empty() => Ok(Number::computed(term, ty).into()),
            (None, None) if held.symbols.is_empty() => {
                Ok(Number::computed(term, IntType::INT).into())
            }
            (None, None) => self.decode_symbol(term, held.symbols),
            _ if has_objects => {
                Err(self
                    .refuse("a variable that holds now an object and now another kind of value"))
            }
            (_, Some(doubt)) => Ok(Value::Unknown(doubt)),
            (_, None) => Ok(
                self.unknown("a variable that holds now a number and now another kind of value")
            ),
        }
    }

    fn decode_symbol(&mut self, code: Term, options: Vec<Value>) -> Flow<Value> {
        self.spend(options.len() + cost_of_merging(options.len()))?;
        let mut index = Term::Const(0);
        for (position, option) in options.iter().enumerate().skip(1) {
            let own = Term::Const(self.static_code(option));
            let is_this = Term::binary(Operator::Eq, code.clone(), own);
            index = self.bounded(Term::select(is_this, Term::Const(position as i32), index));
        }
        self.pick(index, options)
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

    fn select_among(&mut self, index: Term, mut terms: Vec<Term>) -> Flow<Term> {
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
        range: std::ops::Range<usize>,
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
fn cost_of_merging(symbols: usize) -> usize {
    symbols.saturating_mul(symbols) / 16
}
