//! A condition to a [`Body`] that prints its value. Each thing that it asks about a process is a
//! [`Fact`], which it reads from a cell after the program's own.

use super::code::Value;
use super::finish::finish;
use super::lowering::{Binding, Lowering, Storage};
use crate::lang::step_lines::StepLines;
use crate::lang::tree::{Argument, ConditionTree, OfEach, Place, Referent};
use crate::lang::{
    Aspect, Body, Cell, Diagnostic, Fact, LineRange, Op, Program, Result, Span, ValueType, Variable,
};
use crate::{limits, text};
use std::ops::Range;
use std::rc::Rc;

pub struct LoweredCondition {
    pub body: Body,
    pub facts: Vec<Fact>,
}

/// The facts that a condition has asked for so far.
#[derive(Default)]
pub struct Facts<'a> {
    asked: Vec<Fact>,
    first_cell: Cell,
    /// For each process.
    step_lines: &'a [StepLines],
    /// The condition is one of a claim's, which is compiled for each process in turn.
    has_cast: bool,
}

/// `cast` has the process that each free name stands for.
pub fn condition(
    condition: &ConditionTree,
    program: &Program,
    step_lines: &[StepLines],
    cast: &[usize],
) -> Result<LoweredCondition> {
    let span = condition.expr.span;
    let mut lowering = Lowering::new(&condition.tree, program.n, false);
    lowering.facts = Facts {
        asked: Vec::new(),
        first_cell: program.initial.len(),
        step_lines,
        has_cast: !cast.is_empty(),
    };
    for (id, referent) in condition.tree.globals.iter().zip(&condition.referents) {
        let binding = match referent {
            Referent::Constant(value) => Binding::Value(Value::Const(*value)),
            Referent::Shared(variable) => Binding::shared(variable.clone()),
            Referent::Private { process, variable } => {
                Binding::shared(lowering.facts.copy_of(*process, variable, span)?)
            }
            Referent::OfEach(each) => Binding::shared(lowering.facts.table_of(each, span)?),
            Referent::Free(place) => Binding::Value(Value::Const(cast[*place] as i32)),
        };
        lowering.bind(*id, binding);
    }
    let value = lowering.value(&condition.expr)?;
    let value = lowering.code.register(value);
    lowering.code.push(Op::Print { value }, span);
    lowering.code.push(Op::Halt, span);
    Ok(LoweredCondition {
        body: finish(lowering.code, "", span)?,
        facts: lowering.facts.asked,
    })
}

/// The process that `at` or `in_entry` asks about.
struct Subject {
    /// One process, or all of them if its number is only known in a state.
    candidates: Range<usize>,
    /// Its place among the candidates.
    index: Value,
}

impl<'a> Lowering<'a> {
    pub fn is_in(&mut self, place: Place, process: &'a Argument, span: Span) -> Result<Value> {
        let subject = self.subject(process)?;
        self.ask(subject, Aspect::IsIn(place), span)
    }

    /// The arguments are the process, the first line and the last.
    pub fn is_at(&mut self, arguments: &'a [Argument], span: Span) -> Result<Value> {
        let subject = self.subject(&arguments[0])?;
        let lines = LineRange {
            from: self.line(&arguments[1])?,
            to: self.line(&arguments[2])?,
        };
        let written = arguments[1].span().to(arguments[2].span());
        // The lines of `at(p, 9)` need only be some process's.
        let is_named = arguments[0]
            .operands()
            .iter()
            .all(|number| number.literal().is_some());
        let candidates = if self.facts.has_cast && !is_named {
            0..self.facts.step_lines.len()
        } else {
            subject.candidates.clone()
        };
        self.facts.check_lines(candidates, lines, written)?;
        self.ask(subject, Aspect::IsAt(lines), span)
    }

    fn subject(&mut self, process: &'a Argument) -> Result<Subject> {
        let processes = self.facts.step_lines.len();
        match self.argument_value(process)? {
            Value::Const(number) => match usize::try_from(number) {
                Ok(number) if number < processes => Ok(Subject {
                    candidates: number..number + 1,
                    index: Value::Const(0),
                }),
                _ => Err(Diagnostic::no_such_process(process.span(), processes)),
            },
            index => Ok(Subject {
                candidates: 0..processes,
                index,
            }),
        }
    }

