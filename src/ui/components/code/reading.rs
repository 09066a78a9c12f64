//! Under the code: how it was read, what stopped the reader, and what the reader assumed.

use crate::lang::{Assumption, Diagnostic, Lines, Notation};
use crate::text;
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::widgets::{Alternative, select};
use crate::ui::model::{Document, Editing};
use crate::ui::{Handle, Msg};
use yew::prelude::*;

const MOST_ASSUMPTIONS: usize = 100;

#[derive(PartialEq, Properties)]
pub struct ReadingProps {
    pub document: Handle<Document>,
    /// The notation, where the user may choose another.
    pub choice: Option<Notation>,
}

#[component]
pub fn Reading(ReadingProps { document, choice }: &ReadingProps) -> Html {
    let dispatch = use_dispatch();
    let compiled = document.compiled.as_ref();
    let assumed = compiled.map_or(&[][..], |compiled| &compiled.product.assumptions);
    html! {
        <>
            if let Some(current) = *choice {
                <div class="read-as">{notations(&dispatch, current)}{thread_names(document)}</div>
            }
            <div role="alert">
                {document.problem().map(|error| problem(&dispatch, error, &document.text.source))}
            </div>
            if !assumed.is_empty() { {assumptions(&dispatch, assumed)} }
        </>
    }
}

fn notations(dispatch: &Dispatch, current: Notation) -> Html {
    let alternative = |notation: Notation| {
        let message = Msg::Editing(Editing::ReadAs(notation));
        Alternative::new(notation.name(), message, notation == current)
    };
    select(dispatch, "Read as", Notation::ALL.map(alternative).into())
}

/// Which process is which of a source file's functions, where they differ.
fn thread_names(document: &Document) -> Option<Html> {
    document.notation.language()?;
    let mut names = Vec::new();
    for (process, body) in document.machine()?.program.bodies.iter().enumerate() {
        if body.name != format!("P{process}") {
            names.push(format!("P{process} runs `{}`", body.name));
        }
    }
    (!names.is_empty()).then(|| paragraph("", &format!("{}.", text::list(&names))))
}

fn problem(dispatch: &Dispatch, error: &Diagnostic, source: &str) -> Html {
    let (line, column) = Lines::new(source).locate(error.span);
    html! {
        <div class="problem">
            {paragraph("", &format!("Line {line}, column {column}: {}.", error.message))}
            {paragraph("note", &error.hint)}
            <div class="row">
                for (index, fix) in error.fixes.iter().enumerate() {
                    {dispatch.button("", &fix.label.replace('`', ""), Msg::Editing(Editing::Fix(index)))}
                }
            </div>
        </div>
    }
}

fn assumptions(dispatch: &Dispatch, assumed: &[Assumption]) -> Html {
    html! {
        <div class="assumptions">
            <div class="title">
                <h3>{"Lockstep assumed"}</h3>
                {dispatch.button("", "Write it out", Msg::Editing(Editing::WriteOut))}
            </div>
            <ul tabindex="0" aria-label="Assumptions">
                for assumption in assumed.iter().take(MOST_ASSUMPTIONS) {
                    <li>{prose(&format!("Line {}: {}", assumption.line, assumption.text))}</li>
                }
            </ul>
        </div>
    }
}
