//! The code, with the line that just ran and the lines that are next.

use crate::draw::colouring::Ink;
use crate::draw::lines::{self, Line, Mark, Role, Run, Stretch};
use crate::lang::LineRange;
use crate::text::count;
use crate::ui::Handle;
use crate::ui::components::prose::{colour, paragraph};
use crate::ui::host::scroll;
use crate::ui::model::{Document, Player};
use std::ops::Range;
use yew::prelude::*;

/// A text far longer than any lock is shown as a window round the places that matter.
const MOST_LINES: usize = 400;
/// That window moves by so many lines at a time.
const PAGE_LINES: usize = 100;
/// More badges than this on one line take a second row.
const GUTTER_BADGES: usize = 4;

#[derive(PartialEq, Properties)]
pub struct ListingProps {
    pub document: Handle<Document>,
    pub player: Option<Handle<Player>>,
    pub lit: Vec<LineRange>,
}

#[component]
pub fn Listing(
    ListingProps {
        document,
        player,
        lit,
    }: &ListingProps,
) -> Html {
    let listing = use_node_ref();
    let marks = match (player, &document.error) {
        (Some(player), _) => lines::marks(&player.trace, player.at, &player.frame),
        (None, Some(error)) => vec![Mark {
            span: error.span,
            role: Role::Wrong,
        }],
        (None, None) => Vec::new(),
    };
    use_effect_with((listing.clone(), marks.clone()), |(listing, _)| {
        scroll::reveal(
            listing,
            &[
                ".line.ran, .line.wrong",
                ".line.next, :not(.running) > .line:has(.badge.p0)",
            ],
        );
        scroll::reveal_across(listing, "mark.next");
        scroll::reveal_across(listing, "mark.ran, mark.wrong");
    });
    use_effect_with((listing.clone(), lit.clone()), |(listing, _)| {
        scroll::reveal(listing, &[".line.lit"]);
    });
    let processes = player
        .as_ref()
        .map_or(0, |player| player.trace.machine.processes());
    let shown = window(&document.lines, marks.first());
    let is_running = player.as_ref().is_some_and(|player| player.at > 0);
    html! {
        <div
            class={classes!("listing", is_running.then_some("running"))}
            ref={listing}
            ~style={format!("--badges:{}", processes.min(GUTTER_BADGES))}
            tabindex="0"
            role="group"
            aria-label="Listing"
        >
            {left_out(shown.start)}
            for line in &document.lines[shown.clone()] {
                <CodeLine
                    line={line.clone()}
                    marks={line.own_marks(&marks)}
                    is_lit={lit.iter().any(|lines| lines.contains(line.number))}
                />
            }
            {left_out(document.lines.len() - shown.end)}
        </div>
    }
}

fn left_out(lines: usize) -> Html {
    let lines = (lines > 0).then(|| count(lines as u64, "more line"));
    let note = lines.map(|lines| paragraph("note", &format!("… {lines}, which Edit shows")));
    note.unwrap_or_default()
}

fn window(lines: &[Handle<Line>], focus: Option<&Mark>) -> Range<usize> {
    if lines.len() <= MOST_LINES {
        return 0..lines.len();
    }
    let index = focus.and_then(|mark| lines.iter().position(|line| line.holds(mark.span)));
    let first = index.unwrap_or(0).saturating_sub(MOST_LINES / 2) / PAGE_LINES * PAGE_LINES;
    first..lines.len().min(first + MOST_LINES)
}

#[derive(PartialEq, Properties)]
pub struct CodeLineProps {
    pub line: Handle<Line>,
    /// Those that start on the line.
    pub marks: Vec<Mark>,
    /// A claim names it.
    #[prop_or_default]
    pub is_lit: bool,
}

#[component]
pub fn CodeLine(
    CodeLineProps {
        line,
        marks,
        is_lit,
    }: &CodeLineProps,
) -> Html {
    let roles: Vec<Role> = marks.iter().map(|mark| mark.role).collect();
    let occupants = roles.iter().filter_map(|role| role.occupant());
    let phase = line.phase.map(|phase| phase.name());
    html! {
        <div class={classes!("line", role_classes(&roles), is_lit.then_some("lit"))}>
            <span class="badges">
                for process in occupants {
                    <span class={classes!("badge", colour(process))}>{process}</span>
                }
            </span>
            <span class="number">{line.number}</span>
            <code class={classes!(phase)}>{for line.stretches(marks).iter().map(stretch)}</code>
            <span class="tags">{tags(&roles, phase.filter(|_| line.opens_phase))}</span>
        </div>
    }
}

/// Says in words which mark is which. With neither, it names the section that starts here.
fn tags(roles: &[Role], phase: Option<&'static str>) -> Html {
    let tag = |role: &Role| match *role {
        Role::Ran(process) => Some(
            html! { <span class={classes!("tag", "ran", colour(process))}><span class="wide-only">{"just "}</span>{"ran"}</span> },
        ),
        Role::Next(process) => {
            Some(html! { <span class={classes!("tag", "next", colour(process))}>{"next"}</span> })
        }
        Role::Wrong | Role::Pending(_) | Role::Resting(_) => None,
    };
    let tags: Vec<Html> = roles.iter().filter_map(tag).collect();
    match phase {
        Some(phase) if tags.is_empty() => html! { <span class="phase">{phase}</span> },
        _ => tags.into_iter().collect(),
    }
}

fn stretch(stretch: &Stretch) -> Html {
    let text: Html = stretch.runs.iter().map(run).collect();
    let Some(first) = stretch.roles.first() else {
        return text;
    };
    let class = classes!(role_classes(&stretch.roles), first.process().map(colour));
    html! { <mark {class}>{text}</mark> }
}

fn run(run: &Run) -> Html {
    let class = match run.ink {
        Ink::Plain => "plain",
        Ink::Keyword => "keyword",
        Ink::Comment => "comment",
        Ink::PassedOver => "passed-over",
    };
    html! { <span {class}>{run.text}</span> }
}

fn role_classes(roles: &[Role]) -> Classes {
    let class = |role: &Role| match role {
        Role::Wrong => Some("wrong"),
        Role::Ran(_) => Some("ran"),
        Role::Next(_) => Some("next"),
        Role::Pending(_) => Some("pending"),
        Role::Resting(_) => None,
    };
    roles.iter().filter_map(class).collect()
}
