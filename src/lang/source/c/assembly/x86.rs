//! Runs straight-line x86 symbolically: each register holds an expression, and each access to
//! memory becomes a statement. An operand is as wide as its C type, whatever the suffix says.
//!
//! A method gives `None` for what has no rule.

use super::Operand;
use super::barriers::{Barrier, barrier};
use super::code::Code;
use super::template::Instruction;
use crate::lang::source::ast::{Binary, Expr, ExprKind, Unary};
use std::collections::HashMap;

pub struct Machine<'a> {
    operands: &'a [Operand],
    code: Code,
    registers: HashMap<Register, Expr>,
    zero_flag: Option<Expr>,
    carry_flag: Option<Expr>,
    pub has_read_unset_register: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Register {
    /// By its letter in a constraint: `a` is `eax`.
    Fixed(char),
    /// The one that the compiler chooses for this operand.
    Chosen(usize),
}

enum Place {
    Register(Register),
    Memory(Expr),
    Constant(Expr),
}

/// A read-modify-write.
#[derive(Clone, Copy)]
struct Update {
    operator: Binary,
    built_in: &'static str,
}

impl Update {
    fn named(mnemonic: &str) -> Option<Update> {
        let (operator, built_in) = match mnemonic {
            "add" | "inc" | "xadd" => (Binary::Add, "__atomic_fetch_add"),
            "sub" | "dec" => (Binary::Sub, "__atomic_fetch_sub"),
            "and" | "btr" => (Binary::BitAnd, "__atomic_fetch_and"),
            "or" | "bts" => (Binary::BitOr, "__atomic_fetch_or"),
            "xor" | "btc" => (Binary::BitXor, "__atomic_fetch_xor"),
            _ => return None,
        };
        Some(Update { operator, built_in })
    }
}

