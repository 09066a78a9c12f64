//! The operators on whole numbers, as each language defines them.

use super::Run;
use super::flow::{Ended, Flow};
use super::number::{Amount, Number};
use super::value::Value;
use crate::lang::source::ast::{Binary, IntType};
use crate::lang::source::code::{Kind, Term};
use crate::lang::{Language, Operator};

/// In nodes. A larger term is put in a register, so that no term grows without end.
const LARGEST_TERM: usize = 24;

impl Run<'_> {
    pub fn bounded(&mut self, term: Term) -> Term {
        if term.size() > LARGEST_TERM {
            self.keep(term)
        } else {
            term
        }
    }

    pub fn convert_number(&mut self, number: Number, ty: IntType) -> Number {
        let term = match number.amount {
            Amount::Known(value) => {
                return Number {
                    origin: number.origin,
                    ..Number::new(value, ty)
                };
            }
            Amount::Computed(term) => term,
        };
        let from = number.ty;
        let converted = match ty {
            _ if ty == from => term,
            IntType::BOOL => term.truth(),
            _ if ty.is_wide() && from == IntType::unsigned(32) => not_negative(term),
            _ if ty.bits >= 32 || ty.holds(from) => term,
            _ => narrowed(term, ty),
        };
        Number::computed(self.bounded(converted), ty)
    }

    pub fn calculate(&mut self, operator: Binary, left: Number, right: Number) -> Flow<Value> {
        let is_shift = matches!(operator, Binary::Shl | Binary::Shr | Binary::UnsignedShr);
        let is_logic = matches!(operator, Binary::BitAnd | Binary::BitOr | Binary::BitXor)
            && [left.ty, right.ty] == [IntType::BOOL; 2];
        let ty = match self.language {
            _ if is_logic => IntType::BOOL,
            Language::Python => IntType::UNBOUNDED,
            _ if is_shift => left.ty.promoted(),
            _ => left.ty.common(right.ty),
        };
        let origin = left.origin.with(right.origin);
        let left = self.convert_number(left, ty);
        let right = if is_shift {
            right
        } else {
            self.convert_number(right, ty)
        };
        if let Some(comparison) = comparison(operator) {
            return Ok(Value::truth(
                self.compare_numbers(comparison, &left, &right),
            ));
        }
        if matches!(operator, Binary::Div | Binary::Rem | Binary::FloorDiv)
            && right.known() == Some(0)
        {
            return Err(self.divide_by_zero());
        }
        if let (Some(a), Some(b)) = (left.known(), right.known()) {
            return Ok(match self.known_result(operator, a, b, ty) {
                Some(value) => Number {
                    origin,
                    ..Number::new(value, ty)
                }
                .into(),
                None => self.unknown("a number that is out of range"),
            });
        }
        let [a, b] = [left, right].map(|number| self.term_of(&Value::Number(number)));
        let term = self.compute(operator, a, b, ty)?;
        Ok(Number::computed(self.bounded(term), ty).into())
    }

    fn divide_by_zero(&mut self) -> Ended {
        self.emit(Kind::Assert(Term::binary(
            Operator::Div,
            Term::TRUE,
            Term::FALSE,
        )));
        Ended
    }

    /// Both have one type.
    fn compare_numbers(&mut self, operator: Operator, left: &Number, right: &Number) -> Term {
        let decided = |a: i128, b: i128| {
            Term::binary(operator, Term::Const(a.cmp(&b) as i32), Term::Const(0))
        };
        let (a, b) = match (left.known(), right.known(), left.term(), right.term()) {
            (Some(a), Some(b), ..) => return decided(a, b),
            (_, _, Some(a), Some(b)) => (a, b),
            // One is beyond 32 bits. The other never gets so far, but may wrap round past it.
            (a, b, left_term, right_term) => {
                let against = |other| decided(a.unwrap_or(other), b.unwrap_or(other));
                let computed = left_term.or(right_term).unwrap_or(Term::FALSE);
                let if_negative = against(left.ty.wrap(-1));
                return Term::select(is_negative(&computed), if_negative, against(0));
            }
        };
        let is_unsigned = !left.ty.is_signed && left.ty.bits >= 32;
        let term = match operator {
            Operator::Eq | Operator::Ne => Term::binary(operator, a, b),
            _ if is_unsigned => compare_unsigned(operator, a, b),
            _ => Term::binary(operator, a, b),
        };
        self.bounded(term)
    }

    fn known_result(&self, operator: Binary, a: i128, b: i128, ty: IntType) -> Option<i128> {
        let is_python = self.language == Language::Python;
        let distance = match self.language {
            Language::Java => Some(b as u32 % u32::from(ty.bits)),
            _ => u32::try_from(b)
                .ok()
                .filter(|distance| *distance < ty.bits.into()),
        };
        let floored = || {
            let rest = a.checked_rem(b)?;
            Some(a / b - i128::from(rest != 0 && (rest < 0) != (b < 0)))
        };
        match operator {
            Binary::Add => a.checked_add(b),
            Binary::Sub => a.checked_sub(b),
            Binary::Mul if is_python => a.checked_mul(b),
            Binary::Mul => Some(a.wrapping_mul(b)),
            Binary::Div => a.checked_div(b),
            Binary::FloorDiv => floored(),
            Binary::Rem if is_python => a.checked_sub(floored()?.checked_mul(b)?),
            Binary::Rem => a.checked_rem(b),
            Binary::Power => a.checked_pow(u32::try_from(b).ok()?),
            Binary::BitAnd => Some(a & b),
            Binary::BitOr => Some(a | b),
            Binary::BitXor => Some(a ^ b),
            Binary::Shl if is_python => a.checked_mul(2_i128.checked_pow(distance?)?),
            Binary::Shl => Some(a << distance?),
            Binary::Shr if is_python && b >= 0 => Some(a >> b.min(127)),
            Binary::Shr => Some(a >> distance?),
            Binary::UnsignedShr => Some(IntType::unsigned(ty.bits).wrap(a) >> distance?),
            _ => None,
        }
    }

    fn compute(&mut self, operator: Binary, a: Term, b: Term, ty: IntType) -> Flow<Term> {
        let by_width = |narrow, wide| if ty.is_wide() { wide } else { narrow };
        let plain = match operator {
            Binary::Add => by_width(Operator::Add, Operator::WideAdd),
            Binary::Sub => by_width(Operator::Sub, Operator::WideSub),
            Binary::Mul => by_width(Operator::Mul, Operator::WideMul),
            Binary::BitAnd => Operator::BitAnd,
            Binary::BitOr => Operator::BitOr,
            Binary::BitXor => Operator::BitXor,
            Binary::Div | Binary::FloorDiv => return Ok(self.divide(Operator::Div, a, b, ty)),
            Binary::Rem => return Ok(self.divide(Operator::Rem, a, b, ty)),
            Binary::Shl | Binary::Shr | Binary::UnsignedShr => {
                return Ok(self.shift(operator, a, b, ty));
            }
            Binary::Power => return Ok(self.power(a, b)),
            _ => return Err(self.refuse("this operator on numbers")),
        };
        Ok(Term::binary(plain, a, b))
    }

    fn divide(&mut self, operator: Operator, a: Term, b: Term, ty: IntType) -> Term {
        let [a, b] = [a, b].map(|term| self.bounded(term));
        let result = match ty {
            IntType::UNBOUNDED => return self.divide_flooring(operator, a, b),
            _ if ty.is_signed => Term::binary(operator, a, b),
            _ if ty.is_wide() => Term::binary(operator, not_negative(a), not_negative(b)),
            _ => return self.divide_unsigned(operator, a, b),
        };
        self.bounded(result)
    }

    /// Python's rounds down, where the machine's rounds towards zero.
    fn divide_flooring(&mut self, operator: Operator, a: Term, b: Term) -> Term {
        let rest = Term::binary(Operator::Rem, a.clone(), b.clone());
        let is_off = Term::select(is_negative(&b), is_positive(&rest), is_negative(&rest));
        if operator == Operator::Rem {
            return Term::binary(Operator::Add, rest, Term::select(is_off, b, Term::Const(0)));
        }
        Term::binary(Operator::Sub, Term::binary(Operator::Div, a, b), is_off)
    }

    /// Halves the dividend so that it is positive, divides, and mends the last bit.
    fn divide_unsigned(&mut self, operator: Operator, a: Term, b: Term) -> Term {
        use Operator::{Add, BitOr, Div, Ge, Mul, Shl, Sub};
        let half = shift_in_zeros(a.clone(), Term::Const(1));
        let doubled = Term::binary(Shl, Term::binary(Div, half, b.clone()), Term::Const(1));
        let nearly = Term::select(is_negative(&b), Term::Const(0), doubled);
        let rest = Term::binary(Sub, a.clone(), Term::binary(Mul, nearly.clone(), b.clone()));
        let quotient = Term::binary(Add, nearly, compare_unsigned(Ge, rest, b.clone()));
        let large = match operator {
            Div => quotient,
            _ => Term::binary(Sub, a.clone(), Term::binary(Mul, quotient, b.clone())),
        };
        let is_large = is_negative(&Term::binary(BitOr, a.clone(), b.clone()));
        self.keep(Term::select(is_large, large, Term::binary(operator, a, b)))
    }

    fn shift(&mut self, operator: Binary, a: Term, mut distance: Term, ty: IntType) -> Term {
        let fills_zeros = operator == Binary::UnsignedShr || !ty.is_signed;
        if !ty.is_wide() {
            return match operator {
                Binary::Shl => Term::binary(Operator::Shl, a, distance),
                _ if fills_zeros => shift_in_zeros(a, distance),
                _ => Term::binary(Operator::Shr, a, distance),
            };
        }
        if self.language == Language::Java {
            distance = Term::binary(Operator::BitAnd, distance, Term::Const(63));
        }
        if operator == Binary::Shl {
            return Term::binary(Operator::WideMul, a, power_of_two(distance));
        }
        let is_far = Term::binary(Operator::Gt, distance.clone(), Term::Const(31));
        let distance = Term::select(is_far, Term::Const(31), distance);
        Term::binary(
            Operator::Shr,
            if fills_zeros { not_negative(a) } else { a },
            distance,
        )
    }

    fn power(&mut self, base: Term, exponent: Term) -> Term {
        match (base.constant(), exponent.constant()) {
            (Some(2), _) => power_of_two(exponent),
            (_, Some(exponent @ 0..=31)) => (0..exponent).fold(Term::Const(1), |product, _| {
                self.bounded(Term::binary(Operator::WideMul, product, base.clone()))
            }),
            _ => Term::Unknown(self.doubt("a power whose exponent changes")),
        }
    }
}

