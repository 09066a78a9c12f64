//! Judges a class's solved challenges again, against the site's own lessons.

use super::{ChallengeId, Course, Judgement, Solutions, Solved};
use crate::check::Limits;
use crate::text::{self, spreadsheet_cell};
use serde::{Deserialize, Serialize};

/// So that one student's huge repair holds up the rest for only a few seconds.
const STATES: usize = 1_000_000;
const CSV_HEADER: &str = "file,lesson,challenge,task,result,reason,link\n";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Regraded {
    pub id: ChallengeId,
    /// Empty for a challenge that the site does not have.
    pub task: String,
    pub judgement: Judgement,
    /// The fragment of a link that opens the student's schedule or repair.
    pub evidence: Option<String>,
}

pub struct RegradedFile<'a> {
    pub name: &'a str,
    pub results: &'a [Regraded],
}

/// Remembers what it has judged, since most of a class hands in the same few solutions.
pub(super) struct Regrader<'a> {
    course: &'a Course,
    judged: Vec<(&'a Solved, Regraded)>,
}

impl<'a> Regrader<'a> {
    pub fn new(course: &'a Course) -> Regrader<'a> {
        Regrader {
            course,
            judged: Vec::new(),
        }
    }

    /// One result for each challenge. Where a file has several solutions to one, all must be
    /// right, or it could answer both yes and no.
    pub fn regrade(&mut self, file: &'a Solutions) -> Vec<Regraded> {
        let mut results: Vec<Regraded> = Vec::new();
        for solved in &file.solved {
            match results.iter_mut().find(|result| result.id == solved.id) {
                Some(result) if result.judgement == Judgement::Right => {
                    *result = self.recall_or_judge(solved);
                }
                Some(_) => {}
                None => results.push(self.recall_or_judge(solved)),
            }
        }
        results
    }

    fn recall_or_judge(&mut self, solved: &'a Solved) -> Regraded {
        if let Some((_, result)) = self.judged.iter().find(|(known, _)| *known == solved) {
            return result.clone();
        }
        let result = judge(self.course, solved);
        self.judged.push((solved, result.clone()));
        result
    }
}

fn judge(course: &Course, Solved { id, solution }: &Solved) -> Regraded {
    let Some(challenge) = course.challenge(id) else {
        let why = match course.listed(&id.lesson).map(|listed| &listed.lesson) {
            Some(Err(error)) => error.to_string(),
            _ => format!(
                "This site has no challenge {}.",
                text::quote(&id.to_string())
            ),
        };
        return Regraded {
            id: id.clone(),
            task: String::new(),
            judgement: Judgement::Undecided(why),
            evidence: None,
        };
    };
    let limits = Limits {
        states: STATES,
        ..Limits::default()
    };
    Regraded {
        id: id.clone(),
        task: challenge.task.clone(),
        judgement: challenge.judge(solution, limits),
        evidence: solution.link(challenge).map(|link| link.fragment()),
    }
}

/// A row for each challenge of each named file. A file with none gets a row too, so that no
/// student is missing from the table.
pub fn csv(files: &[RegradedFile]) -> String {
    let mut out = String::from(CSV_HEADER);
    for &RegradedFile { name, results } in files {
        if results.is_empty() {
            out += &csv_line([name, "", "", "", "", "The file holds no solution.", ""]);
        }
        for result in results {
            let (word, reason) = match &result.judgement {
                Judgement::Right => ("right", ""),
                Judgement::Wrong { why, .. } => ("wrong", why.as_str()),
                Judgement::Undecided(why) => ("undecided", why.as_str()),
            };
            let link = match &result.evidence {
                Some(fragment) => format!("#{fragment}"),
                None => String::new(),
            };
            let ChallengeId { lesson, challenge } = &result.id;
            out += &csv_line([name, lesson, challenge, &result.task, word, reason, &link]);
        }
    }
    out
}

fn csv_line(cells: [&str; 7]) -> String {
    cells.map(spreadsheet_cell).join(",") + "\n"
}
