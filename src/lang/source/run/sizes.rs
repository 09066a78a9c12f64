//! `sizeof`, and the type of an expression that is not evaluated.

use super::Run;
use super::flow::Flow;
use super::number::Number;
use super::types::Ty;
use super::value::Value;
use crate::lang::source::ast::{Expr, ExprKind, IntType};
use crate::lang::source::code::Place;

impl<'a> Run<'a> {
    pub fn size_of(&mut self, ty: &Ty) -> Flow<Value> {
        Ok(Number::new(self.layout(ty)?.size as i128, IntType::SIZE).into())
    }

    /// For `sizeof`, which does not evaluate its operand.
    pub fn type_of(&mut self, expr: &'a Expr) -> Flow<Ty> {
        let inner = match &expr.kind {
            ExprKind::Deref(inner) => Some(&**inner),
            ExprKind::Index(pair) => Some(&pair[0]),
            ExprKind::Name(_) | ExprKind::Member(..) | ExprKind::Int { .. } => None,
            _ => return Err(self.refuse("`sizeof` of such an expression")),
        };
        if let Some(inner) = inner {
            return match self.type_of(inner)?.unqualified() {
                Ty::Pointer(element) | Ty::Array(element, _) | Ty::Vector(element) => {
                    Ok((**element).clone())
                }
                _ => Err(self.refuse("`sizeof` of such an expression")),
            };
        }
        match self.operand(expr)? {
            Value::Number(number) => Ok(Ty::Int(number.ty)),
            Value::Reference(place, _) => Ok(self.complete_type(&place)),
            _ => Ok(Ty::Any),
        }
    }

    /// With the length of an array that took it from its initialiser.
    pub fn complete_type(&self, place: &Place) -> Ty {
        let array = place
            .slots
            .first()
            .and_then(|slot| self.heap[*slot].embedded);
        match (self.type_at(place), array) {
            (Ty::Array(element, None), Some(array)) => {
                Ty::Array(element, Some(self.heap[array].elements.len()))
            }
            (ty, _) => ty,
        }
    }
}
