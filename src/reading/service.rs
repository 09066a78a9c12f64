//! The questions that the page puts to a reader worker. Each kind has its own type of answer.

use super::Reading;
use crate::lang::source::Parse;
use crate::lang::{Program, ReadAs};
use crate::limits;
use crate::machine::Settings;
use crate::marking::Effort;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub enum Question {
    /// Gives a [`Reading`].
    Read(Subject),
    /// Gives [`Subject::sizes`].
    Sizes(Subject),
    /// Gives a [`crate::marking::Marked`], for the file that is sent with it.
    Mark {
        name: String,
        settings: Settings,
        effort: Effort,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Subject {
    pub text: String,
    pub read_as: ReadAs,
    pub settings: Settings,
}

impl Subject {
    pub fn read(&self, parse: Parse) -> Reading {
        Reading::new(&self.text, self.read_as, self.settings, parse)
    }

    /// The program for each number of threads that the text allows.
    pub fn sizes(&self, parse: Parse) -> Vec<Program> {
        let size = |n| {
            let settings = Settings {
                n: Some(n),
                ..self.settings
            };
            let reading = Reading::new(&self.text, self.read_as, settings, parse);
            let program = reading.result.ok()?.program;
            (program.processes() == n).then(|| Program::clone(&program))
        };
        (1..=limits::PROCESSES).filter_map(size).collect()
    }
}
