//! The menu of the catalogue and the user's drafts.

use crate::catalogue::{self, Entry};
use crate::ui::components::dispatch::use_dispatch;
use crate::ui::components::widgets::option;
use crate::ui::model::Drafts;
use crate::ui::{Handle, Msg, Pick};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

/// A draft's value in the menu is this and its id. An entry's is its name.
const DRAFT: &str = "draft:";

#[derive(PartialEq, Properties)]
pub struct AlgorithmsProps {
    pub entry: Option<&'static Entry>,
    /// The name of the file that the text on screen came from.
    pub file: Option<String>,
    pub drafts: Handle<Drafts>,
}

#[component]
pub fn Algorithms(
    AlgorithmsProps {
        entry,
        file,
        drafts,
    }: &AlgorithmsProps,
) -> Html {
    let onchange = use_dispatch().handler(|event: Event| {
        let value = event.target_unchecked_into::<HtmlSelectElement>().value();
        Some(Msg::Pick(match value.strip_prefix(DRAFT) {
            Some(id) => Pick::Draft { id: id.into() },
            None => Pick::Entry(catalogue::find(&value).ok()?),
        }))
    });
    let open_draft = drafts.open.as_ref().filter(|_| entry.is_none());
    let open_id = open_draft.map(|draft| &draft.id[..]);
    html! {
        <select class="algorithms" aria-label="Algorithm" {onchange}>
            if entry.is_none() && open_id.is_none() {
                {option("", file.as_deref().unwrap_or("Your code"), true)}
            }
            if !drafts.all.is_empty() {
                <optgroup label="Your drafts">{draft_options(drafts, open_id)}</optgroup>
            }
            for family in catalogue::families() {
                <optgroup label={family.name}>
                    for member in family.entries {
                        {option(member.name, member.title(), *entry == Some(member))}
                    }
                </optgroup>
            }
        </select>
    }
}

/// The newest comes first.
fn draft_options(drafts: &Drafts, open_id: Option<&str>) -> Html {
    let mut options = Vec::new();
    for (index, draft) in drafts.all.iter().enumerate().rev() {
        let mut title = format!("Draft {}", index + 1);
        let origin = draft.text.origin.map(|entry| entry.title());
        if let Some(name) = draft.text.base_name().or(origin) {
            title += &format!(", from {name}");
        }
        let value = format!("{DRAFT}{}", draft.id);
        options.push(option(&value, &title, open_id == Some(&draft.id)));
    }
    options.into_iter().collect()
}
