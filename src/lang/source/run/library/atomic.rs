//! Atomic operations on a place, whatever their spelling.

use crate::lang::source::ast::{Binary, IntType};
use crate::lang::source::code::{Kind, Place, Term, Update};
use crate::lang::source::run::Run;
use crate::lang::source::run::facts::Flag;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::value::Value;
use crate::lang::{Instruction, Operator, Order, Orders};

/// A variable before and after an atomic operation.
pub struct Change {
    pub old: Value,
    pub new: Value,
}

/// What a compare-and-swap found.
pub struct Attempt {
    pub old: Value,
    pub succeeded: Term,
}

impl Run<'_> {
    /// `x op= operand`, in one sequentially consistent step.
    pub fn modify(&mut self, place: &Place, operator: Binary, operand: Value) -> Flow<Change> {
        self.modify_ordered(place, operator, operand, Order::SequentiallyConsistent)
    }

    pub fn modify_ordered(
        &mut self,
        place: &Place,
        operator: Binary,
        operand: Value,
        order: Order,
    ) -> Flow<Change> {
        let ty = self.type_at(place);
        let instruction = match operator {
            Binary::Add | Binary::Sub => Some(Instruction::FetchAndAdd),
            Binary::BitOr => Some(Instruction::FetchAndOr),
            Binary::BitAnd => Some(Instruction::FetchAndAnd),
            Binary::BitXor => Some(Instruction::FetchAndXor),
            _ => None,
        };
        let wraps_as_the_machine = ty.int().is_some_and(|ty| ty.bits >= 32);
        let Some(instruction) =
            instruction.filter(|_| wraps_as_the_machine && !self.is_still_set_up(place, &operand))
        else {
            return self.in_one_step(place, |run, old| {
                run.operate(operator, old.clone(), operand)
            });
        };
        let operand = self.convert(operand, &ty)?;
        let mut term = self.term_of(&operand);
        if operator == Binary::Sub {
            term = Term::binary(Operator::Sub, Term::Const(0), term);
        }
        let old = self.update(place, instruction, &operand, vec![term], Orders::new(order))?;
        let old = self.decode(old, place)?;
        let new = self.operate(operator, old.clone(), operand)?;
        Ok(Change {
            old,
            new: self.convert(new, &ty)?,
        })
    }

    /// For what the machine has no instruction for.
    fn in_one_step(
        &mut self,
        place: &Place,
        change: impl FnOnce(&mut Self, &Value) -> Flow<Value>,
    ) -> Flow<Change> {
        self.as_one_step(|run| {
            let old = run.read(place)?;
            let new = change(run, &old)?;
            let new = run.write(place, new)?;
            Ok(Change { old, new })
        })
    }

    pub fn as_one_step<T>(&mut self, inside: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let first = self.path.code.len();
        let result = inside(self)?;
        let step = self.path.code.split_off(first);
        if !step.is_empty() {
            self.emit(Kind::Atomic(step));
        }
        Ok(result)
    }

    fn is_still_set_up(&self, place: &Place, value: &Value) -> bool {
        place.slot().is_some_and(|slot| self.is_set_up(slot, value))
    }

    /// Gives the old value.
    pub fn exchange(&mut self, place: &Place, value: Value, order: Order) -> Flow<Value> {
        let value = self.convert(value, &self.type_at(place))?;
        if self.is_still_set_up(place, &value) {
            return self
                .in_one_step(place, |_, _| Ok(value))
                .map(|change| change.old);
        }
        let is_flag = self.type_at(place).int() == Some(IntType::BOOL) && value.known() == Some(1);
        let (instruction, operands) = match is_flag {
            true => (Instruction::TestAndSet, Vec::new()),
            false => (Instruction::GetAndSet, vec![self.encode(&value)?]),
        };
        let old = self.update(place, instruction, &value, operands, Orders::new(order))?;
        self.decode(old, place)
    }

    pub fn compare_and_swap(
        &mut self,
        place: &Place,
        expected: Value,
        new: Value,
        orders: Orders,
    ) -> Flow<Attempt> {
        let ty = self.type_at(place);
        let expected = self.convert(expected, &ty)?;
        let new = self.convert(new, &ty)?;
        if self.is_still_set_up(place, &new) && expected.is_static() {
            let old = self.read(place)?;
            let succeeded = self.equal(&old, &expected)?;
            self.when(succeeded.clone(), |run| run.write(place, new).map(drop))?;
            return Ok(Attempt { old, succeeded });
        }
        let operands = vec![self.encode(&expected)?, self.encode(&new)?];
        let old = self.update(
            place,
            Instruction::CompareAndSwap,
            &new,
            operands.clone(),
            orders,
        )?;
        let succeeded = Term::binary(Operator::Eq, old.clone(), operands[0].clone());
        Ok(Attempt {
            old: self.decode(old, place)?,
            succeeded,
        })
    }

    /// C's and C++'s: on failure, `expected` gets what was found.
    pub fn compare_exchange(
        &mut self,
        place: &Place,
        expected: Value,
        new: Value,
        orders: Orders,
    ) -> Flow<Value> {
        let hoped = self.fetch(expected.clone())?;
        let attempt = self.compare_and_swap(place, hoped, new, orders)?;
        let failed = attempt.succeeded.clone().negated();
        self.when(failed, |run| run.assign(expected, attempt.old).map(drop))?;
        Ok(Value::truth(attempt.succeeded))
    }

    pub fn assume_no_spurious_failure(&mut self) {
        self.assume("a weak compare-and-swap is taken to fail only when the values differ");
    }

    /// Emits an instruction that may leave `written` in the place.
    fn update(
        &mut self,
        place: &Place,
        instruction: Instruction,
        written: &Value,
        operands: Vec<Term>,
        orders: Orders,
    ) -> Flow<Term> {
        if place.candidates().is_empty() {
            self.check_index(place.index.clone(), place.slots.len())?;
        }
        for &slot in place.candidates() {
            self.facts.raise(Flag::Shared(slot));
        }
        self.prepare_change(place, written);
        let to = self.temporary();
        self.emit(Kind::Update(Box::new(Update {
            to,
            place: place.clone(),
            instruction,
            operands,
            orders,
        })));
        Ok(Term::Register(to))
    }

    pub fn fence(&mut self, order: Order) -> Flow<Value> {
        self.emit(Kind::Fence(order));
        Ok(Value::Unset)
    }

    /// From an argument of C or C++. With none, it is sequentially consistent.
    pub fn order_in(&mut self, argument: Option<&Value>) -> Flow<Order> {
        const BY_NUMBER: [&str; 6] = [
            "relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst",
        ];
        let name = match argument {
            None => Some("seq_cst".to_string()),
            Some(Value::Library(path)) => Some(path.to_lowercase()),
            Some(other) => other
                .known()
                .and_then(|number| BY_NUMBER.get(number as usize))
                .map(|name| name.to_string()),
        };
        match BY_NUMBER
            .iter()
            .find(|known| name.as_ref().is_some_and(|name| name.ends_with(**known)))
        {
            Some(&"relaxed") => Ok(Order::Relaxed),
            Some(&"consume" | &"acquire") => Ok(Order::Acquire),
            Some(&"release") => Ok(Order::Release),
            Some(&"acq_rel") => Ok(Order::AcquireRelease),
            Some(_) => Ok(Order::SequentiallyConsistent),
            None => Err(self.refuse("this memory order")),
        }
    }

    /// From the last arguments of a compare-and-swap.
    pub fn orders_in(&mut self, arguments: &[Value]) -> Flow<Orders> {
        let mut orders = Orders::new(self.order_in(arguments.first())?);
        if let Some(failure) = arguments.get(1) {
            orders.failure = self.order_in(Some(failure))?;
        }
        Ok(orders)
    }
}

/// The operator in a name such as `fetch_add`.
pub fn named_operator(word: &str) -> Option<Binary> {
    Some(match word {
        "add" => Binary::Add,
        "sub" => Binary::Sub,
        "or" => Binary::BitOr,
        "and" => Binary::BitAnd,
        "xor" => Binary::BitXor,
        _ => return None,
    })
}
