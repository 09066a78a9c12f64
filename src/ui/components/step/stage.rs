//! The picture, and what it has just shown, in words.

use crate::draw::lines::{self, Role};
use crate::draw::picture;
use crate::draw::svg::{Drawing, Size};
use crate::text;
use crate::ui::components::code::CodeLine;
use crate::ui::components::dispatch::use_dispatch;
use crate::ui::components::drawing::Fitted;
use crate::ui::components::prose::paragraph;
use crate::ui::model::{Document, Move, Player};
use crate::ui::{Handle, Msg};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct StageProps {
    pub player: Handle<Player>,
    pub document: Handle<Document>,
    pub offers_tour: bool,
    /// An entry's summary says how it works or fails, which a student may be meant to find out.
    pub shows_summary: bool,
    /// The code is off the screen, so its current lines are repeated here.
    pub shows_lines: bool,
}

#[component]
pub fn Stage(props: &StageProps) -> Html {
    let dispatch = use_dispatch();
    let StageProps {
        player, document, ..
    } = props;
    let is_fresh = player.trace.steps.is_empty();
    let entry = document.entry().filter(|_| props.shows_summary);
    let tour = if player.hands_off {
        "▶ Play a handoff"
    } else {
        "▶ Play an example"
    };
    html! {
        <section class="card stage" aria-label="Picture">
            <Fitted class="frame" draw={picture(player)} />
            <div class="narration">
                {narration(player)}
                if is_fresh {
                    <div class="invitation">
                        if props.offers_tour { {dispatch.button("primary", tour, Msg::Move(Move::Tour))} }
                        <div>
                            {paragraph("tip", "You are the scheduler: click a process to run its next step.")}
                            {entry.map(|entry| paragraph("note", &entry.summary()))}
                        </div>
                    </div>
                }
            </div>
            if props.shows_lines { {current_lines(player, document)} }
        </section>
    }
}

pub fn picture(player: &Handle<Player>) -> Callback<Size, Drawing> {
    let player = player.clone();
    Callback::from(move |room| picture::picture(&player.trace, player.at, &player.frame, room))
}

pub fn narration(player: &Player) -> Html {
    let alert = player.narration.alert.as_ref();
    let refusal = player.refusal.as_ref();
    html! {
        <>
            <div aria-live="polite" aria-atomic="true" data-testid="narration">
                {paragraph("", &player.narration.text)}
                {alert.map(|alert| paragraph("alert", &format!(" {alert}")))}
            </div>
            <div role="status">
                {refusal.map(|why| paragraph("alert", &format!("Not possible: {why}.")))}
            </div>
            if let Some(note) = loop_note(player) { {paragraph("note", &note)} }
        </>
    }
}

fn loop_note(player: &Player) -> Option<String> {
    let from = player.loop_from.filter(|from| player.at >= *from)?;
    let steps = &player.trace.steps;
    let moves = |process: &usize| {
        steps[from..]
            .iter()
            .any(|step| step.event.process() == Some(*process))
    };
    let movers = (0..player.trace.machine.processes()).filter(moves);
    Some(format!(
        "↻ Steps {} to {} are a loop: {} can go round it for ever.",
        from + 1,
        steps.len(),
        text::processes(movers)
    ))
}

/// The line that just ran, and then the same process's next. At the start, where P0 is.
fn current_lines(player: &Player, document: &Document) -> Html {
    let marks = lines::marks(&player.trace, player.at, &player.frame);
    let is_current = |role| matches!(role, Role::Ran(_) | Role::Next(_));
    let mut current: Vec<_> = marks.iter().filter(|mark| is_current(mark.role)).collect();
    if current.is_empty() {
        current.extend(marks.first());
    }
    html! {
        <div class="listing current-lines" role="group" aria-label="Current lines" tabindex="0">
            for mark in current {
                if let Some(line) = document.lines.iter().find(|line| line.holds(mark.span)) {
                    <CodeLine line={Handle::new(line.unindented())} marks={vec![*mark]} />
                }
            }
        </div>
    }
}
