//! Step mode's controls, and the moves that they make.

use super::{Model, Move};
use crate::check::Witness;
use crate::replay::DEFAULT_QUANTUM;
use crate::replay::link::{Mode, Provenance};
use crate::replay::scheduler::Scheduler;
use crate::ui::Effect;

#[derive(Clone, Copy)]
pub enum Playback {
    Scheduler(Scheduler),
    Quantum(u32),
    Speed(Speed),
    Panel(Panel),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Controls {
    pub scheduler: Scheduler,
    pub quantum: u32,
    pub speed: Speed,
    pub panel: Panel,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Speed {
    Slow,
    Normal,
    Fast,
    Fastest,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Panel {
    Timeline,
    Table,
    Spinning,
}

impl Default for Controls {
    fn default() -> Controls {
        Controls {
            scheduler: Scheduler::You,
            quantum: DEFAULT_QUANTUM,
            speed: Speed::Normal,
            panel: Panel::Timeline,
        }
    }
}

impl Speed {
    pub const ALL: [Speed; 4] = [Speed::Slow, Speed::Normal, Speed::Fast, Speed::Fastest];

    pub fn name(self) -> &'static str {
        match self {
            Speed::Slow => "slow",
            Speed::Normal => "normal",
            Speed::Fast => "fast",
            Speed::Fastest => "fastest",
        }
    }

    fn millis_a_step(self) -> u32 {
        match self {
            Speed::Slow => 1500,
            Speed::Normal => 700,
            Speed::Fast => 200,
            Speed::Fastest => 20,
        }
    }
}

impl Model {
    pub(super) fn adjust_playback(&mut self, playback: Playback) {
        match playback {
            Playback::Scheduler(scheduler) => self.controls.scheduler = scheduler,
            Playback::Speed(speed) => self.controls.speed = speed,
            Playback::Panel(panel) => self.controls.panel = panel,
            Playback::Quantum(quantum) => {
                self.controls.quantum = quantum;
                self.replay_under(self.settings());
            }
        }
    }

    pub(super) fn make_move(&mut self, action: Move) {
        let Some(player) = self.player.as_mut().filter(|_| self.mode == Mode::Step) else {
            return;
        };
        match action {
            // It was due when the student paused.
            Move::Tick if !player.is_playing => return,
            // The student's own machine comes back.
            Move::Clear if player.provenance() == Provenance::Recording => {
                return self.open(self.current_link().without_schedule());
            }
            Move::Tour => self.is_welcoming = false,
            _ => {}
        }
        player.edit().apply(action, self.controls.scheduler);
        self.schedule_tick();
        self.withdraw_move_hint();
    }

    pub(super) fn play_witness(&mut self, witness: &Witness) {
        self.open(self.current_link().with_witness(witness));
        self.play_evidence();
    }

    /// Starts to play, if evidence has just been opened at its start.
    pub(super) fn play_evidence(&mut self) {
        let Some(player) = self.player.as_mut().filter(|_| self.mode == Mode::Step) else {
            return;
        };
        if player.provenance() == Provenance::Evidence && player.at == 0 {
            player.edit().is_playing = !player.trace.steps.is_empty();
            self.schedule_tick();
        }
    }

    pub(super) fn pause(&mut self) {
        if let Some(player) = self.player.as_mut().filter(|player| player.is_playing) {
            player.edit().is_playing = false;
        }
    }

    fn schedule_tick(&mut self) {
        if let Some(player) = self.player.as_ref().filter(|player| player.is_playing) {
            let millis = self.controls.speed.millis_a_step() * player.dwell();
            self.effects.push(Effect::Wake { millis });
        }
    }
}
