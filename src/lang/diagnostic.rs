//! What the reader says when it cannot go on: a refusal, or a question with its readings.

use super::{Lines, Span};
use serde::{Deserialize, Serialize};

pub type Result<T> = std::result::Result<T, Diagnostic>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub span: Span,
    /// The cause.
    pub message: String,
    /// A form that is accepted.
    pub hint: String,
    /// The ways in which the text can be read, or mended.
    pub fixes: Vec<Fix>,
    /// Where the message blames a slip: what to say if mending the slip does not help.
    pub otherwise: Option<Box<Diagnostic>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub label: String,
    /// In text order, none overlapping.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic {
            span,
            message: message.into(),
            hint: hint.into(),
            fixes: Vec::new(),
            otherwise: None,
        }
    }

    /// For a fault of the text as a whole.
    pub fn unplaced(message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Span::new(0, 0), message, hint)
    }

    pub fn not_modelled(span: Span, what: &str) -> Diagnostic {
        Diagnostic::new(
            span,
            format!("{what} cannot be modelled"),
            "Lockstep runs busy-waiting code on bool and int variables and arrays, such as \
             `while (test_and_set(&lock));`; write this part with those",
        )
    }

    pub fn not_a_variable(span: Span) -> Diagnostic {
        Diagnostic::new(
            span,
            "this is not a variable, so it cannot be changed",
            "name a variable or an array's cell",
        )
    }

    pub fn too_many_processes(span: Span) -> Diagnostic {
        Diagnostic::new(
            span,
            "there are more processes than the limit of 8",
            "use 8 or fewer",
        )
    }

    pub fn no_such_process(span: Span, processes: usize) -> Diagnostic {
        Diagnostic::new(
            span,
            "there is no such process",
            format!("the processes are numbered 0 to {}", processes - 1),
        )
    }

    pub fn line_not_known(span: Span) -> Diagnostic {
        Diagnostic::new(
            span,
            "a line must be a fixed number",
            "write `at(0, 9)` for line 9, or `at(0, 9, 12)` for lines 9 to 12",
        )
    }

    pub fn fix(mut self, label: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Diagnostic {
        let mut edits = edits.into();
        edits.sort_by_key(|edit| edit.span.start);
        edits.dedup();
        let overlap = |pair: &[Edit]| pair[0].span.end > pair[1].span.start;
        if !edits.is_empty() && !edits.windows(2).any(overlap) {
            self.fixes.push(Fix {
                label: label.into(),
                edits,
            });
        }
        self
    }

    pub fn or_else(mut self, otherwise: Diagnostic) -> Diagnostic {
        self.otherwise = Some(Box::new(otherwise));
        self
    }

    /// It has readings to choose from. A refusal has one fix at most.
    pub fn is_question(&self) -> bool {
        self.fixes.len() > 1
    }

    /// One line: place, cause and remedy.
    pub fn describe(&self, source: &str) -> String {
        let (line, column) = Lines::new(source).locate(self.span);
        format!(
            "line {line}, column {column}: {}; {}",
            self.message, self.hint
        )
    }

    /// The same as a sentence, for a text of one line.
    pub fn describe_in_line(&self, text: &str) -> String {
        let (_, column) = Lines::new(text).locate(self.span);
        format!("At column {column}: {}; {}", self.message, self.hint)
    }
}

impl Fix {
    pub fn apply(&self, source: &str) -> String {
        let mut text = source.to_string();
        for edit in self.edits.iter().rev() {
            text.replace_range(edit.span.range(), &edit.text);
        }
        text
    }

    /// How far down it moves the text at `span`.
    pub fn lines_added_before(&self, span: Span) -> usize {
        let earlier = self
            .edits
            .iter()
            .filter(|edit| edit.span.start <= span.start);
        earlier.map(|edit| edit.text.matches('\n').count()).sum()
    }
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit {
            span,
            text: text.into(),
        }
    }

    pub fn before(span: Span, text: impl Into<String>) -> Edit {
        Edit::replace(span.before(), text)
    }

    pub fn after(span: Span, text: impl Into<String>) -> Edit {
        Edit::replace(span.after(), text)
    }

    /// Adds a line above the one on which `span` starts, indented as that is.
    pub fn line_above(lines: &Lines, span: Span, text: &str) -> Edit {
        let before = lines.text_before(span);
        let indent = &before[..before.len() - before.trim_start().len()];
        Edit::before(lines.span(lines.line(span)), format!("{indent}{text}\n"))
    }
}
