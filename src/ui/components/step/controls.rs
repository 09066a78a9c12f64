//! The buttons that move through a run, and who schedules it.

use super::panels::{ExecutionTable, Spinning, Timeline};
use crate::check::Report;
use crate::draw::timeline;
use crate::machine::{Machine, Settings};
use crate::replay::link::Provenance;
use crate::replay::scheduler::Scheduler;
use crate::text;
use crate::ui::components::dispatch::{Dispatch, use_dispatch};
use crate::ui::components::widgets::{Alternative, number, select, toggles, typed_text};
use crate::ui::model::{Controls, Move, Panel, Playback, Player, Speed};
use crate::ui::{Handle, Msg};
use yew::prelude::*;

/// The menu offers so many of the combinations of `any(...)` values.
const MOST_STARTS: usize = 64;

#[derive(PartialEq, Properties)]
pub struct ControlsCardProps {
    pub player: Handle<Player>,
    pub controls: Controls,
    /// It tells what a piece of evidence is evidence of.
    pub report: Option<Handle<Report>>,
    /// The student's own, which a recording does not use.
    pub settings: Settings,
    pub is_embedded: bool,
}

#[component]
pub fn ControlsCard(props: &ControlsCardProps) -> Html {
    let dispatch = use_dispatch();
    let ControlsCardProps {
        player, controls, ..
    } = props;
    let act = |class, text, action| dispatch.button(class, text, Msg::Move(action));
    let play = if player.is_playing {
        "Pause"
    } else {
        "▶ Play"
    };
    let panel = match controls.panel {
        Panel::Timeline => html! { <Timeline player={player.clone()} /> },
        Panel::Table => html! { <ExecutionTable player={player.clone()} /> },
        Panel::Spinning => html! { <Spinning player={player.clone()} /> },
    };
    let report = props.report.as_deref();
    let script = player.script.as_ref();
    let caption =
        script.map(|script| script.caption(player.is_on_script(), report, props.settings));
    // An embed has no Back button to bring the lecturer's schedule back.
    let can_clear = !props.is_embedded || player.provenance() == Provenance::Recording;
    html! {
        <section class="card controls" aria-label="Controls">
            <div class="bar">
                {act("", "Reset", Move::Reset)}
                {act("", "Back", Move::Back)}
                {act("primary play", play, Move::PlayOrPause)}
                {act("", "Forward", Move::Forward)}
                if player.can_undo_branch() { {act("", "Undo branch", Move::UndoBranch)} }
                {starts(&dispatch, player).unwrap_or_default()}
                <Options controls={*controls} />
                <span class="count">{"Step "}<span data-testid="step-count">{player.at}</span></span>
            </div>
            {panel}
            <div class="foot">
                {slider(&dispatch, player)}
                if let Some(caption) = caption {
                    <p class="script">
                        {caption}
                        if can_clear { {" "}{act("link", "Clear it", Move::Clear)} }
                    </p>
                } else if controls.panel == Panel::Timeline {
                    <span class="note legend">{timeline::legend(&player.trace.machine.program)}</span>
                }
                {tabs(&dispatch, controls.panel)}
            </div>
        </section>
    }
}

#[derive(PartialEq, Properties)]
struct OptionsProps {
    controls: Controls,
}

#[component]
fn Options(OptionsProps { controls }: &OptionsProps) -> Html {
    let dispatch = use_dispatch();
    let scheduler = |text, scheduler: Scheduler| {
        let is_chosen =
            std::mem::discriminant(&scheduler) == std::mem::discriminant(&controls.scheduler);
        Alternative::new(
            text,
            Msg::Playback(Playback::Scheduler(scheduler)),
            is_chosen,
        )
    };
    let schedulers = vec![
        scheduler("you", Scheduler::You),
        scheduler("round robin", Scheduler::RoundRobin),
        scheduler("random", Scheduler::Random(1)),
    ];
    let speed = |speed: Speed| {
        let message = Msg::Playback(Playback::Speed(speed));
        Alternative::new(speed.name(), message, speed == controls.speed)
    };
    let set_quantum = |quantum| Msg::Playback(Playback::Quantum(quantum));
    let set_seed = |seed| Msg::Playback(Playback::Scheduler(Scheduler::Random(seed)));
    let parameter = match controls.scheduler {
        Scheduler::You => Html::default(),
        Scheduler::RoundRobin => {
            number(&dispatch, "Quantum", controls.quantum, 1..=100, set_quantum)
        }
        Scheduler::Random(seed) => number(&dispatch, "Seed", seed, 0..=999_999, set_seed),
    };
    html! {
        <div class="row options">
            {select(&dispatch, "Scheduler", schedulers)}
            {parameter}
            {select(&dispatch, "Speed", Speed::ALL.map(speed).into())}
        </div>
    }
}

fn starts(dispatch: &Dispatch, player: &Player) -> Option<Html> {
    let machine = &player.trace.machine;
    let starts = machine.program.starts();
    let alternative = |start| {
        let name = text::excerpt(&start_name(machine, start));
        Alternative::new(
            &name,
            Msg::Move(Move::Start(start)),
            start == player.trace.start,
        )
    };
    (starts > 1).then(|| {
        let alternatives = (0..starts.min(MOST_STARTS)).map(alternative);
        select(dispatch, "Start", alternatives.collect())
    })
}

fn start_name(machine: &Machine, start: usize) -> String {
    let program = &machine.program;
    let cells = program.start(start);
    let mut values = Vec::new();
    for (cell, _) in &program.alternatives {
        let value = program.show(*cell, cells[*cell]);
        values.push(format!("{} = {value}", program.cell_name(*cell)));
    }
    values.join(", ")
}

fn slider(dispatch: &Dispatch, player: &Player) -> Html {
    let steps = player.trace.steps.len();
    let oninput = dispatch
        .handler(|event: InputEvent| Some(Msg::Move(Move::To(typed_text(&event).parse().ok()?))));
    html! {
        <input
            class="scrub"
            type="range"
            aria-label="Step"
            min="0"
            max={steps.to_string()}
            value={player.at.to_string()}
            disabled={steps == 0}
            {oninput}
        />
    }
}

fn tabs(dispatch: &Dispatch, shown: Panel) -> Html {
    let tab =
        |text, panel| Alternative::new(text, Msg::Playback(Playback::Panel(panel)), panel == shown);
    let tabs = vec![
        tab("Timeline", Panel::Timeline),
        tab("Table", Panel::Table),
        tab("Spinning", Panel::Spinning),
    ];
    html! { <div class="tabs">{toggles(dispatch, tabs)}</div> }
}
