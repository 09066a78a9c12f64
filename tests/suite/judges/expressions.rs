//! Expressions that change nothing, so that their order of evaluation does not matter.

use super::generator::{ASSIGNED, Generator, Place};
use super::value::{Binding, Range, UNSIGNED, Value, result, wraps};
use lockstep::lang::Language;
use lockstep::lang::source::ast::IntType;

const SMALL: Range = Range::new(-1000, 1000);
const SMALL_NATURAL: Range = Range::new(0, 1000);

impl Generator {
    pub fn value(&mut self, depth: usize) -> Value {
        let Some(inner) = depth.checked_sub(1) else {
            return self.leaf();
        };
        match self.below(14) {
            0 => self.leaf(),
            1 => self.prefix(inner),
            2 => self.choice(inner),
            3 => self.call(inner),
            4 | 5 if !self.is_python() => {
                let ty = self.any_type();
                let value = self.value(inner);
                self.cast(value, ty)
            }
            4 => self.python_only(inner),
            6 if self.language == Language::Java => self.unsigned_shift(inner),
            6 => self.truth(inner),
            _ => self.binary(inner),
        }
    }

    fn leaf(&mut self) -> Value {
        match self.below(5) {
            0 => self.literal(),
            1 if !self.counters.is_empty() => {
                let counter = self.pick(&self.counters.clone());
                Value::atom(counter, self.int(), Range::new(0, 4))
            }
            _ => {
                let place = self.place();
                self.held(place.text, place.ty)
            }
        }
    }

    pub fn place(&mut self) -> Place {
        let mut place = self.pick(&self.places.clone());
        if place.text.contains('#') {
            let index = self.leaf().masked(3);
            let index = self.as_int(index).text;
            // Python counts a negative index from the end.
            let from_end = self.is_python() && self.one_in(3);
            let index = if from_end {
                format!("({index}) - 4")
            } else {
                index
            };
            place.text = place.text.replace('#', &index);
        }
        place
    }

    pub fn literal(&mut self) -> Value {
        const EDGES: [i128; 9] = [
            127,
            128,
            255,
            256,
            32_767,
            32_768,
            65_535,
            1_000_003,
            0x7fff_ffff,
        ];
        let number = if self.one_in(3) {
            self.pick(&EDGES)
        } else {
            self.below(100) as i128
        };
        let exactly = |number| Range::new(number, number);
        let is_c = self.language.is_c_family();
        match self.below(8) {
            0 | 1 => Value {
                binding: Binding::Prefix,
                ..Value::atom(format!("-{number}"), self.int(), exactly(-number))
            },
            2 => Value::atom(format!("{number:#x}"), self.int(), exactly(number)),
            3 if is_c => Value::atom(format!("{number}u"), UNSIGNED, exactly(number)),
            4 if is_c => Value::atom("0xfffffff0", UNSIGNED, exactly(0xffff_fff0)),
            5 if !self.is_python() => {
                Value::atom(format!("{number}L"), IntType::LONG, exactly(number))
            }
            6 if !self.is_python() => Value::atom("'a'", IntType::INT, exactly(97)),
            _ => Value::atom(number.to_string(), self.int(), exactly(number)),
        }
    }

    pub fn cast(&mut self, value: Value, ty: IntType) -> Value {
        let value = value.converted(ty);
        let name = self.spell(ty);
        if self.language == Language::Cpp && self.one_in(2) {
            return Value::atom(
                format!("static_cast<{name}>({})", value.text),
                ty,
                value.range,
            );
        }
        Value {
            text: format!("({name}) {}", value.operand(Binding::Prefix)),
            binding: Binding::Prefix,
            ty,
            range: value.range,
        }
    }

    pub fn as_int(&mut self, value: Value) -> Value {
        // In C++ and Java, a character and a choice between characters are not promoted.
        let may_be_narrow = value.text.ends_with('\'') || value.binding == Binding::Conditional;
        if self.is_python() || (value.ty == IntType::INT && !may_be_narrow) {
            value
        } else {
            self.cast(value, self.int())
        }
    }

    /// An `int` of at most 1000 either way.
    pub fn small(&mut self) -> Value {
        let value = self.value(1).within(SMALL);
        self.as_int(value)
    }

    /// The text of `value`, fit to be put in a variable of the type.
    pub fn stored(&mut self, mut value: Value, ty: IntType) -> String {
        if !wraps(ty, self.language) {
            value = value.within(Range::around_zero(ty, ASSIGNED));
        }
        let narrows = ty.bits < 32 || ty.bits < value.ty.bits;
        if self.language == Language::Java && narrows {
            value = self.cast(value, ty);
        }
        value.text
    }

    fn binary(&mut self, depth: usize) -> Value {
        let divide = if self.is_python() { "//" } else { "/" };
        let operator = self.pick(&[
            "+", "+", "-", "-", "*", "*", divide, "%", "&", "|", "^", "<<", ">>",
        ]);
        let left = self.value(depth);
        let right = match operator {
            "/" | "//" | "%" => self.divisor(),
            "<<" | ">>" => self.leaf().masked(7),
            _ => self.value(depth),
        };
        let language = self.language;
        let divides_naturals = left.common_type(&right) == IntType::SIZE && right.range.low < 0;
        // Masking a divisor could make it zero.
        if divides_naturals && matches!(operator, "/" | "%") {
            return left;
        }
        left.combine(operator, &right, language)
            .or_else(|| {
                left.clone()
                    .within(SMALL)
                    .combine(operator, &right.clone().within(SMALL), language)
            })
            .or_else(|| {
                left.clone()
                    .within(SMALL_NATURAL)
                    .combine(operator, &right, language)
            })
            .unwrap_or(left)
    }

