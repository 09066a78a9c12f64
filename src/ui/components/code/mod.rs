//! The user's own text: with each process's place in it, or in the editor.

mod editor;
mod listing;
mod reading;

pub use listing::CodeLine;

use super::dispatch::{Dispatch, use_dispatch};
use super::prose::paragraph;
use crate::lang::{LineRange, Notation};
use crate::ui::model::{Document, Editing, Export, Player, Text};
use crate::ui::{Handle, Msg, Picker};
use editor::Editor;
use listing::Listing;
use reading::Reading;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct CodeCardProps {
    pub document: Handle<Document>,
    /// The newest text, which the document may not have caught up with.
    pub text: Text,
    pub notation: Notation,
    /// The run that the marks follow.
    pub player: Option<Handle<Player>>,
    /// The lines of a claim.
    pub lit: Vec<LineRange>,
    /// The document has caught up with the text.
    pub is_read: bool,
    pub is_editing: bool,
    pub is_draft: bool,
    pub invites_pasting: bool,
    pub is_embedded: bool,
}

#[component]
pub fn CodeCard(props: &CodeCardProps) -> Html {
    let dispatch = use_dispatch();
    let CodeCardProps {
        document,
        text,
        notation,
        ..
    } = props;
    let is_own = text.entry().is_none() && !text.is_blank();
    html! {
        <section class="card code" aria-label="Code">
            <div class="title"><h2>{"Code"}</h2>{tools(&dispatch, props)}</div>
            <div class="text">
                if props.is_editing {
                    <Editor
                        source={text.source.clone()}
                        notation={*notation}
                        read={props.is_read.then(|| document.clone())}
                    />
                } else {
                    <Listing document={document.clone()} player={props.player.clone()} lit={props.lit.clone()} />
                }
            </div>
            if props.is_editing && !is_own && props.invites_pasting {
                {paragraph("note", "Paste a lock as your book prints it, or drop a C, C++, Java or Python file here.")}
            }
            <Reading document={document.clone()} choice={(is_own && !props.is_embedded).then_some(*notation)} />
        </section>
    }
}

fn tools(dispatch: &Dispatch, props: &CodeCardProps) -> Html {
    let tool = |text, editing| dispatch.button("", text, Msg::Editing(editing));
    let is_edited = props.text.entry().is_none();
    let toggle = if props.is_editing {
        tool("Done", Editing::End)
    } else {
        tool("Edit", Editing::Begin)
    };
    html! {
        <div class="tools">
            if is_edited && props.text.origin.is_some() { {tool("Restore", Editing::Restore)} }
            if props.is_editing && is_edited && props.is_draft { {tool("Delete draft", Editing::DeleteDraft)} }
            if !props.is_embedded { {dispatch.button("", "Open file", Msg::ChooseFiles(Picker::Program))} }
            if props.is_editing { {dispatch.button("", "Save", Msg::Export(Export::Source))} }
            {toggle}
        </div>
    }
}
