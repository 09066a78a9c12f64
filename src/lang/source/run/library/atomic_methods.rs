//! The methods of `std::atomic` and of Java's `Atomic` classes.

use super::Call;
use crate::lang::source::ast::{Binary, IntType};
use crate::lang::source::code::Place;
use crate::lang::source::run::Run;
use crate::lang::source::run::declare::Start;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::heap::{Kind, Part};
use crate::lang::source::run::types::Ty;
use crate::lang::source::run::value::{Argument, Value};
use crate::lang::{Order, Orders};
use crate::limits;

impl Run<'_> {
    pub fn cpp_atomic_method(
        &mut self,
        place: &Place,
        name: &str,
        arguments: Vec<Argument>,
    ) -> Flow<Value> {
        let mut values = Vec::new();
        for (position, argument) in arguments.into_iter().enumerate() {
            values.push(match argument.value {
                Value::Reference(expected, _) if position == 0 && name.starts_with("compare") => {
                    Value::Pointer(expected)
                }
                other => self.fetch(other)?,
            });
        }
        let result = self.standard_atomic(name, place, &values);
        result.unwrap_or_else(|| Err(self.refuse(&format!("`{name}` of an atomic variable"))))
    }

    /// `new AtomicInteger(0)` and its kin.
    pub fn new_java_atomic(&mut self, call: &Call) -> Option<Flow<Value>> {
        let kind = call.name.strip_prefix("Atomic")?;
        let ty = match kind.trim_end_matches("Array") {
            "Boolean" => Ty::BOOL,
            "Integer" => Ty::Int(IntType::INT),
            "Long" => Ty::Int(IntType::LONG),
            "Reference" => Ty::Any,
            _ => return None,
        };
        let starts = match (&call.values[..], kind.ends_with("Array")) {
            ([], false) => Ok(vec![Start::Zero]),
            ([value], false) => Ok(vec![Start::From(value.clone())]),
            ([whole], true) if self.is_list(whole) => self
                .items(whole)
                .map(|items| items.into_iter().map(Start::From).collect()),
            ([len], true) => self
                .count(len)
                .map(|len| vec![Start::Zero; len.min(limits::SHARED_CELLS + 1)]),
            _ => return None,
        };
        let object = self.allocate(if kind.ends_with("Array") {
            Kind::Cells
        } else {
            Kind::Cell
        });
        Some(starts.and_then(|starts| {
            let ty = Ty::Atomic(ty.into());
            let slots: Vec<_> = (0..starts.len())
                .map(|index| self.add_slot(object, Part::Element(index), ty.clone()))
                .collect();
            self.heap[object].elements = slots.as_slice().into();
            slots
                .into_iter()
                .zip(starts)
                .try_for_each(|(slot, start)| self.initialise(slot, start))?;
            Ok(Value::Object(object))
        }))
    }

    pub fn java_atomic_method(&mut self, receiver: &Value, call: &Call) -> Option<Flow<Value>> {
        let is_array = matches!(self.heap[receiver.sample()?].kind, Kind::Cells);
        let (index, rest) = match (call.name, call.values.split_first()) {
            ("length", None) => return Some(self.length(receiver)),
            (_, Some((index, rest))) if is_array => (index.clone(), rest),
            _ if is_array => return None,
            _ => (Value::int(0), &call.values[..]),
        };
        match self.index(receiver.clone(), index) {
            Ok(Value::Reference(place, _)) => self.java_atomic(call.name, &place, rest),
            other => Some(other),
        }
    }

    fn java_atomic(&mut self, name: &str, place: &Place, rest: &[Value]) -> Option<Flow<Value>> {
        const ENDINGS: [(&str, Order); 5] = [
            ("Plain", Order::Relaxed),
            ("Opaque", Order::Relaxed),
            ("Acquire", Order::Acquire),
            ("Release", Order::Release),
            ("Volatile", Order::SequentiallyConsistent),
        ];
        let (name, order) = match name {
            "lazySet" => ("set", Order::Release),
            "weakCompareAndSet" => (name, Order::Relaxed),
            _ => ENDINGS
                .iter()
                .find_map(|(ending, order)| Some((name.strip_suffix(ending)?, *order)))
                .unwrap_or((name, Order::SequentiallyConsistent)),
        };
        let (operator, amount) = match (name, rest) {
            ("get" | "intValue" | "longValue" | "toString", []) => {
                return Some(self.read_ordered(place, order));
            }
            ("set", [value]) => return Some(self.write_ordered(place, value.clone(), order)),
            ("getAndSet", [value]) => return Some(self.exchange(place, value.clone(), order)),
            ("compareAndSet" | "weakCompareAndSet" | "compareAndExchange", [expected, new]) => {
                if name.starts_with("weak") {
                    self.assume_no_spurious_failure();
                }
                let attempt =
                    self.compare_and_swap(place, expected.clone(), new.clone(), Orders::new(order));
                return Some(attempt.map(|attempt| {
                    if name.ends_with("Set") {
                        Value::truth(attempt.succeeded)
                    } else {
                        attempt.old
                    }
                }));
            }
            ("getAndIncrement" | "incrementAndGet", []) => (Binary::Add, Value::int(1)),
            ("getAndDecrement" | "decrementAndGet", []) => (Binary::Sub, Value::int(1)),
            ("getAndAdd" | "addAndGet", [amount]) => (Binary::Add, amount.clone()),
            _ => return None,
        };
        let change = self.modify(place, operator, amount);
        Some(change.map(|change| {
            if name.starts_with("get") {
                change.old
            } else {
                change.new
            }
        }))
    }
}
