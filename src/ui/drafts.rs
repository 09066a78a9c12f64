//! The user's texts, kept in the browser. Each has a key of its own, whose value is a heading, a line feed, and the
//! text. The heading is the name of the algorithm that it began as. Its notation and the name of its file may follow,
//! each after a tab.

use super::browser;
use super::text::Text;
use crate::catalogue;
use crate::lang::{Notation, ReadAs};

const PREFIX: &str = "lockstep.v1.draft.";

#[derive(Clone)]
pub struct Draft {
    pub id: String,
    pub text: Text,
    /// Its heading names its notation.
    pub is_labelled: bool,
}

#[derive(Default)]
pub struct Drafts {
    /// Newest first.
    pub all: Vec<Draft>,
    /// The draft on screen, as this tab last read or wrote it.
    pub open: Option<Draft>,
    pub cannot_save: bool,
}

fn read(id: &str) -> Option<Draft> {
    let stored = browser::stored(&format!("{PREFIX}{id}"))?;
    let (heading, source) = stored.split_once('\n').unwrap_or(("", &stored));
    let mut fields = heading.splitn(3, '\t');
    let origin = fields.next().and_then(|name| catalogue::find(name).ok());
    let label = fields.next().and_then(|key| Notation::parse(key).ok());
    let file = fields.next().filter(|name| !name.is_empty());
    let read_as = match label {
        Some(Notation::Listing) => ReadAs::Chosen(Notation::Listing),
        // It may be a fragment that was labelled from its file's ending.
        Some(notation) => ReadAs::Guessed(notation),
        None => ReadAs::Guessed(Notation::of_text(source)),
    };
    Some(Draft {
        id: id.into(),
        text: Text {
            source: source.into(),
            read_as,
            origin,
            file: file.map(String::from),
        },
        is_labelled: label.is_some(),
    })
}

fn heading(text: &Text) -> String {
    let origin = text.origin.map_or("", |entry| entry.name);
    let label = text.label(text.read_as.notation());
    if label.is_none() && text.file.is_none() {
        return origin.into();
    }
    let file = text.file.as_deref().unwrap_or_default().replace('\n', " ");
    format!("{origin}\t{}\t{file}", label.map_or("", Notation::key))
}

impl Drafts {
    pub fn refresh(&mut self) {
        self.all = browser::stored_keys(PREFIX)
            .iter()
            .rev()
            .filter_map(|id| read(id))
            .collect();
    }

    /// Takes up the draft that has this text, if there is one.
    pub fn adopt(&mut self, text: &str) {
        self.refresh();
        self.open = self
            .all
            .iter()
            .find(|draft| &*draft.text.source == text)
            .cloned();
    }

    pub fn find(&self, id: &str) -> Option<&Draft> {
        self.all.iter().find(|draft| draft.id == id)
    }

    pub fn save(&mut self, text: &Text) {
        // If another tab has changed the draft, this one goes on in a copy. Emptying the editor starts anew too.
        let own = self
            .open
            .take()
            .filter(|open| read(&open.id).is_some_and(|stored| stored.text == open.text));
        if text.source.trim().is_empty() {
            return;
        }
        let id = own.map_or_else(
            || {
                format!(
                    "{}-{}",
                    js_sys::Date::now() as u64,
                    (js_sys::Math::random() * 1e6) as u32
                )
            },
            |own| own.id,
        );
        let value = format!("{}\n{}", heading(text), text.source);
        self.cannot_save = !browser::store(&format!("{PREFIX}{id}"), Some(&value));
        self.refresh();
        self.open = self.find(&id).filter(|_| !self.cannot_save).cloned();
    }

    pub fn delete_open(&mut self) {
        if let Some(open) = self.open.take() {
            browser::store(&format!("{PREFIX}{}", open.id), None);
        }
        self.refresh();
    }
}
