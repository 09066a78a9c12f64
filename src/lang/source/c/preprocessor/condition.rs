//! Works out the test of an `#if`.

use super::macros::Macros;
use super::system;
use crate::lang::source::c::literals::{self, Number};
use crate::lang::source::c::respell::plain_operator;
use crate::lang::source::c::token::{Token, TokenKind, closers, spell};
use crate::lang::{Diagnostic, Result, Span};
use crate::limits;
use std::rc::Rc;

/// Loosest first.
const LEVELS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

pub struct Test {
    pub holds: bool,
    /// The names that it took as not defined.
    pub undefined: Vec<Rc<str>>,
}

pub fn test(operands: &[Token], span: Span, macros: &mut Macros) -> Result<Test> {
    let tokens = macros.expand(answer_queries(operands, macros))?;
    let mut reader = Reader {
        rest: &tokens,
        span,
        depth: 0,
        undefined: Vec::new(),
    };
    let holds = reader.whole().unwrap_or_else(|error| {
        macros.fail(error);
        false
    });
    Ok(Test {
        holds,
        undefined: reader.undefined,
    })
}

/// Replaces `defined X` and `__has_include(...)`, whose operands are not to be expanded. A name
/// that is not defined stays, since it counts as 0.
fn answer_queries(tokens: &[Token], macros: &Macros) -> Vec<Token> {
    let closers = closers(tokens);
    let mut answered = Vec::new();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let is_query = token.is("defined") || token.text.starts_with("__has_");
        let (operand, end) = match closers.get(at + 1) {
            Some(&Some(close)) if is_query => (&tokens[at + 2..close], close),
            Some(None) if token.is("defined") => (&tokens[at + 1..at + 2], at + 1),
            _ => (&[][..], at),
        };
        let digit =
            |holds| Token::new(TokenKind::Number, if holds { "1" } else { "0" }, token.span);
        answered.push(match operand {
            [] => token.clone(),
            [name] if token.is("defined") && !macros.is_defined(&name.text) => name.clone(),
            [path] if token.is("__has_include") => {
                digit(system::is_system_header(path.text.trim_matches('"')))
            }
            [_, path @ .., _] if token.is("__has_include") => {
                digit(system::is_system_header(&spell(path)))
            }
            _ => digit(true),
        });
        at = end + 1;
    }
    answered
}

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
struct Value {
    number: i128,
    is_unsigned: bool,
}

impl Value {
    fn new(number: i128, is_unsigned: bool) -> Value {
        let number = if is_unsigned {
            i128::from(number as u64)
        } else {
            i128::from(number as i64)
        };
        Value {
            number,
            is_unsigned,
        }
    }

    fn truth(holds: bool) -> Value {
        Value::new(holds.into(), false)
    }

    fn holds(self) -> bool {
        self.number != 0
    }

    /// `None` on division by zero.
    fn apply(self, operator: &str, other: Value) -> Option<Value> {
        let is_unsigned = self.is_unsigned || other.is_unsigned;
        let left = Value::new(self.number, is_unsigned).number;
        let right = Value::new(other.number, is_unsigned).number;
        let number = |number| Value::new(number, is_unsigned);
        let shift = other.number.clamp(0, 64);
        Some(match operator {
            "||" => Value::truth(self.holds() || other.holds()),
            "&&" => Value::truth(self.holds() && other.holds()),
            "==" => Value::truth(left == right),
            "!=" => Value::truth(left != right),
            "<" => Value::truth(left < right),
            "<=" => Value::truth(left <= right),
            ">" => Value::truth(left > right),
            ">=" => Value::truth(left >= right),
            "<<" => Value::new(self.number << shift, self.is_unsigned),
            ">>" => Value::new(self.number >> shift, self.is_unsigned),
            "|" => number(left | right),
            "^" => number(left ^ right),
            "&" => number(left & right),
            "+" => number(left + right),
            "-" => number(left - right),
            "*" => number(left.wrapping_mul(right)),
            "/" => number(left.checked_div(right)?),
            _ => number(left.checked_rem(right)?),
        })
    }
}

