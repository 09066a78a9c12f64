//! What the panels of advice share.

use crate::ui::components::dispatch::Dispatch;
use crate::ui::components::prose::paragraph;
use crate::ui::components::verdict::failure;
use crate::ui::host::scroll;
use crate::ui::model::{Checking, Inquiry};
use crate::ui::{Channel, Msg};
use yew::prelude::*;

/// Stands in place of advice that has not come.
pub fn consulting(dispatch: &Dispatch, channel: Channel, inquiry: &Inquiry) -> Html {
    if let Some(failure) = failure(dispatch, channel, inquiry) {
        return failure;
    }
    let progress = &inquiry.advising;
    let stage = if progress.stage.is_empty() {
        "Starting"
    } else {
        &progress.stage
    };
    html! {
        <div>
            <progress aria-label="Search" max="100" value={progress.percent.to_string()} />
            {paragraph("note", &format!("{stage}…"))}
            {dispatch.button("", "Cancel", Msg::Checking(Checking::Cancel(channel)))}
        </div>
    }
}

/// For a panel that opens below the verdicts, and grows when its answer comes.
#[hook]
pub fn use_brought_into_sight(has_answer: bool) -> NodeRef {
    let panel = use_node_ref();
    use_effect_with((panel.clone(), has_answer), |(panel, _)| {
        if let Some(panel) = panel.cast::<web_sys::Element>() {
            scroll::bring_into_sight(&panel);
        }
    });
    panel
}
