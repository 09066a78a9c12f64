//! Calls, and what C++ spells like one: casts, constructions and allocations.

use super::expressions::int;
use super::library;
use super::names::{Path, is_name};
use super::respell::is_among;
use super::scopes::Meaning;
use super::translator::Translator;
use crate::lang::source::ast::*;
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::positional;
use crate::lang::{Result, Span};

const CASTS: &str = "static_cast reinterpret_cast const_cast dynamic_cast";

pub fn call_of(function: Expr, values: Vec<Expr>) -> ExprKind {
    let arguments = values.into_iter().map(positional);
    ExprKind::Call(Box::new(function), arguments.collect())
}

fn empty_braces(span: Span) -> Box<Expr> {
    let kind = ExprKind::Braces(Vec::new());
    Box::new(Expr { kind, span })
}

impl<'a> Translator<'a> {
    pub fn call(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let callee = self.field(node, "function")?;
        let list = self.field(node, "arguments")?;
        if self.is_cpp()
            && (is_name(callee) || callee.kind() == "primitive_type")
            && let Some(kind) = self.call_of_type(callee, list)?
        {
            return Ok(kind);
        }
        let function = self.expr(callee);
        Ok(call_of(function, self.exprs(list)))
    }

    /// `None` if it is an ordinary call.
    fn call_of_type(&mut self, callee: Node<'a>, list: Node<'a>) -> Result<Option<ExprKind>> {
        let path = self.path(callee)?;
        let name = path.last.name.as_str();
        let has_arguments = path.last.arguments.is_some();
        let kind = match self.meaning(&path) {
            Some(Meaning::Class(_) | Meaning::Alias(_)) => self.construction(callee, list)?,
            Some(_) => return Ok(None),
            None if is_among(name, CASTS) => {
                let ty = self.only_type(path.last.arguments, callee)?;
                ExprKind::Cast(ty, Box::new(self.expr(self.first_part(list)?)))
            }
            None if has_arguments && is_among(name, "make_unique make_shared") => {
                let ty = self.only_type(path.last.arguments, callee)?;
                self.smart_allocation(ty, list)?
            }
            None if library::alias(name).is_some()
                || (has_arguments && library::is_class_template(name)) =>
            {
                self.construction(callee, list)?
            }
            None => return self.numeric_limit(&path, callee),
        };
        Ok(Some(kind))
    }

    fn only_type(&mut self, arguments: Option<Node<'a>>, name: Node<'a>) -> Result<Type> {
        let list = arguments.ok_or_else(|| self.malformed(name))?;
        Ok(self.descriptor(self.first_part(list)?)?.ty)
    }

    fn construction(&mut self, callee: Node<'a>, list: Node<'a>) -> Result<ExprKind> {
        let ty = self.specifier(callee)?.ty;
        let mut values = self.exprs(list);
        Ok(match ty {
            Type::Named(name, arguments)
                if arguments.is_empty() && self.scopes.class_named(&name).is_none() =>
            {
                call_of(self.expr_at(callee, ExprKind::Name(name)), values)
            }
            Type::Void | Type::Bool | Type::Int(_) | Type::Float | Type::Pointer(_)
                if values.len() <= 1 =>
            {
                let value = values.pop().map(Box::new);
                ExprKind::Cast(ty, value.unwrap_or_else(|| empty_braces(self.span(list))))
            }
            _ => ExprKind::Construct(ty, values),
        })
    }

    /// `numeric_limits<T>::max()` would mean nothing without its `T`.
    fn numeric_limit(&mut self, path: &Path<'a>, callee: Node<'a>) -> Result<Option<ExprKind>> {
        let Some(class) = path
            .qualifiers
            .last()
            .filter(|it| it.name == "numeric_limits")
        else {
            return Ok(None);
        };
        let Type::Int(ty) = self.only_type(class.arguments, callee)? else {
            return Err(self.unknown(callee));
        };
        let bound = 1 << (ty.bits - u8::from(ty.is_signed));
        let value = match path.last.name.as_str() {
            "max" => bound - 1,
            "min" | "lowest" if ty.is_signed => -bound,
            "min" | "lowest" => 0,
            _ => return Err(self.unknown(callee)),
        };
        Ok(Some(int(value, ty, self.span(callee))))
    }

    fn smart_allocation(&mut self, ty: Type, list: Node<'a>) -> Result<ExprKind> {
        let Type::Array(element, _) = ty else {
            return Ok(ExprKind::New {
                ty,
                arguments: self.exprs(list),
                body: None,
            });
        };
        if list.parts().count() != 1 {
            return Err(self.unknown(list));
        }
        let array = Type::Array(element, self.exprs(list).pop().map(Box::new));
        Ok(ExprKind::NewArray(
            array,
            Some(empty_braces(self.span(list))),
        ))
    }

    pub fn allocation(&mut self, node: Node<'a>) -> Result<ExprKind> {
        if let Some(place) = node.field("placement")
            && !place.text().contains("nothrow")
        {
            return Err(self.refusal(place, "placement `new`", "use a plain `new`"));
        }
        let specifier = self.field(node, "type")?;
        let mut ty = self.specifier(specifier)?.ty;
        let hidden = self.expanded.hidden_after(specifier.span());
        for _ in hidden.iter().filter(|token| token.is("*")) {
            ty = Type::Pointer(Box::new(ty));
        }
        let initial = node.field("arguments");
        match node.field("declarator") {
            Some(lengths) => self.array_allocation(ty, lengths, initial),
            None => Ok(ExprKind::New {
                arguments: initial.map_or(Vec::new(), |list| self.new_arguments(&ty, list)),
                ty,
                body: None,
            }),
        }
    }

    /// Braces stay where they differ from brackets: `vector<int>{3}` has one element.
    fn new_arguments(&mut self, ty: &Type, list: Node<'a>) -> Vec<Expr> {
        let is_container = matches!(ty, Type::Named(name, _) if library::is_class_template(name));
        let has_designators = list.child_of_kind("initializer_pair").is_some();
        if list.kind() == "initializer_list" && (is_container || has_designators) {
            return vec![self.expr(list)];
        }
        self.exprs(list)
    }

    fn array_allocation(
        &mut self,
        mut ty: Type,
        lengths: Node<'a>,
        initial: Option<Node<'a>>,
    ) -> Result<ExprKind> {
        let dimensions =
            std::iter::successors(Some(lengths), |it| it.child_of_kind("new_declarator"));
        for dimension in dimensions.collect::<Vec<_>>().into_iter().rev() {
            let length = self.expr(self.field(dimension, "length")?);
            ty = Type::Array(Box::new(ty), Some(Box::new(length)));
        }
        let initial = match initial {
            Some(list) if list.parts().next().is_none() => Some(empty_braces(self.span(list))),
            Some(list) => Some(Box::new(self.expr(list))),
            None => None,
        };
        Ok(ExprKind::NewArray(ty, initial))
    }

    pub fn deletion(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let function = self.expr_at(node, ExprKind::Name("operator delete".into()));
        Ok(call_of(function, self.exprs(node)))
    }
}
