//! Writes out the members that a record has without saying so (JLS 8.10.3).

use super::Translator;
use super::types::simple_name;
use crate::lang::source::ast::{Expr, ExprKind, Function, Role, Stmt, StmtKind, Type, Variable};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{
    empty_function, not_read, refused_stmt, required, untyped_variable,
};
use crate::lang::{Result, Span};

impl<'a> Translator<'a> {
    pub(super) fn record_members(&mut self, record: Node<'a>, body: Node<'a>) -> Result<Vec<Stmt>> {
        let name = required(record, "name")?;
        let header = required(record, "parameters")?;
        let mut components = Vec::new();
        for component in header.parts() {
            if component.kind() == "spread_parameter" {
                let what = "a record whose last component has `...`";
                return Err(not_read(component.span(), what, "make it an array"));
            }
            components.push(self.bare_variable(component, component)?);
        }

        let mut members: Vec<Stmt> = components.iter().map(field).collect();
        let is_compact = |member: &Node| member.kind() == "compact_constructor_declaration";
        members.extend(self.members(body.parts().filter(|member| !is_compact(member))));

        let mut implied: Vec<Function> = components.iter().map(accessor).collect();
        implied.push(refused_equals(name.span()));
        implied.retain(|method| !members.iter().any(|member| defines(member, method)));
        if !has_canonical_constructor(header, body) {
            let compact = body.parts().find(is_compact);
            implied.push(self.canonical_constructor(name, components, compact)?);
        }
        members.extend(implied.into_iter().map(|method| Stmt {
            span: method.span,
            kind: StmtKind::Function(Box::new(method)),
        }));
        Ok(members)
    }

    /// The fields are set after the body of a compact constructor, which may change the parameters.
    fn canonical_constructor(
        &mut self,
        name: Node,
        components: Vec<Variable>,
        compact: Option<Node<'a>>,
    ) -> Result<Function> {
        let mut constructor = empty_function(name.text(), name.span());
        constructor.role = Role::Constructor;
        constructor.result = Type::Void;
        if let Some(compact) = compact {
            constructor.span = compact.span();
            constructor.body = self.block(required(compact, "body")?, compact.span());
        }
        constructor.body.extend(components.iter().map(set_field));
        constructor.parameters = components;
        Ok(constructor)
    }
}

fn has_canonical_constructor(header: Node, body: Node) -> bool {
    // It must repeat the names of the components as well as their types.
    fn words<'a>(parameters: Node<'a>) -> impl Iterator<Item = &'a str> {
        let parts = parameters.parts();
        let parts = parts.flat_map(|parameter| [parameter.field("type"), parameter.field("name")]);
        parts.flatten().map(simple_name)
    }
    body.parts()
        .filter(|member| member.kind() == "constructor_declaration")
        .filter_map(|constructor| constructor.field("parameters"))
        .any(|parameters| words(parameters).eq(words(header)))
}

fn defines(member: &Stmt, method: &Function) -> bool {
    matches!(&member.kind, StmtKind::Function(own)
        if own.name == method.name && own.parameters.len() == method.parameters.len())
}

fn field(component: &Variable) -> Stmt {
    let mut field = component.clone();
    field.is_constant = true;
    Stmt {
        kind: StmtKind::Declare(Box::new(field)),
        span: component.span,
    }
}

fn own_field(component: &Variable) -> Expr {
    let span = component.span;
    let this = Expr {
        kind: ExprKind::This,
        span,
    };
    let kind = ExprKind::Member(Box::new(this), component.name.clone());
    Expr { kind, span }
}

fn set_field(component: &Variable) -> Stmt {
    let span = component.span;
    let parameter = ExprKind::Name(component.name.clone());
    let kind = ExprKind::Assign {
        target: Box::new(own_field(component)),
        operator: None,
        value: Box::new(Expr {
            kind: parameter,
            span,
        }),
    };
    let kind = StmtKind::Expr(Expr { kind, span });
    Stmt { kind, span }
}

fn accessor(component: &Variable) -> Function {
    let span = component.span;
    let kind = StmtKind::Return(Some(own_field(component)));
    Function {
        result: component.ty.clone(),
        body: vec![Stmt { kind, span }],
        ..empty_function(&component.name, span)
    }
}

/// It compares components, so it must not be taken for `Object`'s.
fn refused_equals(span: Span) -> Function {
    let refusal = not_read(span, "the `equals` of a record", "compare its components");
    Function {
        parameters: vec![untyped_variable("", span)],
        body: vec![refused_stmt(refusal)],
        ..empty_function("equals", span)
    }
}
