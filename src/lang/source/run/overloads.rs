//! Chooses among functions of one name, by how well the arguments fit.

use super::Run;
use super::call::Callee;
use super::heap::ObjectId;
use super::value::{Argument, Value};
use crate::lang::source::ast::{Function, IntType, Type};

impl<'a> Run<'a> {
    /// The overload that fits best, with what defines it as its scope.
    pub fn choose(
        &self,
        holder: ObjectId,
        name: &str,
        arguments: &[Argument],
    ) -> Option<Callee<'a>> {
        let mut best: Option<(usize, Callee)> = None;
        for scope in self.heap.lineage(holder) {
            for &function in self.heap[scope].functions.get(name).into_iter().flatten() {
                let misfit = self.misfit(function, arguments);
                if best.as_ref().is_none_or(|(least, _)| misfit < *least) {
                    best = Some((misfit, Callee::new(function, scope)));
                }
            }
        }
        best.map(|(_, callee)| callee)
    }

    fn misfit(&self, function: &Function, arguments: &[Argument]) -> usize {
        const WRONG_COUNT: usize = 10_000;
        let required = function
            .parameters
            .iter()
            .filter(|parameter| parameter.initial.is_none())
            .count();
        let is_too_many = arguments.len() > function.parameters.len() && function.rest.is_none();
        if arguments.len() < required || is_too_many {
            return WRONG_COUNT;
        }
        let pairs = function.parameters.iter().zip(arguments);
        pairs
            .map(|(parameter, argument)| self.distance(&parameter.ty, &argument.value))
            .sum()
    }

    fn distance(&self, ty: &Type, argument: &Value) -> usize {
        const NEAR: usize = 10;
        const FAR: usize = 100;
        let (int, value) = match argument {
            Value::Number(number) => (Some(number.ty), argument.clone()),
            Value::Reference(place, _) => {
                let content = place.slots.first().and_then(|slot| self.content(*slot));
                (self.type_at(place).int(), content.unwrap_or_default())
            }
            _ => (None, argument.clone()),
        };
        let class_name = self
            .heap
            .class_of(&value)
            .and_then(|class| self.heap.class(class))
            .map(|class| &class.definition.name);
        match (ty, int) {
            (Type::Reference(inner) | Type::Volatile(inner) | Type::Atomic(inner), _) => {
                self.distance(inner, argument)
            }
            (Type::Bool, Some(IntType::BOOL)) => 0,
            (Type::Int(own), Some(given)) if *own == given => 0,
            // The narrowest that holds it is the nearest.
            (Type::Int(own), Some(given)) if own.holds(given) => usize::from(own.bits / 8),
            (Type::Int(_) | Type::Bool | Type::Float | Type::Inferred, Some(_)) => 2 * NEAR,
            (_, Some(_)) => FAR,
            (Type::Float, None) if matches!(value, Value::Float(_)) => 0,
            (Type::Text, None) if self.is_text(&value) => 0,
            (Type::Named(name, _), None) if class_name == Some(name) => 0,
            (Type::Int(_) | Type::Bool | Type::Float | Type::Text, None) => FAR,
            (_, None) => NEAR,
        }
    }
}
