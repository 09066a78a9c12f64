//! The specifiers that a declaration starts with.

use super::ambiguity::Sort;
use super::library;
use super::names::Owner;
use super::respell::ATOMIC_OF;
use super::scopes::{Meaning, Qualified, ScopeKind};
use super::syntax_error::missing_semicolon;
use super::translator::{Translator, has_child};
use crate::lang::Result;
use crate::lang::source::ast::{IntType, Type, TypeArgument};
use crate::lang::source::syntax::Node;

/// The most that a type may weigh, since it is copied for each use.
const WEIGHT: usize = 256;

impl Qualified {
    /// Applies the qualifiers that stand directly in `node`.
    pub fn qualified_by(mut self, node: Node) -> Qualified {
        for qualifier in node.parts().filter(|it| it.kind() == "type_qualifier") {
            match qualifier.text() {
                "const" => self.is_constant = true,
                "volatile" => self.ty = qualify_cell(self.ty, Type::Volatile),
                "_Atomic" => self.ty = qualify_cell(self.ty, Type::Atomic),
                _ => {}
            }
        }
        self
    }
}

/// What is atomic gains nothing by being volatile too.
fn qualify_cell(ty: Type, qualify: fn(Box<Type>) -> Type) -> Type {
    match ty {
        Type::Array(element, length) => {
            Type::Array(Box::new(qualify_cell(*element, qualify)), length)
        }
        Type::Atomic(_) => ty,
        Type::Volatile(cell) => qualify(cell),
        _ => qualify(Box::new(ty)),
    }
}

/// Whether `static`, `constexpr` or the like stands directly in `node`.
pub fn has_modifier(node: Node, word: &str) -> bool {
    let is_modifier = |it: &Node| matches!(it.kind(), "storage_class_specifier" | "type_qualifier");
    let specifiers = node
        .parts()
        .take_while(|it| it.field_name() != Some("declarator"));
    specifiers.filter(is_modifier).any(|it| it.text() == word)
}

impl<'a> Translator<'a> {
    /// The type that all the declarators of `node` start from. A constructor's is void.
    pub fn base_type(&mut self, node: Node<'a>) -> Result<Qualified> {
        let Some(specifier) = node.field("type") else {
            return Ok(Type::Void.into());
        };
        let base = match specifier.kind() {
            "struct_specifier" | "class_specifier" | "union_specifier" | "enum_specifier" => {
                let typedef = node
                    .fields("declarator")
                    .find(|it| matches!(it.kind(), "type_identifier" | "primitive_type"));
                self.tagged_type(specifier, typedef.map(Node::text))?.into()
            }
            _ => self.weighed(specifier, |this| this.specifier(specifier))?,
        };
        Ok(base.qualified_by(node))
    }

    /// Gives a type the weight of `node` and of the aliases that were used in making it.
    pub fn weighed(
        &mut self,
        node: Node<'a>,
        make: impl FnOnce(&mut Self) -> Result<Qualified>,
    ) -> Result<Qualified> {
        let before = self.alias_weight;
        let mut made = make(self)?;
        made.weight = self.alias_weight - before + self.tokens(node).len();
        self.within_weight(made, node)
    }

    pub fn within_weight(&self, made: Qualified, node: Node) -> Result<Qualified> {
        if made.weight > WEIGHT {
            let what = format!("a type of more than {WEIGHT} parts");
            return Err(self.refusal(node, &what, "use a simpler type"));
        }
        Ok(made)
    }

    /// A type that stands alone, as in a cast.
    pub fn descriptor(&mut self, node: Node<'a>) -> Result<Qualified> {
        let base = self.base_type(node)?;
        Ok(self.declarator(base, node.field("declarator"))?.qualified)
    }

    pub fn specifier(&mut self, node: Node<'a>) -> Result<Qualified> {
        match node.kind() {
            "sized_type_specifier" => self.sized(node),
            "placeholder_type_specifier" if !has_child(node, "decltype") => {
                Ok(Type::Inferred.into())
            }
            "dependent_type" => self.specifier(self.first_part(node)?),
            "struct_specifier" | "class_specifier" | "union_specifier" | "enum_specifier" => {
                Ok(self.tagged_type(node, None)?.into())
            }
            "macro_type_specifier" => self.macro_type(node),
            "decltype" => {
                let operand = self.first_part(node)?;
                let what = "`decltype` of anything but a variable";
                let known = self.type_of_name(operand.text());
                known.ok_or_else(|| self.refusal(node, what, "name the type"))
            }
            "type_identifier" if node.text() == "typeof" => {
                let known = match self.expanded.hidden_after(node.span()) {
                    [_, name, _] | [_, _, name, _, _] => self.type_of_name(&name.text),
                    _ => None,
                };
                Ok(known.unwrap_or(Type::Inferred.into()))
            }
            "primitive_type"
            | "type_identifier"
            | "identifier"
            | "qualified_identifier"
            | "template_type"
            | "template_function" => self.named_type(node),
            _ => Err(self.unknown(node)),
        }
    }

