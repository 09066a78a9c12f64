//! The JSON that `check` prints. Its fields are promised: add to them, and change none.

use super::input::{Error, Input};
use crate::check::{Answer, Property, Report, Witness};
use crate::lang::{Lines, PassedOver, Program, ValueType};
use crate::machine::{CountFrom, Schedule};
use serde_json::{Map, Value, json};

pub fn line(value: &Value) -> String {
    format!("{value}\n")
}

pub fn error(error: &Error) -> Value {
    let mut object = json!({ "input": error.origin.trim_end_matches(": --reach").trim_end_matches(": --claim"), "error": error.diagnostic.message, "hint": error.diagnostic.hint });
    if let Some((line, column)) = error.place() {
        (object["line"], object["column"]) = (line.into(), column.into());
    }
    object["readings"] = error
        .diagnostic
        .fixes
        .iter()
        .map(|fix| fix.label.clone())
        .collect();
    if let Some(notation) = error.notation {
        object["read_as"] = notation.key().into();
    }
    object
}

pub fn with_witness(mut object: Value, witness: Option<&Witness>) -> Value {
    let Some(witness) = witness else {
        return object;
    };
    object["schedule"] = witness.schedule.to_string().into();
    if let Some(choices) = witness.cycle.clone() {
        object["cycle"] = Schedule { start: 0, choices }.to_string().into();
    }
    if let Some(process) = witness.process {
        object["process"] = process.into();
    }
    object
}

fn answer(answer: &Answer) -> Value {
    let mut object = json!({ "verdict": answer.verdict.name() });
    if let Some(kind) = answer.kind {
        object["kind"] = kind.name().into();
    }
    if let Some(bound) = answer.bound {
        object["bound"] = bound.into();
    }
    object = with_witness(object, answer.witness.as_ref());
    if answer.witness.is_some() {
        object["explanation"] = answer.explanation.clone().into();
    }
    object
}

pub fn memory(program: &Program, cells: &[i32]) -> Value {
    fn nest(ty: &ValueType, sizes: &[usize], cells: &[i32]) -> Value {
        match (sizes, ty) {
            ([size, inner @ ..], _) => cells
                .chunks(cells.len() / size)
                .map(|part| nest(ty, inner, part))
                .collect(),
            (_, ValueType::Bool) => (cells[0] != 0).into(),
            (_, ValueType::Unsigned) => cells[0].cast_unsigned().into(),
            _ => cells[0].into(),
        }
    }
    let entry = |variable: &crate::lang::Variable| {
        (
            variable.name.clone(),
            nest(&variable.ty, &variable.sizes, &cells[variable.range()]),
        )
    };
    program
        .shown_variables()
        .map(entry)
        .collect::<Map<_, _>>()
        .into()
}

pub fn report(input: &Input, report: &Report) -> Value {
    let (program, lines) = (&input.machine.program, Lines::new(&input.source));
    let mut object =
        json!({ "input": input.name, "processes": program.processes(), "states": report.states });
    for (property, verdict) in report.answers() {
        object[property.key()] = answer(verdict);
    }
    if !report.stuck.is_empty() {
        object[Property::DeadlockFreedom.key()]["stuck"] = report.stuck.clone().into();
    }
    if let Some(lock) = &report.lock {
        object["bounds"] = CountFrom::ALL
            .iter()
            .zip(&lock.bounds)
            .map(|(way, bound)| (way.name().to_string(), answer(bound)))
            .collect::<Map<_, _>>()
            .into();
        object["never_enter"] = report.never_enter.clone().into();
    }
    if let Some(outcomes) = &report.outcomes {
        object["outcomes"] = outcomes
            .iter()
            .map(|outcome| memory(program, &outcome.cells))
            .collect();
        object["outcome_schedules"] = outcomes
            .iter()
            .map(|outcome| {
                outcome
                    .witness
                    .as_ref()
                    .map(|witness| witness.schedule.to_string())
            })
            .collect();
        object["prints"] = report
            .prints
            .iter()
            .map(|print| with_witness(json!({ "value": print.value }), Some(&print.witness)))
            .collect();
    }
    if let Some(reached) = &report.reach {
        // A search that was cut cannot say "never".
        let reachable = (reached.is_some() || report.cuts.is_empty()).then_some(reached.is_some());
        object["reach"] = with_witness(json!({ "reachable": reachable }), reached.as_ref());
    }
    let finding = |finding: &crate::check::Finding| {
        let line = lines.line(finding.span(program));
        let message = format!("P{} {}", finding.process, finding.fault.describe());
        with_witness(
            json!({ "kind": finding.fault.name(), "process": finding.process, "line": line, "message": message }),
            Some(&finding.witness),
        )
    };
    object["findings"] = report.findings.iter().map(finding).collect();
    object["limits"] = report
        .cuts
        .iter()
        .map(|cut| super::check::limit(report, *cut))
        .collect();
    object["notes"] = report.notes.clone().into();
    object["assumptions"] = input
        .listing
        .assumptions
        .iter()
        .map(|assumption| assumption.text.clone())
        .collect();
    object["assumption_lines"] = input
        .listing
        .assumptions
        .iter()
        .map(|assumption| assumption.line)
        .collect();
    object["passed_over"] = input.listing.passed_over.iter().map(passed_over).collect();
    object["read_as"] = input.notation.key().into();
    object
}

fn passed_over(passed: &PassedOver) -> Value {
    json!({ "from": passed.lines.from, "to": passed.lines.to, "reason": passed.reason })
}
