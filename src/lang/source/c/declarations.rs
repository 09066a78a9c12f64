//! Declarations of variables, aliases, namespaces and templates.

use super::declarators::{Declared, declared_name};
use super::names::Owner;
use super::scopes::{Meaning, Qualified, ScopeId, ScopeKind};
use super::translator::{Translator, has_child};
use super::types::has_modifier;
use crate::lang::source::ast::{Expr, ExprKind, Stmt, StmtKind, Storage, Type, Variable};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{refused_expr, untyped_variable};
use crate::lang::{Result, Span};

/// One name of a declaration.
struct Entry<'a> {
    declaration: Node<'a>,
    declarator: Node<'a>,
    value: Option<Node<'a>>,
    /// That of a bit-field.
    width: Option<Node<'a>>,
}

fn entries(declaration: Node) -> Vec<Entry> {
    let mut entries = Vec::new();
    for part in declaration.parts() {
        match (part.field_name(), entries.last_mut()) {
            (Some("declarator"), _) => entries.push(Entry {
                declaration,
                declarator: part,
                value: part.field("value"),
                width: None,
            }),
            (Some("value" | "default_value"), Some(entry)) => entry.value = Some(part),
            (_, Some(entry)) if part.kind() == "bitfield_clause" => entry.width = Some(part),
            _ => {}
        }
    }
    entries
}

impl<'a> Translator<'a> {
    pub fn declaration(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        self.check_declaration(node)?;
        let entries = entries(node);
        if entries.is_empty() {
            return self.lone_type(self.field(node, "type")?, out);
        }
        let base = self.base_type(node);
        for entry in entries {
            let declared = base
                .clone()
                .and_then(|base| self.weighed_declarator(base, entry.declarator));
            match declared {
                Ok(declared) if declared.qualified.is_function => self.prototype(node, declared)?,
                Ok(declared) => self.variable(&entry, Ok(declared.qualified), out)?,
                Err(refusal) => self.variable(&entry, Err(refusal), out)?,
            }
        }
        Ok(())
    }

