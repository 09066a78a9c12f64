//! Loops. One of a thread stays a loop. One of `main` is run, round by round, as long as it only
//! sets things up or starts and joins threads.

use super::Run;
use super::declare::Start;
use super::facts::Flag;
use super::flow::{Ended, Flow, Goal, Knowledge};
use super::heap::Site;
use super::number::Origin;
use super::types::Ty;
use super::value::{Value, View};
use crate::lang::Span;
use crate::lang::source::ast::{self, Binary, ForEach, IntType, LoopForm, Target};
use crate::lang::source::code::{
    Block, Kind, Loop, Place, SlotId, Stmt, Term, ThreadId, any_stmt, each_stmt,
};
use std::collections::BTreeMap;
use std::mem::take;

/// A loop of `main` with more rounds than this is not run beforehand.
const MOST_ROUNDS: usize = 20_000;
/// After this many it is clear whether it only sets things up.
const TRIAL_ROUNDS: usize = 16;
const MOST_STATEMENTS: usize = 2_000;
/// A loop that takes longer than this and leaves no code is most likely a delay.
const MOST_QUIET_OPERATIONS: usize = 100_000;

pub type Part<'l, 'a, T> = &'l dyn Fn(&mut Run<'a>) -> Flow<T>;

pub struct Repetition<'l, 'a> {
    pub label: Option<&'a str>,
    pub form: LoopForm,
    pub test: Part<'l, 'a, Term>,
    pub test_span: Option<Span>,
    pub body: Part<'l, 'a, ()>,
    pub advance: Part<'l, 'a, ()>,
    /// Python's `else`.
    pub otherwise: &'a [ast::Stmt],
}

impl<'l, 'a> Repetition<'l, 'a> {
    pub fn for_ever(body: Part<'l, 'a, ()>) -> Self {
        Repetition {
            label: None,
            form: LoopForm::While,
            test: &|_| Ok(Term::TRUE),
            test_span: None,
            body,
            advance: &|_| Ok(()),
            otherwise: &[],
        }
    }
}

impl<'a> Run<'a> {
    pub fn plain_loop(&mut self, repeated: &'a ast::Loop) -> Flow<()> {
        let whole = |run: &mut Self| {
            run.statements(&repeated.setup)?;
            let body = |run: &mut Self| run.block(&repeated.body);
            run.repeat(&Repetition {
                label: repeated.label.as_deref(),
                form: repeated.form,
                test: &|run| {
                    repeated
                        .test
                        .as_ref()
                        .map_or(Ok(Term::TRUE), |test| run.test(test))
                },
                test_span: repeated.test.as_ref().map(|test| test.span),
                body: &|run| run.round(repeated.label.as_deref(), &body),
                advance: &|run| {
                    repeated
                        .advance
                        .iter()
                        .try_for_each(|expr| run.operand(expr).map(drop))
                },
                otherwise: &repeated.otherwise,
            })
        };
        if repeated.setup.is_empty() {
            whole(self)
        } else {
            self.in_new_scope(|run| run.with_cleanups(whole))
        }
    }

    fn round(&mut self, label: Option<&'a str>, body: Part<'_, 'a, ()>) -> Flow<()> {
        self.with_target(Goal::Continue(label), body)
    }

    pub fn for_each_statement(&mut self, repeated: &'a ForEach) -> Flow<()> {
        let source = self.value(&repeated.source)?;
        let label = repeated.label.as_deref();
        let visit = |run: &mut Self, element: Value| match &repeated.target {
            Target::Assigned(target) => {
                let element = run.fetch(element)?;
                run.at_span(target.span, |run| run.assign_in_python(target, element))?;
                run.round(label, &|run| run.block(&repeated.body))
            }
            Target::Declared(variable) => run.in_new_scope(|run| {
                run.bind(run.scope, variable, Start::From(element))?;
                run.round(label, &|run| run.block(&repeated.body))
            }),
        };
        let template = Repetition {
            label,
            form: LoopForm::For,
            test_span: Some(repeated.source.span),
            otherwise: &repeated.otherwise,
            ..Repetition::for_ever(&|_| Ok(()))
        };
        self.for_each(&source, template, &visit)
    }

    /// A `for` over a counter, which is the value itself in the case of a range.
    pub fn for_each(
        &mut self,
        source: &Value,
        template: Repetition<'_, 'a>,
        visit: &dyn Fn(&mut Self, Value) -> Flow<()>,
    ) -> Flow<()> {
        let range = match source {
            Value::View(view) => match &**view {
                View::Range { start, end, step } => {
                    Some((start.clone().into(), end.clone().into(), *step))
                }
                _ => None,
            },
            _ => None,
        };
        let is_range = range.is_some();
        let (start, end, step): (Value, Value, i128) = match range {
            Some(range) => range,
            None => (Value::int(0), self.length(source)?, 1),
        };
        let ty = if is_range {
            IntType::UNBOUNDED
        } else {
            IntType::INT
        };
        let counter = Place::of(self.add_hidden(Ty::Int(ty)));
        self.write(&counter, start)?;
        let comparison = if step > 0 { Binary::Lt } else { Binary::Gt };
        self.repeat(&Repetition {
            test: &|run| {
                let position = run.read(&counter)?;
                let goes_on = run.operate(comparison, position, end.clone())?;
                run.truth(&goes_on)
            },
            body: &|run| {
                let position = run.read(&counter)?;
                let element = if is_range {
                    position
                } else {
                    run.element(source, position)?
                };
                visit(run, element)
            },
            advance: &|run| {
                let position = run.read(&counter)?;
                let next = run.operate(Binary::Add, position, Value::int(step))?;
                run.write(&counter, next).map(drop)
            },
            ..template
        })
    }