    fn line(&mut self, line: &'a Argument) -> Result<usize> {
        match self.argument_value(line)? {
            Value::Const(number @ 1..) => Ok(number as usize),
            Value::Const(number) => Err(Diagnostic::new(
                line.span(),
                format!("there is no line {number}"),
                "lines are counted from 1",
            )),
            _ => Err(Diagnostic::line_not_known(line.span())),
        }
    }

    fn ask(&mut self, subject: Subject, aspect: Aspect, span: Span) -> Result<Value> {
        let fact = |process| Fact { process, aspect };
        let facts: Vec<Fact> = subject.candidates.map(fact).collect();
        let answers = Storage {
            variable: Rc::new(Variable {
                ty: ValueType::Bool,
                base: self.facts.cells_for(&facts, span)?,
                sizes: vec![facts.len()],
                ..Variable::default()
            }),
            is_shared: true,
        };
        let slot = self.element(&answers, &[subject.index], span);
        Ok(self.load(slot, span))
    }
}

impl Facts<'_> {
    /// The first of a run of cells that hold `run`.
    fn cells_for(&mut self, run: &[Fact], span: Span) -> Result<Cell> {
        let mut known_runs = self.asked.windows(run.len());
        if let Some(start) = known_runs.position(|known| known == run) {
            return Ok(self.first_cell + start);
        }
        let start = self.asked.len();
        if start + run.len() > limits::FACTS {
            return Err(Diagnostic::new(
                span,
                "this asks about more private values and places than the limit of 4,096",
                "ask about fewer at once",
            ));
        }
        self.asked.extend(run);
        Ok(self.first_cell + start)
    }

    /// Cells that hold what a private variable holds.
    fn copy_of(&mut self, process: usize, variable: &Variable, span: Span) -> Result<Variable> {
        let fact = |register| Fact {
            process,
            aspect: Aspect::Register(register),
        };
        let facts: Vec<Fact> = variable.range().map(fact).collect();
        Ok(Variable {
            base: self.cells_for(&facts, span)?,
            ..variable.clone()
        })
    }

    /// Cells that hold what a private name stands for in each process.
    fn table_of(&mut self, each: &OfEach, span: Span) -> Result<Variable> {
        let mut sizes = vec![self.step_lines.len()];
        sizes.extend(&each.sizes);
        Ok(Variable {
            base: self.cells_for(&each.elements, span)?,
            sizes,
            ..Variable::default()
        })
    }

    /// Refuses lines at which none of the processes can be, since "never" would pass for a proof.
    fn check_lines(&self, processes: Range<usize>, lines: LineRange, span: Span) -> Result<()> {
        let LineRange { from, to } = lines;
        if from > to {
            return Err(Diagnostic::new(
                span,
                format!("line {from} comes after line {to}"),
                format!("put the earlier line first: `{to}, {from}`"),
            ));
        }
        let candidates = &self.step_lines[processes.clone()];
        let each = || candidates.iter().map(|steps| &steps.all);
        if each().any(|steps| steps.range(from..=to).next().is_some()) {
            return Ok(());
        }
        let before = each().filter_map(|steps| steps.range(..from).next_back());
        let after = each().filter_map(|steps| steps.range(to..).next());
        let nearest = before.max().into_iter().chain(after.min());
        let nearest: Vec<String> = nearest.map(usize::to_string).collect();
        let hint = match &nearest[..] {
            [] => "there is no step on any line".into(),
            [line] => format!("the nearest step is on line {line}"),
            both => format!("the nearest steps are on lines {}", text::list(both)),
        };
        let lack = match candidates.len() {
            1 => format!("P{} has no step", processes.start),
            _ => "no process has a step".into(),
        };
        let message = format!("{lack} that starts on {}", lines.describe());
        Err(Diagnostic::new(span, message, hint))
    }
}