    /// For a type that may be copied later, by `typeof` or as an alias.
    fn weighed_declarator(&mut self, base: Qualified, node: Node<'a>) -> Result<Declared<'a>> {
        let before = self.alias_weight;
        let mut declared = self.declarator(base, Some(node))?;
        let without_value = node.field("value").and(node.field("declarator"));
        let length = self.tokens(without_value.unwrap_or(node)).len();
        declared.qualified.weight += self.alias_weight - before + length;
        Ok(declared)
    }

    /// One whose type is refused keeps its name, and has the refusal as its initial value.
    fn variable(
        &mut self,
        entry: &Entry<'a>,
        ty: Result<Qualified>,
        out: &mut Vec<Stmt>,
    ) -> Result<()> {
        let name =
            declared_name(entry.declarator).ok_or_else(|| self.malformed(entry.declarator))?;
        if name.kind() == "structured_binding_declarator" {
            return Err(self.unknown(name));
        }
        let ty = match entry.width {
            Some(width) => Err(self.refusal(width, "a bit-field", "remove the width")),
            None => ty,
        };
        let path = self.path(name)?;
        let home = self.home_of(&path);
        let last = entry.value.unwrap_or(entry.declarator);
        let copy = ty.clone().and_then(|ty| self.within_weight(ty, name));
        let mut variable = Variable {
            name: self.scopes.declare_value(home, &path.last.name, copy.ok()),
            ty: Type::Inferred,
            storage: self.storage(entry, home),
            is_constant: has_modifier(entry.declaration, "constexpr"),
            initial: None,
            span: self.span(name).to(self.span(last)),
        };
        match ty {
            Ok(qualified) => {
                variable.is_constant |= qualified.is_constant;
                variable.initial = entry.value.map(|value| {
                    self.as_member_of(home, |this| this.initial(value, &qualified.ty))
                });
                variable.ty = qualified.ty;
            }
            Err(refusal) => variable.initial = Some(refused_expr(refusal)),
        }
        let is_external = variable.storage == Storage::External;
        let stmt = self.stmt_at(entry.declaration, StmtKind::Declare(Box::new(variable)));
        if is_external && self.scopes.kind(home) == ScopeKind::Block {
            self.linker.hoist(stmt);
        } else {
            self.deliver(stmt, home, out);
        }
        Ok(())
    }

    fn storage(&self, entry: &Entry, home: ScopeId) -> Storage {
        let has = |word| has_modifier(entry.declaration, word);
        let kind = self.scopes.kind(home);
        let is_outside_class = kind == ScopeKind::Class && home != self.scopes.home();
        if has("extern") && entry.value.is_none() {
            Storage::External
        } else if has("thread_local") || has("__thread") {
            Storage::ThreadLocal
        } else if is_outside_class || (has("static") && kind != ScopeKind::Namespace) {
            Storage::Static
        } else {
            Storage::Ordinary
        }
    }

    fn initial(&mut self, value: Node<'a>, ty: &Type) -> Expr {
        if value.kind() != "argument_list" {
            return self.expr(value);
        }
        let arguments = self.exprs(value);
        self.expr_at(value, ExprKind::Construct(ty.clone(), arguments))
    }

    pub fn typedef(&mut self, node: Node<'a>) -> Result<()> {
        let base = self.base_type(node);
        for declarator in node.fields("declarator") {
            let name = declared_name(declarator).ok_or_else(|| self.malformed(node))?;
            let alias = self
                .weighed_declarator(base.clone()?, declarator)?
                .qualified;
            let alias = self.within_weight(alias, declarator)?;
            let home = self.scopes.home();
            self.scopes
                .declare(home, name.text(), Meaning::Alias(alias));
        }
        Ok(())
    }

    pub fn alias(&mut self, node: Node<'a>) -> Result<()> {
        let name = self.field(node, "name")?.text();
        let descriptor = self.field(node, "type")?;
        let alias = self.weighed(descriptor, |this| this.descriptor(descriptor))?;
        let home = self.scopes.home();
        self.scopes.declare(home, name, Meaning::Alias(alias));
        Ok(())
    }

    pub fn using(&mut self, node: Node<'a>) -> Result<()> {
        let path = self.path(self.first_part(node)?)?;
        let is_directive = has_child(node, "namespace");
        let inherits_constructors = path
            .qualifiers
            .last()
            .is_some_and(|it| it.name == path.last.name);
        if has_child(node, "enum") {
            return Err(self.refusal(node, "`using enum`", "qualify the values"));
        }
        if inherits_constructors && self.scopes.home_kind() == ScopeKind::Class {
            return Err(self.refusal(node, "inherited constructors", "write a constructor"));
        }
        match self.meaning(&path) {
            Some(Meaning::Namespace(used)) if is_directive => self.scopes.import(used),
            Some(meaning) => self
                .scopes
                .declare(self.scopes.home(), &path.last.name, meaning),
            None => {}
        }
        Ok(())
    }

    pub fn namespace(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        let body = self.field(node, "body")?;
        let mut namespace = self.scopes.current;
        for name in self.words(node.field("name")) {
            if !has_child(node, "inline") {
                namespace = self.within(namespace, |this| this.scopes.declare_namespace(name));
            }
        }
        self.within(namespace, |this| this.statements(body, out));
        Ok(())
    }

    pub fn namespace_alias(&mut self, node: Node<'a>) -> Result<()> {
        let name = self.field(node, "name")?.text();
        let path = self.words(node.parts().last());
        let meaning = match path.fold(Owner::Unqualified, |owner, word| self.enter(owner, word)) {
            Owner::Scope(namespace) => Meaning::Namespace(namespace),
            Owner::Library(path) => Meaning::Library(path),
            _ => return Err(self.unknown(node)),
        };
        self.scopes.declare(self.scopes.current, name, meaning);
        Ok(())
    }

    fn words(&self, node: Option<Node>) -> impl Iterator<Item = &'a str> + use<'a> {
        let tokens = node.map(|node| self.tokens(node)).unwrap_or_default();
        tokens.iter().filter(|it| it.is_word()).map(|it| &*it.text)
    }

    pub fn template(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        let list = self.field(node, "parameters")?;
        let declared = node.parts().last().ok_or_else(|| self.malformed(node))?;
        let scope = self.scopes.create(ScopeKind::Template, "template");
        self.within(scope, |this| {
            let parameters = list.parts().map(|it| this.template_parameter(it));
            this.template_parameters = parameters.collect();
            this.statement(declared, out);
            this.template_parameters.clear();
        });
        Ok(())
    }

    /// Declares it, and gives its name if it is a value.
    fn template_parameter(&mut self, node: Node<'a>) -> Option<String> {
        let scope = self.scopes.current;
        if let Some(declarator) = node.field("declarator") {
            let name = declared_name(declarator)?.text();
            return Some(self.scopes.declare_value(scope, name, None));
        }
        let name = node.child_of_kind("type_identifier")?.text();
        let inferred = Meaning::Alias(Type::Inferred.into());
        self.scopes.declare(scope, name, inferred);
        None
    }
}

/// A variable that the translator makes up, or one whose type comes from its value.
pub fn inferred_variable(name: &str, initial: Expr, span: Span) -> Variable {
    Variable {
        initial: Some(initial),
        ..untyped_variable(name, span)
    }
}
