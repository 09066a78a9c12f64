//! The pieces that Step, Check and Marking all use to show a verdict.

use super::dispatch::Dispatch;
use super::prose::{paragraph, prose};
use super::widgets::anchor;
use crate::check::{Answer, Property, Report, Verdict, Witness};
use crate::text::grouped;
use crate::ui::model::{Checker, Checking, Inquiry, Mending, Proving};
use crate::ui::{Channel, Msg};
use yew::prelude::*;

/// The advice that may be asked for.
#[derive(Clone, Copy, PartialEq)]
pub struct Offers {
    pub proof: bool,
    pub repair: bool,
}

/// The sign, the property and the verdict.
pub fn verdict_line(property: Property, answer: &Answer, report: &Report) -> Html {
    line(property, answer.verdict, &report.in_words(answer.verdict))
}

fn line(property: Property, verdict: Verdict, words: &str) -> Html {
    html! {
        <span class={classes!("verdict", verdict.name())}>
            {sign(verdict)}
            <span class="property">{property.title()}</span>
            <span class="value" data-testid={format!("verdict-{}", property.key())}>
                {words.to_owned()}
            </span>
        </span>
    }
}

/// A table's cell, which links to the evidence.
pub fn verdict_cell(property: Property, answer: &Answer, fragment: &str) -> Html {
    let detail = answer.detail_in_words();
    let words = match answer.verdict {
        _ if !detail.is_empty() => &detail,
        Verdict::HoldsWithinLimits => "within limits",
        verdict => verdict.name(),
    };
    html! {
        // A phone has no room for the header, and shows the property in the cell instead.
        <td class={classes!("judged", answer.verdict.name())} data-property={property.title()}>
            {sign(answer.verdict)}
            {anchor(fragment, words.into())}
        </td>
    }
}

fn sign(verdict: Verdict) -> Html {
    let sign = match verdict {
        Verdict::Holds => "✓",
        Verdict::HoldsWithinLimits => "(✓)",
        Verdict::Fails => "✗",
        Verdict::Unknown => "?",
    };
    html! { <span class="sign" aria-hidden="true">{sign}</span> }
}

/// A button that plays the witness.
pub fn evidence(dispatch: &Dispatch, text: &str, witness: Option<&Witness>) -> Option<Html> {
    Some(dispatch.button("link", text, Msg::Witness(witness?.clone())))
}

pub fn evidence_for(dispatch: &Dispatch, answer: &Answer) -> Option<Html> {
    let text = match answer.verdict {
        Verdict::Fails => "show how it fails",
        _ => "show the worst case",
    };
    evidence(dispatch, text, answer.witness.as_ref())
}

/// "Why?" beside a mutual exclusion that holds, and "Suggest a repair" beside a failure.
pub fn advice_for(
    dispatch: &Dispatch,
    property: Property,
    answer: &Answer,
    offers: Offers,
) -> Option<Html> {
    if answer.verdict == Verdict::Fails {
        let suggest = Msg::Mending(Mending::Suggest(property));
        return offers
            .repair
            .then(|| dispatch.button("link", "Suggest a repair", suggest));
    }
    let is_offered = offers.proof && property == Property::MutualExclusion;
    is_offered.then(|| dispatch.button("link", "Why?", Msg::Proving(Proving::Why)))
}

/// Stands in place of verdicts that have not come, or that a link has hidden.
pub fn no_verdicts(dispatch: &Dispatch, checker: &Checker) -> Html {
    if !checker.is_concealed() {
        let inquiry = checker.inquiry(Channel::Verdicts);
        return html! {
            <>
                {early_verdicts(dispatch, inquiry)}
                {searching(dispatch, Channel::Verdicts, inquiry)}
            </>
        };
    }
    html! {
        <div class="concealed">
            <p>{"The verdicts are hidden, so that you can guess first."}</p>
            {dispatch.button("primary", "Show the verdicts", Msg::RevealVerdicts)}
        </div>
    }
}

fn early_verdicts(dispatch: &Dispatch, inquiry: &Inquiry) -> Html {
    html! {
        if !inquiry.early.is_empty() {
            <ul class="verdicts early">
                for (property, answer) in &inquiry.early {
                    <li>
                        {line(*property, answer.verdict, answer.verdict.name())}
                        <p class="note"><span>{prose(&answer.explanation)}</span>{evidence_for(dispatch, answer)}</p>
                    </li>
                }
                for property in inquiry.awaited() {
                    <li class="verdict">
                        <span class="sign" aria-hidden="true">{"…"}</span>
                        <span class="property">{property.title()}</span>
                        <span class="value">{"checking"}</span>
                    </li>
                }
            </ul>
        }
    }
}

/// Stands in place of a report that has not come.
pub fn searching(dispatch: &Dispatch, channel: Channel, inquiry: &Inquiry) -> Html {
    if let Some(failure) = failure(dispatch, channel, inquiry) {
        return failure;
    }
    let progress = inquiry.progress;
    if !inquiry.is_searching() {
        return Html::default();
    } else if progress.found == 0 {
        return paragraph("note", "Checking…");
    }
    let stage = if progress.judging {
        ", looking for waits that never end"
    } else {
        " so far"
    };
    html! {
        <div>
            <progress aria-label="Search" max={progress.found.to_string()} value={progress.explored.to_string()} />
            {paragraph("note", &format!("{} states{stage}…", grouped(progress.found as u64)))}
            {dispatch.button("", "Cancel", Msg::Checking(Checking::Cancel(channel)))}
        </div>
    }
}

/// Why there will be no answer, if that is so.
pub fn failure(dispatch: &Dispatch, channel: Channel, inquiry: &Inquiry) -> Option<Html> {
    let why = inquiry.failure.as_ref()?;
    let retry = dispatch.button("", "Try again", Msg::Checking(Checking::Retry(channel)));
    Some(html! { <div>{paragraph("", why)}{retry}</div> })
}
