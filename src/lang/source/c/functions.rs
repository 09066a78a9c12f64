//! Functions, methods and lambdas.

use super::ambiguity::Sort;
use super::declarators::{Declared, Signature, declared_name};
use super::expanded::Reading;
use super::names::{Owner, Path, is_name};
use super::scopes::{Meaning, Qualified, ScopeId, ScopeKind};
use super::translator::{Translator, has_child};
use super::types::has_modifier;
use crate::lang::Result;
use crate::lang::source::ast::*;
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{empty_function, refused_stmt};
use std::collections::HashMap;

pub type Prototypes = HashMap<Overload, Prototype>;

#[derive(PartialEq, Eq, Hash)]
pub struct Overload {
    home: ScopeId,
    name: String,
    parameters: usize,
}

/// What a definition does not repeat.
pub struct Prototype {
    is_static: bool,
    defaults: Vec<Option<Expr>>,
}

impl<'a> Translator<'a> {
    pub fn prototype(&mut self, node: Node<'a>, declared: Declared<'a>) -> Result<()> {
        let (Some(name), Some(signature)) = (declared.name, declared.signature) else {
            return Ok(());
        };
        self.check_prototype(signature.node, &signature.result)?;
        self.check_local_function(node)?;
        let path = self.path(name)?;
        let home = self.scopes.home();
        if node.field("type").is_some() && self.scopes.kind(home) != ScopeKind::Block {
            self.scopes.declare_value(home, &path.last.name, None);
        }
        let parameters = parameter_nodes(self.field(signature.node, "parameters")?);
        let defaults = parameters.iter().map(|it| it.field("default_value"));
        let prototype = Prototype {
            is_static: has_modifier(node, "static"),
            defaults: defaults
                .map(|it| it.map(|value| self.expr(value)))
                .collect(),
        };
        let overload = Overload {
            home,
            name: path.last.name,
            parameters: parameters.len(),
        };
        self.prototypes.entry(overload).or_insert(prototype);
        Ok(())
    }

    /// To the grammars, pseudocode and unknown macros can look like a function in a function:
    /// `await free(x);`, `FOR(i) {...}`. To take them so would lose code.
    pub fn check_local_function(&mut self, node: Node<'a>) -> Result<()> {
        let has_type = node.field("type").is_some() && self.sort_of_start(node) == Sort::Type;
        if self.scopes.home_kind() != ScopeKind::Block || has_type {
            return Ok(());
        }
        // `cell(i) = 0;` looks like a method with no body.
        let first = self.tokens(node).first();
        let meaning = first.and_then(|first| self.scopes.look_up(&first.text));
        if matches!(meaning, Some(Meaning::Value(_))) && has_child(node, "pure_virtual_clause") {
            return Err(self.misread(node, Reading::Value));
        }
        Err(self.unknown(node))
    }

    /// One whose heading is refused keeps its name, and has the refusal as its body.
    pub fn function_definition(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        let declarator = self.field(node, "declarator")?;
        let name = declared_name(declarator).ok_or_else(|| self.malformed(declarator))?;
        let path = self.path(name)?;
        let home = self.home_of(&path);
        let mut function = empty_function("", self.span(node));
        function.name_span = self.span(name);
        function.role = self.role(node, &path, home);
        function.name = match function.role {
            Role::Constructor | Role::Destructor => path.last.name.clone(),
            _ => self.scopes.declare_value(home, &path.last.name, None),
        };
        self.template_parameters.clear();
        let outer_name = std::mem::replace(&mut self.function_name, path.last.name.clone());
        let outcome = self.as_member_of(home, |this| this.define(&mut function, node, &path));
        self.function_name = outer_name;
        if let Err(refusal) = outcome {
            function.body = vec![refused_stmt(refusal)];
        }
        self.complete_from_prototype(&mut function, home, path.last.name);
        let is_default_constructor = has_child(node, "default_method_clause")
            && function.role == Role::Constructor
            && function.parameters.is_empty();
        if body_of(node).is_some() || is_default_constructor {
            let stmt = self.stmt_at(node, StmtKind::Function(Box::new(function)));
            self.deliver(stmt, home, out);
        }
        Ok(())
    }

    fn role(&self, node: Node, path: &Path, home: ScopeId) -> Role {
        let name = &path.last.name;
        let is_name_of_class = self
            .scopes
            .name(home)
            .split([':', ' '])
            .any(|word| word == name);
        if self.scopes.kind(home) != ScopeKind::Class {
            Role::Ordinary
        } else if name.starts_with('~') {
            Role::Destructor
        } else if node.field("type").is_none() && is_name_of_class {
            Role::Constructor
        } else if has_modifier(node, "static") {
            Role::Static
        } else {
            Role::Ordinary
        }
    }

    fn complete_from_prototype(&mut self, function: &mut Function, home: ScopeId, name: String) {
        let overload = Overload {
            home,
            name,
            parameters: function.parameters.len(),
        };
        let Some(prototype) = self.prototypes.get_mut(&overload) else {
            return;
        };
        if prototype.is_static && self.scopes.kind(home) == ScopeKind::Class {
            function.role = Role::Static;
        }
        for (parameter, default) in function.parameters.iter_mut().zip(&mut prototype.defaults) {
            parameter.initial = parameter.initial.take().or(default.take());
        }
    }

