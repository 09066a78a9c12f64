//! Expressions in the plain form.

use super::names::ORDERED;
use super::{Printer, joined};
use crate::lang::tree::{
    Access, Argument, Builtin, Expr, ExprKind, Location, Primitive, Quantified, Quantifier,
};
use crate::lang::{Operator, Order, Orders, Precedence};

impl Printer<'_> {
    /// With an assignment in parentheses, so that it is not taken for a comparison.
    pub fn value(&self, expr: &Expr) -> String {
        self.operand(expr, Precedence::Conditional)
    }

    /// In parentheses, unless it binds at least as tightly as `floor`.
    pub fn operand(&self, expr: &Expr, floor: Precedence) -> String {
        let text = self.expr(expr);
        if self.precedence(expr) < floor && !is_wide(expr) {
            format!("({text})")
        } else {
            text
        }
    }

    fn precedence(&self, expr: &Expr) -> Precedence {
        match &expr.kind {
            ExprKind::Assign { .. } | ExprKind::Quantified(_) => Precedence::Assignment,
            ExprKind::Conditional(_) => Precedence::Conditional,
            ExprKind::Or(_) => Precedence::Or,
            ExprKind::And(_) => Precedence::And,
            ExprKind::Binary(operator, _) | ExprKind::CompareTuples { operator, .. } => {
                operator.precedence()
            }
            ExprKind::Not(_) | ExprKind::Negate(_) | ExprKind::Int(..0) => Precedence::Unary,
            _ => Precedence::Primary,
        }
    }

    pub fn expr(&self, expr: &Expr) -> String {
        let text = self.operation(expr);
        if is_wide(expr) {
            format!("{}({text})", Primitive::Wide.name())
        } else {
            text
        }
    }

    fn operation(&self, expr: &Expr) -> String {
        let infix = |sign: &str, [left, right]: &[Expr; 2]| {
            let own = self.precedence(expr);
            let left = self.operand(left, own);
            format!("{left} {sign} {}", self.operand(right, own.tighter()))
        };
        let tuple = |parts: &[Expr]| format!("({})", joined(parts, |part| self.value(part)));
        match &expr.kind {
            ExprKind::Int(value) => value.to_string(),
            ExprKind::Bool(value) => value.to_string(),
            ExprKind::EnumValue(id, position) => self.tree[*id].values[*position].name.clone(),
            ExprKind::ProcessCount => "n".into(),
            ExprKind::Load(access) => self.access(access),
            ExprKind::Assign {
                target,
                operator,
                value,
            } => self.assignment(target, *operator, value),
            ExprKind::Postfix(target, operator) => {
                let sign = operator.symbol().repeat(2);
                match self.access(target) {
                    pointed if pointed.starts_with('*') => format!("({pointed}){sign}"),
                    target => target + &sign,
                }
            }
            ExprKind::Not(operand) => format!("!{}", self.operand(operand, Precedence::Primary)),
            ExprKind::Negate(operand) => format!("-{}", self.operand(operand, Precedence::Primary)),
            ExprKind::Binary(operator, pair) => infix(operator.symbol(), pair),
            ExprKind::And(pair) => infix("&&", pair),
            ExprKind::Or(pair) => infix("||", pair),
            ExprKind::Conditional(parts) => {
                let test = self.operand(&parts[0], Precedence::Or);
                format!(
                    "{test} ? {} : {}",
                    self.value(&parts[1]),
                    self.value(&parts[2])
                )
            }
            ExprKind::CompareTuples {
                operator,
                left,
                right,
            } => format!("{} {} {}", tuple(left), operator.symbol(), tuple(right)),
            ExprKind::Quantified(quantified) => self.quantified(quantified),
            ExprKind::Call(id, arguments) => format!(
                "{}({})",
                &self.names[*id],
                self.arguments(arguments).join(", ")
            ),
            ExprKind::Builtin(builtin, arguments, orders) => {
                self.builtin(*builtin, arguments, *orders)
            }
        }
    }

    fn assignment(&self, target: &Access, operator: Option<Operator>, value: &Expr) -> String {
        let value = self.value(value);
        let sign = operator.map_or("", Operator::symbol);
        format!("{} {sign}= {value}", self.access(target))
    }

    fn quantified(&self, quantified: &Quantified) -> String {
        let quantifier = match quantified.quantifier {
            Quantifier::All => "all",
            Quantifier::Some => "some",
        };
        format!(
            "for {quantifier} {} in {} .. {}: {}",
            &self.names[quantified.variable],
            self.operand(&quantified.first, Precedence::Shift),
            self.operand(&quantified.last, Precedence::Shift),
            self.value(&quantified.test)
        )
    }

    fn builtin(&self, builtin: Builtin, arguments: &[Argument], orders: Orders) -> String {
        let mut parts = self.arguments(arguments);
        let has_order = builtin.is_atomic_instruction() || builtin == Builtin::MemoryBarrier;
        if has_order && orders != Orders::SEQUENTIALLY_CONSISTENT {
            parts.push(order_name(orders.success).into());
            if orders != Orders::new(orders.success) {
                parts.push(order_name(orders.failure).into());
            }
        }
        format!("{}({})", builtin.name(), parts.join(", "))
    }

    fn arguments(&self, arguments: &[Argument]) -> Vec<String> {
        let show = |argument: &Argument| match argument {
            Argument::Value(value) => self.value(value),
            Argument::Reference(location) => self.reference(location),
        };
        arguments.iter().map(show).collect()
    }

    fn access(&self, access: &Access) -> String {
        let location = self.location(&access.location);
        match access.order {
            Order::Plain => location,
            Order::SequentiallyConsistent => format!("{ORDERED}({location})"),
            order => format!("{ORDERED}({location}, {})", order_name(order)),
        }
    }

    fn location(&self, location: &Location) -> String {
        let name = &self.names[location.variable];
        if location.indices.is_empty() && self.is_pointer(location.variable) {
            return format!("*{name}");
        }
        let indices = location
            .indices
            .iter()
            .map(|index| format!("[{}]", self.value(index)));
        name.to_string() + &indices.collect::<String>()
    }

    pub fn reference(&self, location: &Location) -> String {
        let declaration = &self.tree[location.variable];
        let is_address = self.is_pointer(location.variable) || !declaration.sizes.is_empty();
        if is_address && location.indices.is_empty() {
            self.names[location.variable].to_string()
        } else {
            format!("&{}", self.location(location))
        }
    }
}

fn is_wide(expr: &Expr) -> bool {
    expr.kind.operator().is_some_and(Operator::is_wide)
}

/// As C11 spells it.
fn order_name(order: Order) -> &'static str {
    match order {
        Order::Plain | Order::Relaxed => "memory_order_relaxed",
        Order::Acquire => "memory_order_acquire",
        Order::Release => "memory_order_release",
        Order::AcquireRelease => "memory_order_acq_rel",
        Order::SequentiallyConsistent => "memory_order_seq_cst",
    }
}
