//! Judges a student's edit of a broken lock. Taking out the critical section, or the way into it,
//! keeps any property, and is no repair.

use super::{Judgement, Repair};
use crate::advice::repair::first_unmet;
use crate::check::{self, Goal, Limits, Report, Route, Verdict};
use crate::lang::{Condition, Program};
use crate::machine::Machine;
use crate::text;

pub fn judge(wanted: &Repair, broken: &Machine, code: &str, limits: Limits) -> Judgement {
    let machine = match Machine::load(code, broken.settings) {
        Ok(machine) => machine,
        Err(error) => {
            return Judgement::wrong(format!("The code cannot be read: {}", error.describe(code)));
        }
    };
    let program = &machine.program;
    if !program.has_critical_section() {
        return Judgement::wrong("The code has no critical section.");
    }
    if !all_keep_contending(program) {
        return Judgement::wrong(
            "Every process must keep coming back to the same critical section.",
        );
    }
    if let Some(only) = wanted.only
        && let Some(why) = only.objection(&broken.program, program)
    {
        return Judgement::wrong(why);
    }
    let report = check::check(&machine, None, limits, &mut |_| {});
    fault(program, code, &report)
        .or_else(|| unmet_property(wanted, &report))
        .or_else(|| shut_out(&machine, code, &report, limits))
        .or_else(|| gives_up(broken, &report, limits))
        .unwrap_or(Judgement::Right)
}

/// A process that skips its section waits for nothing. That is no repair, unless the code always did.
fn gives_up(broken: &Machine, report: &Report, limits: Limits) -> Option<Judgement> {
    let process = report.giving_up.first()?;
    let before = check::check(broken, None, limits, &mut |_| {});
    before.giving_up.is_empty().then(|| {
        Judgement::wrong(format!(
            "P{process} can give up, and skip its critical section. It must wait until it gets in."
        ))
    })
}

fn all_keep_contending(program: &Program) -> bool {
    let mut common_sections = u32::MAX;
    for body in &program.bodies {
        if body.may_end() {
            return false;
        }
        common_sections &= body.sections;
    }
    program.processes() > 1 && common_sections != 0
}

fn fault(program: &Program, code: &str, report: &Report) -> Option<Judgement> {
    let finding = report.findings.first()?;
    Some(Judgement::Wrong {
        why: finding.sentence(program, code),
        witness: Some(finding.witness.clone()),
    })
}

fn unmet_property(wanted: &Repair, report: &Report) -> Option<Judgement> {
    let lock = report.lock.as_ref()?;
    let property = first_unmet(lock, &wanted.properties)?;
    let answer = lock.answer(property);
    if answer.verdict == Verdict::Unknown {
        return Some(Judgement::cut_short());
    }
    let title = property.title();
    Some(Judgement::Wrong {
        why: format!("{title} does not hold yet. {}", answer.explanation),
        witness: answer.witness.clone(),
    })
}

fn shut_out(machine: &Machine, code: &str, report: &Report, limits: Limits) -> Option<Judgement> {
    if !report.never_enter.is_empty() {
        let who = text::processes(report.never_enter.iter().copied());
        return Some(Judgement::wrong(format!("{who} can never enter.")));
    }
    // Only the report on a whole search says who never enters.
    if report.cuts.is_empty() {
        return None;
    }
    let can_enter = |process: usize| {
        let text = format!("in_critical({process})");
        Condition::new(&text, &machine.program, code).is_ok_and(|inside| {
            let route = check::route_from_start(machine, &Goal::Reach(inside), limits);
            matches!(route, Route::Found(_))
        })
    };
    let process = (0..machine.processes()).find(|process| !can_enter(*process))?;
    Some(Judgement::Undecided(format!(
        "The checker finds no schedule in which P{process} enters."
    )))
}
