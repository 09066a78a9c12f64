//! Puts back the inner braces that C lets an initialiser leave out (C11 6.7.9, paragraph 20).

use crate::lang::source::ast::Role;
use crate::lang::source::run::Run;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::types::Ty;
use crate::lang::source::run::value::{Argument, Value};
use std::collections::VecDeque;
use std::rc::Rc;

/// The types of the parts of an array, or of a struct that has no constructor.
enum Parts {
    Elements(Rc<Ty>, Option<usize>),
    Fields(Vec<Ty>),
}

impl Parts {
    fn get(&self, position: usize) -> Option<&Ty> {
        match self {
            Parts::Elements(ty, len) => len.is_none_or(|len| position < len).then_some(ty),
            Parts::Fields(types) => types.get(position),
        }
    }
}

impl Run<'_> {
    /// Makes `{{1, 2}, {3}}` of `{1, 2, 3}`, for an `int[2][2]`.
    pub(super) fn with_inner_braces(
        &mut self,
        ty: &Ty,
        items: &[Argument],
    ) -> Flow<Rc<[Argument]>> {
        let has_names = items.iter().any(|item| item.name.is_some());
        let Some(parts) = self.parts_of(ty)?.filter(|_| !has_names) else {
            return Ok(items.into());
        };
        // A `std::array` is a struct round an array, so it may have braces for each.
        if let (Parts::Elements(element, _), [only]) = (&parts, items)
            && let Value::Braces(inner) = &only.value
            && element.int().is_some()
        {
            return Ok(inner.clone());
        }
        let mut rest = items.iter().cloned().collect();
        let mut grouped = self.take_parts(&parts, &mut rest)?;
        grouped.extend(rest);
        Ok(grouped.into())
    }

    fn take_parts(&mut self, parts: &Parts, rest: &mut VecDeque<Argument>) -> Flow<Vec<Argument>> {
        let mut taken = Vec::new();
        while let (Some(ty), Some(next)) = (parts.get(taken.len()), rest.front()) {
            let inner = if self.is_scalar(&next.value) {
                self.parts_of(ty)?
            } else {
                None
            };
            match inner {
                Some(inner) => {
                    let items = self.at_span(self.at, |run| run.take_parts(&inner, rest))?;
                    taken.push(Value::Braces(items.into()).into());
                }
                None => taken.extend(rest.pop_front()),
            }
        }
        Ok(taken)
    }

    fn is_scalar(&self, value: &Value) -> bool {
        match value {
            Value::Reference(place, _) => {
                let ty = self.type_at(place);
                ty.int().is_some() || matches!(ty, Ty::Pointer(_) | Ty::Float)
            }
            Value::Number(_) | Value::Float(_) | Value::Null | Value::Pointer(_) => true,
            _ => false,
        }
    }

    fn parts_of(&mut self, ty: &Ty) -> Flow<Option<Parts>> {
        let class = match ty.unqualified() {
            Ty::Array(element, len) => return Ok(Some(Parts::Elements(element.clone(), *len))),
            Ty::Class(class) => *class,
            _ => return Ok(None),
        };
        let mut functions = self.heap[class].functions.values().flatten();
        if functions.any(|function| function.role == Role::Constructor) {
            return Ok(None);
        }
        self.prepare_class(class)?;
        let mut types = Vec::new();
        for field in self.fields(class) {
            types.push(self.within(class, |run| run.resolve(&field.ty))?);
        }
        Ok(Some(Parts::Fields(types)))
    }
}