    /// An `int` from 2 to 9, or from -9 to -2.
    pub fn divisor(&mut self) -> Value {
        let offset = self.leaf().masked(7);
        let offset = self.as_int(offset).operand(Binding::Product);
        let (text, range) = if self.one_in(3) {
            (format!("{offset} - 9"), Range::new(-9, -2))
        } else {
            (format!("{offset} + 2"), Range::new(2, 9))
        };
        Value {
            text,
            binding: Binding::Sum,
            ty: self.int(),
            range,
        }
    }

    fn prefix(&mut self, depth: usize) -> Value {
        let value = self.value(depth);
        let Range { low, high } = value.range;
        let (operator, exact) = self.pick(&[
            ("-", Range::new(-high, -low)),
            ("~", Range::new(!high, !low)),
        ]);
        let ty = value.promoted();
        let text = format!("{operator}{}", value.operand(Binding::Atom));
        match result(exact, ty, self.language) {
            Some(range) => Value {
                text,
                binding: Binding::Prefix,
                ty,
                range,
            },
            None => value,
        }
    }

    /// Two values that can meet in their common type.
    fn pair(&mut self, depth: usize) -> [Value; 2] {
        let pair = [self.value(depth), self.value(depth)];
        let ty = pair[0].common_type(&pair[1]);
        pair.map(|value| Value {
            ty,
            ..value.converted(ty)
        })
    }

    fn choice(&mut self, depth: usize) -> Value {
        let test = self.condition(depth);
        let [then, otherwise] = self.pair(depth);
        let range = then.range.union(otherwise.range);
        let first = then.operand(Binding::Or);
        let text = if self.is_python() {
            format!("{first} if {test} else {}", otherwise.text)
        } else {
            format!("{test} ? {first} : {}", otherwise.text)
        };
        Value {
            text,
            binding: Binding::Conditional,
            ty: then.ty,
            range,
        }
    }

    fn call(&mut self, depth: usize) -> Value {
        let is_own = self.one_in(2);
        match self.mix {
            Some(ty) if is_own => {
                let arguments = [self.small().text, self.small().text];
                self.held(format!("mix({})", arguments.join(", ")), ty)
            }
            _ if self.language == Language::C => self.value(depth),
            _ => {
                let [first, second] = [self.small(), self.small()];
                let library = match self.language {
                    Language::Cpp => "std::",
                    Language::Java => "Math.",
                    _ => "",
                };
                let function = self.pick(&["min", "max"]);
                let text = format!("{library}{function}({}, {})", first.text, second.text);
                Value::atom(text, self.int(), SMALL)
            }
        }
    }

    /// Java takes only the low five bits of the distance.
    fn unsigned_shift(&mut self, depth: usize) -> Value {
        let value = self.value(depth);
        let value = self.as_int(value).operand(Binding::Shift);
        let operator = self.pick(&[">>>", ">>", "<<"]);
        Value {
            text: format!("{value} {operator} {}", self.leaf().operand(Binding::Sum)),
            binding: Binding::Shift,
            ty: IntType::INT,
            range: Range::of(IntType::INT),
        }
    }

    fn truth(&mut self, depth: usize) -> Value {
        let text = format!("({}) + 0", self.condition(depth));
        Value {
            text,
            binding: Binding::Sum,
            ty: self.int(),
            range: Range::new(0, 1),
        }
    }

    /// `and` and `or` give one of their operands.
    fn python_only(&mut self, depth: usize) -> Value {
        let [first, second] = [self.small(), self.value(depth)];
        let operands = [first.operand(Binding::Atom), second.operand(Binding::Or)];
        let text = match self.below(4) {
            0 => format!("({})", operands.join(" and ")),
            1 => format!("({})", operands.join(" or ")),
            2 => return Value::atom(format!("abs({})", first.text), first.ty, SMALL),
            _ => {
                let square = format!("({} ** 2)", operands[0]);
                return Value::atom(square, first.ty, Range::new(0, 1_000_000));
            }
        };
        Value::atom(text, first.ty, first.range.union(second.range))
    }

    /// It binds at least as tightly as `&&`.
    pub fn condition(&mut self, depth: usize) -> String {
        let [and, or, not] = self.logic();
        match self.below(if depth == 0 { 1 } else { 6 }) {
            1 => format!(
                "{} {and} {}",
                self.condition(depth - 1),
                self.condition(depth - 1)
            ),
            2 => format!(
                "({} {or} {})",
                self.condition(depth - 1),
                self.condition(depth - 1)
            ),
            3 => format!("{not}({})", self.condition(depth - 1)),
            4 if self.language != Language::Java => {
                format!("{not}{}", self.leaf().operand(Binding::Atom))
            }
            _ => self.comparison(depth.min(1)),
        }
    }

    fn comparison(&mut self, depth: usize) -> String {
        let operator = self.pick(&["<", "<=", ">", ">=", "<", ">", "==", "!="]);
        let [left, right] = self.pair(depth).map(|value| value.operand(Binding::Shift));
        if self.is_python() && self.one_in(4) {
            return format!("{left} {operator} {right} <= {}", self.leaf().text);
        }
        format!("{left} {operator} {right}")
    }

    /// And, or and not.
    pub fn logic(&self) -> [&'static str; 3] {
        if self.is_python() {
            ["and", "or", "not "]
        } else {
            ["&&", "||", "!"]
        }
    }
}
