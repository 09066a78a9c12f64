//! A lesson is Markdown with `challenge` blocks in it.

use super::{Challenge, block};
use crate::lang;
use serde::{Deserialize, Serialize};
use std::{fmt, mem};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lesson {
    pub title: String,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Markdown(String),
    Challenge(Box<Challenge>),
}

/// A lesson as the site serves it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LessonFile {
    /// The file's name without its ending.
    pub name: String,
    pub file: String,
    pub text: String,
    /// Why it did not load, as a clause.
    pub flaw: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LessonError {
    file: String,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq)]
enum Cause {
    NotLoaded(String),
    Empty,
    NoTitle,
    Challenge { line: usize, why: String },
}

impl Lesson {
    pub fn read(file: &LessonFile) -> Result<Lesson, LessonError> {
        let lesson = match &file.flaw {
            Some(flaw) => Err(Cause::NotLoaded(flaw.clone())),
            None if file.text.is_empty() => Err(Cause::Empty),
            None => Lesson::parse(&lang::normalize(&file.text)),
        };
        lesson.map_err(|cause| LessonError {
            file: file.file.clone(),
            cause,
        })
    }

    pub fn challenges(&self) -> impl Iterator<Item = &Challenge> {
        self.parts.iter().filter_map(|part| match part {
            Part::Challenge(challenge) => Some(&**challenge),
            Part::Markdown(_) => None,
        })
    }

    pub fn challenge(&self, id: &str) -> Option<&Challenge> {
        self.challenges().find(|challenge| challenge.id == id)
    }

    fn parse(markdown: &str) -> Result<Lesson, Cause> {
        let mut lesson = Lesson::default();
        let mut prose = String::new();
        let mut lines = markdown.lines().zip(1..);
        while let Some((text, line)) = lines.next() {
            if lesson.title.is_empty()
                && let Some(title) = text.strip_prefix("# ")
            {
                lesson.title = title.trim().into();
            } else if opens_challenge(text) {
                let rest = lines.by_ref().map(|(text, _)| text);
                let block: Vec<&str> = rest.take_while(|text| text.trim() != "```").collect();
                let number = lesson.challenges().count() + 1;
                let challenge = block::read(&block, number, line)
                    .map_err(|why| Cause::Challenge { line, why })?;
                lesson.parts.push(Part::Markdown(mem::take(&mut prose)));
                lesson.parts.push(Part::Challenge(Box::new(challenge)));
            } else {
                prose.push_str(text);
                prose.push('\n');
            }
        }
        lesson.parts.push(Part::Markdown(prose));
        if lesson.title.is_empty() {
            return Err(Cause::NoTitle);
        }
        Ok(lesson)
    }
}

fn opens_challenge(line: &str) -> bool {
    let tag = line.trim().strip_prefix("```");
    tag.is_some_and(|tag| tag.trim().eq_ignore_ascii_case("challenge"))
}

impl fmt::Display for LessonError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "`{}` cannot be shown: ", self.file)?;
        match &self.cause {
            Cause::NotLoaded(flaw) => write!(out, "{flaw}."),
            Cause::Empty => out.write_str("the file is empty."),
            Cause::NoTitle => {
                out.write_str("it has no title: start it with a line such as `# Peterson's lock`")
            }
            Cause::Challenge { line, why } => write!(out, "the challenge at line {line}: {why}"),
        }
    }
}