    pub fn repeat(&mut self, repetition: &Repetition<'_, 'a>) -> Flow<()> {
        let site = self.site();
        let outer_limit = self.loop_limit;
        let flow = self.with_target(Goal::Break(repetition.label), |run| {
            let is_tried = run.path.thread == ThreadId::MAIN && !run.facts.has(Flag::Kept(site));
            if !is_tried || !run.unroll(site, repetition)? {
                run.keep_loop(site, repetition)?;
            }
            // A `break` in the `else` is for the loop round this one.
            run.close_target();
            run.block(repetition.otherwise)
        });
        self.loop_limit = outer_limit;
        flow
    }

    fn loop_test(&mut self, repetition: &Repetition<'_, 'a>) -> Flow<Term> {
        self.last_limit = Origin::Other;
        let test = (repetition.test)(self)?;
        self.loop_limit = self.last_limit;
        Ok(test)
    }

    /// Says whether it got to the end. If the loop should have been kept, the next pass does so.
    fn unroll(&mut self, site: Site, repetition: &Repetition<'_, 'a>) -> Flow<bool> {
        let start = self.path.code.len();
        let had_grown = take(&mut self.facts.have_grown);
        let flow = self.run_rounds(start, repetition);
        // A path that ends on facts which are still growing may go on in the next pass.
        let will_grow = self.facts.have_grown || !self.stuck_on.is_empty();
        let is_too_early_to_tell = flow.is_err() && will_grow;
        self.facts.have_grown |= had_grown;
        if !is_too_early_to_tell && (matches!(flow, Ok(false)) || !self.only_sets_up(start)) {
            self.facts.raise(Flag::Kept(site));
        }
        flow
    }

    fn run_rounds(&mut self, start: usize, repetition: &Repetition<'_, 'a>) -> Flow<bool> {
        let fuel_at_start = self.fuel;
        for round in 0..MOST_ROUNDS {
            if round > 0 || repetition.form != LoopForm::DoWhile {
                match self.loop_test(repetition)?.constant() {
                    Some(0) => return Ok(true),
                    Some(_) => {}
                    None => break,
                }
            }
            let code = self.path.code.get(start..).unwrap_or_default();
            let is_too_long = code.len() > MOST_STATEMENTS && !any_stmt(code, &needs_unrolling);
            let is_delay =
                fuel_at_start - self.fuel > MOST_QUIET_OPERATIONS && code.iter().all(is_quiet);
            if is_too_long || is_delay || (round == TRIAL_ROUNDS && !self.only_sets_up(start)) {
                break;
            }
            (repetition.body)(self)?;
            (repetition.advance)(self)?;
        }
        Ok(false)
    }

    fn only_sets_up(&self, start: usize) -> bool {
        let code = self.path.code.get(start..).unwrap_or_default();
        code.iter().all(is_quiet) || any_stmt(code, &needs_unrolling)
    }

    /// Runs the body once, for all its rounds. The slots that a round is known to change are forgotten
    /// at its head. If it changes another, that is a new fact, and so the last pass has forgotten them all.
    pub fn keep_loop(&mut self, site: Site, repetition: &Repetition<'_, 'a>) -> Flow<()> {
        let mut repeated = Loop {
            is_for: repetition.form == LoopForm::For,
            tests_first: repetition.form != LoopForm::DoWhile,
            head: Block::new(),
            test: Term::FALSE,
            body: Block::new(),
            advance: Block::new(),
            entry: BTreeMap::new(),
            is_open_ended: false,
            test_span: repetition.test_span.unwrap_or(self.at),
        };
        self.forget_changes(site, &mut repeated);
        let at_head = self.path.known.clone();
        self.spend(at_head.len() / 8)?;
        self.path.loops += 1;
        let exits = self.run_parts(repetition, &mut repeated);
        self.path.loops -= 1;
        match &exits.round {
            Some(at_end) => {
                self.note_changes(site, &at_head, at_end);
                let stmt = Kind::Loop(Box::new(repeated)).at(self.at);
                if exits.after.is_none() {
                    self.watch_if_stuck(&stmt);
                }
                self.path.code.push(stmt);
            }
            None => self.emit_single_round(repeated),
        }
        self.path.known = exits.after.ok_or(Ended)?;
        Ok(())
    }

