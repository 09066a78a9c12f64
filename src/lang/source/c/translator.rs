//! The state of one walk over the syntax, and the vocabulary that its rules share.

use super::expanded::{Expanded, Hints};
use super::functions::Prototypes;
use super::hiding::Declarations;
use super::link::Linker;
use super::remarks::Remarks;
use super::scopes::{ScopeId, ScopeKind, Scopes};
use super::syntax_error::unexpected;
use super::token::{Token, spell};
use crate::lang::source::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{excerpt, not_read};
use crate::lang::{Diagnostic, Language, Result, Span};

pub struct Translator<'a> {
    pub expanded: &'a Expanded<'a>,
    pub language: Language,
    pub scopes: Scopes,
    pub remarks: Remarks,
    /// Where the present function's body starts. No remark before that belongs in it.
    pub body_start: u32,
    pub function_name: String,
    /// The parameters of the template that is being declared.
    pub template_parameters: Vec<Option<String>>,
    /// Classes and enums that were defined in the midst of the present statement.
    pub defined: Vec<Stmt>,
    /// The weight of all the aliases that have been replaced so far.
    pub alias_weight: usize,
    pub prototypes: Prototypes,
    pub declarations: Declarations<'a>,
    pub linker: Linker,
    pub hints: Hints,

    pub syntax_error: Option<Diagnostic>,
}

pub struct Translation {
    pub body: Vec<Stmt>,
    pub hints: Hints,
    pub syntax_error: Option<Diagnostic>,
}

impl<'a> Translator<'a> {
    pub fn new(expanded: &'a Expanded, language: Language, remarks: Remarks) -> Translator<'a> {
        let paths = expanded.tokens.windows(3);
        let from_std = paths.filter(|path| path[0].is("std") && path[1].is("::"));
        Translator {
            expanded,
            language,
            scopes: Scopes::new(from_std.map(|path| path[2].text.to_string()).collect()),
            remarks,
            body_start: 0,
            function_name: String::new(),
            template_parameters: Vec::new(),
            defined: Vec::new(),
            alias_weight: 0,
            prototypes: Prototypes::new(),
            declarations: Declarations::new(),
            linker: Linker::default(),
            hints: Hints::new(),
            syntax_error: None,
        }
    }

    pub fn file(mut self, root: Node<'a>) -> Translation {
        let mut body = Vec::new();
        for item in root.parts() {
            self.statement(item, &mut body);
        }
        self.place_remarks(u32::MAX, &mut body);
        Translation {
            body: self.linker.link(body),
            hints: self.hints,
            syntax_error: self.syntax_error,
        }
    }

    pub fn is_cpp(&self) -> bool {
        self.language == Language::Cpp
    }

    pub fn within<T>(&mut self, scope: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scopes.current, scope);
        let result = work(self);
        self.scopes.current = outer;
        result
    }

    pub fn in_block<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let block = self.scopes.create(ScopeKind::Block, "local");
        self.within(block, work)
    }

    /// In the user's text.
    pub fn span(&self, node: Node) -> Span {
        self.expanded.locate(node.span())
    }

    pub fn tokens(&self, node: Node) -> &'a [Token] {
        self.expanded.tokens_in(node.span())
    }

    pub fn ends_line(&self, node: Node) -> bool {
        let next = self.expanded.place(node.span().end.saturating_sub(1)) + 1;
        self.expanded
            .tokens
            .get(next)
            .is_some_and(|token| token.starts_line)
    }

    pub fn quote(&self, node: Node) -> String {
        const TOKENS: usize = 40;
        let tokens = self.tokens(node);
        excerpt(&spell(&tokens[..tokens.len().min(TOKENS)]))
    }

    pub fn expr_at(&self, node: Node, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: self.span(node),
        }
    }

    pub fn stmt_at(&self, node: Node, kind: StmtKind) -> Stmt {
        Stmt {
            kind,
            span: self.span(node),
        }
    }

    /// A field that only a syntax error can leave out.
    pub fn field(&self, node: Node<'a>, name: &str) -> Result<Node<'a>> {
        node.field(name).ok_or_else(|| self.malformed(node))
    }

    pub fn first_part(&self, node: Node<'a>) -> Result<Node<'a>> {
        node.parts().next().ok_or_else(|| self.malformed(node))
    }

    pub fn malformed(&self, node: Node) -> Diagnostic {
        unexpected(&self.quote(node), self.span(node))
    }

    /// Notes an error that the grammar lets through.
    pub fn slip(&mut self, error: Diagnostic) -> Diagnostic {
        self.syntax_error.get_or_insert_with(|| error.clone());
        error
    }

    pub fn refusal(&self, node: Node, what: &str, hint: &str) -> Diagnostic {
        not_read(self.span(node), what, hint)
    }

    /// For a construct that has no rule.
    pub fn unknown(&self, node: Node) -> Diagnostic {
        let construct = match node.kind() {
            "ERROR" => return self.malformed(node),
            "generic_expression" => "`_Generic`",
            "alignof_expression" => "`alignof`",
            "offsetof_expression" => "`offsetof`",
            "co_await_expression" | "co_return_statement" | "co_yield_statement" => "coroutines",
            "fold_expression" | "parameter_pack_expansion" => "a pack of template arguments",
            "requires_expression" | "requires_clause" => "`requires`",
            "seh_try_statement" | "seh_leave_statement" => "Microsoft's `__try`",
            "structured_binding_declarator" => "a structured binding",
            "subscript_range_designator" => "a range in an initialiser",
            "user_defined_literal" => "a literal with a suffix",
            _ => &format!("`{}`", self.quote(node)),
        };
        self.refusal(node, construct, "write it in a plainer way")
    }
}

pub fn has_child(node: Node, kind: &str) -> bool {
    node.child_of_kind(kind).is_some()
}
