//! Help, in a dialog over the page, so that the student's place is not lost.

use super::dispatch::{Dispatch, use_dispatch};
use super::prose::paragraph;
use super::widgets::{Alternative, toggles};
use crate::ui::host::scroll;
use crate::ui::model::{Fetched, HelpPage, Topic};
use crate::ui::{Handle, Msg};
use web_sys::{Element, HtmlDialogElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct HelpDialogProps {
    pub topic: Topic,
    pub pages: Fetched<Handle<Vec<HelpPage>>>,
}

#[component]
pub fn HelpDialog(HelpDialogProps { topic, pages }: &HelpDialogProps) -> Html {
    let dispatch = use_dispatch();
    let dialog = use_node_ref();
    let article = use_node_ref();
    use_effect_with(dialog.clone(), |dialog| {
        if let Some(dialog) = dialog.cast::<HtmlDialogElement>() {
            _ = dialog.show_modal();
        }
    });
    let is_loaded = pages.loaded().is_some();
    use_effect_with(
        (article.clone(), topic.clone(), is_loaded),
        |(article, topic, _)| {
            scroll_to_heading(article, topic);
        },
    );
    // The browser closes it, and so gives the focus back to where it was.
    let close = {
        let dialog = dialog.clone();
        Callback::from(move |_| {
            if let Some(dialog) = dialog.cast::<HtmlDialogElement>() {
                dialog.close();
            }
        })
    };
    let all = pages.loaded().map_or(&[][..], |pages| pages);
    let content = match (pages, all.iter().find(|page| page.name == topic.page)) {
        (_, Some(page)) => html! {
            <><h2>{&page.title}</h2>{Html::from_html_unchecked(page.html.clone().into())}</>
        },
        (Fetched::Failed(why), None) => paragraph("alert", why),
        (Fetched::Loaded(_), None) => paragraph("", "Choose a topic."),
        _ => paragraph("", "Loading Help…"),
    };
    html! {
        <dialog class="help" ref={dialog} aria-label="Help" onclose={dispatch.handler(|_| Some(Msg::Help(None)))}>
            <div class="title"><h2>{"Help"}</h2><button onclick={close}>{"Close"}</button></div>
            <nav aria-label="Topics">{topics(&dispatch, all, topic)}</nav>
            <article ref={article} tabindex="0" onclick={dispatch.handler(follow_link)}>{content}</article>
        </dialog>
    }
}

fn topics(dispatch: &Dispatch, pages: &[HelpPage], shown: &Topic) -> Html {
    let topic = |page: &HelpPage| {
        let message = Msg::Help(Some(Topic::page(&page.name)));
        Alternative::new(&page.title, message, page.name == shown.page)
    };
    toggles(dispatch, pages.iter().map(topic).collect())
}

/// `xtask/help.js` marks the links from one doc to another.
fn follow_link(event: MouseEvent) -> Option<Msg> {
    let link = event.target_dyn_into::<Element>()?.closest("a").ok()??;
    let page = link.get_attribute("data-page")?;
    let heading = link.get_attribute("data-heading");
    event.prevent_default();
    Some(Msg::Help(Some(Topic { page, heading })))
}

fn scroll_to_heading(article: &NodeRef, topic: &Topic) {
    let Some(article) = article.cast::<Element>() else {
        return;
    };
    let id = topic.heading.as_deref().unwrap_or_default();
    match gloo::utils::document().get_element_by_id(id) {
        Some(heading) => scroll::bring_to_top(&heading),
        None => article.scroll_to_with_x_and_y(0.0, 0.0),
    }
}

/// A button that opens Help at a topic.
pub fn help_button(dispatch: &Dispatch, class: &'static str, text: &str, topic: Topic) -> Html {
    dispatch.button(class, text, Msg::Help(Some(topic)))
}
