//! Expressions of the typed tree.

use super::{Builtin, EnumId, FunctionId, Order, Orders, VariableId};
use crate::lang::{Operator, Span};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Int(i32),
    Bool(bool),
    /// The value at this position in an enum.
    EnumValue(EnumId, usize),
    /// `n`.
    ProcessCount,
    Load(Access),
    /// `x = e`, or with an operator `x += e` and `++x`.
    Assign {
        target: Access,
        operator: Option<Operator>,
        value: Box<Expr>,
    },
    /// `x++` and `x--`.
    Postfix(Access, Operator),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    And(Box<[Expr; 2]>),
    Or(Box<[Expr; 2]>),
    /// The test, and the values if it is true and if it is false.
    Conditional(Box<[Expr; 3]>),
    /// `(a, b) < (c, d)`, in the order of a dictionary.
    CompareTuples {
        operator: Operator,
        left: Vec<Expr>,
        right: Vec<Expr>,
    },
    Quantified(Box<Quantified>),
    Call(FunctionId, Vec<Argument>),
    /// Only an atomic instruction and [`Builtin::MemoryBarrier`] look at the orders.
    Builtin(Builtin, Vec<Argument>, Orders),
}

/// A variable or a cell of one. With no index, an array is named as a whole.
#[derive(Clone, Debug)]
pub struct Location {
    pub variable: VariableId,
    pub indices: Vec<Expr>,
    pub span: Span,
}

/// A read has the order's acquiring part, and a write its releasing part; a private variable ignores
/// it. `x++` and `x += e` are a read and then a write whatever the order, as on Java's `volatile`:
/// an atomic type's are a [`Builtin::Instruction`].
#[derive(Clone, Debug)]
pub struct Access {
    pub location: Location,
    pub order: Order,
}

#[derive(Clone, Debug)]
pub enum Argument {
    Value(Expr),
    Reference(Location),
}

/// Tries the values from `first` to `last` in turn, and stops as soon as the answer is known.
#[derive(Clone, Debug)]
pub struct Quantified {
    pub quantifier: Quantifier,
    pub variable: VariableId,
    pub first: Expr,
    pub last: Expr,
    pub test: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantifier {
    All,
    Some,
}

impl ExprKind {
    /// A call of a built-in, sequentially consistent if it has an order at all.
    pub fn builtin(builtin: Builtin, arguments: Vec<Argument>) -> ExprKind {
        ExprKind::Builtin(builtin, arguments, Orders::SEQUENTIALLY_CONSISTENT)
    }

    /// The operator of `a + b`, `x += e` or `x++`.
    pub fn operator(&self) -> Option<Operator> {
        match self {
            ExprKind::Binary(operator, _) | ExprKind::Postfix(_, operator) => Some(*operator),
            ExprKind::Assign { operator, .. } => *operator,
            _ => None,
        }
    }

