//! What a visitor sees before there is a run to show.

use super::dispatch::Dispatch;
use super::prose::paragraph;
use crate::ui::model::{Editing, Move, StudyPage, Studying};
use crate::ui::{Model, Msg};
use yew::prelude::*;

/// What the page is, and three ways in.
pub fn welcome(dispatch: &Dispatch) -> Html {
    let first_lesson = Msg::Studying(Studying::Open(StudyPage::First));
    html! {
        <section class="welcome" aria-label="Welcome">
            <p>
                {"Lockstep runs the locks of an operating-systems course: step through one, \
                check it under every schedule, and race it on real threads."}
            </p>
            <div class="row">
                {dispatch.button("primary", "▶ Play a handoff", Msg::Move(Move::Tour))}
                {dispatch.button("", "Start lesson 1", first_lesson)}
                {dispatch.button("", "Paste your own", Msg::Editing(Editing::BeginAfresh))}
            </div>
        </section>
    }
}

/// Stands in place of the picture while there is no program.
pub fn waiting(model: &Model, dispatch: &Dispatch) -> Html {
    let awaited = model.awaited.as_ref();
    let content = match awaited.and_then(|opening| opening.failure.as_ref()) {
        Some(failure) => html! {
            <>
                {paragraph("alert", &format!("The code was not read: {}.", failure.describe()))}
                {dispatch.button("", "Try again", Msg::Editing(Editing::ReadAgain))}
            </>
        },
        None if model.text().is_blank() => paragraph(
            "",
            "Paste a lock into the editor, as your book or your slides print it. Its picture and verdicts appear here.",
        ),
        None if model.document.error.is_some() => paragraph(
            "",
            "Once the code can be read, its picture and verdicts appear here.",
        ),
        None => paragraph("", &format!("Reading the {}…", model.notation().name())),
    };
    html! {
        <section class="card stage"><div class="waiting" role="status">{content}</div></section>
    }
}