/// Its methods take `counts`, which is false in an operand that is short-circuited.
struct Reader<'a> {
    rest: &'a [Token],
    span: Span,
    depth: usize,
    undefined: Vec<Rc<str>>,
}

impl<'a> Reader<'a> {
    fn whole(&mut self) -> Result<bool> {
        let value = self.conditional(true)?;
        if !self.rest.is_empty() {
            return Err(self.unexpected());
        }
        Ok(value.holds())
    }

    fn conditional(&mut self, counts: bool) -> Result<Value> {
        let test = self.binary(0, counts)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let then = self.nested(Self::conditional, counts && test.holds())?;
        self.expect(":")?;
        let otherwise = self.nested(Self::conditional, counts && !test.holds())?;
        let chosen = if test.holds() { then } else { otherwise };
        let is_unsigned = then.is_unsigned || otherwise.is_unsigned;
        Ok(Value::new(chosen.number, is_unsigned))
    }

    fn binary(&mut self, loosest: usize, counts: bool) -> Result<Value> {
        let mut left = self.nested(Self::operand, counts)?;
        while let Some(operator) = self.peek()
            && let Some(level) = LEVELS.iter().position(|level| level.contains(&operator))
            && level >= loosest
        {
            self.rest = &self.rest[1..];
            let is_settled = operator == if left.holds() { "||" } else { "&&" };
            let right = self.binary(level + 1, counts && !is_settled)?;
            left = match left.apply(operator, right) {
                Some(value) => value,
                None if counts => return Err(self.error("divides by zero")),
                None => left,
            };
        }
        Ok(left)
    }

    fn operand(&mut self, counts: bool) -> Result<Value> {
        if self.eat("(") {
            let value = self.conditional(counts)?;
            self.expect(")")?;
            return Ok(value);
        }
        if let Some(sign) = ["!", "-", "~", "+"].into_iter().find(|sign| self.eat(sign)) {
            let value = self.nested(Self::operand, counts)?;
            return Ok(match sign {
                "!" => Value::truth(!value.holds()),
                "-" => Value::new(-value.number, value.is_unsigned),
                "~" => Value::new(!value.number, value.is_unsigned),
                _ => value,
            });
        }
        let token = self.rest.first().ok_or_else(|| self.unexpected())?;
        let value = match token.kind {
            TokenKind::Word if token.is("true") || token.is("false") => {
                Value::truth(token.is("true"))
            }
            TokenKind::Word => {
                self.undefined.extend(counts.then(|| token.text.clone()));
                Value::truth(false)
            }
            TokenKind::Character => Value::new(literals::character(token)?, false),
            TokenKind::Number => match literals::number(token)? {
                Number::Int { value, ty } => {
                    let has_suffix = token.text.contains(['u', 'U']);
                    Value::new(value, has_suffix || (ty.bits == 64 && !ty.is_signed))
                }
                Number::Float(_) => return Err(self.unexpected()),
            },
            _ => return Err(self.unexpected()),
        };
        self.rest = &self.rest[1..];
        Ok(value)
    }

    fn nested(
        &mut self,
        read: fn(&mut Self, bool) -> Result<Value>,
        counts: bool,
    ) -> Result<Value> {
        if self.depth == limits::NESTING {
            return Err(self.error("is nested too deeply"));
        }
        self.depth += 1;
        let value = read(self, counts);
        self.depth -= 1;
        value
    }

    fn peek(&self) -> Option<&'a str> {
        let text = &*self.rest.first()?.text;
        Some(plain_operator(text).unwrap_or(text))
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let is_next = self.peek() == Some(symbol);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) {
            Ok(())
        } else {
            Err(self.unexpected())
        }
    }

    fn unexpected(&self) -> Diagnostic {
        match self.peek() {
            Some(token) => self.error(&format!("cannot be worked out at `{token}`")),
            None => self.error("ends too soon"),
        }
    }

    fn error(&self, fault: &str) -> Diagnostic {
        let message = format!("the test of this #if {fault}");
        Diagnostic::new(
            self.span,
            message,
            "test whole numbers and the file's own macros",
        )
    }
}