pub fn comparison(operator: Binary) -> Option<Operator> {
    Some(match operator {
        Binary::Eq => Operator::Eq,
        Binary::Ne => Operator::Ne,
        Binary::Lt => Operator::Lt,
        Binary::Le => Operator::Le,
        Binary::Gt => Operator::Gt,
        Binary::Ge => Operator::Ge,
        _ => return None,
    })
}

/// To a type of fewer than 32 bits.
pub fn narrowed(term: Term, ty: IntType) -> Term {
    if ty.is_signed {
        let unused = Term::Const(32 - i32::from(ty.bits));
        Term::binary(
            Operator::Shr,
            Term::binary(Operator::Shl, term, unused.clone()),
            unused,
        )
    } else {
        Term::binary(Operator::BitAnd, term, Term::Const((1 << ty.bits) - 1))
    }
}

/// A pattern with its top bit set is larger than any without.
fn compare_unsigned(operator: Operator, a: Term, b: Term) -> Term {
    if matches!(operator, Operator::Gt | Operator::Ge) {
        return compare_unsigned(operator.mirrored(), b, a);
    }
    let signed = Term::binary(operator, a.clone(), b.clone());
    let is_small = is_negative(&a).negated();
    let if_b_is_small = Term::select(signed.clone(), is_small.clone(), Term::FALSE);
    let if_b_is_large = Term::select(is_small, Term::TRUE, signed);
    Term::select(is_negative(&b), if_b_is_large, if_b_is_small)
}

fn is_negative(term: &Term) -> Term {
    Term::binary(Operator::Lt, term.clone(), Term::Const(0))
}

fn is_positive(term: &Term) -> Term {
    Term::binary(Operator::Gt, term.clone(), Term::Const(0))
}

/// The same number, but the search is cut if it is negative: as an unsigned one it would not fit.
fn not_negative(term: Term) -> Term {
    let too_large = Term::binary(Operator::WideAdd, term.clone(), Term::Const(i32::MIN));
    Term::select(is_negative(&term), too_large, term)
}

fn power_of_two(exponent: Term) -> Term {
    let room = not_negative(Term::binary(Operator::Sub, Term::Const(30), exponent));
    Term::binary(Operator::Shr, Term::Const(1 << 30), room)
}

fn shift_in_zeros(a: Term, distance: Term) -> Term {
    use Operator::{BitAnd, BitXor, Shl, Shr};
    let sign_copies = Term::binary(
        Shl,
        Term::binary(Shr, Term::Const(i32::MIN), distance.clone()),
        Term::Const(1),
    );
    let mask = Term::binary(BitXor, sign_copies, Term::Const(-1));
    Term::binary(BitAnd, Term::binary(Shr, a, distance), mask)
}
