//! "Prove it yourself": the student's claims, and what the checker makes of each.

use super::consulting::consulting;
use super::proof::way_round;
use crate::advice::proof::{Conclusion, Examination, Examined, Status};
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::drawing::Fitted;
use crate::ui::components::help::help_button;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::step::picture;
use crate::ui::components::verdict::evidence;
use crate::ui::components::widgets::{Alternative, toggles};
use crate::ui::model::{Document, Inquiry, Prover, Proving, Supposition, Topic};
use crate::ui::{Channel, Handle, Msg};
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

const LEAST_ROWS: usize = 3;
const MOST_ROWS: usize = 12;
const ADVICE: &str = "Write one claim on each line. `p` and `q` are any two different processes. \
    `at(p, 9, 11)` says that `p`'s next step is on lines 9 to 11, `p.key` is its own `key`, and \
    `a -> b` is \"if a then b\". ";

#[derive(PartialEq, Properties)]
pub struct ClaimsProps {
    pub document: Handle<Document>,
    pub prover: Prover,
    pub inquiry: Handle<Inquiry>,
}

#[component]
pub fn Claims(props: &ClaimsProps) -> Html {
    let dispatch = use_dispatch();
    let ClaimsProps {
        prover, inquiry, ..
    } = props;
    let oninput = dispatch.handler(|event: InputEvent| {
        let text = event.target_unchecked_into::<HtmlTextAreaElement>().value();
        Some(Msg::Proving(Proving::Typed(text)))
    });
    let onkeydown = dispatch.handler(|event: KeyboardEvent| {
        let is_submit = event.key() == "Enter" && (event.ctrl_key() || event.meta_key());
        is_submit.then_some(Msg::Proving(Proving::Submit))
    });
    let judgement = match &inquiry.examination {
        Some(examination) => examined(&dispatch, examination, props),
        None if prover.submitted.is_empty() => Html::default(),
        None => consulting(&dispatch, Channel::Claims, inquiry),
    };
    html! {
        <section class="own-claims" aria-label="Prove it yourself">
            <h3>{"Prove it yourself"}</h3>
            <p class="note">
                {prose(ADVICE)}
                {help_button(&dispatch, "link", "More on claims", Topic::page("proofs").under("prove-it-yourself"))}
            </p>
            <textarea
                aria-label="Claims"
                placeholder="!(in_critical(p) && in_critical(q))"
                rows={(prover.typed.lines().count() + 2).clamp(LEAST_ROWS, MOST_ROWS).to_string()}
                spellcheck="false"
                autocapitalize="off"
                value={prover.typed.clone()}
                {oninput}
                {onkeydown}
            />
            <div class="row">
                {dispatch.button("primary", "Check my claims", Msg::Proving(Proving::Submit))}
                if prover.is_ahead() && !prover.submitted.is_empty() {
                    <span class="note">{"What follows is about your claims before this edit."}</span>
                }
            </div>
            {judgement}
        </section>
    }
}

fn examined(dispatch: &Dispatch, examination: &Examination, props: &ClaimsProps) -> Html {
    let supposition = props.prover.supposition.as_ref();
    let class = if examination.is_proof() {
        "ending holds"
    } else {
        "ending"
    };
    let claims = examination.claims.iter().enumerate();
    html! {
        <>
            <div role="status">{paragraph(class, &examination.summary())}</div>
            if let Conclusion::Undecided(obstacle) = &examination.conclusion {
                {way_round(dispatch, obstacle, &props.document)}
            }
            <ol class="claims">
                for (place, each) in claims { {claim(dispatch, place, each, supposition)} }
            </ol>
            if let Some(shown) = supposition.filter(|shown| shown.claim.is_none()) { {supposed(dispatch, shown)} }
            {paragraph("note", &examination.ranges)}
        </>
    }
}

fn claim(
    dispatch: &Dispatch,
    place: usize,
    claim: &Examined,
    supposition: Option<&Supposition>,
) -> Html {
    let (sign, class) = match claim.status {
        Status::Kept => ("✓", "holds"),
        Status::NotKept(_) => ("!", "not-kept"),
        Status::False { .. } | Status::Unreadable(_) => ("✗", "fails"),
        Status::Unknown => ("?", "unknown"),
    };
    let more = match (&claim.status, supposition) {
        (_, Some(shown)) if shown.claim == Some(place) => Some(supposed(dispatch, shown)),
        (Status::NotKept(_), _) => Some(dispatch.button(
            "link",
            "show that state",
            Msg::Proving(Proving::Suppose(place)),
        )),
        (Status::False { witness, .. }, _) => {
            evidence(dispatch, "show the schedule", Some(witness))
        }
        _ => None,
    };
    html! {
        <li>
            <strong {class}><span aria-hidden="true">{format!("{sign} ")}</span>{claim.status.in_words()}</strong>
            <code class="formula">{&claim.text}</code>
            {claim.explanation().map(|text| paragraph("", &text))}
            {more}
        </li>
    }
}

/// The state on the ring and in words, before its step or after it.
fn supposed(dispatch: &Dispatch, supposition: &Supposition) -> Html {
    let player = &supposition.player;
    let trace = &player.trace;
    let moment =
        |text, at| Alternative::new(text, Msg::Proving(Proving::ShowStep(at)), player.at == at);
    html! {
        <div class="supposed">
            <div class="words">
                if !trace.steps.is_empty() {
                    <div class="row">{toggles(dispatch, vec![moment("Before the step", 0), moment("After it", 1)])}</div>
                }
                <div aria-live="polite">
                    if player.at > 0 {
                        {paragraph("", &player.narration.text)}
                    } else {
                        <ul>for sentence in &supposition.sentences { <li>{prose(sentence)}</li> }</ul>
                    }
                </div>
            </div>
            <Fitted class="frame" draw={picture(player)} is_inert=true />
        </div>
    }
}
