//! The parts of a report, in full.

use crate::check::{Answer, Cut, Finding, Lock, Printed, Property, Report, Verdict};
use crate::lang::{Lines, Program};
use crate::machine::{CountFrom, Settings};
use crate::replay::link::Link;
use crate::text::count;
use crate::ui::Msg;
use crate::ui::components::dispatch::Dispatch;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::verdict::{Offers, advice_for, evidence, evidence_for, verdict_line};
use crate::ui::components::widgets::{anchor, table};
use crate::ui::model::{Checker, Checking};
use yew::prelude::*;

const MOST_ENDINGS: usize = 200;

pub fn answers(dispatch: &Dispatch, report: &Report, offers: Offers) -> Html {
    let card = |(property, answer): (Property, &Answer)| {
        html! {
            <div class="answer">
                <h3>{verdict_line(property, answer, report)}</h3>
                {paragraph("", &answer.explanation)}
                <div class="row">{evidence_for(dispatch, answer)}{advice_for(dispatch, property, answer, offers)}</div>
            </div>
        }
    };
    html! { <div class="answers">{for report.answers().map(card)}</div> }
}

pub fn findings(dispatch: &Dispatch, report: &Report, program: &Program, source: &str) -> Html {
    let lines = Lines::new(source);
    let finding = |finding: &Finding| {
        let process = finding.process;
        let line = lines.line(finding.span(program));
        html! {
            <p class="alert">
                {prose(&format!("At line {line}, P{process} {}. ", finding.fault.describe()))}
                {evidence(dispatch, "show how", Some(&finding.witness))}
            </p>
        }
    };
    report.findings.iter().map(finding).collect()
}

pub fn notes(report: &Report) -> Html {
    report
        .notes
        .iter()
        .map(|note| paragraph("aside", note))
        .collect()
}

pub fn bounds(lock: &Lock, program: &Program, link: &Link) -> Html {
    let row = |(count_from, answer): (CountFrom, &Answer)| {
        let bound = match answer.verdict {
            Verdict::Fails => "no bound".into(),
            Verdict::Unknown => "unknown".into(),
            Verdict::Holds | Verdict::HoldsWithinLimits => answer.detail_in_words(),
        };
        let counted = Link {
            settings: Settings {
                count_from,
                ..link.settings
            },
            ..link.clone()
        };
        let witness = answer.witness.as_ref();
        let shown = witness.map(|witness| counted.with_witness(witness).fragment());
        html! {
            <tr class={classes!((count_from == lock.count_from).then_some("chosen"))}>
                <td>{count_from.moment(program)}</td>
                <td>{bound}</td>
                <td>{shown.map(|fragment| anchor(&fragment, "show".into()))}</td>
            </tr>
        }
    };
    let rows = CountFrom::ALL.into_iter().zip(&lock.bounds).map(row);
    html! {
        <>
            <h3>{"The longest wait, three ways"}</h3>
            {table("", &["A process waits from", "Others take", "Evidence"], rows.collect())}
        </>
    }
}

pub fn endings(dispatch: &Dispatch, report: &Report, program: &Program) -> Option<Html> {
    let outcomes = report.outcomes.as_ref()?;
    let show = |witness| evidence(dispatch, "show a schedule", witness);
    Some(html! {
        <>
            <h3>{format!("It can end in {}", count(outcomes.len() as u64, "way"))}</h3>
            <ul>
                for outcome in outcomes.iter().take(MOST_ENDINGS) {
                    <li><code>{program.show_memory(&outcome.cells)}</code>{show(outcome.witness.as_ref())}</li>
                }
                for Printed { value, witness } in &report.prints {
                    <li>{format!("It can print {value}.")}{show(Some(witness))}</li>
                }
            </ul>
            if outcomes.len() > MOST_ENDINGS {
                {paragraph("note", "These are the first 200; `lockstep check` lists all.")}
            }
        </>
    })
}

/// The limits that cut a search, each with a way to raise it.
pub fn limits(dispatch: &Dispatch, checker: &Checker, report: &Report) -> Html {
    html! {
        for cut in &report.cuts {
            <p class="aside">
                {format!("{} ", report.describe(*cut))}
                if matches!(cut, Cut::States | Cut::Memory) { {"Fewer processes need far fewer. "} }
                if checker.can_raise(*cut) {
                    {dispatch.button("link", "Raise the limit", Msg::Checking(Checking::Raise(*cut)))}
                }
            </p>
        }
    }
}
