//! The top bar: the algorithm, the machine, the mode, and sharing.

mod algorithms;
mod machine;
mod menu;
mod share;

pub use machine::memories;

use super::dispatch::{Dispatch, use_dispatch};
use super::help::help_button;
use super::widgets::{Alternative, toggles};
use crate::replay::link::{Link, Mode};
use crate::ui::model::{Document, Drafts, StudyPage, Studying, Topic};
use crate::ui::{Handle, Msg, host};
use algorithms::Algorithms;
use machine::MachineControls;
use menu::Menu;
use share::Share;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub link: Handle<Link>,
    pub document: Handle<Document>,
    pub drafts: Handle<Drafts>,
}

#[component]
pub fn Header(
    HeaderProps {
        link,
        document,
        drafts,
    }: &HeaderProps,
) -> Html {
    let dispatch = use_dispatch();
    let has_lesson = link.lesson.is_some();
    let toggle_lessons = if has_lesson {
        Studying::Close
    } else {
        Studying::Open(StudyPage::Contents)
    };
    let lessons = Alternative::new("Lessons", Msg::Studying(toggle_lessons), has_lesson);
    html! {
        <>
            {title()}
            <Algorithms entry={link.algorithm} file={link.file.clone()} drafts={drafts.clone()} />
            <MachineControls document={document.clone()} settings={link.settings} />
            {modes(&dispatch, link.mode)}
            <div class="extras">
                {toggles(&dispatch, vec![lessons])}
                {dispatch.button("", "Marking", Msg::ShowClass(true))}
                {help_button(&dispatch, "", "Help", Topic::page("students"))}
                <Menu title="Share" class="share">
                    <Share link={link.clone()} document={document.clone()} />
                </Menu>
            </div>
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct EmbeddedHeaderProps {
    pub link: Handle<Link>,
}

#[component]
pub fn EmbeddedHeader(EmbeddedHeaderProps { link }: &EmbeddedHeaderProps) -> Html {
    let dispatch = use_dispatch();
    html! {
        <>
            <h1>{link.algorithm.map_or("Lockstep", |entry| entry.title())}</h1>
            {modes(&dispatch, link.mode)}
            {new_tab(link)}
        </>
    }
}

pub fn marking_header(dispatch: &Dispatch) -> Html {
    html! {
        <>
            {title()}
            <div class="extras">
                {dispatch.button("", "Back to one program", Msg::ShowClass(false))}
                {help_button(dispatch, "", "Help", Topic::page("lecturers").under("mark-a-class"))}
            </div>
        </>
    }
}

/// A link to the whole page, from an embedded one.
pub fn new_tab(link: &Link) -> Html {
    let whole = Link {
        embed: false,
        ..link.clone()
    };
    html! { <a href={host::full_address(&whole)} target="_blank" rel="noopener">{"Open in a new tab"}</a> }
}

fn title() -> Html {
    html! { <h1><a href="#">{"Lockstep"}</a></h1> }
}

fn modes(dispatch: &Dispatch, current: Mode) -> Html {
    let toggle = |text, mode| Alternative::new(text, Msg::Mode(mode), mode == current);
    let modes = vec![
        toggle("Step", Mode::Step),
        toggle("Check", Mode::Check),
        toggle("Real threads", Mode::Live),
    ];
    html! { <nav class="modes" aria-label="Mode">{toggles(dispatch, modes)}</nav> }
}
