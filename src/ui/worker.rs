//! What a checker worker is asked, and what it replies.

use crate::lang::source::Parse;
use crate::{advice, check, course};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Check(check::service::Question),
    Course(course::service::Question),
    Examine(advice::service::Examine),
    /// Only [`advise`] answers it.
    Search(advice::service::Search),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Check(check::service::Reply),
    Course(course::service::Reply),
    Advice(advice::service::Reply),
}

/// Runs on the page's module.
pub fn answer(question: &Question, reply: &mut dyn FnMut(Reply)) {
    match question {
        Question::Check(question) => {
            check::service::answer(question, &mut |said| reply(Reply::Check(said)));
        }
        Question::Course(question) => {
            course::service::answer(question, &mut |said| reply(Reply::Course(said)));
        }
        Question::Examine(question) => {
            advice::service::examine(question, &mut |said| reply(Reply::Advice(said)));
        }
        Question::Search(_) => {}
    }
}

/// Runs on the reader's module.
pub fn advise(question: &Question, parse: Parse, reply: &mut dyn FnMut(Reply)) {
    if let Question::Search(question) = question {
        advice::service::search(question, parse, &mut |said| reply(Reply::Advice(said)));
    }
}