    pub fn operator_mut(&mut self) -> Option<&mut Operator> {
        match self {
            ExprKind::Binary(operator, _) | ExprKind::Postfix(_, operator) => Some(operator),
            ExprKind::Assign { operator, .. } => operator.as_mut(),
            _ => None,
        }
    }
}

impl Expr {
    /// The expressions directly inside this one, indices too, in the order of their evaluation.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Int(_)
            | ExprKind::Bool(_)
            | ExprKind::EnumValue(..)
            | ExprKind::ProcessCount => Vec::new(),
            ExprKind::Load(access) | ExprKind::Postfix(access, _) => {
                access.location.indices.iter().collect()
            }
            ExprKind::Assign { target, value, .. } => {
                target.location.indices.iter().chain([&**value]).collect()
            }
            ExprKind::Not(operand) | ExprKind::Negate(operand) => vec![operand],
            ExprKind::Binary(_, pair) | ExprKind::And(pair) | ExprKind::Or(pair) => {
                pair.iter().collect()
            }
            ExprKind::Conditional(parts) => parts.iter().collect(),
            ExprKind::CompareTuples { left, right, .. } => left.iter().chain(right).collect(),
            ExprKind::Quantified(quantified) => {
                vec![&quantified.first, &quantified.last, &quantified.test]
            }
            ExprKind::Call(_, arguments) | ExprKind::Builtin(_, arguments, _) => {
                arguments.iter().flat_map(Argument::operands).collect()
            }
        }
    }

    pub fn operands_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            ExprKind::Int(_)
            | ExprKind::Bool(_)
            | ExprKind::EnumValue(..)
            | ExprKind::ProcessCount => Vec::new(),
            ExprKind::Load(access) | ExprKind::Postfix(access, _) => {
                access.location.indices.iter_mut().collect()
            }
            ExprKind::Assign { target, value, .. } => target
                .location
                .indices
                .iter_mut()
                .chain([&mut **value])
                .collect(),
            ExprKind::Not(operand) | ExprKind::Negate(operand) => vec![operand],
            ExprKind::Binary(_, pair) | ExprKind::And(pair) | ExprKind::Or(pair) => {
                pair.iter_mut().collect()
            }
            ExprKind::Conditional(parts) => parts.iter_mut().collect(),
            ExprKind::CompareTuples { left, right, .. } => left.iter_mut().chain(right).collect(),
            ExprKind::Quantified(quantified) => {
                vec![
                    &mut quantified.first,
                    &mut quantified.last,
                    &mut quantified.test,
                ]
            }
            ExprKind::Call(_, arguments) | ExprKind::Builtin(_, arguments, _) => arguments
                .iter_mut()
                .flat_map(Argument::operands_mut)
                .collect(),
        }
    }

    /// Visits this expression and then each one inside it.
    pub fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        for operand in self.operands() {
            operand.each(visit);
        }
    }

    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
    }

    /// What this expression itself may change: by assignment, or through a reference.
    pub fn changes(&self) -> Vec<&Location> {
        match &self.kind {
            ExprKind::Assign { target, .. } | ExprKind::Postfix(target, _) => {
                vec![&target.location]
            }
            ExprKind::Builtin(builtin, ..) if builtin.is_extreme() => Vec::new(),
            _ => self.references(),
        }
    }

    /// What this expression itself may read.
    pub fn reads(&self) -> Vec<&Location> {
        match &self.kind {
            ExprKind::Load(access)
            | ExprKind::Postfix(access, _)
            | ExprKind::Assign {
                target: access,
                operator: Some(_),
                ..
            } => vec![&access.location],
            _ => self.references(),
        }
    }

    fn references(&self) -> Vec<&Location> {
        let (ExprKind::Call(_, arguments) | ExprKind::Builtin(_, arguments, _)) = &self.kind else {
            return Vec::new();
        };
        arguments.iter().filter_map(Argument::location).collect()
    }

    /// Whether evaluating it may do more than give a value.
    pub fn has_effect(&self) -> bool {
        self.any(&|part| {
            matches!(
                part.kind,
                ExprKind::Assign { .. }
                    | ExprKind::Postfix(..)
                    | ExprKind::Call(..)
                    | ExprKind::Builtin(..)
            )
        })
    }

    /// The variable, if this only reads a scalar.
    pub fn scalar(&self) -> Option<VariableId> {
        match &self.kind {
            ExprKind::Load(access) => access.location.scalar(),
            _ => None,
        }
    }

    pub fn mentions(&self, variable: VariableId) -> bool {
        self.any(&|part| {
            let mut locations = part.reads().into_iter().chain(part.changes());
            locations.any(|location| location.variable == variable)
        })
    }

    pub fn literal(&self) -> Option<i32> {
        match &self.kind {
            ExprKind::Int(value) => Some(*value),
            ExprKind::Bool(value) => Some((*value).into()),
            ExprKind::Not(operand) => operand.literal().map(|value| (value == 0).into()),
            ExprKind::Negate(operand) => operand.literal().map(i32::wrapping_neg),
            _ => None,
        }
    }

    /// Its value, if `known` gives that of each part that is not an operator or a literal.
    pub fn evaluate(&self, known: &dyn Fn(&Expr) -> Option<i32>) -> Option<i32> {
        let truth = |operand: &Expr| operand.evaluate(known).map(|value| value != 0);
        match &self.kind {
            ExprKind::Int(_) | ExprKind::Bool(_) => self.literal(),
            ExprKind::Not(operand) => truth(operand).map(|truth| (!truth).into()),
            ExprKind::Negate(operand) => operand.evaluate(known).map(i32::wrapping_neg),
            ExprKind::Binary(operator, pair) => {
                operator.apply(pair[0].evaluate(known)?, pair[1].evaluate(known)?)
            }
            ExprKind::And(pair) => Some((truth(&pair[0])? && truth(&pair[1])?).into()),
            ExprKind::Or(pair) => Some((truth(&pair[0])? || truth(&pair[1])?).into()),
            ExprKind::Conditional(parts) => {
                parts[if truth(&parts[0])? { 1 } else { 2 }].evaluate(known)
            }
            _ => known(self),
        }
    }
}

impl Location {
    pub fn scalar(&self) -> Option<VariableId> {
        self.indices.is_empty().then_some(self.variable)
    }
}

impl Argument {
    pub fn location(&self) -> Option<&Location> {
        match self {
            Argument::Value(_) => None,
            Argument::Reference(location) => Some(location),
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Argument::Value(value) => value.span,
            Argument::Reference(location) => location.span,
        }
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Argument::Value(value) => std::slice::from_ref(value),
            Argument::Reference(location) => &location.indices,
        }
    }

    fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Argument::Value(value) => std::slice::from_mut(value),
            Argument::Reference(location) => &mut location.indices,
        }
    }
}
