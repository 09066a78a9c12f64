//! Marking a class: a row for each file, with each verdict a link to its evidence.

mod row;
mod solved;

use super::dispatch::{Dispatch, use_dispatch};
use super::header::memories;
use super::prose::paragraph;
use super::widgets::{Alternative, select, table};
use crate::check::Property;
use crate::limits;
use crate::machine::Settings;
use crate::marking::Outcome;
use crate::text::count;
use crate::ui::host::scroll;
use crate::ui::model::{Class, Export, Fetched, Inquiry, Lessons, Marking};
use crate::ui::{Handle, Msg, Picker};
use row::FileRow;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct ClassSheetProps {
    pub class: Handle<Class>,
    pub lessons: Fetched<Handle<Lessons>>,
    pub regrading: Handle<Inquiry>,
}

#[component]
pub fn ClassSheet(
    ClassSheetProps {
        class,
        lessons,
        regrading,
    }: &ClassSheetProps,
) -> Html {
    let dispatch = use_dispatch();
    let panel = use_node_ref();
    use_effect_with(panel.clone(), |panel| {
        scroll::reveal(panel, &["tr.current"])
    });
    let has_programs = class.programs().next().is_some();
    html! {
        <section class="card class" aria-label="Marking">
            <h2>{"Mark a class"}</h2>
            {tools(&dispatch, class.settings)}
            if class.files.is_empty() { {invitation()} }
            if class.solved().next().is_some() { {solved::section(&dispatch, class, lessons, regrading)} }
            if has_programs {
                {progress(&dispatch, class)}
                <div class="scroll" ref={panel} tabindex="0" role="group" aria-label="Files">{programs(class)}</div>
            }
        </section>
    }
}

fn tools(dispatch: &Dispatch, settings: Settings) -> Html {
    let mark_again = |settings| Msg::Marking(Marking::Settings(settings));
    let threads = |n: Option<usize>| {
        let text = n.map_or("as each file says".into(), |n| n.to_string());
        Alternative::new(
            &text,
            mark_again(Settings { n, ..settings }),
            n == settings.n,
        )
    };
    let numbers = [None].into_iter().chain((2..=limits::PROCESSES).map(Some));
    html! {
        <div class="bar">
            {dispatch.button("", "Choose files", Msg::ChooseFiles(Picker::ClassFiles))}
            {dispatch.button("", "Choose a folder", Msg::ChooseFiles(Picker::ClassFolder))}
            {select(dispatch, "Memory", memories(settings, mark_again))}
            {select(dispatch, "Threads", numbers.map(threads).collect())}
        </div>
    }
}

fn invitation() -> Html {
    html! {
        <div class="drop">
            <p>{"Drop files or a folder here: C, C++, Java, Python, pseudocode, or students' solved challenges."}</p>
            {paragraph("note", "Each file gets a row of verdicts. The files stay on this computer.")}
        </div>
    }
}

fn progress(dispatch: &Dispatch, class: &Class) -> Html {
    let act = |text, marking| dispatch.button("", text, Msg::Marking(marking));
    let all = class.programs().count();
    let pending = class.programs().filter(|file| file.is_pending()).count();
    let total = count(all as u64, "file");
    let status = if class.programs().any(|file| file.marked.is_none()) {
        format!("Marking {total}…")
    } else if pending > 0 {
        let unsettled = count(pending as u64, "file");
        format!(
            "Every file has a row. Searching further in {unsettled}; Stop keeps the rows as they are."
        )
    } else {
        format!("{total}: {}.", tally(class))
    };
    let done = all - pending;
    html! {
        <div class="bar marking-progress">
            <p role="status">{status}</p>
            if pending > 0 {
                <progress aria-label="Files marked" max={all.to_string()} value={done.to_string()} />
                <span class="note">{format!("{done} done")}</span>
                {act("Stop", Marking::Stop)}
            } else {
                if class.programs().any(|file| file.is_abandoned()) { {act("Mark the rest", Marking::Resume)} }
                {dispatch.button("primary", "Save as CSV", Msg::Export(Export::Marks))}
            }
        </div>
    }
}

fn tally(class: &Class) -> String {
    let mut parts = Vec::new();
    for outcome in Outcome::ALL {
        let rows = class.programs().filter_map(|file| file.marked.as_ref());
        let files = rows
            .filter(|marked| marked.row.outcome() == outcome)
            .count();
        let words = match outcome {
            Outcome::Holds => "with no failure",
            Outcome::HoldsWithinLimits => "with none within the search's limits",
            Outcome::Fails => "with a failure",
            Outcome::NoLock => "with no critical section",
            Outcome::Undecided => "undecided",
            Outcome::Question => "with a question",
            Outcome::Refused => "refused",
        };
        if files > 0 {
            parts.push(format!("{files} {words}"));
        }
    }
    parts.join(", ")
}

fn programs(class: &Class) -> Html {
    let mut header = vec!["File"];
    header.extend(Property::ALL.map(Property::title));
    header.extend(["Read as", "Remarks"]);
    let folder_bytes = class.common_folder().len();
    let rows = html! {
        for file in class.programs() {
            <FileRow file={file.clone()} {folder_bytes} is_visited={class.visited.as_ref() == Some(&file.name)} />
        }
    };
    table("programs", &header, rows)
}
