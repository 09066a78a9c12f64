//! The questions about lessons that the page puts to a checker worker, and their answers.

use super::regrade::Regrader;
use super::{
    Challenge, ChallengeId, Course, Judgement, Lesson, LessonFile, Outlook, Regraded, Solution,
    Solutions, vet,
};
use crate::check::Limits;
use crate::machine::Schedule;
use crate::text;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    Judge {
        lesson: LessonFile,
        challenge: String,
        attempt: Solution,
    },
    /// A schedule that has won already has no outlook, and is answered with [`Judgement::Right`].
    Outlook {
        lesson: LessonFile,
        challenge: String,
        schedule: Schedule,
    },
    /// Answered with a [`Reply::Flaw`] for each flawed challenge, so most often with nothing.
    Vet(Vec<LessonFile>),
    /// Answered with a [`Reply::Regraded`] for each file, in order.
    Regrade {
        lessons: Vec<LessonFile>,
        files: Vec<Solutions>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Judgement(Judgement),
    Outlook(Outlook),
    Flaw { id: ChallengeId, why: String },
    Regraded(Vec<Regraded>),
    Failed(String),
}

pub fn answer(question: &Question, reply: &mut dyn FnMut(Reply)) {
    if let Err(message) = try_answer(question, reply) {
        reply(Reply::Failed(message));
    }
}

fn try_answer(question: &Question, reply: &mut dyn FnMut(Reply)) -> Result<(), String> {
    match question {
        Question::Judge {
            lesson,
            challenge,
            attempt,
        } => {
            let judgement = find(lesson, challenge)?.judge(attempt, Limits::default());
            reply(Reply::Judgement(judgement));
        }
        Question::Outlook {
            lesson,
            challenge,
            schedule,
        } => reply(match find(lesson, challenge)?.outlook(schedule)? {
            Some(outlook) => Reply::Outlook(outlook),
            None => Reply::Judgement(Judgement::Right),
        }),
        Question::Vet(lessons) => report_flaws(&Course::new(lessons), reply),
        Question::Regrade { lessons, files } => {
            let course = Course::new(lessons);
            let mut regrader = Regrader::new(&course);
            for solutions in files {
                reply(Reply::Regraded(regrader.regrade(solutions)));
            }
        }
    }
    Ok(())
}

fn find(file: &LessonFile, id: &str) -> Result<Challenge, String> {
    let lesson = Lesson::read(file).map_err(|error| error.to_string())?;
    let missing = || format!("`{}` has no challenge {}.", file.file, text::quote(id));
    lesson.challenge(id).cloned().ok_or_else(missing)
}

fn report_flaws(course: &Course, reply: &mut dyn FnMut(Reply)) {
    for listed in &course.lessons {
        let Ok(lesson) = &listed.lesson else { continue };
        for challenge in lesson.challenges() {
            if let Some(why) = vet::flaw(lesson, challenge) {
                let id = ChallengeId::new(&listed.name, &challenge.id);
                reply(Reply::Flaw { id, why });
            }
        }
    }
}
