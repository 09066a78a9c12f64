//! Share: a link, an iframe, and files for slides.

use crate::limits;
use crate::machine::Settings;
use crate::replay::link::{Link, Provenance};
use crate::ui::components::dispatch::use_dispatch;
use crate::ui::components::prose::paragraph;
use crate::ui::host::full_address;
use crate::ui::host::script::when_settled;
use crate::ui::model::{Document, Export};
use crate::ui::{Handle, Msg};
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct ShareProps {
    pub link: Handle<Link>,
    pub document: Handle<Document>,
}

#[component]
pub fn Share(ShareProps { link, document }: &ShareProps) -> Html {
    let dispatch = use_dispatch();
    let hides_verdicts = use_state_eq(|| link.hides_verdicts);
    let shared = Link {
        hides_verdicts: *hides_verdicts,
        ..self_contained(link, document)
    };
    if shared
        .code
        .as_ref()
        .is_some_and(|code| code.len() > limits::SOURCE_BYTES)
    {
        return paragraph(
            "note",
            "The code is past the limit of 64 KiB, so no link can carry it.",
        );
    }
    let toggle = Callback::from(move |_| hides_verdicts.set(!*hides_verdicts));
    let export = |text, export| dispatch.button("", text, Msg::Export(export));
    html! {
        <>
            <Copyable label="Link" action="Copy link" text={full_address(&shared)} />
            <Copyable label="Embed in course notes" action="Copy iframe" text={iframe(&shared)} />
            <label class="tick">
                <input type="checkbox" checked={shared.hides_verdicts} onchange={toggle} />
                {"Hide the verdicts until they are asked for"}
            </label>
            if document.compiled.is_some() {
                <div>
                    {paragraph("note", "For slides and homework")}
                    <div class="row">
                        {export("Table as Markdown", Export::TableAsMarkdown)}
                        {export("Table as LaTeX", Export::TableAsLatex)}
                        {export("Picture as SVG", Export::Picture)}
                        {export("Timeline as SVG", Export::Timeline)}
                    </div>
                </div>
            }
        </>
    }
}

/// The code and the number of processes travel in the link, so it outlives any change to the catalogue.
fn self_contained(link: &Link, document: &Document) -> Link {
    let of_entry = link.algorithm.map(|entry| entry.code().into());
    // Whoever is sent evidence should see it from its start.
    let is_evidence = link.provenance == Provenance::Evidence;
    Link {
        code: link.code.clone().or(of_entry),
        settings: Settings {
            n: document.machine().map(|machine| machine.program.n),
            ..link.settings
        },
        at: if is_evidence { Some(0) } else { link.at },
        ..link.clone()
    }
}

/// An embed has room for a challenge, but not for a lesson. The lecturer's own try is left out.
fn iframe(link: &Link) -> String {
    let mut embedded = match &link.challenge {
        Some(challenge) => Link {
            lesson: link.lesson.clone(),
            challenge: Some(challenge.clone()),
            hides_verdicts: link.hides_verdicts,
            ..Link::default()
        },
        None => Link {
            lesson: None,
            ..link.clone()
        },
    };
    embedded.embed = true;
    let source = full_address(&embedded)
        .replace('&', "&amp;")
        .replace('"', "%22");
    format!(
        "<iframe src=\"{source}\" width=\"640\" height=\"480\" title=\"Lockstep\" loading=\"lazy\" \
         allow=\"cross-origin-isolated\"></iframe>"
    )
}

#[derive(PartialEq, Properties)]
struct CopyableProps {
    label: AttrValue,
    action: AttrValue,
    text: AttrValue,
}

#[component]
fn Copyable(
    CopyableProps {
        label,
        action,
        text,
    }: &CopyableProps,
) -> Html {
    let field = use_node_ref();
    let copied = use_state_eq(|| None);
    let is_copied = copied.as_ref() == Some(text);
    let copy = {
        let field = field.clone();
        let text = text.clone();
        Callback::from(move |_| {
            // If the browser will not copy it, the user can.
            if let Some(field) = field.cast::<HtmlInputElement>() {
                field.select();
            }
            let clipboard = gloo::utils::window().navigator().clipboard();
            if !clipboard.is_undefined() {
                let copied = copied.clone();
                let written = text.clone();
                let confirm =
                    move |outcome: Result<_, _>| copied.set(outcome.ok().map(|_| written));
                when_settled(clipboard.write_text(&text), Box::new(confirm));
            }
        })
    };
    html! {
        <div class="copy">
            <label><span>{label}</span><input ref={field} readonly=true value={text} /></label>
            <button class={classes!(is_copied.then_some("copied"))} onclick={copy}>{action}</button>
        </div>
    }
}
