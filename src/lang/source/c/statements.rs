//! Statements, and the items of a file or a class, which the tree treats alike.

use super::declarations::inferred_variable;
use super::declarators::declared_name;
use super::scopes::ScopeKind;
use super::translator::Translator;
use crate::lang::Result;
use crate::lang::source::ast::*;
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::refused_stmt;

struct Branch<'a> {
    node: Node<'a>,
    setup: Vec<Stmt>,
    test: Expr,
    then: Vec<Stmt>,
}

impl<'a> Translator<'a> {
    pub fn statement(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) {
        let is_replaced = self.place_remarks(self.span(node).start, out);
        if is_replaced {
            self.remarks
                .take(self.span(node).start..=self.span(node).end);
            return;
        }
        let outer_definitions = std::mem::take(&mut self.defined);
        let start = out.len();
        if let Err(refusal) = self.item(node, out) {
            out.push(refused_stmt(refusal));
        }
        let definitions = std::mem::replace(&mut self.defined, outer_definitions);
        out.splice(start..start, definitions);
    }

    /// Puts in the remarks up to a place, and says whether one replaces the next statement.
    pub fn place_remarks(&mut self, place: u32, out: &mut Vec<Stmt>) -> bool {
        let home = self.scopes.home_kind();
        if home == ScopeKind::Class {
            return false;
        }
        let mut replaces_next = false;
        for remark in self.remarks.take(self.body_start..=place) {
            replaces_next |= remark.governs_next && home == ScopeKind::Block;
            if home == ScopeKind::Block || !matches!(remark.stmt.kind, StmtKind::Comment) {
                out.push(remark.stmt);
            }
        }
        replaces_next
    }

    /// What stands between braces.
    pub fn statements(&mut self, braces: Node<'a>, out: &mut Vec<Stmt>) {
        for part in braces.parts() {
            self.statement(part, out);
        }
        self.place_remarks(self.span(braces).end.saturating_sub(1), out);
    }

    /// The body of a function, a branch or a loop, with or without braces.
    pub fn body(&mut self, node: Node<'a>) -> Vec<Stmt> {
        let mut body = Vec::new();
        self.in_block(|this| {
            if node.kind() != "compound_statement" {
                this.statement(node, &mut body);
            } else if !this.place_remarks(this.span(node).start, &mut body) {
                this.statements(node, &mut body);
            }
        });
        body
    }

    /// Those that come to any number of statements.
    fn item(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        match node.kind() {
            "declaration" | "field_declaration" => self.declaration(node, out),
            "function_definition" => {
                self.check_local_function(node)?;
                self.function_definition(node, out)
            }
            "type_definition" => self.typedef(node),
            "alias_declaration" => self.alias(node),
            "using_declaration" => self.using(node),
            "namespace_definition" => self.namespace(node, out),
            "namespace_alias_definition" => self.namespace_alias(node),
            "template_declaration" => self.template(node, out),
            "friend_declaration" => self.friend(node),
            "template_instantiation" | "concept_definition" => Ok(()),
            "linkage_specification" => self.item(self.field(node, "body")?, out),
            "init_statement" => self.item(self.first_part(node)?, out),
            "declaration_list" => {
                self.statements(node, out);
                Ok(())
            }
            "expression_statement" => self.expression_statement(node, out),
            "labeled_statement" => self.labeled(node, out),
            kind if kind.ends_with("_specifier") || kind.ends_with("_identifier") => {
                self.lone_type(node, out)
            }
            _ => {
                let kind = self.control(node)?;
                out.push(self.stmt_at(node, kind));
                Ok(())
            }
        }
    }

    fn control(&mut self, node: Node<'a>) -> Result<StmtKind> {
        Ok(match node.kind() {
            "compound_statement" => StmtKind::Block(self.body(node)),
            "if_statement" => self.in_block(|this| this.branches(node))?,
            "switch_statement" => self.in_block(|this| this.switch(node))?,
            "while_statement" => self.while_loop(node, LoopForm::While)?,
            "do_statement" => self.while_loop(node, LoopForm::DoWhile)?,
            "for_statement" => self.in_block(|this| this.for_loop(node))?,
            "for_range_loop" => self.in_block(|this| this.range_loop(node))?,
            "break_statement" => StmtKind::Break(None),
            "continue_statement" => StmtKind::Continue(None),
            "return_statement" => StmtKind::Return(self.exprs(node).pop()),
            "throw_statement" => StmtKind::Throw(self.exprs(node).pop()),
            "goto_statement" => StmtKind::Goto(self.field(node, "label")?.text().into()),
            "try_statement" => self.attempt(node)?,
            "case_statement" => {
                let what = "a `case` that is not directly in its `switch`";
                return Err(self.refusal(node, what, "close the block before it"));
            }
            _ => return Err(self.unknown(node)),
        })
    }

