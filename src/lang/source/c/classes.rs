//! Structs, classes, unions and enums.

use super::declarators::declared_name;
use super::names::{Owner, Path};
use super::scopes::{ScopeId, ScopeKind};
use super::translator::{Translator, has_child};
use crate::lang::Result;
use crate::lang::source::ast::{Class, Enum, EnumValue, Stmt, StmtKind, Type};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::refused_stmt;

impl<'a> Translator<'a> {
    /// `struct T;`, `struct T {...};`, or a struct with no name whose fields join those round it.
    pub fn lone_type(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        if !matches!(
            node.kind(),
            "struct_specifier" | "class_specifier" | "union_specifier" | "enum_specifier"
        ) {
            return Err(self.malformed(node));
        }
        match (node.field("name"), node.field("body")) {
            (Some(name), None) => {
                self.scopes.declare_class(name.text());
            }
            (None, Some(_)) if node.kind() == "union_specifier" => {
                out.push(self.refused_union(node));
            }
            (None, Some(body))
                if node.kind() != "enum_specifier"
                    && self.scopes.home_kind() == ScopeKind::Class =>
            {
                out.extend(self.members(body));
            }
            _ => {
                self.tagged_type(node, None)?;
            }
        }
        Ok(())
    }

    /// Its definition, if it has one, goes before the present statement.
    pub fn tagged_type(&mut self, node: Node<'a>, typedef: Option<&str>) -> Result<Type> {
        let name = node.field("name");
        let Some(body) = node.field("body") else {
            let name = name.ok_or_else(|| self.malformed(node))?;
            return Ok(match self.scopes.look_up_tag(name.text()) {
                Some(class) => Type::Named(self.scopes.name(class).into(), Vec::new()),
                None if name.kind() == "type_identifier" => {
                    Type::Named(name.text().into(), Vec::new())
                }
                None => self.specifier(name)?.ty,
            });
        };
        let class = match name {
            Some(name) => self.class_to_define(name)?,
            None => {
                let unspellable = format!("(unnamed {})", node.span().start);
                self.scopes.declare_class(typedef.unwrap_or(&unspellable))
            }
        };
        let kind = match node.kind() {
            "enum_specifier" => StmtKind::Enum(Box::new(self.enumeration(node, body, class)?)),
            _ => StmtKind::Class(Box::new(self.class(node, body, class)?)),
        };
        self.defined.push(self.stmt_at(node, kind));
        Ok(Type::Named(self.scopes.name(class).into(), Vec::new()))
    }

    fn class_to_define(&mut self, name: Node<'a>) -> Result<ScopeId> {
        let path = self.path(name)?;
        if path.last.arguments.is_some() {
            return Err(self.refusal(name, "a specialised template", "give it a name of its own"));
        }
        if let Owner::Scope(owner) = self.owner(&path) {
            return Ok(self.within(owner, |this| this.scopes.declare_class(&path.last.name)));
        }
        let class = self.scopes.declare_class(&path.last.name);
        self.scopes.adopt(class);
        Ok(class)
    }

    fn class(&mut self, node: Node<'a>, body: Node<'a>, scope: ScopeId) -> Result<Class> {
        let mut class = Class {
            name: self.scopes.name(scope).into(),
            bases: Vec::new(),
            parameters: std::mem::take(&mut self.template_parameters),
            members: Vec::new(),
            span: self.span(node),
        };
        let clause = node.child_of_kind("base_class_clause");
        let bases = clause.into_iter().flat_map(Node::parts);
        for base in bases.filter(|part| part.kind() != "access_specifier") {
            match self.base(base, scope) {
                Ok(name) => class.bases.push(name),
                Err(refusal) => class.members.push(refused_stmt(refusal)),
            }
        }
        if node.kind() == "union_specifier" {
            class.members.push(self.refused_union(node));
        }
        if let Err(refusal) = self.check_hiding(&class, body) {
            class.members.push(refused_stmt(refusal));
        }
        let members = self.within(scope, |this| this.members(body));
        class.members.extend(members);
        Ok(class)
    }