    fn type_of_name(&mut self, name: &str) -> Option<Qualified> {
        let known = match self.scopes.look_up(name)? {
            Meaning::Value(value) => value.ty?,
            Meaning::Alias(alias) => alias,
            _ => return None,
        };
        self.alias_weight += known.weight;
        Some(known)
    }

    fn sized(&mut self, node: Node<'a>) -> Result<Qualified> {
        let bits = match node.field("type").map(Node::text) {
            Some("double") => return Ok(Type::Float.into()),
            Some("char") => 8,
            Some("__int64") => 64,
            Some("int") | None if has_child(node, "short") => 16,
            Some("int") | None if has_child(node, "long") => 64,
            Some("int") | None => 32,
            Some(_) => {
                let what = format!("the type `{}`", self.quote(node));
                return Err(self.refusal(node, &what, "use an integer of at most 64 bits"));
            }
        };
        let is_signed = !has_child(node, "unsigned");
        Ok(Qualified::from(Type::Int(IntType { bits, is_signed })).qualified_by(node))
    }

    fn macro_type(&mut self, node: Node<'a>) -> Result<Qualified> {
        let name = self.field(node, "name")?.text();
        let mut inner = self.descriptor(self.field(node, "type")?)?;
        match name {
            ATOMIC_OF => inner.ty = qualify_cell(inner.ty, Type::Atomic),
            "typeof" => {}
            // The grammar takes a call that lacks its `;` for the type of what comes next.
            _ if self.scopes.home_kind() == ScopeKind::Block => {
                return Err(self.slip(missing_semicolon(self.span(node))));
            }
            _ => {
                let what = format!("the macro `{name}`, which the file does not define");
                return Err(self.refusal(node, &what, "paste in its #define"));
            }
        }
        Ok(inner)
    }

    fn named_type(&mut self, node: Node<'a>) -> Result<Qualified> {
        let path = self.path(node)?;
        let name = &path.last.name;
        let arguments = match path.last.arguments {
            Some(list) => self.type_arguments(list)?,
            None => Vec::new(),
        };
        let class = match self.meaning(&path) {
            Some(Meaning::Alias(alias)) if arguments.is_empty() => {
                self.alias_weight += alias.weight;
                return Ok(alias);
            }
            Some(Meaning::Alias(_)) => {
                return Err(self.refusal(node, "an alias template", "name the type itself"));
            }
            Some(Meaning::Class(class)) => Some(class),
            // The grammar takes a lone name that lacks its `;` for the type of what comes next.
            Some(_) => match self.scopes.look_up_tag(name) {
                None if !library::is_type(name) && self.ends_line(node) => {
                    return Err(self.slip(missing_semicolon(self.span(node))));
                }
                tag => tag,
            },
            None => None,
        };
        let ty = match class {
            Some(class) => Type::Named(self.scopes.name(class).into(), arguments),
            None if matches!(self.owner(&path), Owner::TypeParameter) => Type::Inferred,
            None => library::resolve(name, arguments),
        };
        Ok(ty.into())
    }

    pub fn type_arguments(&mut self, list: Node<'a>) -> Result<Vec<TypeArgument>> {
        list.parts().map(|it| self.type_argument(it)).collect()
    }

    fn type_argument(&mut self, node: Node<'a>) -> Result<TypeArgument> {
        if node.kind() != "type_descriptor" {
            return Ok(TypeArgument::Value(self.expr(node)));
        }
        let start = self.first_part(node)?;
        let is_bare_name = node.parts().count() == 1 && start.kind() != "template_type";
        let is_value = match self.sort_of_start(node) {
            Sort::Value => true,
            Sort::Unknown => start.kind() == "type_identifier",
            Sort::Type => false,
        };
        if is_bare_name && is_value {
            let name = self.name(start)?;
            return Ok(TypeArgument::Value(self.expr_at(node, name)));
        }
        self.check_is_type(node)?;
        Ok(TypeArgument::Type(self.descriptor(node)?.ty))
    }
}