    fn expression_statement(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        self.check_expression_statement(node)?;
        for expr in self.exprs(node) {
            let kind = match self.class_made_by(&expr) {
                // An object with no name, such as a guard, is destroyed at the `;`.
                Some(ty) => {
                    let variable = Variable {
                        ty,
                        ..inferred_variable("", expr, self.span(node))
                    };
                    let declaration = StmtKind::Declare(Box::new(variable));
                    StmtKind::Block(vec![self.stmt_at(node, declaration)])
                }
                None => StmtKind::Expr(expr),
            };
            out.push(self.stmt_at(node, kind));
        }
        Ok(())
    }

    fn class_made_by(&self, expr: &Expr) -> Option<Type> {
        let ty = match &expr.kind {
            ExprKind::Construct(ty, _) => ty,
            ExprKind::Cast(ty, value) if matches!(value.kind, ExprKind::Braces(_)) => ty,
            _ => return None,
        };
        let is_own = matches!(ty, Type::Named(name, _) if self.scopes.class_named(name).is_some());
        is_own.then(|| ty.clone())
    }

    fn labeled(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        let label = self.field(node, "label")?;
        out.push(self.stmt_at(label, StmtKind::Label(label.text().into())));
        for statement in node.parts().skip(1) {
            self.statement(statement, out);
        }
        Ok(())
    }

    /// What C++ declares in the brackets goes in `setup`.
    fn condition(&mut self, brackets: Node<'a>, setup: &mut Vec<Stmt>) -> Result<Expr> {
        if brackets.kind() != "condition_clause" {
            return Ok(self.expr(self.first_part(brackets)?));
        }
        if let Some(initializer) = brackets.field("initializer") {
            self.item(initializer, setup)?;
        }
        let value = self.field(brackets, "value")?;
        if value.kind() != "declaration" {
            return Ok(self.expr(value));
        }
        self.declaration(value, setup)?;
        let name = value.field("declarator").and_then(declared_name);
        Ok(self.expr(name.ok_or_else(|| self.malformed(value))?))
    }

    /// An `if` with all its `else if`s, which may be too many to recurse over.
    fn branches(&mut self, first: Node<'a>) -> Result<StmtKind> {
        let mut chain = Vec::new();
        let mut next = Some(first);
        while let Some(node) = next.take_if(|node| node.kind() == "if_statement") {
            let mut setup = Vec::new();
            self.place_remarks(self.span(node).start, &mut setup);
            let test = self.condition(self.field(node, "condition")?, &mut setup)?;
            let mut then = self.body(self.field(node, "consequence")?);
            if let Some(clause) = node.field("alternative") {
                self.place_remarks(self.span(clause).start, &mut then);
                next = Some(self.first_part(clause)?);
            }
            chain.push(Branch {
                node,
                setup,
                test,
                then,
            });
        }
        let mut otherwise = next.map_or(Vec::new(), |last| self.body(last));
        for Branch {
            node,
            setup,
            test,
            then,
        } in chain.into_iter().rev()
        {
            let kind = self.after(
                setup,
                node,
                StmtKind::If {
                    test,
                    then,
                    otherwise,
                },
            );
            otherwise = vec![self.stmt_at(node, kind)];
        }
        Ok(otherwise.remove(0).kind)
    }

    fn switch(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let mut setup = Vec::new();
        let subject = self.condition(self.field(node, "condition")?, &mut setup)?;
        let braces = self.field(node, "body")?;
        // A refusal at the case itself would be jumped over.
        if let Some(buried) = braces.parts().find_map(buried_case) {
            return self.control(buried);
        }
        let mut body = Vec::new();
        for part in braces.parts() {
            match part.kind() {
                "case_statement" => self.case(part, &mut body)?,
                _ => self.statement(part, &mut body),
            }
        }
        self.place_remarks(self.span(braces).end.saturating_sub(1), &mut body);
        Ok(self.after(setup, node, StmtKind::Switch { subject, body }))
    }

