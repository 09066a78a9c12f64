//! All that the model asks of the world.

use super::worker;
use crate::live::Job;
use crate::reading::service as reading;

pub type Effects = Vec<Effect>;

#[derive(Debug)]
pub enum Effect {
    SetAddress {
        fragment: String,
        visit: Visit,
    },
    /// `None` removes the key. A failure comes back as `Msg::NotStored`.
    Store {
        key: String,
        value: Option<String>,
    },
    /// Sends `Move::Tick` after this long, in place of any tick that is due.
    Wake {
        millis: u32,
    },
    /// Replaces the channel's question. Only replies to the newest come back.
    AskChecker {
        channel: Channel,
        question: Option<worker::Question>,
    },
    /// Only the answer to the channel's newest question comes back.
    AskReader {
        channel: ReaderChannel,
        question: reading::Question,
        /// A place among the files that were last handed in.
        file: Option<usize>,
        patience_millis: u32,
    },
    DismissReader(ReaderChannel),
    /// Real threads is on screen, or has left it. Getting threads can take a reload.
    WantThreads(bool),
    StartRun(Box<Job>),
    /// The run's result still comes.
    StopRun,
    /// Nothing more is heard of the run.
    DiscardRun,
    LoadLessons,
    LoadHelp,
    ChooseFiles(Picker),
    Download {
        name: String,
        text: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visit {
    /// The browser's Back returns to the address before.
    New,
    Same,
}

/// Each has a checker worker of its own, so that a long search holds up no other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Channel {
    Verdicts,
    /// "Can this happen?"
    Reach,
    Catalogue,
    /// The program on screen with sequential memory, to set a real run against.
    Sequential,
    /// The challenge that is being tried.
    Challenge,
    /// Whether the lessons' goals can be won.
    Vetting,
    /// A class's solved challenges.
    Regrading,
    /// The student's own claims.
    Claims,
    /// "Why?" This worker and the next run on the reader's module.
    Proof,
    Repair,
}

/// Each has a reader worker of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReaderChannel {
    /// The text on screen.
    Text,
    /// That text's program at each number of threads.
    Sizes,
    /// One of the lanes that go through a class's files.
    Class(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Picker {
    /// One file is opened, and several are marked.
    Program,
    ClassFiles,
    ClassFolder,
}

impl Channel {
    pub const ALL: [Channel; 10] = [
        Channel::Verdicts,
        Channel::Reach,
        Channel::Catalogue,
        Channel::Sequential,
        Channel::Challenge,
        Channel::Vetting,
        Channel::Regrading,
        Channel::Claims,
        Channel::Proof,
        Channel::Repair,
    ];
}

impl Effect {
    pub fn ask_reader(channel: ReaderChannel, question: reading::Question) -> Effect {
        /// Every stage of reading has a limit on its work, so this is only a last resort.
        const PATIENCE_MILLIS: u32 = 30_000;
        Effect::AskReader {
            channel,
            question,
            file: None,
            patience_millis: PATIENCE_MILLIS,
        }
    }
}
