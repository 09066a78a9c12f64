//! Names, with their qualifiers and template arguments.

use super::scopes::{FILE, Meaning, ScopeId, ScopeKind};
use super::token::spell;
use super::translator::Translator;
use crate::lang::Result;
use crate::lang::source::ast::{Expr, ExprKind, Type, TypeArgument};
use crate::lang::source::syntax::Node;

/// `a::b<c>::d`.
pub struct Path<'a> {
    /// It starts with `::`.
    pub is_rooted: bool,
    pub qualifiers: Vec<Segment<'a>>,
    pub last: Segment<'a>,
}

pub struct Segment<'a> {
    pub name: String,
    pub arguments: Option<Node<'a>>,
}

/// What the qualifiers of a path come to.
pub enum Owner {
    Unqualified,
    Scope(ScopeId),
    /// Nothing in the file declares it. This is its path.
    Library(String),
    TypeParameter,
}

pub fn is_name(node: Node) -> bool {
    matches!(
        node.kind(),
        "identifier"
            | "type_identifier"
            | "qualified_identifier"
            | "template_function"
            | "template_type"
    )
}

impl<'a> Translator<'a> {
    pub fn path(&self, mut node: Node<'a>) -> Result<Path<'a>> {
        let mut is_rooted = false;
        let mut qualifiers = Vec::new();
        while node.kind() == "qualified_identifier" {
            match node.field("scope") {
                Some(scope) => qualifiers.push(self.segment(scope)?),
                None => is_rooted = true,
            }
            let name = node.fields("name").last();
            node = name.ok_or_else(|| self.malformed(node))?;
        }
        Ok(Path {
            is_rooted,
            qualifiers,
            last: self.segment(node)?,
        })
    }

    fn segment(&self, node: Node<'a>) -> Result<Segment<'a>> {
        let name = match node.kind() {
            "dependent_name" => return self.segment(self.first_part(node)?),
            "template_type" | "template_function" | "template_method" => {
                return Ok(Segment {
                    arguments: node.field("arguments"),
                    ..self.segment(self.field(node, "name")?)?
                });
            }
            "operator_cast" => format!("operator {}", self.quote(self.field(node, "type")?)),
            "operator_name" => {
                let symbol = spell(self.tokens(node).get(1..).unwrap_or_default());
                let gap = if symbol.starts_with(char::is_alphabetic) {
                    " "
                } else {
                    ""
                };
                format!("operator{gap}{}", symbol.replace(' ', ""))
            }
            "destructor_name" => node.text().replace(' ', ""),
            "decltype" => return Err(self.unknown(node)),
            "pointer_type_declarator" => {
                return Err(self.refusal(node, "a pointer to a member", "use a lambda"));
            }
            _ => node.text().into(),
        };
        Ok(Segment {
            name,
            arguments: None,
        })
    }

    pub fn owner(&self, path: &Path) -> Owner {
        let start = if path.is_rooted {
            Owner::Scope(FILE)
        } else {
            Owner::Unqualified
        };
        let names = path.qualifiers.iter().map(|segment| &segment.name);
        names.fold(start, |owner, name| self.enter(owner, name))
    }

    /// What `owner::name::` comes to.
    pub fn enter(&self, owner: Owner, name: &str) -> Owner {
        let meaning = match owner {
            Owner::Unqualified => self.scopes.look_up(name),
            Owner::Scope(scope) => self.scopes.member(scope, name),
            Owner::Library(path) => return Owner::Library(format!("{path}::{name}")),
            Owner::TypeParameter => return Owner::TypeParameter,
        };
        match meaning {
            Some(Meaning::Class(scope) | Meaning::Namespace(scope)) => Owner::Scope(scope),
            Some(Meaning::Library(path)) => Owner::Library(path),
            Some(Meaning::Alias(alias)) => match alias.ty {
                Type::Named(class, _) => match self.scopes.class_named(&class) {
                    Some(scope) => Owner::Scope(scope),
                    None => Owner::Library(class),
                },
                Type::Inferred => Owner::TypeParameter,
                _ => Owner::Library(name.into()),
            },
            Some(Meaning::Value(_)) | None => match self.scopes.look_up_tag(name) {
                Some(scope) => Owner::Scope(scope),
                None => Owner::Library(name.into()),
            },
        }
    }

    /// `None` if the file does not declare it.
    pub fn meaning(&self, path: &Path) -> Option<Meaning> {
        match self.owner(path) {
            Owner::Unqualified => self.scopes.look_up(&path.last.name),
            Owner::Scope(scope) => self.scopes.member(scope, &path.last.name),
            Owner::Library(_) | Owner::TypeParameter => None,
        }
    }

    /// A name that is used as a value.
    pub fn name(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let path = self.path(node)?;
        let meaning = self.meaning(&path);
        self.check_template_arguments(&path, meaning.as_ref())?;
        let is_declared = meaning.is_some();
        let name = match meaning {
            Some(Meaning::Value(value)) => value.name,
            _ => path.last.name.clone(),
        };
        Ok(match self.owner(&path) {
            Owner::Unqualified if is_declared => ExprKind::Name(name),
            Owner::Unqualified => self.built_in_name(name),
            Owner::Scope(class) if self.scopes.kind(class) == ScopeKind::Class => {
                let class = ExprKind::Name(self.scopes.name(class).into());
                ExprKind::Member(Box::new(self.expr_at(node, class)), name)
            }
            Owner::Scope(_) if name.contains("::") => ExprKind::Name(name),
            Owner::Scope(_) => ExprKind::Name(format!("::{name}")),
            Owner::Library(owner) => ExprKind::Name(format!("{owner}::{name}")),
            Owner::TypeParameter => {
                let what = "a member of a template's type parameter";
                return Err(self.refusal(node, what, "name the class itself"));
            }
        })
    }

    fn built_in_name(&self, name: String) -> ExprKind {
        match name.as_str() {
            "true" | "TRUE" => ExprKind::Bool(true),
            "false" | "FALSE" => ExprKind::Bool(false),
            "NULL" | "nullptr" => ExprKind::Null,
            "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__" => {
                ExprKind::Text(self.function_name.clone())
            }
            _ => ExprKind::Name(name),
        }
    }

    /// The tree has no place for a function's template arguments, so they must not matter.
    pub fn check_template_arguments(
        &mut self,
        path: &Path<'a>,
        of: Option<&Meaning>,
    ) -> Result<()> {
        let Some(list) = path.last.arguments else {
            return Ok(());
        };
        if matches!(of, Some(Meaning::Value(value)) if !value.is_template) {
            return Err(self.misread_comparison(list));
        }
        let is_own = of.is_some();
        let arguments = self.type_arguments(list)?;
        let can_be_dropped = |argument: &TypeArgument| match argument {
            TypeArgument::Type(Type::Named(..) | Type::Inferred) => true,
            TypeArgument::Type(_) => !is_own,
            // A name from a header, as in `duration_cast<seconds>`, is a type.
            TypeArgument::Value(Expr {
                kind: ExprKind::Name(name),
                ..
            }) => self.scopes.look_up(name).is_none(),
            TypeArgument::Value(_) => false,
        };
        if arguments.iter().all(can_be_dropped) {
            return Ok(());
        }
        let what = format!("the template arguments of `{}`", path.last.name);
        Err(self.refusal(list, &what, "pass them as ordinary arguments"))
    }
}
