//! Blocks and simple statements.

use super::Translator;
use super::imports::imports;
use crate::lang::source::ast::{Argument, Expr, ExprKind, Role, Stmt, StmtKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{
    first_part, not_read, positional, refused_stmt, required, unknown,
};
use crate::lang::{Result, Span};

impl<'a> Translator<'a> {
    pub(super) fn block(&mut self, owner: Node<'a>, field: &str) -> Result<Vec<Stmt>> {
        Ok(self.suite(required(owner, field)?))
    }

    /// Blocks are translated in text order, so the comments that are left before this one are on
    /// its header or under it.
    pub(super) fn suite(&mut self, block: Node<'a>) -> Vec<Stmt> {
        let extent = self.extent(block);
        self.statements(block, Span { start: 0, ..extent })
    }

    /// With the comments that end it.
    pub(super) fn extent(&self, block: Node) -> Span {
        let first = block.parts().next().unwrap_or(block);
        let code = first.span().to(block.span().after());
        self.layout.with_trailing_comments(code)
    }

    pub(super) fn statements(&mut self, block: Node<'a>, within: Span) -> Vec<Stmt> {
        let mut statements = Vec::new();
        for node in block.parts() {
            statements.extend(self.comments.claim(within.before().gap_to(node.span())));
            match self.statement(node) {
                Ok(translated) => statements.extend(translated),
                Err(refusal) => {
                    self.comments.discard(node.span());
                    statements.push(refused_stmt(refusal));
                }
            }
        }
        statements.extend(self.comments.claim(within));
        statements
    }

    fn statement(&mut self, node: Node<'a>) -> Result<Vec<Stmt>> {
        let span = node.span();
        let kind = match node.kind() {
            _ if does_nothing(node) => return Ok(Vec::new()),
            "import_statement" | "import_from_statement" => return imports(node),
            "expression_statement" => self.expression_statement(node)?,
            "print_statement" => self.print_statement(node)?,
            "if_statement" => self.if_statement(node)?,
            "while_statement" => self.while_statement(node)?,
            "for_statement" => self.for_statement(node)?,
            "try_statement" => self.try_statement(node)?,
            "with_statement" => self.with_statement(node)?,
            "function_definition" => self.function(node, Role::Ordinary)?,
            "class_definition" => self.class(node)?,
            "decorated_definition" => self.decorated(node)?,
            "break_statement" => StmtKind::Break(None),
            "continue_statement" => StmtKind::Continue(None),
            "return_statement" => StmtKind::Return(self.operand(node)),
            "raise_statement" => StmtKind::Throw(self.operand(node)),
            // Its message is worked out only once it has failed.
            "assert_statement" => StmtKind::Assert(self.expression(first_part(node)?)),
            "delete_statement" => return Err(not_read(span, "`del`", "assign `None` instead")),
            "exec_statement" => return Err(not_read(span, "`exec`", "write the code out")),
            "match_statement" => {
                let keyword = node.children().next().unwrap_or(node);
                return Err(not_read(keyword.span(), "`match`", "use `if` and `elif`"));
            }
            _ => return Err(unknown(node)),
        };
        Ok(vec![Stmt { kind, span }])
    }

    fn operand(&mut self, statement: Node<'a>) -> Option<Expr> {
        let value = statement.parts().next()?;
        Some(self.expression(value))
    }

    fn expression_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let first = first_part(node)?;
        if node.child_of_kind(",").is_some() {
            let kind = ExprKind::Tuple(self.expressions(node.parts()));
            return Ok(StmtKind::Expr(Expr {
                kind,
                span: node.span(),
            }));
        }
        let is_string = matches!(first.kind(), "string" | "concatenated_string");
        if is_string
            && first
                .descendants()
                .all(|part| part.kind() != "interpolation")
        {
            return Ok(StmtKind::Comment);
        }
        Ok(StmtKind::Expr(self.expression(first)))
    }

    /// Python 2's, as the call that Python 3 has for it.
    fn print_statement(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let values = self.expressions(node.fields("argument"));
        let mut arguments: Vec<Argument> = values.into_iter().map(positional).collect();
        if let Some(chevron) = node.child_of_kind("chevron") {
            arguments.push(Argument {
                name: Some("file".into()),
                ..positional(self.expression(first_part(chevron)?))
            });
        }
        let print = Expr {
            kind: ExprKind::Name("print".into()),
            span: node.children().next().unwrap_or(node).span(),
        };
        let kind = ExprKind::Call(Box::new(print), arguments);
        Ok(StmtKind::Expr(Expr {
            kind,
            span: node.span(),
        }))
    }
}

fn does_nothing(statement: Node) -> bool {
    match statement.kind() {
        "pass_statement"
        | "global_statement"
        | "nonlocal_statement"
        | "future_import_statement" => true,
        "expression_statement" => statement.parts().all(|part| {
            let is_annotation = part.kind() == "assignment" && part.field("right").is_none();
            is_annotation || part.kind() == "ellipsis"
        }),
        _ => false,
    }
}
