//! "Suggest a repair": each repair as a diff, with the counterexample that it stops.

use super::consulting::{consulting, use_brought_into_sight};
use crate::advice::repair::{Advice, Change, DiffLine, Repair};
use crate::check::Property;
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::help::help_button;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::verdict::evidence;
use crate::ui::components::widgets::{Alternative, checkbox};
use crate::ui::model::{Applied, Inquiry, Mending, Topic};
use crate::ui::{Channel, Handle, Msg};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct RepairPanelProps {
    pub wanted: Vec<Property>,
    pub inquiry: Handle<Inquiry>,
}

#[component]
pub fn RepairPanel(RepairPanelProps { wanted, inquiry }: &RepairPanelProps) -> Html {
    let dispatch = use_dispatch();
    let panel = use_brought_into_sight(inquiry.repairs.is_some());
    let choice = |property: Property| {
        let toggle = Msg::Mending(Mending::Toggle(property));
        checkbox(
            &dispatch,
            Alternative::new(property.title(), toggle, wanted.contains(&property)),
        )
    };
    let content = match &inquiry.repairs {
        Some(advice) => suggestions(&dispatch, advice),
        None if wanted.is_empty() => paragraph("", "Tick what a repair should give."),
        None => consulting(&dispatch, Channel::Repair, inquiry),
    };
    html! {
        <section class="advice repairs" aria-label="Repairs" ref={panel}>
            <div class="title">
                <h3>{"How to mend it"}</h3>
                <div class="tools">
                    {help_button(&dispatch, "link", "About repairs", Topic::page("repairs"))}
                    {dispatch.button("", "Close", Msg::Mending(Mending::Close))}
                </div>
            </div>
            <div class="row wanted" role="group" aria-label="A repair must give">
                <span>{"A repair must give"}</span>
                {for Property::ALL.map(choice)}
            </div>
            {content}
        </section>
    }
}

fn suggestions(dispatch: &Dispatch, advice: &Advice) -> Html {
    html! {
        <>
            <div role="status">{paragraph("ending", &advice.summary)}</div>
            for note in &advice.notes { {paragraph("aside", note)} }
            if !advice.repairs.is_empty() {
                <ol class="claims">
                    for (place, each) in advice.repairs.iter().enumerate() { {repair(dispatch, place, each)} }
                </ol>
            }
        </>
    }
}

fn repair(dispatch: &Dispatch, place: usize, repair: &Repair) -> Html {
    html! {
        <li>
            <div class="row offer">
                <strong>{prose(&format!("Repair {}: {}", place + 1, repair.description))}</strong>
                {dispatch.button("primary", "Apply", Msg::Mending(Mending::Apply(place)))}
            </div>
            for hunk in &repair.diff { <div class="diff">{for hunk.iter().map(diff_line)}</div> }
            {repair.caveat.as_ref().map(|caveat| paragraph("aside", caveat))}
            <p class="note">
                {prose(&format!("It stops this: {} ", repair.stops.explanation))}
                {evidence(dispatch, "show that schedule", Some(&repair.stops.witness))}
            </p>
        </li>
    }
}

fn diff_line(line: &DiffLine) -> Html {
    let code = html! { <code>{&line.text}</code> };
    let (class, sign, code) = match line.change {
        Change::Kept => ("kept", "", code),
        Change::Removed => ("removed", "−", html! { <del>{code}</del> }),
        Change::Added => ("added", "+", html! { <ins>{code}</ins> }),
    };
    html! {
        <div {class}>
            <span class="number">{line.old}</span>
            <span class="sign">{sign}</span>
            {code}
        </div>
    }
}

/// Stands above the verdicts on the mended text.
#[derive(PartialEq, Properties)]
pub struct AppliedNoteProps {
    pub applied: Applied,
}

#[component]
pub fn AppliedNote(AppliedNoteProps { applied }: &AppliedNoteProps) -> Html {
    let dispatch = use_dispatch();
    let note = use_brought_into_sight(true);
    html! {
        <div class="row aside" role="status" ref={note}>
            <span>{prose(&format!("The repair is applied: {}.", applied.description))}</span>
            {dispatch.button("", "Undo", Msg::Mending(Mending::Undo))}
        </div>
    }
}
