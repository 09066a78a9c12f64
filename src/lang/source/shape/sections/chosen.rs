//! The sections that the user gave by their lines.

use super::{Basis, Section};
use crate::lang::source::code::{Clue, Kind, Stretch};
use crate::lang::source::shape::Context;
use crate::lang::source::shape::survey::Survey;
use crate::lang::{Diagnostic, Result};

pub fn find(survey: &Survey, context: &Context) -> Result<Vec<Section>> {
    let mut sections: Vec<Section> = Vec::new();
    let mut statements = Vec::new();
    for begins in survey.all() {
        if !matches!(
            survey.kind(begins),
            Kind::Clue(Clue::Begins(Stretch::Chosen))
        ) {
            continue;
        }
        statements.push(survey.stmt(begins).span);
        let block = survey[begins].block;
        let start = survey[begins].index;
        let ends = survey.end_of_stretch(begins);
        let end = ends.map_or(survey[block].stmts.len(), |ends| survey[ends].index + 1);
        match sections.last_mut() {
            Some(last) if last.block == block && last.indices.end == start => {
                last.indices.end = end
            }
            _ => sections.push(Section {
                span: survey.stmt(begins).span,
                ..Section::new(survey, block, start..end, Basis::Chosen)
            }),
        }
    }
    for lines in context.chosen {
        if !statements.iter().any(|span| lines.contains(*span)) {
            let given = context.lines.range(*lines).describe();
            return Err(Diagnostic::new(
                *lines,
                format!(
                    "the critical section is given as {given}, where no thread runs a whole \
                     statement"
                ),
                "give lines that hold whole statements, or a comment, of a thread's code",
            ));
        }
    }
    Ok(sections)
}
