//! Expressions that touch no shared memory and have no effect.

use super::SlotId;
use crate::lang::{Diagnostic, Operator, Span};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Const(i32),
    Register(SlotId),
    /// The program is refused if anything that matters depends on it.
    Unknown(Rc<Doubt>),
    Binary(Operator, Rc<[Term; 2]>),
    /// The test, and the values if it is true and if it is false.
    Select(Rc<[Term; 3]>),
}

/// A value that Lockstep cannot follow, and where it arose.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    /// Such as "a random number".
    pub what: String,
    /// It comes from memory that another thread may change.
    pub is_shared: bool,
    pub span: Span,
}

/// One of some slots.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub slots: Rc<[SlotId]>,
    pub index: Term,
}

impl Term {
    pub const FALSE: Term = Term::Const(0);
    pub const TRUE: Term = Term::Const(1);

    pub fn binary(operator: Operator, left: Term, right: Term) -> Term {
        use Operator::{Add, Mul, Sub};
        let folded = left.constant().zip(right.constant());
        if let Some(value) = folded.and_then(|(left, right)| operator.apply(left, right)) {
            return Term::Const(value);
        }
        match (operator.wrapping(), left.constant(), right.constant()) {
            (Add | Sub, _, Some(0)) | (Mul, _, Some(1)) => left,
            (Add, Some(0), _) | (Mul, Some(1), _) => right,
            _ => Term::Binary(operator, Rc::new([left, right])),
        }
    }

    pub fn select(test: Term, then: Term, otherwise: Term) -> Term {
        match test.constant() {
            Some(0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None if then == Term::TRUE && otherwise == Term::FALSE => test.truth(),
            None => Term::Select(Rc::new([test, then, otherwise])),
        }
    }

    /// 1 unless it is 0.
    pub fn truth(self) -> Term {
        if self.is_truth() {
            return self;
        }
        Term::binary(Operator::Ne, self, Term::FALSE)
    }

    pub fn negated(self) -> Term {
        use Operator::{Eq, Ge, Gt, Le, Lt, Ne};
        const OPPOSITES: [[Operator; 2]; 6] =
            [[Eq, Ne], [Ne, Eq], [Lt, Ge], [Ge, Lt], [Gt, Le], [Le, Gt]];
        if let Term::Binary(operator, pair) = &self
            && let Some([_, opposite]) = OPPOSITES.iter().find(|[own, _]| own == operator)
        {
            return Term::Binary(*opposite, pair.clone());
        }
        Term::binary(Eq, self, Term::FALSE)
    }

    /// Whether its value is sure to be 0 or 1.
    pub fn is_truth(&self) -> bool {
        match self {
            Term::Const(value) => matches!(value, 0 | 1),
            Term::Binary(operator, _) => operator.compares(),
            Term::Select(parts) => parts[1].is_truth() && parts[2].is_truth(),
            Term::Register(_) | Term::Unknown(_) => false,
        }
    }

    pub fn constant(&self) -> Option<i32> {
        match self {
            Term::Const(value) => Some(*value),
            _ => None,
        }
    }

    pub fn operands(&self) -> &[Term] {
        match self {
            Term::Binary(_, pair) => &pair[..],
            Term::Select(parts) => &parts[..],
            _ => &[],
        }
    }

    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Term::size).sum::<usize>()
    }

    /// Visits this term and each one inside it.
    pub fn each<'t>(&'t self, visit: &mut dyn FnMut(&'t Term)) {
        visit(self);
        for operand in self.operands() {
            operand.each(visit);
        }
    }

    pub fn registers(&self) -> Vec<SlotId> {
        let mut registers = Vec::new();
        self.each(&mut |term| {
            if let Term::Register(slot) = term {
                registers.push(*slot);
            }
        });
        registers
    }

    pub fn doubt(&self) -> Option<&Rc<Doubt>> {
        match self {
            Term::Unknown(doubt) => Some(doubt),
            _ => self.operands().iter().find_map(Term::doubt),
        }
    }

    /// The same term, with each leaf that `replace` has a value for replaced.
    pub fn replaced(&self, replace: &dyn Fn(&Term) -> Option<Term>) -> Term {
        match self {
            Term::Binary(operator, pair) => Term::binary(
                *operator,
                pair[0].replaced(replace),
                pair[1].replaced(replace),
            ),
            Term::Select(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| part.replaced(replace));
                Term::select(test, then, otherwise)
            }
            leaf => replace(leaf).unwrap_or_else(|| leaf.clone()),
        }
    }
}

impl Doubt {
    pub fn refusal(&self) -> Diagnostic {
        Diagnostic::new(
            self.span,
            format!(
                "what the threads do depends on {}, which Lockstep cannot follow",
                self.what
            ),
            "use a fixed whole number here",
        )
    }
}

impl Place {
    pub fn of(slot: SlotId) -> Place {
        Place {
            slots: Rc::new([slot]),
            index: Term::Const(0),
        }
    }

    /// The slot, if the index is known and in range.
    pub fn slot(&self) -> Option<SlotId> {
        let index = usize::try_from(self.index.constant()?).ok()?;
        self.slots.get(index).copied()
    }

    /// The slots that it may be.
    pub fn candidates(&self) -> &[SlotId] {
        match self.index.constant().map(|index| index as usize) {
            Some(index) => self.slots.get(index..=index).unwrap_or_default(),
            None => &self.slots,
        }
    }
}
