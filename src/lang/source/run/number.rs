//! Whole numbers, with their types.
//!
//! A known number is exact. One that is computed at run time has 32 bits: a narrower type is kept in
//! its range, an unsigned one is its bit pattern, and a wider one is the 32 bits that extend to it
//! by their sign. A wide result that does not fit cuts the search.

use crate::lang::Span;
use crate::lang::source::ast::IntType;
use crate::lang::source::code::{Doubt, Term};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Number {
    pub amount: Amount,
    pub ty: IntType,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Amount {
    Known(i128),
    Computed(Term),
}

/// Where a number came from. That tells which number says how many threads there are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    #[default]
    Other,
    Literal(Span),
    Input,
}

impl Number {
    pub fn new(value: i128, ty: IntType) -> Number {
        Number {
            amount: Amount::Known(ty.wrap(value)),
            ty,
            origin: Origin::Other,
        }
    }

    pub fn int(value: i128) -> Number {
        Number::new(value, IntType::INT)
    }

    pub fn computed(term: Term, ty: IntType) -> Number {
        match term.constant() {
            Some(value) => Number::new(value.into(), ty),
            None => Number {
                amount: Amount::Computed(term),
                ty,
                origin: Origin::Other,
            },
        }
    }

    pub fn truth(term: Term) -> Number {
        Number::computed(term, IntType::BOOL)
    }

    pub fn known(&self) -> Option<i128> {
        match self.amount {
            Amount::Known(value) => Some(value),
            Amount::Computed(_) => None,
        }
    }

    pub fn doubt(&self) -> Option<&Rc<Doubt>> {
        match &self.amount {
            Amount::Known(_) => None,
            Amount::Computed(term) => term.doubt(),
        }
    }

    /// `None` if it is known, and too large for 32 bits.
    pub fn term(&self) -> Option<Term> {
        match &self.amount {
            Amount::Computed(term) => Some(term.clone()),
            Amount::Known(value) => {
                let signed = IntType::signed(self.ty.bits.max(32)).wrap(*value);
                i32::try_from(signed).ok().map(Term::Const)
            }
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        self.amount == other.amount && self.ty == other.ty
    }
}

impl Origin {
    /// Of the result of arithmetic.
    pub fn with(self, other: Origin) -> Origin {
        if self == Origin::Input || other == Origin::Input {
            Origin::Input
        } else {
            Origin::Other
        }
    }
}

impl IntType {
    pub const BOOL: IntType = IntType::unsigned(1);

    /// The value that converting to this type gives.
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - u32::from(self.bits);
        match self {
            IntType::BOOL => (value != 0).into(),
            _ if self.is_signed => (value << unused) >> unused,
            _ => ((value as u128) << unused >> unused) as i128,
        }
    }

    pub fn is_wide(self) -> bool {
        self.bits > 32
    }

    /// Whether each value of `other` is one of this type.
    pub fn holds(self, other: IntType) -> bool {
        match (self.is_signed, other.is_signed) {
            (false, true) => false,
            (true, false) => self.bits > other.bits,
            _ => self.bits >= other.bits,
        }
    }

    /// The type in which C and Java compute with it.
    pub fn promoted(self) -> IntType {
        if self.bits < 32 { IntType::INT } else { self }
    }

    /// The type of what may have either.
    pub fn with(self, other: IntType) -> IntType {
        if self == other {
            self
        } else {
            self.common(other)
        }
    }

    /// C's usual arithmetic conversions, which are Java's too.
    pub fn common(self, other: IntType) -> IntType {
        let rank = |ty: &IntType| (ty.bits, !ty.is_signed);
        std::cmp::max_by_key(self.promoted(), other.promoted(), rank)
    }
}
