//! The claims of a proof, and the student's own, as they stand at this step.

use crate::advice::proof::{Follower, Proof};
use crate::lang::Claim;
use crate::ui::Handle;
use crate::ui::components::check::{claim_button, key_definition};
use crate::ui::components::dispatch::use_dispatch;
use crate::ui::components::prose::paragraph;
use crate::ui::model::{Document, Player};
use yew::prelude::*;

/// Of one claim. More would push the values out of sight.
const MOST_REMARKS: usize = 3;

#[derive(PartialEq, Properties)]
pub struct ProofNowProps {
    pub proof: Handle<Proof>,
    pub open_claim: Option<usize>,
    pub player: Handle<Player>,
}

#[component]
pub fn ProofNow(
    ProofNowProps {
        proof,
        open_claim,
        player,
    }: &ProofNowProps,
) -> Html {
    let dispatch = use_dispatch();
    let trace = &player.trace;
    let follower = use_memo(proof.clone(), |proof| {
        Follower::new(proof, &trace.machine, &trace.source)
    });
    let remarks = |claim| {
        let remarks = follower.remarks(claim, &trace.machine, &player.frame.state);
        let now = |remark: &&str| paragraph("now", &format!("Now {remark}"));
        match &remarks[..] {
            [] => paragraph("note", "It asks nothing of this state."),
            _ => remarks.iter().take(MOST_REMARKS).map(now).collect(),
        }
    };
    html! {
        <div data-testid="claims-now">
            <h2>{"Why it holds"}</h2>
            <ol class="claims">
                for (place, claim) in proof.claims.iter().enumerate() {
                    <li>{claim_button(&dispatch, place, claim, *open_claim)}{remarks(place)}</li>
                }
            </ol>
            if let Some(definition) = key_definition(proof) {
                <details class="key-definition"><summary>{"Who has the key?"}</summary>{definition}</details>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct OwnClaimsNowProps {
    pub claims: Vec<String>,
    pub document: Handle<Document>,
    pub player: Handle<Player>,
}

#[component]
pub fn OwnClaimsNow(
    OwnClaimsNowProps {
        claims,
        document,
        player,
    }: &OwnClaimsNowProps,
) -> Html {
    let trace = &player.trace;
    let compiled = use_memo((claims.clone(), document.clone()), |(claims, _)| {
        let compile = |text: &String| Claim::new(text, &trace.machine.program, &trace.source).ok();
        claims
            .iter()
            .take(crate::limits::CLAIMS)
            .map(compile)
            .collect::<Vec<_>>()
    });
    let is_true = |claim: &Claim| {
        let mut conditions = claim.conditions();
        conditions.all(|condition| trace.machine.satisfies(condition, &player.frame.state))
    };
    let standing = |claim: &Option<Claim>| match claim.as_ref().map(is_true) {
        Some(true) => html! { <strong class="holds">{"✓ true now"}</strong> },
        Some(false) => html! { <strong class="fails">{"✗ false now"}</strong> },
        None => html! { <strong class="unknown">{"not understood"}</strong> },
    };
    html! {
        <div data-testid="own-claims-now">
            <h2>{"Your claims"}</h2>
            <ol class="claims">
                for (text, claim) in claims.iter().zip(compiled.iter()) {
                    <li>{standing(claim)}<code class="formula">{text}</code></li>
                }
            </ol>
        </div>
    }
}
