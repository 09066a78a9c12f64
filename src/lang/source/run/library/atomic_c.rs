//! The atomic functions of C11, of GCC and of Windows.

use super::Call;
use super::atomic::named_operator;
use crate::lang::source::ast::Binary;
use crate::lang::source::code::Place;
use crate::lang::source::run::Run;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::value::Value;
use crate::lang::{Order, Orders};

const STRICT: Order = Order::SequentiallyConsistent;

impl Run<'_> {
    pub fn call_c_atomic(&mut self, call: &Call) -> Option<Flow<Value>> {
        match (call.name, &call.values[..]) {
            ("__sync_synchronize" | "_mm_mfence" | "MemoryBarrier", []) => {
                return Some(self.fence(STRICT));
            }
            ("_mm_lfence", []) => return Some(self.fence(Order::Acquire)),
            ("_mm_sfence", []) => return Some(self.fence(Order::Release)),
            ("atomic_thread_fence" | "__atomic_thread_fence", [order]) => {
                return Some(
                    self.order_in(Some(order))
                        .and_then(|order| self.fence(order)),
                );
            }
            ("ATOMIC_VAR_INIT", [value]) => return Some(Ok(value.clone())),
            _ => {}
        }
        let (pointer, rest) = call.values.split_first()?;
        let (family, operation) = Family::of(call.name)?;
        let place = match self.dereference(pointer.clone()) {
            Ok(Value::Reference(place, _)) => place,
            Ok(Value::Library(path)) => return Some(Err(self.undefined(&path))),
            Ok(_) => {
                return Some(Err(self.refuse(&format!(
                    "`{}` on what is not a pointer to a variable",
                    call.name
                ))));
            }
            Err(ended) => return Some(Err(ended)),
        };
        match family {
            Family::Standard => self.standard_atomic(operation, &place, rest),
            Family::Gnu => self.gnu_atomic(operation, &place, rest),
            Family::Sync => self.sync_atomic(operation, &place, rest),
            Family::Windows => self.interlocked(operation, &place, rest),
        }
    }

    /// The methods of `std::atomic` have these names too.
    pub fn standard_atomic(
        &mut self,
        operation: &str,
        place: &Place,
        rest: &[Value],
    ) -> Option<Flow<Value>> {
        let operation = operation
            .trim_end_matches("_explicit")
            .trim_start_matches("flag_");
        let mut ordered = |order: &[Value], act: &dyn Fn(&mut Self, Order) -> Flow<Value>| {
            Some(
                self.order_in(order.first())
                    .and_then(|order| act(self, order)),
            )
        };
        match (operation, rest) {
            ("init", [value]) => Some(self.write_ordered(place, value.clone(), Order::Plain)),
            ("load" | "test", order) => {
                ordered(order, &|run, order| run.read_ordered(place, order))
            }
            ("store", [value, order @ ..]) => ordered(order, &|run, order| {
                run.write_ordered(place, value.clone(), order)
            }),
            ("clear", order) => ordered(order, &|run, order| {
                run.write_ordered(place, Value::bool(false), order)
            }),
            ("exchange", [value, order @ ..]) => ordered(order, &|run, order| {
                run.exchange(place, value.clone(), order)
            }),
            ("test_and_set", order) => ordered(order, &|run, order| {
                run.exchange(place, Value::bool(true), order)
            }),
            ("compare_exchange_strong" | "compare_exchange_weak", [expected, new, orders @ ..]) => {
                if operation.ends_with("weak") {
                    self.assume_no_spurious_failure();
                }
                Some(self.compare_through_pointer(place, expected, new, orders))
            }
            (_, [operand, order @ ..]) => {
                let gives_old = operation.starts_with("fetch_");
                let operator = named_operator(
                    operation
                        .strip_prefix("fetch_")
                        .or(operation.strip_suffix("_fetch"))?,
                )?;
                ordered(order, &|run, order| {
                    let change = run.modify_ordered(place, operator, operand.clone(), order)?;
                    Ok(if gives_old { change.old } else { change.new })
                })
            }
            _ => None,
        }
    }

    fn compare_through_pointer(
        &mut self,
        place: &Place,
        expected: &Value,
        new: &Value,
        orders: &[Value],
    ) -> Flow<Value> {
        let expected = self.dereference(expected.clone())?;
        let orders = self.orders_in(orders)?;
        self.compare_exchange(place, expected, new.clone(), orders)
    }

    fn gnu_atomic(
        &mut self,
        operation: &str,
        place: &Place,
        rest: &[Value],
    ) -> Option<Flow<Value>> {
        // Without `_n`, values are passed and returned through pointers.
        let (given, result) = match operation {
            "load" => (None, Some(0)),
            "store" => (Some(0), None),
            "exchange" => (Some(0), Some(1)),
            "compare_exchange" => (Some(1), None),
            _ => (None, None),
        };
        let mut rest = rest.to_vec();
        if let Some(pointer) = given.and_then(|at| rest.get_mut(at)) {
            match self
                .dereference(pointer.clone())
                .and_then(|variable| self.fetch(variable))
            {
                Ok(value) => *pointer = value,
                ended => return Some(ended),
            }
        }
        let result = result
            .filter(|at| *at < rest.len())
            .map(|at| rest.remove(at));
        let mut operation = operation.trim_end_matches("_n");
        if operation == "compare_exchange" && rest.len() > 2 {
            let is_weak = rest.remove(2).known() != Some(0);
            operation = if is_weak {
                "compare_exchange_weak"
            } else {
                "compare_exchange_strong"
            };
        }
        let value = self.standard_atomic(operation, place, &rest)?;
        Some(match result {
            Some(pointer) => value.and_then(|value| {
                self.dereference(pointer)
                    .and_then(|variable| self.assign(variable, value))
            }),
            None => value,
        })
    }

    fn sync_atomic(
        &mut self,
        operation: &str,
        place: &Place,
        rest: &[Value],
    ) -> Option<Flow<Value>> {
        Some(match (operation, rest) {
            ("lock_test_and_set", [value]) => self.exchange(place, value.clone(), Order::Acquire),
            ("lock_release", []) => self.write_ordered(place, Value::int(0), Order::Release),
            ("bool_compare_and_swap" | "val_compare_and_swap", [expected, new]) => {
                let attempt = self.compare_and_swap(
                    place,
                    expected.clone(),
                    new.clone(),
                    Orders::SEQUENTIALLY_CONSISTENT,
                );
                attempt.map(|attempt| {
                    if operation.starts_with("val") {
                        attempt.old
                    } else {
                        Value::truth(attempt.succeeded)
                    }
                })
            }
            (_, [_]) => {
                return self.standard_atomic(&operation.replacen("_and_", "_", 1), place, rest);
            }
            _ => return None,
        })
    }

    fn interlocked(
        &mut self,
        operation: &str,
        place: &Place,
        rest: &[Value],
    ) -> Option<Flow<Value>> {
        Some(match (operation, rest) {
            ("Increment", []) => self
                .modify(place, Binary::Add, Value::int(1))
                .map(|change| change.new),
            ("Decrement", []) => self
                .modify(place, Binary::Sub, Value::int(1))
                .map(|change| change.new),
            ("ExchangeAdd", [amount]) => self
                .modify(place, Binary::Add, amount.clone())
                .map(|change| change.old),
            ("Exchange", [value]) => self.exchange(place, value.clone(), STRICT),
            ("CompareExchange", [new, expected]) => {
                return self.sync_atomic(
                    "val_compare_and_swap",
                    place,
                    &[expected.clone(), new.clone()],
                );
            }
            _ => return None,
        })
    }
}

#[derive(Clone, Copy)]
enum Family {
    Standard,
    Gnu,
    Sync,
    Windows,
}

impl Family {
    /// With the rest of the name.
    fn of(name: &str) -> Option<(Family, &str)> {
        const PREFIXES: [(&str, Family); 6] = [
            ("atomic_", Family::Standard),
            ("__c11_atomic_", Family::Standard),
            ("__atomic_", Family::Gnu),
            ("__sync_", Family::Sync),
            ("Interlocked", Family::Windows),
            ("_Interlocked", Family::Windows),
        ];
        PREFIXES
            .iter()
            .find_map(|(prefix, family)| Some((*family, name.strip_prefix(prefix)?)))
    }
}
