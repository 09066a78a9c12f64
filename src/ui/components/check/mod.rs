//! Check mode: each verdict with its reason, "Can this happen?", and the catalogue side by side.

mod catalogue;
mod reach;
mod report;

use super::dispatch::use_dispatch;
use super::help::help_button;
use super::verdict::no_verdicts;
use crate::replay::link::Link;
use crate::text::count;
use crate::ui::Handle;
use crate::ui::model::{Checker, Document, Topic};
use catalogue::Catalogue;
use reach::Reach;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct CheckSheetProps {
    pub document: Handle<Document>,
    pub checker: Checker,
    pub link: Handle<Link>,
}

#[component]
pub fn CheckSheet(
    CheckSheetProps {
        document,
        checker,
        link,
    }: &CheckSheetProps,
) -> Html {
    let dispatch = use_dispatch();
    let report = checker.report();
    let verdicts = match (report, document.machine()) {
        (Some(report), Some(machine)) => html! {
            <>
                {report::answers(&dispatch, report)}
                {report::findings(&dispatch, report, &machine.program, &document.text.source)}
                {report::limits(&dispatch, checker, &report.cuts)}
                {report::notes(report)}
                {report.lock.as_ref().map(|lock| report::bounds(lock, link))}
                {report::endings(&dispatch, report, &machine.program)}
            </>
        },
        _ => no_verdicts(&dispatch, checker),
    };
    html! {
        <section class="card stage sheet" aria-label="Check">
            <div class="title">
                <h2>{"In every schedule"}</h2>
                if let Some(report) = report {
                    <span class="note">{format!("{} searched", count(report.states as u64, "state"))}</span>
                }
                {help_button(&dispatch, "", "What do these mean?", Topic::page("verdicts"))}
            </div>
            {verdicts}
            <Reach document={document.clone()} checker={checker.clone()} />
            if !checker.is_concealed() { <Catalogue checker={checker.clone()} link={link.clone()} /> }
        </section>
    }
}
