//! Marks the lines that `--critical` names.

use crate::lang::listing::syntax::{Mark, MarkSource, Role};
use crate::lang::listing::token::{Kind, Token};
use crate::lang::{CriticalLines, LineRange, Lines, Result, Span};

pub fn place(mut tokens: Vec<Token>, source: &str, critical: CriticalLines) -> Result<Vec<Token>> {
    if critical.is_empty() {
        return Ok(tokens);
    }
    let lines = Lines::new(source);
    critical.check(source)?;
    // What the user says outranks what a comment seems to.
    for token in &mut tokens {
        let is_of_section = |mark: Mark| !matches!(mark.role, Role::Remainder | Role::Entry);
        if token
            .mark()
            .is_some_and(|mark| mark.in_comment() && is_of_section(mark))
        {
            token.kind = Kind::Comment;
        }
    }
    for range in critical.ranges() {
        let mut marked = Vec::with_capacity(tokens.len() + 2);
        for column in tokens.chunk_by(|a, b| a.span.start <= b.span.start) {
            enclose(column, range, &lines, &mut marked);
        }
        tokens = marked;
    }
    Ok(tokens)
}

/// Copies the tokens of one column to `marked`, with marks round those in `range`.
fn enclose(column: &[Token], range: LineRange, lines: &Lines, marked: &mut Vec<Token>) {
    let code = column.len() - usize::from(column[column.len() - 1].kind == Kind::End);
    let start = column[..code].partition_point(|token| lines.line(token.span) < range.from);
    let end = column[..code].partition_point(|token| lines.line(token.span) <= range.to);
    let inside = &column[start..end];
    let mark = |role, beside: &Token, span: Span| {
        let source = MarkSource::Setting;
        Token::new(
            Kind::Mark(Mark { role, source }),
            "",
            span,
            beside.line,
            beside.column,
        )
    };
    marked.extend_from_slice(&column[..start]);
    let statements: Vec<&Token> = inside.iter().filter(|token| !token.is_remark()).collect();
    if let (Some(first), Some(last)) = (statements.first(), statements.last()) {
        marked.push(mark(Role::Begin, first, first.span.before()));
        marked.extend_from_slice(inside);
        marked.push(Token {
            column: first.column,
            line: last.line,
            ..mark(Role::End, last, last.span.after())
        });
    } else if let Some(next) = column[end..code].iter().find(|token| !token.is_remark())
        && start > 0
    {
        // Blank lines and comments hold an empty section, indented as the code after them is.
        marked.extend_from_slice(inside);
        let span = inside
            .first()
            .map_or(lines.span(range.from), |remark| remark.span);
        marked.push(mark(Role::Critical, next, span));
    } else {
        marked.extend_from_slice(inside);
    }
    marked.extend_from_slice(&column[end..]);
}
