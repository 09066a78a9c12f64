//! Loops, and the statements that wait.

use super::block::Construct;
use super::parser::Parser;
use crate::lang::listing::syntax::{Decl, Expr, Loop, Stmt, StmtKind};
use crate::lang::listing::token::Token;
use crate::lang::listing::vocabulary::Term;
use crate::lang::tree::LoopForm;
use crate::lang::{Diagnostic, Edit, Result};
use crate::text;

/// In tokens. A `repeat` whose end is further off is read by its indentation.
const LONGEST_REPEAT: usize = 4096;

const TAILS: [Term; 2] = [Term::While, Term::Until];

impl<'a> Parser<'a> {
    /// `None` if `first` starts no loop.
    pub fn loop_statement(&mut self, first: &'a Token) -> Result<Option<StmtKind>> {
        let kind = if first.is(Term::While) {
            self.while_loop()?
        } else if first.is(Term::Do) {
            self.do_loop()?
        } else if first.is(Term::For) || (first.is(Term::ForAll) && self.ahead(1).is_word()) {
            self.for_loop()?
        } else if first.is([Term::Repeat, Term::Loop, Term::Forever]) {
            self.repeat_loop()?
        } else if first.is([Term::Await, Term::WaitWhile]) {
            self.await_loop()?
        } else {
            return Ok(None);
        };
        Ok(Some(kind))
    }

    fn while_loop(&mut self) -> Result<StmtKind> {
        let head = self.bump();
        self.while_rest(head)
    }

    fn while_rest(&mut self, head: &Token) -> Result<StmtKind> {
        if self.sees_block_in_condition() {
            let mut repeated = self.condition_with_block(LoopForm::While)?;
            repeated.body = self.body(head, Construct::While)?;
            return Ok(StmtKind::Loop(repeated));
        }
        let test = match self.worded_condition() {
            Some(words) => words,
            None => self.condition()?,
        };
        let is_c_do = self.sees(Term::Do) && (self.plain || self.starts_c_do());
        let is_introduced = !is_c_do && self.eat_keyword(([Term::Do, Term::Loop, Term::Then], ":"));
        let body = if test.literal().is_some_and(|value| value != 0) {
            self.forever_body(head)?
        } else if is_introduced && !self.sees_comment_mark() {
            self.introduced_body(head)?
        } else if is_introduced {
            self.body(head, Construct::While)?
        } else {
            self.waiting_body(head, &test)?
        };
        self.closer(head, Construct::While);
        Ok(StmtKind::while_loop(test, body))
    }

    fn sees_block_in_condition(&self) -> bool {
        self.plain && self.sees("(") && self.ahead(1).is("{")
    }

    /// `({ statements } test)`, as a loop that has no body yet.
    fn condition_with_block(&mut self, form: LoopForm) -> Result<Box<Loop>> {
        self.expect("(")?;
        let repeated = self.bracketed(|this| {
            Ok(Loop {
                form,
                setup: Vec::new(),
                before_test: this.delimited()?,
                test: this.test()?,
                advance: Vec::new(),
                body: Vec::new(),
            })
        })?;
        self.expect(")").map(|()| Box::new(repeated))
    }

    /// The plain form allows statements in braces in each part of a loop's header.
    fn header_block(&mut self) -> Result<Option<Vec<Stmt>>> {
        let is_block = self.plain && self.sees("{");
        is_block.then(|| self.delimited()).transpose()
    }

    /// Whether a `do` on the line after `while (condition)` starts a loop of its own.
    fn starts_c_do(&self) -> bool {
        let has_pascal_body = self.ahead(1).is([Term::Begin, Term::Skip, Term::Wait]);
        !self.on_same_line() && !self.style.has_assignment_sign && !has_pascal_body
    }

    /// After `while condition do`, a closing word may come at once.
    fn introduced_body(&mut self, head: &Token) -> Result<Vec<Stmt>> {
        if self.at_block_end() && !self.plain {
            return Ok(Vec::new());
        }
        self.body(head, Construct::While)
    }

    fn await_loop(&mut self) -> Result<StmtKind> {
        let waits_for_truth = self.bump().is(Term::Await);
        let test = self.condition()?;
        // In `<await (B) S>` and `await B then S`, what follows belongs to the same step.
        let has_sequel = self.context.in_angles;
        if has_sequel {
            self.eat(([";", "->"], [Term::Then, Term::Do]));
        } else {
            self.terminator()?;
        }
        let test = if waits_for_truth {
            test.negated()
        } else {
            test
        };
        Ok(StmtKind::while_loop(test, Vec::new()))
    }

