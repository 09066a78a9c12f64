//! "Can this happen?"

use super::report::limits;
use crate::lang::{Condition, Program};
use crate::text::{count, grouped};
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::help::help_button;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::verdict::{evidence, searching};
use crate::ui::model::{Checker, Checking, Document, Topic};
use crate::ui::{Channel, Handle, Msg};
use web_sys::HtmlInputElement;
use yew::prelude::*;

const ADVICE: &str = "Use the shared variables, `in_critical(0)` and the like, a place such as \
    `at(0, 9)`, or a private value such as `P0.key`. ";

#[derive(PartialEq, Properties)]
pub struct ReachProps {
    pub document: Handle<Document>,
    pub checker: Checker,
}

#[component]
pub fn Reach(ReachProps { document, checker }: &ReachProps) -> Html {
    let dispatch = use_dispatch();
    let field = use_node_ref();
    // The field is the student's until it is asked, so no redraw may set it back.
    use_effect_with(
        (field.clone(), checker.condition.clone()),
        |(field, condition)| {
            if let Some(field) = field.cast::<HtmlInputElement>() {
                field.set_value(condition);
            }
        },
    );
    let onsubmit = {
        let field = field.clone();
        dispatch.handler(move |event: SubmitEvent| {
            event.prevent_default();
            let condition = field.cast::<HtmlInputElement>()?.value();
            Some(Msg::Checking(Checking::Ask(condition)))
        })
    };
    let placeholder = document.machine().map(|machine| example(&machine.program));
    html! {
        <>
            <h3>{"Can this happen?"}</h3>
            <p class="note">
                {prose(ADVICE)}
                {help_button(&dispatch, "link", "More on conditions", Topic::page("language").under("conditions"))}
            </p>
            <form class="row" {onsubmit}>
                <input class="condition" ref={field} aria-label="Condition" {placeholder} spellcheck="false" maxlength="500" />
                <button>{"Ask"}</button>
            </form>
            <div role="status">{answer(&dispatch, document, checker)}</div>
        </>
    }
}

fn example(program: &Program) -> String {
    let mut variables = program.shown_variables();
    match variables.find(|variable| variable.sizes.is_empty()) {
        Some(variable) if program.has_critical_section() => {
            format!("in_critical(0) && !{}", variable.name)
        }
        Some(variable) => format!("finished(0) && {} == 0", variable.name),
        None => "in_critical(0) && in_entry(1)".into(),
    }
}

fn answer(dispatch: &Dispatch, document: &Document, checker: &Checker) -> Option<Html> {
    let condition = Some(&checker.condition).filter(|condition| !condition.is_empty())?;
    let program = &document.machine()?.program;
    if let Err(error) = Condition::new(condition, program, &document.text.source) {
        let message = error.describe_in_line(condition);
        return Some(paragraph("alert", &message));
    }
    let inquiry = checker.inquiry(Channel::Reach);
    let Some(report) = &inquiry.report else {
        return Some(searching(dispatch, Channel::Reach, inquiry));
    };
    let states = grouped(report.states);
    Some(match report.reach.as_ref().and_then(Option::as_ref) {
        Some(witness) => html! {
            <p>
                {format!("Yes, after {}. ", count(witness.schedule.choices.len() as u64, "step"))}
                {evidence(dispatch, "show the schedule", Some(witness))}
            </p>
        },
        None if report.cuts.is_empty() => paragraph("", &format!("Never, in all {states} states.")),
        None => html! {
            <>
                {paragraph("", &format!("Not in the {states} states searched."))}
                {limits(dispatch, checker, report)}
            </>
        },
    })
}
