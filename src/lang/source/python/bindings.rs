//! The names that a function binds, by the rules of Python's reference, "Naming and binding".

use super::imports::bound_name;
use crate::lang::source::syntax::Node;

#[derive(Default)]
pub struct Bindings<'a> {
    /// In text order, with repeats.
    pub bound: Vec<Node<'a>>,
    pub globals: Vec<Node<'a>>,
    pub nonlocals: Vec<Node<'a>>,
    /// It makes a generator of the function, even if it never runs.
    pub first_yield: Option<Node<'a>>,
}

impl<'a> Bindings<'a> {
    pub fn of(body: Node<'a>) -> Self {
        let mut bindings = Bindings::default();
        bindings.visit(body);
        bindings
    }

    fn visit(&mut self, node: Node<'a>) {
        match node.kind() {
            "assignment" | "augmented_assignment" | "for_statement" => {
                self.bind(node.fields("left"))
            }
            "named_expression" | "function_definition" | "class_definition" => {
                self.bind(node.fields("name"));
            }
            "as_pattern" | "except_clause" => self.bind(node.fields("alias")),
            "delete_statement" => self.bind(node.parts()),
            "import_statement" | "import_from_statement" => {
                self.bind(node.fields("name").filter_map(bound_name));
            }
            "global_statement" => self.globals.extend(node.parts()),
            "nonlocal_statement" => self.nonlocals.extend(node.parts()),
            "yield" => self.first_yield = self.first_yield.or(Some(node)),
            _ => {}
        }
        let has_own_scope = matches!(
            node.kind(),
            "function_definition" | "class_definition" | "lambda"
        );
        for part in node.parts() {
            if !(has_own_scope && part.field_name() == Some("body")) {
                self.visit(part);
            }
        }
    }

    fn bind(&mut self, targets: impl Iterator<Item = Node<'a>>) {
        for target in targets {
            self.bind_target(target);
        }
    }

    fn bind_target(&mut self, target: Node<'a>) {
        match target.kind() {
            "identifier" => self.bound.push(target),
            "attribute" | "subscript" => {}
            _ => self.bind(target.parts()),
        }
    }
}