    fn do_loop(&mut self) -> Result<StmtKind> {
        let head = self.bump();
        if self.sees(Term::True) && self.ahead(1).is("->") {
            self.at += 2;
        }
        if self.sees_keyword(Term::Skip) && self.on_same_line() && !self.ahead(1).is("(") {
            self.bump();
            self.understand_since(head);
            self.eat(";");
            if self.sees(TAILS) && self.on_same_line() {
                return self.loop_tail(head, Vec::new());
            }
            return Ok(StmtKind::Block(Vec::new()));
        }
        let is_endless = self.eat_keyword(Term::Forever);
        self.eat(":");
        let has_tail_at_once = !self.plain && self.on_same_line() && self.sees(Term::Until);
        let body = if has_tail_at_once {
            Vec::new()
        } else {
            self.forever_body(head)?
        };
        self.skip_comment_before(TAILS);
        if !is_endless && self.sees(TAILS) {
            return self.loop_tail(head, body);
        }
        let word = self.peek();
        if word.is_name() && self.ahead(1).is("(") && text::nearest(&word.text, ["while"]).is_some()
        {
            let error = self.expected("`while`", "correct the word");
            return Err(error.fix("Write `while`", [Edit::replace(word.span, "while")]));
        }
        if self.plain {
            return Err(self.expected("`while`", "end the loop with `while (true);`"));
        }
        let is_closed = self.closer(head, Construct::While) || self.eat(Term::Forever);
        if !is_closed && !is_endless {
            self.account.assume(
                head.span,
                "this `do` has no `while`, so it repeats for ever",
            );
        }
        Ok(endless(head, body))
    }

    fn loop_tail(&mut self, head: &Token, body: Vec<Stmt>) -> Result<StmtKind> {
        let is_until = self.bump().is(Term::Until);
        if !is_until && self.sees_block_in_condition() {
            let mut repeated = self.condition_with_block(LoopForm::DoWhile)?;
            repeated.body = body;
            return self.terminator().map(|()| StmtKind::Loop(repeated));
        }
        let test = self.condition()?;
        if self.sees(("{", Term::Do)) && self.on_same_line() {
            return Err(Diagnostic::new(
                head.span,
                "this loop has no end",
                "close it with `while (true);` or its own condition",
            ));
        }
        self.terminator()?;
        let test = if is_until { test.negated() } else { test };
        Ok(StmtKind::looping(LoopForm::DoWhile, test, body))
    }

    fn repeat_loop(&mut self) -> Result<StmtKind> {
        let head = self.bump();
        let is_endless = head.is(Term::Forever) || self.eat_on_line(Term::Forever);
        if !is_endless && head.is(Term::Loop) && self.sees(Term::While) && self.on_same_line() {
            return self.while_loop();
        }
        self.eat_on_line((":", Term::Do));
        let is_closed = !is_endless
            && head.is(Term::Repeat)
            && self.style.has_until_or_forever
            && !self.sees("{");
        let has_own_end = self.has_own_repeat_end(head);
        let body = if is_closed && has_own_end {
            self.statements()?
        } else {
            self.forever_body(head)?
        };
        self.skip_comment_before(TAILS);
        let has_c_tail = self.last().is("}") && self.on_same_line() && self.sees(Term::While);
        if !is_endless && (self.sees(Term::Until) || has_c_tail) {
            return self.loop_tail(head, body);
        }
        if is_endless || !(self.at_block_end() && self.eat(Term::Forever)) {
            self.closer(head, Construct::Loop);
        }
        Ok(endless(head, body))
    }

    /// Whether an `until` or a `forever` comes later.
    fn has_own_repeat_end(&self, head: &Token) -> bool {
        let later = self.tokens[self.at..]
            .iter()
            .take_while(|token| !token.ends_part());
        head.is(Term::Repeat)
            && later
                .take(LONGEST_REPEAT)
                .any(|token| token.is([Term::Until, Term::Forever]))
    }

    fn for_loop(&mut self) -> Result<StmtKind> {
        let head = self.bump();
        let is_c = self.plain || (self.sees("(") && self.encloses(0, ";"));
        if !is_c && self.sees("{") {
            return Ok(endless(head, self.delimited()?));
        }
        let (mut repeated, filter) = if is_c {
            (self.c_for_head()?, None)
        } else {
            self.range_head()?.into_loop()
        };
        if !self.plain {
            self.eat_keyword(([Term::Do, Term::Loop], ":"));
        }
        let is_endless = repeated.test.literal() == Some(1);
        repeated.body = if is_endless {
            self.forever_body(head)?
        } else {
            self.body(head, Construct::For)?
        };
        self.closer(head, Construct::For);
        if let Some(filter) = filter {
            let span = filter.span;
            repeated.body = vec![StmtKind::only_if(filter, repeated.body).at(span)];
        }
        Ok(StmtKind::Loop(Box::new(repeated)))
    }

    fn c_for_head(&mut self) -> Result<Loop> {
        self.expect("(")?;
        let head = self.bracketed(|this| {
            let mut setup = Vec::new();
            if let Some(block) = this.header_block()? {
                setup = block;
                this.expect(";")?;
            } else if this.sees_declaration() {
                setup.extend(this.declaration()?.into_iter().map(Decl::into_stmt));
            } else if !this.eat(";") {
                setup = this.effects()?;
                this.expect(";")?;
            }
            let before_test = this.header_block()?.unwrap_or_default();
            let test = if this.sees(";") {
                Expr::bool(true, this.peek().span)
            } else {
                this.test()?
            };
            this.expect(";")?;
            let advance = match this.header_block()? {
                Some(block) => block,
                None if this.sees(")") => Vec::new(),
                None => this.effects()?,
            };
            Ok(Loop {
                form: LoopForm::For,
                setup,
                before_test,
                test,
                advance,
                body: Vec::new(),
            })
        })?;
        self.expect(")").map(|()| head)
    }
}

fn endless(head: &Token, body: Vec<Stmt>) -> StmtKind {
    StmtKind::while_loop(Expr::bool(true, head.span), body)
}
