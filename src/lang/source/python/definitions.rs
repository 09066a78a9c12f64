//! Functions, lambdas, classes and their decorators.

use super::Translator;
use super::bindings::Bindings;
use super::imports::dotted;
use crate::lang::source::ast::{Class, ExprKind, Function, Lambda, Role, Stmt, StmtKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{
    empty_function, excerpt, first_part, not_read, refused_stmt, required, unknown,
    untyped_variable,
};
use crate::lang::{Diagnostic, Result};
use std::collections::BTreeSet;

/// These change nothing that a correct program can see.
const IDLE_DECORATORS: [&str; 3] = ["abstractmethod", "final", "override"];

/// Python calls these where the text shows no call, and what has none of them works too.
const UNSEEN_METHODS: [&str; 12] = [
    "__bool__",
    "__del__",
    "__eq__",
    "__get__",
    "__getattribute__",
    "__init_subclass__",
    "__len__",
    "__ne__",
    "__new__",
    "__nonzero__",
    "__set__",
    "__setattr__",
];

impl<'a> Translator<'a> {
    /// A decorator runs when the definition does, so an unknown one refuses the definition itself.
    pub(super) fn decorated(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let definition = required(node, "definition")?;
        let is_class = definition.kind() == "class_definition";
        let mut role = Role::Ordinary;
        for decorator in node.parts().filter(|part| part.kind() == "decorator") {
            let name = first_part(decorator)?.text();
            let bare = name
                .trim_start_matches("abc.")
                .trim_start_matches("typing.");
            let is_free = !is_class && role == Role::Ordinary;
            role = match bare {
                "staticmethod" if is_free => Role::Static,
                "classmethod" if is_free => Role::OfClass,
                "property" if is_free => Role::Property,
                _ if IDLE_DECORATORS.contains(&bare) => role,
                _ => {
                    let what = format!("the decorator `@{}`", excerpt(name));
                    let hint = "remove it, and write out what it does";
                    return Err(not_read(first_part(decorator)?.span(), &what, hint));
                }
            };
        }
        if is_class {
            self.class(definition)
        } else {
            self.function(definition, role)
        }
    }

    pub(super) fn function(&mut self, node: Node<'a>, role: Role) -> Result<StmtKind> {
        let name = required(node, "name")?;
        let mut function = empty_function(&self.name(name), node.span());
        function.role = role;
        function.name_span = name.span();
        function.body = self.block(node, "body")?;
        self.complete(&mut function, node);
        Ok(StmtKind::Function(Box::new(function)))
    }

    pub(super) fn lambda(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let body = required(node, "body")?;
        let mut function = empty_function("", node.span());
        function.name_span = node.children().next().unwrap_or(node).span();
        let kind = StmtKind::Return(Some(self.expression(body)));
        function.body = vec![Stmt {
            kind,
            span: body.span(),
        }];
        self.complete(&mut function, node);
        Ok(ExprKind::Lambda(Box::new(Lambda {
            function,
            copies_all: false,
            shared: Vec::new(),
            copied: Vec::new(),
        })))
    }

    /// What is refused here takes the place of the body, so it matters only if there is a call.
    fn complete(&mut self, function: &mut Function, node: Node<'a>) {
        let added = self.add_parameters(function, node);
        if let Err(refusal) = added.and_then(|()| self.add_scope(function, node)) {
            function.body = vec![refused_stmt(refusal)];
            // Any call is to get as far as the refusal.
            function.rest.get_or_insert_default();
        }
    }

    fn add_parameters(&mut self, function: &mut Function, node: Node<'a>) -> Result<()> {
        for parameter in node.fields("parameters").flat_map(Node::parts) {
            let pattern = match parameter.kind() {
                "typed_parameter" => first_part(parameter)?,
                _ => parameter.field("name").unwrap_or(parameter),
            };
            let refuse = |what| Err(not_read(parameter.span(), what, "use plain parameters"));
            match pattern.kind() {
                // They only forbid some ways of calling.
                "positional_separator" | "keyword_separator" => {}
                "identifier" if function.rest.is_some() => {
                    return refuse("a parameter after `*args`");
                }
                "identifier" => {
                    let mut variable = untyped_variable(&self.name(pattern), parameter.span());
                    variable.initial = parameter.field("value").map(|value| self.expression(value));
                    function.parameters.push(variable);
                }
                "list_splat_pattern" => function.rest = Some(self.name(first_part(pattern)?)),
                "dictionary_splat_pattern" => return refuse("a `**` parameter"),
                "tuple_pattern" => return refuse("a tuple as a parameter"),
                _ => return Err(unknown(parameter)),
            }
        }
        Ok(())
    }

    fn add_scope(&self, function: &mut Function, node: Node<'a>) -> Result<()> {
        refuse_async(node, "`async def`")?;
        let bindings = Bindings::of(required(node, "body")?);
        if let Some(first_yield) = bindings.first_yield {
            return Err(generator(first_yield));
        }
        let mut seen = BTreeSet::new();
        function.globals = self.new_names(&bindings.globals, &mut seen);
        seen.extend(bindings.nonlocals.iter().map(|name| self.name(*name)));
        seen.extend(
            function
                .parameters
                .iter()
                .map(|parameter| parameter.name.clone()),
        );
        seen.extend(function.rest.clone());
        function.locals = self.new_names(&bindings.bound, &mut seen);
        Ok(())
    }

    fn new_names(&self, identifiers: &[Node], seen: &mut BTreeSet<String>) -> Vec<String> {
        let names = identifiers.iter().map(|identifier| self.name(*identifier));
        names.filter(|name| seen.insert(name.clone())).collect()
    }

    pub(super) fn class(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let name = required(node, "name")?;
        let bindings = Bindings::of(required(node, "body")?);
        // A class often says `global x` to no effect, in the hope that its methods will hear.
        let mut declared = bindings.globals.iter().chain(&bindings.nonlocals);
        let bound: BTreeSet<&str> = bindings.bound.iter().map(|name| name.text()).collect();
        if let Some(outer) = declared.find(|outer| bound.contains(outer.text())) {
            let what = "a `global` or `nonlocal` variable that is set in the body of a class";
            return Err(not_read(outer.span(), what, "set it outside the class"));
        }
        let is_unseen = |name: &&Node| UNSEEN_METHODS.contains(&name.text());
        if let Some(method) = bindings.bound.iter().find(is_unseen) {
            let what = format!("the special method `{}`", method.text());
            return Err(not_read(
                method.span(),
                &what,
                "give it a plain name, and call it by that",
            ));
        }
        let mut bases = Vec::new();
        for argument in node.fields("superclasses").flat_map(Node::parts) {
            bases.extend(base(argument)?);
        }
        let outer = self.class.replace(name.text());
        let members = self.block(node, "body");
        self.class = outer;
        let mut members = members?;
        members.retain(|member| !matches!(member.kind, StmtKind::Comment));
        Ok(StmtKind::Class(Box::new(Class {
            name: self.name(name),
            bases,
            parameters: Vec::new(),
            members,
            span: node.span(),
        })))
    }
}

fn base(argument: Node) -> Result<Option<String>> {
    let is_path = |node: Node| {
        let mut inner = node.descendants();
        inner.all(|part| matches!(part.kind(), "identifier" | "attribute" | "."))
    };
    match argument.field("value") {
        None if is_path(argument) => Ok(Some(dotted(argument))),
        // As in `Generic[T]`.
        Some(generic) if argument.kind() == "subscript" && is_path(generic) => {
            Ok(Some(dotted(generic)))
        }
        Some(metaclass) if matches!(metaclass.text(), "ABCMeta" | "abc.ABCMeta") => Ok(None),
        _ => {
            let what = format!("`{}` among the bases of a class", excerpt(argument.text()));
            Err(not_read(argument.span(), &what, "name only classes there"))
        }
    }
}

pub fn refuse_async(node: Node, what: &str) -> Result<()> {
    match node.child_of_kind("async") {
        Some(keyword) => Err(coroutine(keyword, what)),
        None => Ok(()),
    }
}

pub fn coroutine(node: Node, what: &str) -> Diagnostic {
    not_read(
        node.span(),
        what,
        "use plain functions, and threads from `threading`",
    )
}

pub fn generator(node: Node) -> Diagnostic {
    let hint = "return a list; to stand for a lock, call its methods directly";
    not_read(node.span(), "a function with `yield`", hint)
}