    fn refused_union(&self, node: Node) -> Stmt {
        refused_stmt(self.refusal(node, "a union", "use a struct, with a field for each value"))
    }

    fn base(&mut self, node: Node<'a>, derived: ScopeId) -> Result<String> {
        let Type::Named(name, arguments) = self.specifier(node)?.ty else {
            let what = format!("`{}` as a base class", self.quote(node));
            return Err(self.refusal(node, &what, "make it a field"));
        };
        if !arguments.is_empty() {
            let what = "a base class with template arguments";
            return Err(self.refusal(node, what, "make it a field"));
        }
        if let Some(base) = self.scopes.class_named(&name) {
            self.within(derived, |this| this.scopes.import(base));
        }
        Ok(name)
    }

    /// Methods are translated last, since they see what is declared after them.
    fn members(&mut self, body: Node<'a>) -> Vec<Stmt> {
        let parts = body.parts().filter(|it| it.kind() != "access_specifier");
        let (methods, others): (Vec<Node>, Vec<Node>) = parts.partition(|it| has_body(*it));
        for method in methods.iter().filter(|it| it.field("type").is_some()) {
            if let Some(name) = method.field("declarator").and_then(declared_name) {
                self.scopes
                    .declare_value(self.scopes.current, name.text(), None);
            }
        }
        let mut members = Vec::new();
        for member in others.into_iter().chain(methods) {
            self.statement(member, &mut members);
        }
        members
    }

    pub fn friend(&mut self, node: Node<'a>) -> Result<()> {
        let Some(function) = node.child_of_kind("function_definition") else {
            return Ok(());
        };
        let mut definitions = Vec::new();
        self.in_block(|this| this.function_definition(function, &mut definitions))?;
        for definition in definitions {
            self.linker.hoist(definition);
        }
        Ok(())
    }

    fn enumeration(&mut self, node: Node<'a>, body: Node<'a>, scope: ScopeId) -> Result<Enum> {
        let is_open = !has_child(node, "class") && !has_child(node, "struct");
        let home = self.scopes.home();
        let mut values = Vec::new();
        for enumerator in body.parts() {
            let written = self.field(enumerator, "name")?.text();
            let value = enumerator.field("value");
            let value = value.map(|value| self.within(scope, |this| this.expr(value)));
            let owner = if is_open { home } else { scope };
            let name = self.scopes.declare_value(owner, written, None);
            if let Some(meaning) = self.scopes.member(owner, written) {
                self.scopes.declare(scope, written, meaning);
            }
            values.push(EnumValue { name, value });
        }
        Ok(Enum {
            name: self.scopes.name(scope).into(),
            values,
            is_open,
        })
    }

    /// The scope that a definition belongs to. `A::f` where `A` is unknown means a class from a
    /// missing header, of which the file has only these members.
    pub fn home_of(&mut self, path: &Path) -> ScopeId {
        match self.owner(path) {
            Owner::Scope(scope) => scope,
            Owner::Library(class) => self.scopes.declare_class(&class),
            Owner::Unqualified | Owner::TypeParameter => self.scopes.home(),
        }
    }

    /// Works with the names of `home` in sight, as a definition outside its class does.
    pub fn as_member_of<T>(&mut self, home: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        self.in_block(|this| {
            let in_sight: Vec<ScopeId> = this.scopes.outwards(this.scopes.current).collect();
            let outwards = this.scopes.outwards(home);
            let unseen: Vec<ScopeId> = outwards.take_while(|it| !in_sight.contains(it)).collect();
            for scope in unseen {
                this.scopes.import(scope);
            }
            work(this)
        })
    }

    /// Puts a definition here, or in its class if that is elsewhere.
    pub fn deliver(&mut self, stmt: Stmt, home: ScopeId, out: &mut Vec<Stmt>) {
        if home != self.scopes.home() && self.scopes.kind(home) == ScopeKind::Class {
            self.linker.add_member(self.scopes.name(home), stmt);
        } else {
            out.push(stmt);
        }
    }
}

fn has_body(member: Node) -> bool {
    member.kind() == "function_definition" || has_child(member, "function_definition")
}
