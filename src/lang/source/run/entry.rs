//! One pass: the globals, and then `main` or what stands in for it.

use super::call::Callee;
use super::flow::{Flow, Goal};
use super::heap::ObjectId;
use super::library::INPUT;
use super::value::{Value, positional};
use super::{Entry, Run};
use crate::lang::Language;
use crate::lang::source::ast::{Function, StmtKind};

impl<'a> Run<'a> {
    pub fn pass(&mut self) {
        // How it ended is in the code.
        let _ = self.with_target(Goal::ThreadEnd, |run| {
            run.run_top_level()?;
            match run.job.entry {
                Entry::Main => run.run_main(),
                Entry::Driver(driver) => run.drive(driver),
                Entry::Starter(starter) => run.run_starter(starter),
            }
        });
    }

    fn run_top_level(&mut self) -> Flow<()> {
        let body = &self.job.unit.body;
        if self.language == Language::Python {
            return self.statements(body);
        }
        self.heap[self.globals].types.clear();
        self.declare_ahead(body);
        for stmt in body {
            match &stmt.kind {
                StmtKind::Declare(variable) => self.declare_global(variable)?,
                StmtKind::Enum(_) | StmtKind::Import { .. } => self.statement(stmt)?,
                StmtKind::Function(_)
                | StmtKind::Class(_)
                | StmtKind::Comment
                | StmtKind::Refused(_) => {}
                _ => {
                    return self.at_span(stmt.span, |run| {
                        Err(run.refuse("a statement outside any function"))
                    });
                }
            }
        }
        Ok(())
    }

    fn run_main(&mut self) -> Flow<()> {
        let Some(main) = self.find_main(self.globals) else {
            return Ok(());
        };
        self.notes.main = Some(main.function.name_span);
        self.at_span(main.function.name_span, |run| {
            run.prepare_class(main.scope)?;
            let arguments = run.command_line(main.function);
            run.invoke(&main, positional(arguments)).map(drop)
        })
    }

    fn find_main(&self, scope: ObjectId) -> Option<Callee<'a>> {
        if let Some(functions) = self.heap[scope].functions.get("main") {
            return Some(Callee::new(functions[0], scope));
        }
        if self.language != Language::Java {
            return None;
        }
        let mut classes: Vec<ObjectId> = self.heap[scope].types.values().copied().collect();
        classes.sort();
        classes.into_iter().find_map(|class| self.find_main(class))
    }

    fn command_line(&mut self, main: &Function) -> Vec<Value> {
        let mut arguments = match self.language {
            Language::Java => vec![self.argument_list(false)],
            _ => vec![
                Value::int(self.job.arguments as i128 + 1),
                self.argument_list(true),
                Value::Null,
            ],
        };
        arguments.truncate(main.parameters.len());
        arguments
    }

    pub fn argument_list(&mut self, has_program_name: bool) -> Value {
        let name = has_program_name.then(|| Value::text("program"));
        let given = std::iter::repeat_n(Value::Library(INPUT.into()), self.job.arguments);
        Value::Tuple(name.into_iter().chain(given).collect())
    }
}
