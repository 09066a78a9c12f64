//! What a `for` or a quantifier runs over: `j := 0 to n-1`, `j in 0..n-1`, `j in range(n)`,
//! `all other processes j`, `each j != i in {0, ..., n-1}`, `0 <= k < n`.

use super::parser::{Equals, Parser};
use crate::lang::listing::syntax::{Expr, ExprKind, Implied, Loop};
use crate::lang::listing::token::{ASSIGN, DOTS, Pattern, Token};
use crate::lang::listing::vocabulary::{self, Term};
use crate::lang::tree::{LoopForm, Quantifier};
use crate::lang::{Diagnostic, Operator, Precedence, Result};

const HINT: &str = "write the range as `j := 0 to n - 1`";
const COMPARISONS: [&str; 6] = ["!=", "<>", "<", "<=", ">", ">="];
/// What parts a quantifier's range from its conditions, and those from each other.
const SEPARATORS: ([&str; 4], Term) = ([":", ".", ",", "|"], Term::Where);

pub struct Range {
    counter: Expr,
    first: Expr,
    /// The counter goes on while it stands so to `end`.
    comparison: Operator,
    end: Expr,
    step: i32,
    /// Which of its values count.
    filter: Option<Expr>,
}

impl Range {
    fn over_processes(counter: Expr) -> Range {
        Range {
            first: Expr::implied(Implied::FirstNumber, counter.span),
            comparison: Operator::Le,
            end: Expr::implied(Implied::LastNumber, counter.span),
            counter,
            step: 1,
            filter: None,
        }
    }

    fn restrict(&mut self, condition: Expr) {
        self.filter = Some(match self.filter.take() {
            Some(earlier) if earlier.is_same_as(&condition) => earlier,
            Some(earlier) => earlier.join(ExprKind::And, condition),
            None => condition,
        });
    }

    /// The loop with no body yet, and the condition under which its body runs.
    pub fn into_loop(self) -> (Loop, Option<Expr>) {
        let counter = self.counter;
        let operator = if self.step < 0 {
            Operator::Sub
        } else {
            Operator::Add
        };
        let advance = match self.step.saturating_abs() {
            1 => counter.clone().wrap(ExprKind::Postfix(operator)),
            size => counter.clone().join(
                ExprKind::Assign(Some(operator)),
                Expr::int(size, counter.span),
            ),
        };
        let repeated = Loop {
            before_test: Vec::new(),
            form: LoopForm::For,
            setup: vec![counter.clone().assign(self.first).into_stmt()],
            test: counter.binary(self.comparison, self.end),
            advance: vec![advance.into_stmt()],
            body: Vec::new(),
        };
        (repeated, self.filter)
    }

    fn quantify(self, quantifier: Quantifier, test: Expr) -> Result<Expr> {
        if self.step != 1 {
            return Err(Diagnostic::new(
                self.counter.span,
                "this range does not count up by one",
                HINT,
            ));
        }
        let span = self.counter.span.to(test.span);
        let test = match (self.filter, quantifier) {
            (None, _) => test,
            (Some(filter), Quantifier::All) => filter.negated().join(ExprKind::Or, test),
            (Some(filter), Quantifier::Some) => filter.join(ExprKind::And, test),
        };
        let last = if self.comparison == Operator::Lt {
            self.end.plus(-1)
        } else {
            self.end
        };
        let variable = self.counter.variable().unwrap_or_default().to_string();
        Ok(Expr::new(
            ExprKind::Quantified(quantifier, variable),
            vec![self.first, last, test],
            span,
        ))
    }
}

