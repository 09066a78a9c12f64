//! The operators on two integers.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    // For integers of more than 32 bits: the exact result, or a fault if that does not fit in 32.
    WideAdd,
    WideSub,
    WideMul,
}

/// How tightly an operator binds, as in C, from the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Assignment,
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Ordering,
    Shift,
    Sum,
    Product,
    Unary,
    Primary,
}

impl Operator {
    const ALL: [(Operator, &'static str, Precedence); 16] = [
        (Operator::Add, "+", Precedence::Sum),
        (Operator::Sub, "-", Precedence::Sum),
        (Operator::Mul, "*", Precedence::Product),
        (Operator::Div, "/", Precedence::Product),
        (Operator::Rem, "%", Precedence::Product),
        (Operator::Eq, "==", Precedence::Equality),
        (Operator::Ne, "!=", Precedence::Equality),
        (Operator::Lt, "<", Precedence::Ordering),
        (Operator::Le, "<=", Precedence::Ordering),
        (Operator::Gt, ">", Precedence::Ordering),
        (Operator::Ge, ">=", Precedence::Ordering),
        (Operator::BitAnd, "&", Precedence::BitAnd),
        (Operator::BitOr, "|", Precedence::BitOr),
        (Operator::BitXor, "^", Precedence::BitXor),
        (Operator::Shl, "<<", Precedence::Shift),
        (Operator::Shr, ">>", Precedence::Shift),
    ];

    pub fn from_symbol(symbol: &str) -> Option<Operator> {
        let found = Operator::ALL
            .iter()
            .find(|(_, spelling, _)| *spelling == symbol);
        found.map(|(operator, ..)| *operator)
    }

    pub fn symbol(self) -> &'static str {
        let (_, symbol, _) = Operator::ALL[self.wrapping() as usize];
        symbol
    }

    pub fn precedence(self) -> Precedence {
        let (.., precedence) = Operator::ALL[self.wrapping() as usize];
        precedence
    }

    /// The 32-bit operator that gives the same result wherever this one gives any.
    pub fn wrapping(self) -> Operator {
        match self {
            Operator::WideAdd => Operator::Add,
            Operator::WideSub => Operator::Sub,
            Operator::WideMul => Operator::Mul,
            other => other,
        }
    }

    /// The wide operator that this one wraps, if there is one.
    pub fn widened(self) -> Option<Operator> {
        [Operator::WideAdd, Operator::WideSub, Operator::WideMul]
            .into_iter()
            .find(|wide| wide.wrapping() == self)
    }

    pub fn is_wide(self) -> bool {
        self != self.wrapping()
    }

    pub fn compares(self) -> bool {
        matches!(
            self.precedence(),
            Precedence::Equality | Precedence::Ordering
        )
    }

    pub fn divides(self) -> bool {
        matches!(self, Operator::Div | Operator::Rem)
    }

    /// The comparison that says the same with its operands exchanged.
    pub fn mirrored(self) -> Operator {
        match self {
            Operator::Lt => Operator::Gt,
            Operator::Le => Operator::Ge,
            Operator::Gt => Operator::Lt,
            Operator::Ge => Operator::Le,
            other => other,
        }
    }

    /// 32-bit arithmetic that wraps. `None` is a division by zero, or a wide result that does not fit.
    #[inline(always)]
    pub fn apply(self, a: i32, b: i32) -> Option<i32> {
        Some(match self {
            Operator::Add => a.wrapping_add(b),
            Operator::Sub => a.wrapping_sub(b),
            Operator::Mul => a.wrapping_mul(b),
            Operator::Div | Operator::Rem if b == 0 => return None,
            Operator::Div => a.wrapping_div(b),
            Operator::Rem => a.wrapping_rem(b),
            Operator::Eq => (a == b).into(),
            Operator::Ne => (a != b).into(),
            Operator::Lt => (a < b).into(),
            Operator::Le => (a <= b).into(),
            Operator::Gt => (a > b).into(),
            Operator::Ge => (a >= b).into(),
            Operator::BitAnd => a & b,
            Operator::BitOr => a | b,
            Operator::BitXor => a ^ b,
            Operator::Shl => a.wrapping_shl(b as u32),
            Operator::Shr => a.wrapping_shr(b as u32),
            Operator::WideAdd => a.checked_add(b)?,
            Operator::WideSub => a.checked_sub(b)?,
            Operator::WideMul => a.checked_mul(b)?,
        })
    }
}

impl Precedence {
    /// What the right operand of a left-associative operator must at least have.
    pub fn tighter(self) -> Precedence {
        match self {
            Precedence::Assignment => Precedence::Conditional,
            Precedence::Conditional => Precedence::Or,
            Precedence::Or => Precedence::And,
            Precedence::And => Precedence::BitOr,
            Precedence::BitOr => Precedence::BitXor,
            Precedence::BitXor => Precedence::BitAnd,
            Precedence::BitAnd => Precedence::Equality,
            Precedence::Equality => Precedence::Ordering,
            Precedence::Ordering => Precedence::Shift,
            Precedence::Shift => Precedence::Sum,
            Precedence::Sum => Precedence::Product,
            Precedence::Product => Precedence::Unary,
            Precedence::Unary | Precedence::Primary => Precedence::Primary,
        }
    }
}