impl<'a> Machine<'a> {
    pub fn new(operands: &'a [Operand], code: Code) -> Machine<'a> {
        let mut machine = Machine {
            operands,
            code,
            registers: HashMap::new(),
            zero_flag: None,
            carry_flag: None,
            has_read_unset_register: false,
        };
        for (number, operand) in operands.iter().enumerate() {
            if operand.is_input()
                && let Some(Place::Register(register)) = machine.place_of_operand(number)
            {
                let value = machine.code.keep(operand.value.clone());
                machine.registers.insert(register, value);
            }
        }
        machine
    }

    pub fn finish(mut self) -> Option<ExprKind> {
        for (number, operand) in self.operands.iter().enumerate() {
            if !operand.is_output() || operand.is_memory() {
                continue;
            }
            let value = match operand.letters().strip_prefix("@cc") {
                Some(condition) => self.condition(condition)?,
                None => self.read(&self.place_of_operand(number)?)?,
            };
            self.code.assign(operand.value.clone(), value);
        }
        Some(self.code.finish())
    }

    pub fn run(&mut self, instruction: &Instruction) -> Option<()> {
        if let Some(barrier) = barrier(instruction) {
            return self.fence(barrier, instruction);
        }
        let places = instruction.operands.iter().map(|text| self.place(text));
        let places = places.collect::<Option<Vec<Place>>>()?;
        let is_locked = instruction.is_locked;
        match (without_suffix(&instruction.mnemonic), &places[..]) {
            ("xchg", [Place::Memory(cell), other] | [other, Place::Memory(cell)]) => {
                let value = self.read(other)?;
                let old = self.atomic("__atomic_exchange_n", cell, value);
                self.write(other, old)
            }
            ("cmpxchg", [source, Place::Memory(cell)]) => {
                self.compare_exchange(source, cell, is_locked)
            }
            ("xadd", [source, target]) => {
                let amount = self.read(source)?;
                let old = self.update(Update::named("xadd")?, target, amount, is_locked)?;
                self.write(source, old)
            }
            (name @ ("bts" | "btr" | "btc"), [bit, target]) => {
                self.change_bit(name, bit, target, is_locked)
            }
            (name @ ("inc" | "dec"), [target]) => {
                self.update(Update::named(name)?, target, self.code.number(1), is_locked)?;
                Some(())
            }
            ("xor", [Place::Register(a), target @ Place::Register(b)]) if a == b => {
                self.zero_flag = None;
                self.carry_flag = None;
                self.write(target, self.code.number(0))
            }
            (name @ ("add" | "sub" | "and" | "or" | "xor"), [source, target]) => {
                let amount = self.read(source)?;
                self.update(Update::named(name)?, target, amount, is_locked)?;
                Some(())
            }
            _ if is_locked => None,
            ("mov" | "movzx", [source, target]) => {
                let value = self.read(source)?;
                self.write(target, value)
            }
            ("sbb", [Place::Register(a), target @ Place::Register(b)]) if a == b => {
                let carry = Box::new(self.carry_flag.clone()?);
                self.zero_flag = None;
                self.write(
                    target,
                    self.code.expr(ExprKind::Unary(Unary::Negate, carry)),
                )
            }
            (name, [target]) => self.write(target, self.condition(name.strip_prefix("set")?)?),
            _ => None,
        }
    }

    fn fence(&mut self, barrier: Barrier, instruction: &Instruction) -> Option<()> {
        if instruction.mnemonic == "cpuid" || instruction.is_locked {
            self.zero_flag = None;
            self.carry_flag = None;
        }
        if instruction.mnemonic == "cpuid" {
            self.registers.clear();
        }
        let code = &mut self.code;
        match barrier {
            Barrier::Idle => {}
            Barrier::Full => code.perform(code.call("__sync_synchronize", Vec::new())),
            Barrier::Partial(order) => {
                code.perform(code.call("__atomic_thread_fence", vec![code.name(order)]));
            }
        }
        Some(())
    }

    fn atomic(&mut self, built_in: &str, cell: &Expr, value: Expr) -> Expr {
        let code = &mut self.code;
        let arguments = vec![
            code.address(cell.clone()),
            value,
            code.name("__ATOMIC_SEQ_CST"),
        ];
        code.keep(code.call(built_in, arguments))
    }

    /// Gives the old value. Without `lock` it is a read and then a write.
    fn update(
        &mut self,
        how: Update,
        target: &Place,
        amount: Expr,
        is_locked: bool,
    ) -> Option<Expr> {
        let old = match target {
            Place::Memory(cell) if is_locked => self.atomic(how.built_in, cell, amount.clone()),
            _ if is_locked => return None,
            _ => self.read(target)?,
        };
        let new = self.code.binary(old.clone(), how.operator, amount);
        self.zero_flag = Some(
            self.code
                .binary(new.clone(), Binary::Eq, self.code.number(0)),
        );
        self.carry_flag = None;
        if !is_locked {
            self.write(target, new)?;
        }
        Some(old)
    }

    fn change_bit(
        &mut self,
        name: &str,
        bit: &Place,
        target: &Place,
        is_locked: bool,
    ) -> Option<()> {
        // A bit number in a register may reach into the next words.
        let ExprKind::Int {
            value: bit @ 0..63, ..
        } = self.read(bit)?.kind
        else {
            return None;
        };
        let mask = 1 << bit;
        let amount = self.code.number(if name == "btr" { !mask } else { mask });
        let old = self.update(Update::named(name)?, target, amount, is_locked)?;
        let code = &self.code;
        let old_bit = code.binary(old, Binary::BitAnd, code.number(mask));
        self.carry_flag = Some(code.binary(old_bit, Binary::Ne, code.number(0)));
        self.zero_flag = None;
        Some(())
    }

    fn compare_exchange(&mut self, source: &Place, cell: &Expr, is_locked: bool) -> Option<()> {
        let accumulator = Place::Register(Register::Fixed('a'));
        let expected = self.read(&accumulator)?;
        let new = self.read(source)?;
        let code = &mut self.code;
        let old = code.keep(if is_locked {
            let arguments = vec![code.address(cell.clone()), expected.clone(), new.clone()];
            code.call("__sync_val_compare_and_swap", arguments)
        } else {
            cell.clone()
        });
        let is_equal = code.binary(old.clone(), Binary::Eq, expected);
        if !is_locked {
            // The processor writes the old value back if the comparison fails.
            let choice = Box::new([is_equal.clone(), new, old.clone()]);
            code.assign(cell.clone(), code.expr(ExprKind::Conditional(choice)));
        }
        self.zero_flag = Some(is_equal);
        self.carry_flag = None;
        self.write(&accumulator, old)
    }

    /// As it is spelt after `set`.
    fn condition(&self, name: &str) -> Option<Expr> {
        let flag = match name.trim_start_matches('n') {
            "e" | "z" => self.zero_flag.clone()?,
            "c" | "b" => self.carry_flag.clone()?,
            _ => return None,
        };
        Some(if name.starts_with('n') {
            self.code.expr(ExprKind::Unary(Unary::Not, Box::new(flag)))
        } else {
            flag
        })
    }

    fn read(&mut self, place: &Place) -> Option<Expr> {
        match place {
            Place::Register(register) => {
                let value = self.registers.get(register).cloned();
                self.has_read_unset_register |= value.is_none();
                value
            }
            Place::Memory(cell) => Some(self.code.keep(cell.clone())),
            Place::Constant(value) => Some(value.clone()),
        }
    }

    fn write(&mut self, place: &Place, value: Expr) -> Option<()> {
        match place {
            Place::Register(register) => {
                let is_kept = matches!(value.kind, ExprKind::Name(_));
                let value = if is_kept {
                    value
                } else {
                    self.code.keep(value)
                };
                self.registers.insert(*register, value);
            }
            Place::Memory(cell) => self.code.assign(cell.clone(), value),
            Place::Constant(_) => return None,
        }
        Some(())
    }

    fn place(&self, text: &str) -> Option<Place> {
        if let Some(digits) = text.strip_prefix('$') {
            let value = match digits.strip_prefix("0x") {
                Some(digits) => i64::from_str_radix(digits, 16),
                None => digits.parse(),
            };
            return Some(Place::Constant(self.code.number(value.ok()?.into())));
        }
        if let Some(inside) = text.trim_start_matches('0').strip_prefix('(') {
            let register = self.direct_place(inside.strip_suffix(')')?.trim())?;
            let Place::Register(register) = register else {
                return None;
            };
            let pointer = Box::new(self.registers.get(&register)?.clone());
            return Some(Place::Memory(self.code.expr(ExprKind::Deref(pointer))));
        }
        self.direct_place(text)
    }

    /// `%%eax`, `%0`, `%b0` or `%[name]`.
    fn direct_place(&self, text: &str) -> Option<Place> {
        if let Some(name) = text.strip_prefix("%%") {
            return fixed_register(name).map(Place::Register);
        }
        let reference = text
            .strip_prefix('%')?
            .trim_start_matches(['b', 'w', 'k', 'q']);
        self.place_of_operand(self.number_of(reference)?)
    }

    fn number_of(&self, reference: &str) -> Option<usize> {
        let Some(name) = reference.strip_prefix('[') else {
            return reference.parse().ok();
        };
        let name = name.strip_suffix(']');
        self.operands
            .iter()
            .position(|it| it.name.as_deref() == name)
    }

    fn place_of_operand(&self, number: usize) -> Option<Place> {
        // An input may be tied to an output, whose place it shares.
        let tie = self.number_of(self.operands.get(number)?.letters());
        let number = tie.unwrap_or(number);
        let operand = self.operands.get(number)?;
        if operand.is_memory() {
            return Some(Place::Memory(operand.value.clone()));
        }
        Some(Place::Register(match operand.letters().parse() {
            Ok(letter @ ('a'..='d' | 'S' | 'D')) => Register::Fixed(letter),
            _ => Register::Chosen(number),
        }))
    }
}

fn fixed_register(name: &str) -> Option<Register> {
    Some(Register::Fixed(match name.trim_start_matches(['e', 'r']) {
        "ax" | "al" => 'a',
        "bx" | "bl" => 'b',
        "cx" | "cl" => 'c',
        "dx" | "dl" => 'd',
        "si" => 'S',
        "di" => 'D',
        _ => return None,
    }))
}

fn without_suffix(mnemonic: &str) -> &str {
    match mnemonic {
        "sub" | "sbb" | "setb" | "setnb" => mnemonic,
        "movzbl" => "movzx",
        _ => mnemonic
            .strip_suffix(['b', 'w', 'l', 'q'])
            .unwrap_or(mnemonic),
    }
}