    fn define(&mut self, function: &mut Function, node: Node<'a>, path: &Path) -> Result<()> {
        if path.last.arguments.is_some() {
            let hint = "give it a name of its own";
            return Err(self.refusal(node, "a specialised template", hint));
        }
        let signature = self.signature(node, function.role)?;
        function.result = signature.result;
        self.heading(function, signature.node)?;
        self.old_style_parameters(function, node)?;
        if let Some(list) = node.child_of_kind("field_initializer_list") {
            let initializers = list.parts().map(|it| self.initializer(it));
            function.initializers = initializers.collect::<Result<_>>()?;
        }
        if let Some(body) = body_of(node) {
            function.body = self.function_body(body);
        }
        Ok(())
    }

    fn signature(&mut self, node: Node<'a>, role: Role) -> Result<Signature<'a>> {
        let declarator = self.field(node, "declarator")?;
        let mut name_parts = declared_name(declarator)
            .into_iter()
            .flat_map(Node::descendants);
        let conversion = name_parts.find(|part| part.kind() == "operator_cast");
        let heading = conversion.unwrap_or(node);
        let base = match heading.field("type") {
            None if role == Role::Ordinary => Type::Int(IntType::INT).into(),
            _ => self.base_type(heading)?,
        };
        let declared = self.declarator(base, heading.field("declarator"))?;
        declared
            .signature
            .ok_or_else(|| self.slip(self.malformed(node)))
    }

    /// The parameters, and the type after an arrow.
    pub fn heading(&mut self, function: &mut Function, declarator: Node<'a>) -> Result<()> {
        let list = self.field(declarator, "parameters")?;
        if has_child(list, "...") || has_child(list, "variadic_parameter") {
            function.rest = Some(String::new());
        }
        for node in parameter_nodes(list) {
            if node.kind() == "variadic_parameter_declaration" {
                function.rest = Some(String::new());
                let what = "a pack of template arguments";
                return Err(self.refusal(node, what, "list the parameters"));
            }
            function.parameters.push(self.parameter(node)?);
        }
        if let Some(arrow) = declarator.child_of_kind("trailing_return_type") {
            function.result = self.descriptor(self.first_part(arrow)?)?.ty;
        }
        Ok(())
    }

    fn parameter(&mut self, node: Node<'a>) -> Result<Variable> {
        // Old C gives a parameter only its name.
        let is_bare_name = self.tokens(node).len() == 1 && node.descendants().any(is_name);
        if is_bare_name && !self.is_cpp() && self.sort_of_name(node) != Sort::Type {
            return Ok(self.bind(Some(node), Type::Int(IntType::INT).into(), node));
        }
        let base = self.base_type(node)?;
        let declared = self.declarator(base, node.field("declarator"))?;
        Ok(Variable {
            initial: node.field("default_value").map(|value| self.expr(value)),
            ..self.bind(declared.name, decayed(declared.qualified), node)
        })
    }

    /// Declares a parameter, or the variable of a loop over a range.
    pub fn bind(&mut self, name: Option<Node>, qualified: Qualified, whole: Node) -> Variable {
        let spelling = name.map_or("", Node::text);
        let is_simple = matches!(qualified.ty, Type::Int(_) | Type::Bool);
        let known = is_simple.then(|| qualified.clone());
        Variable {
            name: self
                .scopes
                .declare_value(self.scopes.current, spelling, known),
            ty: qualified.ty,
            storage: Storage::Ordinary,
            is_constant: qualified.is_constant,
            initial: None,
            span: self
                .span(name.unwrap_or(whole))
                .to(self.span(whole).after()),
        }
    }

    /// `f(a) long a; {...}`
    fn old_style_parameters(&mut self, function: &mut Function, node: Node<'a>) -> Result<()> {
        for declaration in node.parts().filter(|part| part.kind() == "declaration") {
            let base = self.base_type(declaration)?;
            for declarator in declaration.fields("declarator") {
                let declared = self.declarator(base.clone(), Some(declarator))?;
                let typed = self.bind(declared.name, decayed(declared.qualified), declarator);
                let parameter = function
                    .parameters
                    .iter_mut()
                    .find(|it| it.name == typed.name);
                *parameter.ok_or_else(|| self.malformed(declaration))? = typed;
            }
        }
        Ok(())
    }

    fn initializer(&mut self, node: Node<'a>) -> Result<Initializer> {
        let target = self.first_part(node)?;
        let path = self.path(target)?;
        let name = match self.enter(self.owner(&path), &path.last.name) {
            Owner::Scope(base) if self.sort_of_name(target) == Sort::Type => {
                self.scopes.name(base).into()
            }
            _ => path.last.name,
        };
        let arguments = match node.child_of_kind("initializer_list") {
            Some(braces) => vec![self.expr(braces)],
            None => self.exprs(node.parts().last().unwrap_or(node)),
        };
        Ok(Initializer {
            name,
            arguments,
            span: self.span(node),
        })
    }

    pub fn function_body(&mut self, node: Node<'a>) -> Vec<Stmt> {
        let start = self.span(node).start;
        let outer_start = std::mem::replace(&mut self.body_start, start);
        let body = self.body(node);
        self.body_start = outer_start;
        body
    }
}

fn body_of(function: Node) -> Option<Node> {
    function
        .field("body")
        .or(function.child_of_kind("try_statement"))
}

/// Less the `void` of `f(void)`, and `...`.
fn parameter_nodes(list: Node) -> Vec<Node> {
    let is_real = |node: &Node| node.text() != "void" && node.kind() != "variadic_parameter";
    list.parts().filter(is_real).collect()
}

fn decayed(parameter: Qualified) -> Qualified {
    match parameter.ty {
        Type::Array(element, _) => Type::Pointer(element).into(),
        _ => parameter,
    }
}
