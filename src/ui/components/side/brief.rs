//! The verdicts in a few words each.

use crate::check::{Answer, DATA_UNPROTECTED, Outcome, Property, Report};
use crate::lang::Program;
use crate::text;
use crate::ui::Handle;
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::verdict::{
    Offers, advice_for, evidence, evidence_for, no_verdicts, verdict_line,
};
use crate::ui::model::{Checker, Document};
use yew::prelude::*;

const MOST_ENDINGS: usize = 4;

#[derive(PartialEq, Properties)]
pub struct BriefProps {
    pub document: Handle<Document>,
    pub checker: Checker,
    pub offers: Offers,
}

#[component]
pub fn Brief(
    BriefProps {
        document,
        checker,
        offers,
    }: &BriefProps,
) -> Html {
    let dispatch = use_dispatch();
    let content = match (checker.report(), document.machine()) {
        (Some(report), Some(machine)) => summary(&dispatch, report, &machine.program, *offers),
        _ => no_verdicts(&dispatch, checker),
    };
    html! { <div class="brief"><h2>{"In every schedule"}</h2>{content}</div> }
}

fn summary(dispatch: &Dispatch, report: &Report, program: &Program, offers: Offers) -> Html {
    let endings = report.outcomes.as_deref().unwrap_or_default();
    // Beside a spin lock's four verdicts, or a race's outcomes, this pass is no news. Check lists it.
    let is_news = |(property, answer): &(Property, &Answer)| {
        let is_the_question = program.sleeps() || (report.lock.is_none() && !program.may_end());
        *property != Property::DeadlockFreedom || is_the_question || !answer.verdict.holds()
    };
    let verdict = |(property, answer): (Property, &Answer)| {
        html! {
            <li>
                {verdict_line(property, answer, report)}
                <p class="note">{answer.detail_in_words()}{evidence_for(dispatch, answer)}{advice_for(dispatch, property, answer, offers)}</p>
            </li>
        }
    };
    let ending = |outcome: &Outcome| {
        let values = text::excerpt(&telling_values(program, outcome, endings));
        html! {
            <li>
                {prose(&format!("can end with `{values}`"))}
                {evidence(dispatch, "show", outcome.witness.as_ref())}
            </li>
        }
    };
    let kept_out = text::processes(report.never_enter.iter().copied());
    html! {
        <>
            <ul class="verdicts">
                {for report.answers().filter(is_news).map(verdict)}
                {for endings.iter().take(MOST_ENDINGS).map(ending)}
            </ul>
            if endings.len() > MOST_ENDINGS { {paragraph("note", "Check lists the rest.")} }
            if !kept_out.is_empty() { {paragraph("alert", &format!("{kept_out} can never enter."))} }
            if let Some(finding) = report.findings.first() {
                {paragraph("alert", &format!("P{} {}.", finding.process, finding.fault.describe()))}
            }
            for cut in &report.cuts { {paragraph("note", &report.describe(*cut))} }
            if report.notes.iter().any(|note| note == DATA_UNPROTECTED) { {paragraph("note", DATA_UNPROTECTED)} }
        </>
    }
}

/// Those of an outcome's values that are not the same in all, or else all of them.
fn telling_values(program: &Program, outcome: &Outcome, all: &[Outcome]) -> String {
    let mut values = Vec::new();
    for variable in program.shown_variables() {
        let own = &outcome.cells[variable.range()];
        if all
            .iter()
            .any(|other| other.cells[variable.range()] != *own)
        {
            values.push(format!(
                "{} = {}",
                variable.name,
                variable.show(&outcome.cells)
            ));
        }
    }
    if values.is_empty() {
        return program.show_memory(&outcome.cells);
    }
    values.join(", ")
}
