//! Declarators, which wrap the base type from the outside in until they come to the name.

use super::scopes::Qualified;
use super::translator::Translator;
use crate::lang::Result;
use crate::lang::source::ast::Type;
use crate::lang::source::syntax::Node;

pub struct Declared<'a> {
    pub name: Option<Node<'a>>,
    pub qualified: Qualified,
    /// If it declares a function.
    pub signature: Option<Signature<'a>>,
}

pub struct Signature<'a> {
    /// The declarator that holds the parameters.
    pub node: Node<'a>,
    pub result: Type,
}

/// The name in a declarator.
pub fn declared_name(declarator: Node) -> Option<Node> {
    let chain = std::iter::successors(Some(declarator), |node| inner(*node));
    chain.last().filter(|node| !is_wrapper(*node))
}

fn is_wrapper(node: Node) -> bool {
    node.kind().ends_with("_declarator") && node.kind() != "structured_binding_declarator"
}

fn inner(node: Node) -> Option<Node> {
    match node.kind().trim_start_matches("abstract_") {
        "parenthesized_declarator" | "reference_declarator" | "variadic_declarator" => {
            node.parts().last()
        }
        _ if is_wrapper(node) => node.field("declarator"),
        _ => None,
    }
}

impl<'a> Translator<'a> {
    pub fn declarator(&mut self, base: Qualified, node: Option<Node<'a>>) -> Result<Declared<'a>> {
        let mut declared = Declared {
            name: None,
            qualified: base,
            signature: None,
        };
        for node in std::iter::successors(node, |node| inner(*node)) {
            declared = self.wrap(declared, node)?;
        }
        Ok(declared)
    }

    fn wrap(&mut self, declared: Declared<'a>, node: Node<'a>) -> Result<Declared<'a>> {
        let inside = declared.qualified.clone();
        let mut signature = None;
        let mut qualified = match node.kind().trim_start_matches("abstract_") {
            "init_declarator" | "parenthesized_declarator" => return Ok(declared),
            "pointer_declarator" | "reference_declarator" if inside.is_function => {
                Type::Inferred.into()
            }
            "pointer_declarator" => {
                Qualified::from(Type::Pointer(Box::new(inside.ty))).qualified_by(node)
            }
            "reference_declarator" => match inside.ty {
                Type::Reference(_) => inside,
                target => Type::Reference(Box::new(target)).into(),
            },
            "array_declarator" => {
                let length = node.field("size").filter(|size| size.is_named());
                let length = length.map(|length| Box::new(self.expr(length)));
                Qualified {
                    ty: Type::Array(Box::new(inside.ty), length),
                    ..inside
                }
            }
            "function_declarator" => {
                signature = Some(Signature {
                    node,
                    result: inside.ty,
                });
                Qualified {
                    is_function: true,
                    ..Type::Inferred.into()
                }
            }
            _ if node.kind().ends_with("_declarator") || node.is_error() => {
                return Err(self.unknown(node));
            }
            _ => {
                return Ok(Declared {
                    name: Some(node),
                    ..declared
                });
            }
        };
        qualified.weight = declared.qualified.weight;
        Ok(Declared {
            name: None,
            qualified,
            signature,
        })
    }
}
