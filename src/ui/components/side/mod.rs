//! Beside the picture: the verdicts in brief, and every value.

mod brief;
mod values;

use crate::replay::scheduler::Scheduler;
use crate::ui::Handle;
use crate::ui::model::{Checker, Document, Player};
use brief::Brief;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct SideProps {
    pub document: Handle<Document>,
    /// `None` in a lesson, where the verdicts would give the answers away.
    pub checker: Option<Checker>,
    pub player: Option<Handle<Player>>,
    pub scheduler: Scheduler,
}

#[component]
pub fn Side(
    SideProps {
        document,
        checker,
        player,
        scheduler,
    }: &SideProps,
) -> Html {
    if checker.is_none() && player.is_none() {
        return Html::default();
    }
    html! {
        <aside class="card side" aria-label="Verdicts and values" tabindex="0">
            if let Some(checker) = checker {
                <Brief document={document.clone()} checker={checker.clone()} />
            }
            if let Some(player) = player {
                {values::timers(player, *scheduler).unwrap_or_default()}
                {values::shared(player).unwrap_or_default()}
                {values::in_flight(player).unwrap_or_default()}
                {values::private(player).unwrap_or_default()}
                {values::opened_instruction(player).unwrap_or_default()}
            }
        </aside>
    }
}
