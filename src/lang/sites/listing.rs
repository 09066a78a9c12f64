//! The sites of a listing, from its typed tree.

use super::{Block, Form, Purpose, Sites, Statement};
use crate::lang::Span;
use crate::lang::tree::{Expr, ExprKind, Initial, LoopForm, Stmt, StmtKind, Tree, each_expr};

pub fn sites(tree: &Tree, source: &str) -> Sites {
    let mut finder = Finder {
        source,
        sites: Sites::default(),
        routine: 0,
    };
    for global in &tree.globals {
        // To narrow `any(...)` would hide a failure, and not mend it.
        if let Some(initial @ (Initial::Value(_) | Initial::List(..))) = &tree[*global].initial {
            initial.each(&mut |value| finder.start(value));
        }
    }
    each_expr(&tree.setup, &mut |expr| {
        if let ExprKind::Assign { value, .. } = &expr.kind {
            finder.start(value);
        }
    });
    // An atomic function describes the hardware, which no edit can change.
    for function in tree.functions.iter().filter(|function| !function.is_atomic) {
        if function.body.is_empty() {
            let span = function.span;
            finder.sites.add_end(finder.routine, span, span.of(source));
        }
        finder.block(&function.body, None);
        finder.routine += 1;
    }
    for process in &tree.processes {
        finder.block(&process.body, None);
        finder.routine += 1;
    }
    finder.sites
}

struct Finder<'a> {
    source: &'a str,
    sites: Sites,
    routine: usize,
}

impl Finder<'_> {
    /// A value that the reader supplied has the span of a declaration, which is more than one word.
    fn start(&mut self, value: &Expr) {
        if value
            .span
            .of(self.source)
            .chars()
            .all(char::is_alphanumeric)
        {
            self.sites.add_phrase(value.span, Purpose::Start);
        }
    }

    fn block(&mut self, block: &[Stmt], owner: Option<Span>) {
        let mut statements: Vec<Statement> = Vec::new();
        for stmt in block {
            let is_written = self.is_written(stmt);
            let span = self.with_semicolon(stmt.span);
            let follows = statements
                .last()
                .is_none_or(|last| last.span.end <= span.start);
            if let Some(form) = form(stmt).filter(|_| is_written && follows) {
                statements.push(Statement { span, form });
            }
            self.look_inside(stmt, is_written.then_some(span));
        }
        self.sites.blocks.push(Block {
            routine: self.routine,
            owner,
            statements,
        });
    }

    /// The `;` after an `end`, or after a section's mark, is no part of the statement in the tree.
    fn with_semicolon(&self, span: Span) -> Span {
        let end = span.end as usize;
        let follows = self.source.as_bytes().get(end) == Some(&b';');
        Span::new(span.start as usize, end + usize::from(follows))
    }

    /// The reader adds statements, such as a loop round the whole lock, and lends them a span.
    fn is_written(&self, stmt: &Stmt) -> bool {
        let holds = |inner: &Stmt| stmt.span.contains(inner.span) && inner.span != stmt.span;
        let holds_its_parts = stmt.blocks().into_iter().flatten().all(holds);
        !stmt.span.of(self.source).is_empty() && (holds_its_parts || stmt.is_critical())
    }

    fn look_inside(&mut self, stmt: &Stmt, owner: Option<Span>) {
        match &stmt.kind {
            StmtKind::Critical(..) => {}
            StmtKind::If {
                test,
                then,
                otherwise,
            } => {
                self.test(test);
                self.block(then, owner);
                self.block(otherwise, owner);
            }
            StmtKind::Loop(repeated) => {
                self.test(&repeated.test);
                for header in [&repeated.setup, &repeated.before_test, &repeated.advance] {
                    for part in header {
                        self.look_inside(part, None);
                    }
                }
                self.block(&repeated.body, owner);
            }
            _ => {
                for expr in stmt.exprs() {
                    self.sites
                        .add_phrase(self.balanced(expr.span), Purpose::Action);
                }
                for inner in stmt.blocks() {
                    self.block(inner, None);
                }
            }
        }
    }

    fn test(&mut self, test: &Expr) {
        if test.literal().is_none() {
            self.sites
                .add_phrase(self.balanced(test.span), Purpose::Test);
        }
    }

    /// The span of `(a) && (b)` may run from `a` to `b`. This takes in the brackets that it lacks.
    fn balanced(&self, span: Span) -> Span {
        let mut unclosed = 0;
        let mut unopened = 0;
        for sign in span.of(self.source).chars() {
            match sign {
                '(' => unclosed += 1,
                ')' if unclosed > 0 => unclosed -= 1,
                ')' => unopened += 1,
                _ => {}
            }
        }
        let before = Span::new(0, span.start as usize).of(self.source);
        let after = Span::new(span.end as usize, self.source.len()).of(self.source);
        let opener = before.rmatch_indices('(').take(unopened).last();
        let closer = after.match_indices(')').take(unclosed).last();
        Span::new(
            opener.map_or(before.len(), |(at, _)| at),
            span.end as usize + closer.map_or(0, |(at, _)| at + 1),
        )
    }
}

fn form(stmt: &Stmt) -> Option<Form> {
    Some(match &stmt.kind {
        StmtKind::Critical(..) | StmtKind::Remainder => Form::Section,
        StmtKind::Declare(..) => Form::Declaration,
        StmtKind::If { otherwise, .. } if otherwise.is_empty() => Form::If,
        StmtKind::Loop(repeated) if repeated.form == LoopForm::While => Form::While,
        StmtKind::Label(_) | StmtKind::Case(_) => return None,
        _ if stmt.blocks().is_empty() => Form::Simple,
        _ => Form::Compound,
    })
}
