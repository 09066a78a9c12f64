//! The page's side of the reader workers. `www/host/reader.js` keeps one for each channel.

use super::browser;
use crate::reading::service::Question;
use serde::de::DeserializeOwned;

/// The channel for the text on screen.
pub const TEXT: &str = "reader-text";
/// The channel for that text's program at each number of threads.
pub const SIZES: &str = "reader-sizes";

/// Every stage of reading has a limit on its work, so this is only a last resort.
const PATIENCE_MILLIS: u32 = 30_000;

/// Why a worker gave no answer.
#[derive(Clone, PartialEq)]
pub enum Failure {
    OutOfTime,
    /// A clause, such as "the grammar of C could not be loaded".
    Because(String),
}

pub fn ask(channel: &str, question: &Question) {
    ask_of_file(channel, question, None, PATIENCE_MILLIS);
}

/// `file` is a place among the files that were last handed in.
pub fn ask_of_file(channel: &str, question: &Question, file: Option<usize>, patience: u32) {
    let question = postcard::to_allocvec(question).unwrap_or_default();
    browser::ask_reader(channel, &question, file, patience);
}

/// From the text and the bytes of a channel's event.
pub fn hear<Answer: DeserializeOwned>(text: String, bytes: &[u8]) -> Result<Answer, Failure> {
    postcard::from_bytes(bytes).map_err(|_| match &text[..] {
        "late" => Failure::OutOfTime,
        _ => Failure::Because(text),
    })
}

impl Failure {
    pub fn describe(&self) -> &str {
        match self {
            Failure::OutOfTime => "it took longer than the page allows",
            Failure::Because(why) => why,
        }
    }
}
