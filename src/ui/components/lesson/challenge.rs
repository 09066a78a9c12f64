//! One challenge: its task, its buttons, and what is said of the student's try.

use super::markdown::Markdown;
use crate::course::{Challenge, Kind};
use crate::replay::link::Mode;
use crate::ui::components::dispatch::Dispatch;
use crate::ui::components::prose::paragraph;
use crate::ui::components::verdict::evidence;
use crate::ui::model::{Checking, Feedback, Move, Objection, Studying};
use crate::ui::{Channel, Msg};
use yew::prelude::*;

pub struct ChallengeView<'a> {
    pub challenge: &'a Challenge,
    pub lesson: &'a str,
    /// `None` unless it is being tried.
    pub feedback: Option<&'a Feedback>,
    pub was_won: bool,
    /// Why it cannot be won as it is written.
    pub flaw: Option<&'a str>,
    pub is_embedded: bool,
    /// Its picture is below the screen, until Start brings that up.
    pub is_out_of_sight: bool,
}

impl ChallengeView<'_> {
    pub fn html(&self, dispatch: &Dispatch) -> Html {
        let is_done = self
            .feedback
            .map_or(self.was_won, |feedback| feedback.is_done);
        let open = self
            .feedback
            .filter(|feedback| !is_done && !feedback.is_astray);
        let class = classes!(
            "challenge",
            self.feedback.map(|_| "active"),
            is_done.then_some("won")
        );
        let start = Msg::Studying(Studying::Start(self.challenge.id.clone()));
        html! {
            <div {class}>
                {paragraph("task", &self.challenge.task)}
                {self.flaw.map(|flaw| paragraph("alert", flaw))}
                <div class="row">
                    {open.map(|feedback| self.actions(dispatch, feedback))}
                    if is_done || open.is_some_and(|feedback| feedback.is_under_way) {
                        {dispatch.button("", "Start again", start)}
                    } else if open.is_none() || self.is_out_of_sight {
                        {dispatch.button("primary", "Start", start)}
                    }
                </div>
                <div role="status">
                    if is_done {
                        {self.closing()}
                    } else if let Some(feedback) = open {
                        {response(dispatch, feedback)}
                    } else if self.feedback.is_some() {
                        {paragraph("note", "The code or the machine on screen is not this challenge's. Press Start to return to it.")}
                    }
                </div>
            </div>
        }
    }

    fn actions(&self, dispatch: &Dispatch, feedback: &Feedback) -> Html {
        let guess = |text, guess| dispatch.button("", text, Msg::Studying(Studying::Guess(guess)));
        let answers = |yes, no| html! { <>{guess(yes, true)}{guess(no, false)}</> };
        html! {
            <>
                {match self.challenge.kind {
                    Kind::Predict(..) => answers("It holds", "It fails"),
                    Kind::Possible(..) => answers("It can happen", "Never"),
                    Kind::Reach(..) | Kind::Wait { .. } | Kind::Repair(..) | Kind::Prove(_) => Html::default(),
                }}
                if feedback.has_left_claims { {dispatch.button("primary", "Back to your claims", Msg::Mode(Mode::Check))} }
                if feedback.has_hints { {dispatch.button("", "Hint", Msg::Studying(Studying::Hint))} }
            </>
        }
    }

    fn closing(&self) -> Html {
        html! {
            <>
                {paragraph("holds", "✓ Done.")}
                <Markdown text={self.challenge.after.clone()} lesson={self.lesson.to_string()} is_embedded={self.is_embedded} />
            </>
        }
    }
}

fn response(dispatch: &Dispatch, feedback: &Feedback) -> Html {
    let retry = Msg::Checking(Checking::Retry(Channel::Challenge));
    html! {
        <>
            if let Some(found) = &feedback.objection { {objection(dispatch, found)} }
            if let Some(remark) = &feedback.remark { {paragraph("", remark)} }
            if let Some(failure) = &feedback.failure {
                {paragraph("alert", failure)}
                {dispatch.button("link", "Try again", retry)}
            }
            if let Some(nudge) = &feedback.nudge { {paragraph("hint", nudge)} }
            if let Some(next) = &feedback.next_move { {paragraph("hint", next)} }
        </>
    }
}

fn objection(dispatch: &Dispatch, objection: &Objection) -> Html {
    let go_back = |step| {
        let text = format!("Go back to step {step}");
        dispatch.button("link", &text, Msg::Move(Move::To(step)))
    };
    html! {
        <div class="objection">
            {paragraph("", &objection.why)}
            {evidence(dispatch, "show the schedule", objection.witness.as_ref())}
            {objection.way_back.map(go_back)}
        </div>
    }
}