    fn case(&mut self, node: Node<'a>, out: &mut Vec<Stmt>) -> Result<()> {
        self.place_remarks(self.span(node).start, out);
        let value = node.field("value");
        if value.is_some_and(|value| !self.expanded.hidden_after(value.span()).is_empty()) {
            return Err(self.refusal(node, "a range in a `case`", "write a case for each value"));
        }
        let colon = node.child_of_kind(":").unwrap_or(node);
        out.push(Stmt {
            kind: StmtKind::Case(value.map(|value| self.expr(value))),
            span: self.span(node).before().to(self.span(colon)),
        });
        for statement in node.parts().filter(|part| part.field_name().is_none()) {
            self.statement(statement, out);
        }
        Ok(())
    }

    fn while_loop(&mut self, node: Node<'a>, form: LoopForm) -> Result<StmtKind> {
        let brackets = self.field(node, "condition")?;
        let mut setup = Vec::new();
        let test = self.condition(brackets, &mut setup)?;
        if !setup.is_empty() {
            let what = "a declaration in the test of a loop";
            return Err(self.refusal(brackets, what, "declare it before the loop"));
        }
        Ok(StmtKind::Loop(Box::new(Loop {
            label: None,
            form,
            setup,
            test: Some(test),
            advance: Vec::new(),
            body: self.body(self.field(node, "body")?),
            otherwise: Vec::new(),
        })))
    }

    fn for_loop(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let mut setup = Vec::new();
        match node.field("initializer") {
            Some(start) if start.kind() == "declaration" => self.declaration(start, &mut setup)?,
            Some(start) => {
                let expr = self.expr(start);
                setup.push(self.stmt_at(start, StmtKind::Expr(expr)));
            }
            None => {}
        }
        Ok(StmtKind::Loop(Box::new(Loop {
            label: None,
            form: LoopForm::For,
            setup,
            test: node.field("condition").map(|test| self.expr(test)),
            advance: node.fields("update").map(|step| self.expr(step)).collect(),
            body: self.body(self.field(node, "body")?),
            otherwise: Vec::new(),
        })))
    }

    fn range_loop(&mut self, node: Node<'a>) -> Result<StmtKind> {
        let mut block = Vec::new();
        if let Some(initializer) = node.field("initializer") {
            self.item(initializer, &mut block)?;
        }
        let source = self.expr(self.field(node, "right")?);
        let declarator = self.field(node, "declarator")?;
        let base = self.base_type(node)?;
        let declared = self.declarator(base, Some(declarator))?;
        let kind = StmtKind::ForEach(Box::new(ForEach {
            label: None,
            target: Target::Declared(self.bind(declared.name, declared.qualified, declarator)),
            source,
            body: self.body(self.field(node, "body")?),
            otherwise: Vec::new(),
        }));
        Ok(self.after(block, node, kind))
    }

    /// A statement, in a block with its set-up if it has any.
    fn after(&self, mut setup: Vec<Stmt>, node: Node, kind: StmtKind) -> StmtKind {
        if setup.is_empty() {
            return kind;
        }
        setup.push(self.stmt_at(node, kind));
        StmtKind::Block(setup)
    }

    fn attempt(&mut self, node: Node<'a>) -> Result<StmtKind> {
        if let Some(list) = node.child_of_kind("field_initializer_list") {
            let what = "a `try` round a constructor's initialisers";
            return Err(self.refusal(list, what, "put the `try` in the body"));
        }
        let body = self.body(self.field(node, "body")?);
        let mut handlers = Vec::new();
        for clause in node.parts().filter(|part| part.kind() == "catch_clause") {
            let span = self.span(clause);
            self.remarks.take(span.start..=span.end);
            let parameters = self.field(clause, "parameters")?.parts();
            let types = parameters.filter_map(|parameter| parameter.field("type"));
            let caught = types.map(|ty| Ok(self.path(ty)?.last.name));
            handlers.push(Handler {
                caught: caught.collect::<Result<_>>()?,
                span,
            });
        }
        Ok(StmtKind::Try(Box::new(Try {
            body,
            handlers,
            finally: Vec::new(),
        })))
    }
}

/// A `case` inside this statement that belongs to the `switch` round it.
fn buried_case(node: Node) -> Option<Node> {
    if node.kind() == "switch_statement" {
        return None;
    }
    node.parts().find_map(|part| match part.kind() {
        "case_statement" => Some(part),
        _ => buried_case(part),
    })
}
