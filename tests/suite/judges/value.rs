//! An expression with its type and the range of values that it can have. The ranges are what keep
//! a program well defined, and its wide values within the 32 signed bits of Lockstep's cells.

use lockstep::lang::Language;
use lockstep::lang::source::ast::IntType;

pub const UNSIGNED: IntType = IntType::unsigned(32);

#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub binding: Binding,
    pub ty: IntType,
    pub range: Range,
}

/// How tightly the outermost operator binds. The four languages agree on this order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Conditional,
    Or,
    Xor,
    And,
    Shift,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// With both its ends.
#[derive(Clone, Copy)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub const fn new(low: i128, high: i128) -> Range {
        Range { low, high }
    }

    /// What a value of the type may be.
    pub fn of(ty: IntType) -> Range {
        let half = 1 << (ty.bits.min(32) - 1);
        match (ty.is_signed, ty.bits) {
            (true, _) => Range::new(-half, half - 1),
            (false, 64) => Range::new(0, half - 1),
            (false, _) => Range::new(0, 2 * half - 1),
        }
    }

    /// The values of the type that are no further from zero than `reach`.
    pub fn around_zero(ty: IntType, reach: i128) -> Range {
        let whole = Range::of(ty);
        Range::new(whole.low.max(-reach), whole.high.min(reach))
    }

    pub fn contains(self, other: Range) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn union(self, other: Range) -> Range {
        Range::new(self.low.min(other.low), self.high.max(other.high))
    }

    fn reach(self) -> i128 {
        self.high.max(-self.low)
    }

    fn times(self, other: Range) -> Range {
        let scaled = |factor: i128| {
            let ends = [self.low * factor, self.high * factor];
            Range::new(ends[0].min(ends[1]), ends[0].max(ends[1]))
        };
        scaled(other.low).union(scaled(other.high))
    }

    /// Holds the exact result, whichever way the language rounds. A divisor is never -1, 0 or 1,
    /// and a shift is by at most 7.
    fn apply(self, operator: &str, other: Range) -> Range {
        let is_natural = self.low >= 0 && other.low >= 0;
        let up_to = |reach: i128| Range::new(if is_natural { 0 } else { -reach }, reach);
        match operator {
            "+" => Range::new(self.low + other.low, self.high + other.high),
            "-" => Range::new(self.low - other.high, self.high - other.low),
            "*" => self.times(other),
            "/" | "//" => up_to(self.reach() / 2 + 1),
            "%" => up_to(other.reach()),
            "<<" => self.times(Range::new(1, 128)),
            ">>" => self.union(Range::new(0, 0)),
            _ => up_to((self.union(other).reach() as u128 + 1).next_power_of_two() as i128),
        }
    }
}

impl Value {
    pub fn atom(text: impl Into<String>, ty: IntType, range: Range) -> Value {
        Value {
            text: text.into(),
            binding: Binding::Atom,
            ty,
            range,
        }
    }

    /// In brackets only if it needs them, so that precedence is judged too.
    pub fn operand(&self, least: Binding) -> String {
        if self.binding >= least {
            self.text.clone()
        } else {
            format!("({})", self.text)
        }
    }

    pub fn promoted(&self) -> IntType {
        if self.ty.bits < 32 {
            IntType::INT
        } else {
            self.ty
        }
    }

    /// The usual arithmetic conversions.
    pub fn common_type(&self, other: &Value) -> IntType {
        let rank = |ty: &IntType| (ty.bits, !ty.is_signed);
        std::cmp::max_by_key(self.promoted(), other.promoted(), rank)
    }

    /// Itself if it is in `range`, and otherwise what is left of it after a remainder or a mask.
    /// `range` must hold all from 0 to 1000.
    pub fn within(self, range: Range) -> Value {
        if range.contains(self.range) {
            return self;
        }
        let ty = self.promoted();
        let remainders = Range::around_zero(ty, 999);
        if range.contains(remainders) {
            let text = format!("{} % 1000", self.operand(Binding::Product));
            Value {
                text,
                binding: Binding::Product,
                ty,
                range: remainders,
            }
        } else {
            self.masked(511)
        }
    }

    pub fn masked(self, mask: i128) -> Value {
        Value {
            text: format!("{} & {mask}", self.operand(Binding::And)),
            binding: Binding::And,
            ty: self.promoted(),
            range: Range::new(0, mask),
        }
    }

    /// Ready to be converted to `ty`, and with the range that it will have then.
    pub fn converted(self, ty: IntType) -> Value {
        let whole = Range::of(ty);
        if ty.bits > 32 {
            self.within(whole)
        } else if whole.contains(self.range) {
            self
        } else {
            Value {
                range: whole,
                ..self
            }
        }
    }

    /// `None` if the result could be undefined or too wide.
    pub fn combine(&self, operator: &str, other: &Value, language: Language) -> Option<Value> {
        let binding = binding(operator);
        let is_shift = binding == Binding::Shift;
        let ty = if is_shift {
            self.promoted()
        } else {
            self.common_type(other)
        };
        let left = self.clone().converted(ty);
        let right = other.clone().converted(ty);
        if operator == "<<" && language.is_c_family() && left.range.low < 0 {
            return None;
        }
        let right_text = if right.binding > binding {
            right.text
        } else {
            format!("({})", right.text)
        };
        Some(Value {
            text: format!("{} {operator} {right_text}", left.operand(binding)),
            binding,
            ty,
            range: result(left.range.apply(operator, right.range), ty, language)?,
        })
    }
}

/// The range of an operation in `ty` whose exact result is in `exact`.
pub fn result(exact: Range, ty: IntType, language: Language) -> Option<Range> {
    let whole = Range::of(ty);
    if whole.contains(exact) {
        Some(exact)
    } else {
        wraps(ty, language).then_some(whole)
    }
}

/// Whether a variable of the type may overflow.
pub fn wraps(ty: IntType, language: Language) -> bool {
    ty.bits < 32 || ty == UNSIGNED || (ty == IntType::INT && language == Language::Java)
}

fn binding(operator: &str) -> Binding {
    match operator {
        "|" => Binding::Or,
        "^" => Binding::Xor,
        "&" => Binding::And,
        "<<" | ">>" => Binding::Shift,
        "+" | "-" => Binding::Sum,
        _ => Binding::Product,
    }
}
