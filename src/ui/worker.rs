//! What a checker worker is asked, and what it replies.

use crate::{check, course};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Check(check::service::Question),
    Course(course::service::Question),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Check(check::service::Reply),
    Course(course::service::Reply),
}

pub fn answer(question: &Question, reply: &mut dyn FnMut(Reply)) {
    match question {
        Question::Check(question) => {
            check::service::answer(question, &mut |said| reply(Reply::Check(said)));
        }
        Question::Course(question) => {
            course::service::answer(question, &mut |said| reply(Reply::Course(said)));
        }
    }
}
