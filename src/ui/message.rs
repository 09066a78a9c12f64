//! All that can happen to the model.

use super::model::{
    Checking, Editing, Experiment, Export, HelpPage, Marking, Mending, Move, Playback, Proving,
    StoredItem, Studying, Topic,
};
use super::{Handle, Picker};
use crate::catalogue::Entry;
use crate::check::Witness;
use crate::machine::Settings;
use crate::reading::Reading;
use crate::replay::link::Mode;

#[derive(Clone)]
pub enum Msg {
    /// The address has this new fragment.
    Navigated(String),
    Pick(Pick),
    Settings(Settings),
    Mode(Mode),
    /// Plays a schedule of the program on screen.
    Witness(Witness),
    RevealVerdicts,
    Move(Move),
    Playback(Playback),
    Editing(Editing),
    Checking(Checking),
    Proving(Proving),
    Mending(Mending),
    Experiment(Experiment),
    Studying(Studying),
    Marking(Marking),
    ShowClass(bool),
    Help(Option<Topic>),
    ChooseFiles(Picker),
    Export(Export),
    DismissNotices,

    // The rest come from the host.
    Read(Result<Box<Reading>, WorkerFailure>),
    HelpLoaded(Result<Handle<Vec<HelpPage>>, String>),
    Notice(String),
    /// All that local storage now holds of Lockstep's.
    Stored(Vec<StoredItem>),
    NotStored {
        key: String,
    },
    /// Why there can be no threads here.
    ThreadsObstacle(Option<String>),
    Narrow(bool),
    TabHidden,
}

#[derive(Clone)]
pub enum Pick {
    Entry(&'static Entry),
    Draft { id: String },
}

/// Why a worker gave no answer.
#[derive(Clone, PartialEq)]
pub enum WorkerFailure {
    OutOfTime,
    /// A clause, such as "the grammar of C could not be loaded".
    Because(String),
}

impl WorkerFailure {
    pub fn describe(&self) -> &str {
        match self {
            WorkerFailure::OutOfTime => "it took longer than the page allows",
            WorkerFailure::Because(why) => why,
        }
    }
}
