//! Finds and reads a program, and says what is wrong with one that cannot be read.

use super::Status;
use crate::course::Solutions;
use crate::lang::{
    self, Assumption, Attempt, Diagnostic, Lines, Listing, Notation, ReadAs, source,
};
use crate::machine::{self, Machine, Settings};
use crate::{catalogue, marking, text};
use annotate_snippets::{Level, Renderer, Snippet};
use std::io::Read;
use std::path::Path;

/// The source reader recurses as deep as the limits on nesting allow, and Windows gives a program
/// only 1 MB of stack.
const READER_STACK: usize = 64 << 20;

pub struct Input {
    pub name: String,
    pub source: String,
    pub notation: Notation,
    pub listing: Listing,
    pub machine: Machine,
}

pub struct Error {
    pub origin: String,
    /// The text that the diagnostic points into, if it points anywhere.
    pub source: Option<String>,
    /// The notation in which the text was read, if it got that far.
    pub notation: Option<Notation>,
    pub diagnostic: Box<Diagnostic>,
}

pub fn load(path: &Path, chosen: Option<Notation>, settings: Settings) -> Result<Input, Error> {
    let name = path.to_string_lossy();
    let source = read(path)?;
    match Solutions::read(&source) {
        Some(Ok(_)) => return Err(Error::new(&name, marking::HOLDS_SOLUTIONS)),
        Some(Err(error)) => return Err(Error::located(&name, &source, error.diagnostic(&source))),
        None => {}
    }
    let guessed = || ReadAs::Guessed(Notation::of_file(&name, &source));
    let read_as = chosen.map_or_else(guessed, ReadAs::Chosen);
    compile(&name, &source, read_as, settings)
}

/// A failure of the reader itself is this input's error, so that the next input is still read.
fn compile(name: &str, source: &str, read_as: ReadAs, settings: Settings) -> Result<Input, Error> {
    let result = on_reader_stack(|| compile_here(name, source, read_as, settings));
    result.unwrap_or_else(|| Err(Error::new(name, "Lockstep failed while reading it")))
}

/// For work that reads texts. `None` if it panics, or cannot be started.
pub fn on_reader_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| {
        let reader = std::thread::Builder::new().stack_size(READER_STACK);
        reader.spawn_scoped(scope, work).ok()?.join().ok()
    })
}

fn compile_here(
    name: &str,
    text: &str,
    read_as: ReadAs,
    settings: Settings,
) -> Result<Input, Error> {
    let Attempt { notation, listing } =
        lang::read_as(text, read_as, settings.request(), &source::parse);
    let located = |diagnostic| Error::located(name, text, diagnostic).in_notation(notation);
    let listing = listing.map_err(located)?;
    let program = machine::compile(&listing, settings.build()).map_err(located)?;
    let machine = Machine::new(program, settings)
        .map_err(|message| Error::new(name, &message).in_notation(notation))?;
    Ok(Input {
        name: name.into(),
        source: text.into(),
        notation,
        listing,
        machine,
    })
}

