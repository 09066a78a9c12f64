//! Check mode: each verdict with its reason, advice, "Can this happen?", and the catalogue side by side.

mod catalogue;
mod claims;
mod consulting;
mod proof;
mod reach;
mod repairs;
mod report;

pub use proof::{claim_button, key_definition};

use super::dispatch::use_dispatch;
use super::help::help_button;
use super::verdict::{Offers, no_verdicts};
use crate::replay::link::Link;
use crate::text::count;
use crate::ui::model::{Checker, Document, Mender, Prover, Proving, Topic};
use crate::ui::{Channel, Handle, Msg};
use catalogue::Catalogue;
use claims::Claims;
use proof::ProofPanel;
use reach::Reach;
use repairs::{AppliedNote, RepairPanel};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct CheckSheetProps {
    pub document: Handle<Document>,
    pub checker: Checker,
    pub link: Handle<Link>,
    pub prover: Prover,
    pub mender: Mender,
    pub offers: Offers,
}

#[component]
pub fn CheckSheet(props: &CheckSheetProps) -> Html {
    let dispatch = use_dispatch();
    let CheckSheetProps {
        document,
        checker,
        link,
        mender,
        ..
    } = props;
    let has_section = document
        .machine()
        .is_some_and(|machine| machine.program.has_critical_section());
    let report = checker.report();
    let verdicts = match (report, document.machine()) {
        (Some(report), Some(machine)) => html! {
            <>
                {report::answers(&dispatch, report, props.offers)}
                {proof_panel(props)}
                {repair_panel(props)}
                {report::findings(&dispatch, report, &machine.program, &document.text.source)}
                {report::limits(&dispatch, checker, report)}
                {report::notes(report)}
                {report.lock.as_ref().map(|lock| report::bounds(lock, &machine.program, link))}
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
                    <span class="note">{format!("{} searched", count(report.states, "state"))}</span>
                }
                {help_button(&dispatch, "", "What do these mean?", Topic::page("verdicts"))}
            </div>
            if let Some(applied) = &mender.applied { <AppliedNote applied={applied.clone()} /> }
            {verdicts}
            <Reach document={document.clone()} checker={checker.clone()} />
            if has_section { {own_claims(props)} }
            if !checker.is_concealed() { <Catalogue checker={checker.clone()} link={link.clone()} /> }
        </section>
    }
}

/// In place of the whole sheet, while a lesson asks for a proof.
#[component]
pub fn ProofSheet(props: &CheckSheetProps) -> Html {
    let dispatch = use_dispatch();
    let can_ask_why = props.offers.proof && !props.prover.wants_proof;
    html! {
        <section class="card stage sheet" aria-label="Check">
            {own_claims(props)}
            if can_ask_why { {dispatch.button("", "See the proof that Lockstep finds", Msg::Proving(Proving::Why))} }
            {proof_panel(props)}
        </section>
    }
}

fn proof_panel(props: &CheckSheetProps) -> Html {
    html! {
        if props.offers.proof && props.prover.wants_proof {
            <ProofPanel
                document={props.document.clone()}
                inquiry={props.checker.inquiry(Channel::Proof).clone()}
                open_claim={props.prover.open_claim}
            />
        }
    }
}

fn repair_panel(props: &CheckSheetProps) -> Html {
    let inquiry = props.checker.inquiry(Channel::Repair).clone();
    html! {
        if let Some(wanted) = props.mender.wanted.clone().filter(|_| props.offers.repair) {
            <RepairPanel {wanted} {inquiry} />
        }
    }
}

fn own_claims(props: &CheckSheetProps) -> Html {
    html! {
        <Claims
            document={props.document.clone()}
            prover={props.prover.clone()}
            inquiry={props.checker.inquiry(Channel::Claims).clone()}
        />
    }
}
