//! Goes through the elements of a sequence.

use super::Run;
use super::flow::{Flow, Goal};
use super::heap::Kind;
use super::loops::Repetition;
use super::types::Ty;
use super::value::Value;
use crate::lang::source::ast::{Comprehension, Expr, ExprKind, LoopForm};
use crate::lang::source::code::{Place, Term};
use crate::limits;
use std::cell::RefCell;

pub type Visit<'v, 'a> = &'v dyn Fn(&mut Run<'a>, Value) -> Flow<()>;

impl<'a> Run<'a> {
    /// Visits each element. That takes a loop only if the number of them is not known.
    pub fn each(&mut self, whole: &Value, visit: Visit<'_, 'a>) -> Flow<()> {
        if let Some(Kind::Generator {
            comprehension,
            scope,
        }) = whole.sample().map(|object| self.heap[object].kind.clone())
        {
            // A generator may draw on itself.
            return self.at_span(self.at, |run| {
                run.within(scope, |run| run.generate(comprehension, visit))
            });
        }
        let read = |run: &mut Self, element: Value| {
            run.fetch(element).and_then(|element| visit(run, element))
        };
        let len = self.length(whole)?;
        let Some(count) = len
            .known()
            .filter(|count| *count <= limits::SHARED_CELLS as i128)
        else {
            let outline = Repetition {
                form: LoopForm::For,
                ..Repetition::for_ever(&|_| Ok(()))
            };
            return self.for_each(whole, outline, &read);
        };
        let outer_limit = self.loop_limit;
        if let Value::Number(len) = len {
            self.loop_limit = len.origin;
        }
        let flow = (0..count).try_for_each(|position| {
            self.spend(1)?;
            let element = self.element(whole, Value::int(position))?;
            read(self, element)
        });
        self.loop_limit = outer_limit;
        flow
    }

    fn generate(&mut self, comprehension: &'a Comprehension, visit: Visit<'_, 'a>) -> Flow<()> {
        let source = self.value(&comprehension.source)?;
        self.in_new_scope(|run| {
            run.declare_targets(&comprehension.target);
            run.each(&source, &|run, item| {
                run.assign_in_python(&comprehension.target, item)?;
                let is_wanted = comprehension
                    .filter
                    .as_ref()
                    .map_or(Ok(Term::TRUE), |filter| run.test(filter))?;
                run.when(is_wanted, |run| {
                    run.value(&comprehension.element)
                        .and_then(|element| visit(run, element))
                })
            })
        })
    }

    fn declare_targets(&mut self, target: &Expr) {
        match &target.kind {
            ExprKind::Name(name) => {
                let slot = self.add_hidden(Ty::Any);
                self.heap[self.scope]
                    .members
                    .insert(name.as_str().into(), super::heap::Member::Slot(slot));
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                for part in parts {
                    self.declare_targets(part);
                }
            }
            _ => {}
        }
    }

    pub fn comprehension(&mut self, comprehension: &'a Comprehension) -> Flow<Value> {
        let generator = Value::Object(self.create(Kind::Generator {
            comprehension,
            scope: self.scope,
        }));
        if comprehension.is_lazy {
            return Ok(generator);
        }
        self.items(&generator)
            .and_then(|items| self.new_list(items))
    }

    /// The elements, each read once.
    pub fn items(&mut self, whole: &Value) -> Flow<Vec<Value>> {
        let items = RefCell::new(Vec::new());
        let depth = self.path.depth;
        self.each(whole, &|run, item| {
            if run.path.depth != depth {
                return Err(run.refuse("a list whose length is known only while the threads run"));
            }
            items.borrow_mut().push(item);
            Ok(())
        })?;
        Ok(items.into_inner())
    }

    /// Whether `is_found` holds of some element. It stops at the first.
    pub fn search(
        &mut self,
        whole: &Value,
        is_found: &dyn Fn(&mut Self, Value) -> Flow<Term>,
    ) -> Flow<Value> {
        let found = Place::of(self.add_hidden(Ty::BOOL));
        self.write(&found, Value::bool(true))?;
        self.with_target(Goal::Done(""), |run| {
            run.each(whole, &|run, item| {
                let is_this = is_found(run, item)?;
                run.when(is_this, |run| Err(run.jump(Goal::Done(""))))
            })?;
            run.write(&found, Value::bool(false)).map(drop)
        })?;
        self.read(&found)
    }
}
