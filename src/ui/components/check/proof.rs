//! "Why?": the proof that was found, or why there is none.

use super::consulting::{consulting, use_brought_into_sight};
use crate::advice::proof::{Obstacle, Proof, ProvedClaim, Threat};
use crate::machine::Settings;
use crate::replay::link::Mode;
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::help::help_button;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::verdict::evidence;
use crate::ui::model::{Document, Export, Inquiry, Proving, Topic};
use crate::ui::{Channel, Handle, Msg};
use yew::prelude::*;

/// The number of processes that is offered, where there are too many.
const FEW_PROCESSES: usize = 3;

#[derive(PartialEq, Properties)]
pub struct ProofPanelProps {
    pub document: Handle<Document>,
    pub inquiry: Handle<Inquiry>,
    pub open_claim: Option<usize>,
}

#[component]
pub fn ProofPanel(props: &ProofPanelProps) -> Html {
    let dispatch = use_dispatch();
    let answer = props.inquiry.proof.as_ref();
    let panel = use_brought_into_sight(answer.is_some());
    let (title, content) = match answer {
        Some(Ok(proof)) => (proof.title(), argument(&dispatch, proof, props)),
        Some(Err(obstacle)) => (
            "No proof".into(),
            lack(&dispatch, obstacle, &props.document),
        ),
        None => (
            "Why it holds".into(),
            consulting(&dispatch, Channel::Proof, &props.inquiry),
        ),
    };
    html! {
        <section class="advice proof" aria-label="Proof" ref={panel}>
            <div class="title">
                <h3 aria-live="polite">{title}</h3>
                <div class="tools">
                    {help_button(&dispatch, "link", "About proofs", Topic::page("proofs"))}
                    {dispatch.button("", "Close", Msg::Proving(Proving::CloseProof))}
                </div>
            </div>
            {content}
        </section>
    }
}

fn argument(dispatch: &Dispatch, proof: &Proof, props: &ProofPanelProps) -> Html {
    let claims = proof.claims.iter().enumerate();
    html! {
        <>
            {paragraph("", proof.opening())}
            {paragraph("note", &format!("{} {}", proof.legend, proof.ranges))}
            {key_definition(proof)}
            <ol class="claims">
                for (place, each) in claims {
                    <li>
                        {claim_button(dispatch, place, each, props.open_claim)}
                        <code class="formula">{&each.condition}</code>
                        if props.open_claim == Some(place) { {threats(&each.threats, &props.document)} }
                    </li>
                }
            </ol>
            for text in &proof.ending { {paragraph("ending", text)} }
            {paragraph("note", &proof.verification())}
            <div class="row">
                {dispatch.button("", "Follow the claims in Step", Msg::Mode(Mode::Step))}
                {dispatch.button("", "Save as Markdown", Msg::Export(Export::ProofAsMarkdown))}
                {dispatch.button("", "Save as LaTeX", Msg::Export(Export::ProofAsLatex))}
            </div>
        </>
    }
}

pub fn key_definition(proof: &Proof) -> Option<Html> {
    (!proof.key.is_empty()).then(|| {
        html! {
            <>
                {paragraph("", Proof::KEY)}
                <ul>for way in &proof.key { <li>{prose(way)}</li> }</ul>
            </>
        }
    })
}

/// It lights the claim's lines while it is pointed at, and opens the claim.
pub fn claim_button(
    dispatch: &Dispatch,
    place: usize,
    claim: &ProvedClaim,
    open: Option<usize>,
) -> Html {
    let point = |claim| Some(Msg::Proving(Proving::PointAt(claim)));
    html! {
        <button
            class="claim"
            aria-expanded={(open == Some(place)).to_string()}
            onclick={dispatch.on_click(Msg::Proving(Proving::Toggle(place)))}
            onmouseenter={dispatch.handler(move |_| point(Some(place)))}
            onmouseleave={dispatch.handler(move |_| point(None))}
        >
            <strong>{format!("Claim {}. ", place + 1)}</strong>
            {prose(&claim.sentence)}
        </button>
    }
}

fn threats(threats: &[Threat], document: &Document) -> Html {
    if threats.is_empty() {
        return paragraph(
            "threats",
            "No step can bring this claim any nearer to being false.",
        );
    }
    let code = |line: usize| document.lines.get(line - 1).map(|line| line.text.trim());
    html! {
        <div class="threats">
            <p class="note">{"The lines that could break it, and why each does not:"}</p>
            <dl>
                for same_line in threats.chunk_by(|one, next| one.line == next.line) {
                    <dt>{format!("Line {} ", same_line[0].line)}<code>{code(same_line[0].line)}</code></dt>
                    for threat in same_line { <dd>{prose(&threat.reason)}</dd> }
                }
            </dl>
        </div>
    }
}

fn lack(dispatch: &Dispatch, obstacle: &Obstacle, document: &Document) -> Html {
    html! { <>{paragraph("", &obstacle.describe())}{way_round(dispatch, obstacle, document)}</> }
}

/// A schedule that shows the obstacle, or a button that removes it.
pub fn way_round(dispatch: &Dispatch, obstacle: &Obstacle, document: &Document) -> Option<Html> {
    if let Some(witness) = obstacle.witness() {
        return evidence(dispatch, "show the schedule", Some(witness));
    }
    let product = &document.compiled.as_ref()?.product;
    let n = FEW_PROCESSES.min(product.program.n - 1);
    let fewer = Settings {
        n: Some(n),
        cpus: document.settings.cpus.map(|cpus| cpus.min(n)),
        ..document.settings
    };
    let text = format!("Try with {n} processes");
    (obstacle.is_of_size() && !product.is_fixed && n > 1)
        .then(|| dispatch.button("", &text, Msg::Settings(fewer)))
}