impl Parser<'_> {
    /// The head of a `for`, after that word.
    pub fn range_head(&mut self) -> Result<Range> {
        let closer = match &self.peek().text[..] {
            "(" => Some(")"),
            "[" => Some("]"),
            _ => None,
        };
        self.at += usize::from(closer.is_some());
        let mut range = self.range()?;
        if self.sees(":") && self.ahead(1).is_name() && self.ahead(2).is(")") {
            return Err(self.error(
                "a loop over the values of an array cannot be read",
                "count its cells, as in `for (int k = 0; k < n; k++)`",
            ));
        }
        while self.eat_on_line((Term::Where, [",", "&&"]))
            || (closer.is_some() && self.eat([":", "|"]))
        {
            range.restrict(self.with_equals(Equals::Compares, Parser::expr)?);
        }
        if let Some(closer) = closer {
            self.expect(closer)?;
        }
        Ok(range)
    }

    fn range(&mut self) -> Result<Range> {
        let outer = self.context;
        self.context.in_range_head = true;
        let range = self.with_equals(Equals::Compares, Parser::bare_range);
        self.context = outer;
        range
    }

    fn bare_range(&mut self) -> Result<Range> {
        self.eat_before_word(Term::All);
        self.eat_before_word(Term::Article);
        let is_of_others = self.eat_before_word(Term::Other);
        self.eat_before_word([Term::Member, Term::IntType, Term::Var]);
        let lower_bound = self.lower_bound()?;
        let word = self.word("the loop's variable")?;
        let counter = Expr::name(&word.text, word.span);
        let mut range = Range::over_processes(counter.clone());
        if is_of_others {
            let own = Expr::implied(Implied::OwnNumber, word.span);
            range.restrict(counter.clone().binary(Operator::Ne, own));
        }
        if let Some(first) = lower_bound {
            range.first = first;
            range.comparison = self
                .comparison()
                .ok_or_else(|| self.expected("`<`", HINT))?;
            range.end = self.bound()?;
            return Ok(range);
        }
        let mut has_ends = false;
        loop {
            if let Some(operator) = self.comparison() {
                range.restrict(counter.clone().binary(operator, self.bound()?));
            } else if !has_ends && self.sees_ends(range.filter.is_some()) {
                has_ends = true;
                self.ends(&mut range)?;
            } else {
                return Ok(range);
            }
        }
    }

    /// Takes such a word, unless it is itself the variable.
    fn eat_before_word(&mut self, pattern: impl Pattern) -> bool {
        let next = self.ahead(1);
        let is_variable = next.is([Term::In, Term::From, Term::Do]) || next.line > self.peek().line;
        next.is_word() && !is_variable && self.eat(pattern)
    }

    /// The `0` of `0 <= k < n`.
    fn lower_bound(&mut self) -> Result<Option<Expr>> {
        if !self.peek().is_number() {
            return Ok(None);
        }
        let bound = self.bound()?;
        match self.comparison() {
            Some(Operator::Le) => Ok(Some(bound)),
            Some(Operator::Lt) => Ok(Some(bound.plus(1))),
            _ => Err(self.expected("`<=`", HINT)),
        }
    }

    fn bound(&mut self) -> Result<Expr> {
        self.binary(Precedence::Shift)
    }

    fn comparison(&mut self) -> Option<Operator> {
        let sign = self.peek();
        if !self.eat_on_line((COMPARISONS, Term::Except)) {
            return None;
        }
        Some(Operator::from_symbol(&sign.text).unwrap_or(Operator::Ne))
    }

    /// `in` is also a common name for an array, with which the body may begin.
    fn sees_ends(&self, follows_filter: bool) -> bool {
        let is_cell = self.sees(Term::In) && self.ahead(1).is("[") && !self.sees_bracketed_ends(1);
        let is_typed = self.sees(":") && self.ahead(1).is_number() && self.ahead(2).is(DOTS);
        let introduces =
            self.sees([Term::In, Term::From]) || (self.sees(ASSIGN) && !follows_filter);
        self.on_same_line() && ((introduces && !is_cell) || is_typed)
    }

    fn sees_bracketed_ends(&self, open: usize) -> bool {
        let bracket = self.ahead(open);
        bracket.is("{") || (bracket.is(["[", "("]) && self.encloses(open, (DOTS, [",", ":"])))
    }

    fn ends(&mut self, range: &mut Range) -> Result<()> {
        self.bump();
        self.eat(Term::From);
        if self.sees_bracketed_ends(0) {
            return self.bracketed_ends(range);
        }
        range.first = self.bound()?;
        let is_python = |name: &str| vocabulary::of_token(name).has(Term::Range);
        if range.first.callee().is_some_and(is_python) {
            return python_range(range);
        }
        let sign = self.peek();
        if !self.eat((
            (DOTS, ["..<", "..=", ":", ","]),
            [Term::To, Term::DownTo, Term::Until],
        )) {
            return Err(self.expected("`to`", HINT));
        }
        if sign.is(",") {
            self.listed_ends(&range.first)?;
        }
        range.end = self.bound()?;
        if sign.is(("..<", Term::Until)) && !sign.is(Term::To) {
            range.comparison = Operator::Lt;
        }
        if self.on_same_line() && self.ahead(1).line == sign.line && self.eat_keyword(Term::Step) {
            range.step = literal_step(&self.bound()?)?;
        }
        if sign.is(Term::DownTo) {
            range.step = -range.step.saturating_abs();
        }
        if range.step < 0 {
            range.comparison = Operator::Ge;
        }
        Ok(())
    }

    /// `{0, 1, ..., n-1}`, `{0, 1}`, `[0..n-1]` or `[0, n)`.
    fn bracketed_ends(&mut self, range: &mut Range) -> Result<()> {
        let opener = self.bump();
        let is_set = opener.is("{");
        range.first = self.bound()?;
        if self.eat((DOTS, ":")) || (!is_set && !self.line_has_dots() && self.eat(",")) {
            self.eat(",");
        } else {
            self.expect(",")?;
            self.listed_ends(&range.first)?;
        }
        range.end = self.bound()?;
        if self.sees(")") && opener.is("[") {
            range.comparison = Operator::Lt;
        }
        if self.eat(["}", "]", ")"]) {
            Ok(())
        } else {
            Err(self.expected("the end of the range", HINT))
        }
    }

    fn line_has_dots(&self) -> bool {
        let mut within = self
            .rest_of_line()
            .iter()
            .take_while(|token| !token.is(["]", ")"]));
        within.any(|token| token.is(DOTS))
    }

    /// After `first,`: passes the values that follow it and the dots, up to the last value.
    fn listed_ends(&mut self, first: &Expr) -> Result<()> {
        let mut expected = first.literal();
        while !self.eat(DOTS) {
            let start = self.at;
            expected = expected.and_then(|value| value.checked_add(1));
            let listed = self.bound()?;
            if expected.is_none() || listed.literal() != expected {
                return Err(Diagnostic::new(
                    listed.span,
                    "this range does not count up by one",
                    HINT,
                ));
            }
            if !self.eat(",") && !self.sees(DOTS) {
                self.at = start;
                return Ok(());
            }
        }
        self.eat(",");
        Ok(())
    }

    /// The quantifier that starts `by` tokens ahead, and the tokens that it takes.
    pub fn quantifier_at(&self, by: usize) -> Option<(Quantifier, usize)> {
        let first = self.ahead(by);
        let second = self.ahead(by + 1);
        let (quantifier, len) = match (first.is(Term::For), second) {
            (true, word) if word.is(Term::All) => (Quantifier::All, 2),
            (true, word) if word.is(Term::Some) => (Quantifier::Some, 2),
            _ if first.is([Term::ForAll, Term::All]) && !self.plain => (Quantifier::All, 1),
            _ if first.is([Term::Exists, Term::Some]) && !self.plain => (Quantifier::Some, 1),
            _ => return None,
        };
        let variable = self.ahead(by + len);
        if self.ahead(by + len + 1).is("[") {
            return None;
        }
        let has_variable = variable.is_name() || variable.is(Term::Member) || variable.is_number();
        (has_variable && variable.line == first.line).then_some((quantifier, len))
    }

    /// `for all k != i: test`, or if `is_opened` the rest of `(∃k≠i) test`.
    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        len: usize,
        is_opened: bool,
    ) -> Result<Expr> {
        self.at += len;
        let mut range = self.range()?;
        loop {
            let closes_head = is_opened && self.eat(")");
            self.eat(SEPARATORS);
            self.eat(":");
            let part = self.with_equals(Equals::Compares, |this| this.binary(Precedence::Or))?;
            let has_more = self.sees(SEPARATORS) || (is_opened && self.closes_quantifier_head());
            if has_more && !closes_head && is_filter(&part) {
                range.restrict(part);
                continue;
            }
            let test = self.implication(part)?;
            if is_opened && !closes_head {
                self.expect(")")?;
            }
            return range.quantify(quantifier, test);
        }
    }

    fn closes_quantifier_head(&self) -> bool {
        let next = self.ahead(1);
        self.sees(")")
            && next.line == self.peek().line
            && (next.is(["(", ":", "!"]) || next.is_name())
    }

    /// `test for all k != i`, after the test.
    pub fn quantified_after(
        &mut self,
        test: Expr,
        quantifier: Quantifier,
        len: usize,
    ) -> Result<Expr> {
        self.at += len;
        let mut range = self.range()?;
        if self.eat_on_line((Term::Where, ",")) {
            range.restrict(self.binary(Precedence::Equality)?);
        }
        range.quantify(quantifier, test)
    }

    /// Python's `any(test for k in range(n) if k != i)`, from its opening parenthesis.
    pub fn generator(&mut self, word: &Token) -> Result<Expr> {
        let quantifier = if word.is(Term::All) {
            Quantifier::All
        } else {
            Quantifier::Some
        };
        self.expect("(")?;
        let quantified = self.bracketed(|this| {
            let test = this.expr()?;
            if !this.eat(Term::For) {
                return Err(this.expected("`for`", "write it as `any(flag[k] for k in range(n))`"));
            }
            let mut range = this.range()?;
            if this.eat(Term::If) {
                range.restrict(this.expr()?);
            }
            range.quantify(quantifier, test)
        })?;
        self.expect(")").map(|()| quantified)
    }
}

/// A condition on the variable alone, such as `k != i`, which looks at no array.
fn is_filter(condition: &Expr) -> bool {
    !condition.any(&|part| part.array().is_some() || part.is_call())
}

/// Takes the ends from `range(n)`, `range(1, n)` or `range(n, 0, -1)`, which `first` holds.
fn python_range(range: &mut Range) -> Result<()> {
    let span = range.first.span;
    let mut arguments = std::mem::take(&mut range.first.args);
    if arguments.len() == 3 {
        range.step = literal_step(&arguments.remove(2))?;
    }
    range.end = arguments
        .pop()
        .filter(|_| arguments.len() <= 1)
        .ok_or_else(|| {
            Diagnostic::new(
                span,
                "`range` takes one to three numbers",
                "write it as `range(n)`",
            )
        })?;
    range.first = arguments.pop().unwrap_or(Expr::int(0, span));
    range.comparison = if range.step < 0 {
        Operator::Gt
    } else {
        Operator::Lt
    };
    Ok(())
}

fn literal_step(step: &Expr) -> Result<i32> {
    step.literal().filter(|step| *step != 0).ok_or_else(|| {
        Diagnostic::new(
            step.span,
            "the step of a range must be a number",
            "write it as `step 1`",
        )
    })
}