    /// A wait on values that never change would cut off the code after it, and with that the section
    /// whose lock is broken. So a later pass reads those values at run time.
    fn watch_if_stuck(&mut self, repeated: &Stmt) {
        let mut glanced = Vec::new();
        let mut labels = Vec::new();
        let mut jumps = Vec::new();
        let mut acts = false;
        each_stmt(repeated.as_block(), &mut |stmt| match &stmt.kind {
            Kind::Glance { from, .. } => glanced.push(*from),
            Kind::Label(label) => labels.push(*label),
            Kind::Goto(label) => jumps.push(*label),
            _ => {
                let mut slots = stmt.place().into_iter().flat_map(Place::candidates);
                acts |= slots.any(|slot| self.is_cell(*slot));
            }
        });
        if acts || jumps.iter().any(|label| !labels.contains(label)) {
            return;
        }
        let is_new = |slot: &SlotId| !self.facts.has(Flag::Watched(*slot));
        self.stuck_on.extend(glanced.into_iter().filter(is_new));
    }

    fn forget_changes(&mut self, site: Site, repeated: &mut Loop) {
        for slot in self.facts.loop_changes(site) {
            if let Some(value) = self.content_in(&self.path.known, slot) {
                self.note_holding(slot, &value);
                if let Value::Number(number) = value {
                    repeated.entry.extend(
                        number
                            .term()
                            .and_then(|term| Some((slot, term.constant()?))),
                    );
                    repeated.is_open_ended |= number.origin == Origin::Input;
                }
            }
            self.path.known.insert(slot, None);
        }
    }

    fn note_changes(&mut self, site: Site, at_head: &Knowledge, at_end: &Knowledge) {
        for (&slot, content) in at_end {
            let before = self.content_in(at_head, slot);
            if before.is_some() && before != *content {
                self.facts.note_loop_change(site, slot);
            }
        }
    }

    fn run_parts(&mut self, repetition: &Repetition<'_, 'a>, repeated: &mut Loop) -> Exits {
        let mut after = None;
        let mut goes_on = Ok(());
        if repeated.tests_first {
            goes_on = self.run_test(repetition, repeated, &mut after);
        }
        if goes_on.is_ok() {
            (repeated.body, goes_on) = self.nested(repetition.body);
        }
        if goes_on.is_ok() {
            (repeated.advance, goes_on) = self.nested(repetition.advance);
        }
        if goes_on.is_ok() && !repeated.tests_first {
            goes_on = self.run_test(repetition, repeated, &mut after);
        }
        let known = take(&mut self.path.known);
        Exits {
            after,
            round: goes_on.ok().map(|()| known),
        }
    }

    /// Ends the path if the test cannot be true. `after` gets what is known when it is false.
    fn run_test(
        &mut self,
        repetition: &Repetition<'_, 'a>,
        repeated: &mut Loop,
        after: &mut Option<Knowledge>,
    ) -> Flow<()> {
        let test;
        (repeated.head, test) = self.nested(|run| run.loop_test(repetition));
        repeated.test = test?;
        repeated.is_open_ended |= self.loop_limit == Origin::Input;
        let known = repeated.test.constant();
        if matches!(known, None | Some(0)) {
            *after = Some(self.path.known.clone());
        }
        if known == Some(0) { Err(Ended) } else { Ok(()) }
    }

    /// For a loop that never goes round.
    fn emit_single_round(&mut self, mut repeated: Loop) {
        // It is still a wait, though for something that never happens.
        let glances = any_stmt(&repeated.head, &|stmt| {
            matches!(stmt.kind, Kind::Glance { .. })
        });
        if glances && repeated.tests_first && !repeated.is_for && repeated.test == Term::FALSE {
            return self.emit(Kind::Loop(Box::new(repeated)));
        }
        repeated.body.append(&mut repeated.advance);
        if !repeated.tests_first {
            self.path.code.append(&mut repeated.body);
        }
        self.path.code.append(&mut repeated.head);
        if repeated.tests_first {
            self.emit(Kind::If {
                test: repeated.test,
                then: repeated.body,
                otherwise: Block::new(),
            });
        }
    }
}

/// What is known on each way out of one round, if there is such a way.
struct Exits {
    /// The test is false.
    after: Option<Knowledge>,
    /// It goes round again.
    round: Option<Knowledge>,
}

/// Each start and join must know its thread, and a refusal its cause.
fn needs_unrolling(stmt: &Stmt) -> bool {
    matches!(
        stmt.kind,
        Kind::Launch(_) | Kind::Join(_) | Kind::Refused(_)
    )
}

/// Whether it leaves no trace in a run.
pub fn is_quiet(stmt: &Stmt) -> bool {
    matches!(
        stmt.kind,
        Kind::Clue(_)
            | Kind::Print(_)
            | Kind::Glance { .. }
            | Kind::Label(_)
            | Kind::Goto(_)
            | Kind::Fence(_)
    )
}