/// A file wins over a built-in algorithm of the same name.
fn read(path: &Path) -> Result<String, Error> {
    let name = &*path.to_string_lossy();
    let entry = catalogue::find(name);
    if let Some(entry) = entry.as_ref().ok().filter(|_| !path.is_file()) {
        return Ok(entry.source.into());
    }
    let (mut bytes, most) = (Vec::new(), lang::FILE_BYTES as u64 + 1);
    let result = match name {
        "-" => std::io::stdin().take(most).read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    result.map_err(|error| match (error.kind(), entry) {
        (std::io::ErrorKind::NotFound, Err(why)) => Error::new(
            name,
            &format!("there is no such file, and {why}; `lockstep list` shows the names"),
        ),
        _ => Error::new(name, &format!("cannot read it: {error}")),
    })?;
    lang::decode(&bytes).map_err(|diagnostic| Error {
        origin: name.into(),
        source: None,
        notation: None,
        diagnostic: Box::new(diagnostic),
    })
}

impl Input {
    /// The same text for another number of processes. A source file must be read anew for that.
    pub fn with_n(&self, n: usize) -> Result<Input, Error> {
        let settings = Settings {
            n: Some(n),
            ..self.machine.settings
        };
        let read_as = ReadAs::Chosen(self.notation);
        compile(&self.name, &self.source, read_as, settings)
    }

    /// Lines that name the language of a source file, and all that was assumed.
    pub fn reading(&self, indent: &str) -> String {
        let mut lines = self.read_as(indent);
        for Assumption { line, text } in &self.listing.assumptions {
            lines += &format!("{indent}assumed, line {line}: {text}\n");
        }
        lines
    }

    /// A line that names the language of a source file; nothing for a listing.
    pub fn read_as(&self, indent: &str) -> String {
        let line = |language: lang::Language| format!("{indent}Read as {}.\n", language.name());
        self.notation.language().map(line).unwrap_or_default()
    }
}

impl Error {
    pub fn new(origin: &str, message: &str) -> Error {
        Error {
            origin: origin.into(),
            source: None,
            notation: None,
            diagnostic: Box::new(Diagnostic::unplaced(message, "")),
        }
    }

    pub fn located(origin: &str, source: &str, diagnostic: Diagnostic) -> Error {
        Error {
            origin: origin.into(),
            source: Some(source.into()),
            notation: None,
            diagnostic: Box::new(diagnostic),
        }
    }

    fn in_notation(self, notation: Notation) -> Error {
        Error {
            notation: Some(notation),
            ..self
        }
    }

    pub fn place(&self) -> Option<(usize, usize)> {
        Some(Lines::new(self.source.as_ref()?).locate(self.diagnostic.span))
    }

    pub fn report(&self) -> Status {
        let Diagnostic {
            message,
            hint,
            fixes,
            span,
            ..
        } = &*self.diagnostic;
        let mut out = match (self.place(), &self.source) {
            (Some((line, column)), Some(source)) => {
                // Only the part of the line round the fault is quoted, since a line may be very long.
                let chars: Vec<char> =
                    text::printable(source.split('\n').nth(line - 1).unwrap_or_default())
                        .replace('\t', " ")
                        .chars()
                        .collect();
                let part = |from: usize, to: usize| {
                    chars[from.min(chars.len())..to.min(chars.len())]
                        .iter()
                        .collect::<String>()
                };
                let end = column - 1 + span.of(source).chars().count().clamp(1, 60);
                let (before, marked) = (
                    part((column - 1).saturating_sub(60), column - 1),
                    part(column - 1, end),
                );
                let quoted = format!("{before}{marked}{} ", part(end, end + 20));
                let snippet = Snippet::source(&quoted).line_start(line).annotation(
                    Level::Error.span(before.len()..before.len() + marked.len().max(1)),
                );
                let title = format!("{}:{line}:{column}: {message}", self.origin);
                format!(
                    "{}\n",
                    Renderer::plain()
                        .term_width(200)
                        .render(Level::Error.title(&title).snippet(snippet))
                )
            }
            _ => format!("error: {}: {message}\n", self.origin),
        };
        if !hint.is_empty() {
            out += &format!("  help: {hint}\n");
        }
        for (fix, source) in fixes
            .iter()
            .filter(|_| self.diagnostic.is_question())
            .zip(self.source.iter().cycle())
        {
            let (fixed, line) = (
                fix.apply(source),
                Lines::new(source).line(fix.edits[0].span),
            );
            out += &format!(
                "  reading: {}: {}\n",
                fix.label,
                text::excerpt(fixed.split('\n').nth(line - 1).unwrap_or_default().trim())
            );
        }
        if let Some(Notation::Source(language)) = self.notation {
            out += &format!("  note: Read as {}; --as changes that.\n", language.name());
        }
        super::warn(&out);
        Status::BadInput
    }
}
