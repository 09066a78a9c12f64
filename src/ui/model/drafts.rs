//! The user's texts, kept in the browser. Each has a key of its own, whose value is a heading, a line feed, and the
//! text. The heading is the name of the algorithm that it began as. Its notation and the name of its file may follow,
//! each after a tab.

use super::storage::Storage;
use super::{Device, Text};
use crate::catalogue;
use crate::lang::{Notation, ReadAs};
use crate::ui::Effects;

const PREFIX: &str = "lockstep.v1.draft.";

#[derive(Clone)]
pub struct Draft {
    /// A time in milliseconds, a dash, and a random number. So drafts sort by age.
    pub id: String,
    pub text: Text,
    /// Its heading names its notation.
    pub is_labelled: bool,
}

#[derive(Clone, Default)]
pub struct Drafts {
    /// Oldest first.
    pub all: Vec<Draft>,
    /// The draft on screen, as this tab last read or wrote it.
    pub open: Option<Draft>,
}

impl Drafts {
    pub fn reload(&mut self, storage: &Storage) {
        let stored = storage.under(PREFIX);
        self.all = stored.map(|(id, value)| Draft::read(id, value)).collect();
    }

    /// Takes up the newest draft that has this text, if there is one.
    pub fn adopt(&mut self, source: &str) {
        let has_text = |draft: &&Draft| &*draft.text.source == source;
        self.open = self.all.iter().rfind(has_text).cloned();
    }

    pub fn find(&self, id: &str) -> Option<&Draft> {
        self.all.iter().find(|draft| draft.id == id)
    }

    pub fn save(
        &mut self,
        text: &Text,
        device: &Device,
        storage: &mut Storage,
        effects: &mut Effects,
    ) {
        // If another tab has changed the draft, this one goes on in a copy. Emptying the editor starts anew too.
        let own = self.open.take().filter(|open| self.is_unchanged(open));
        if text.is_blank() {
            return;
        }
        let id = own.map_or_else(|| self.new_id(device), |own| own.id);
        let value = format!("{}\n{}", heading(text), text.source);
        storage.set(format!("{PREFIX}{id}"), Some(value), effects);
        self.reload(storage);
        self.open = self.find(&id).cloned();
    }

    pub fn delete_open(&mut self, storage: &mut Storage, effects: &mut Effects) {
        if let Some(open) = self.open.take() {
            storage.set(format!("{PREFIX}{}", open.id), None, effects);
        }
        self.reload(storage);
    }

    fn is_unchanged(&self, draft: &Draft) -> bool {
        let stored = self.find(&draft.id);
        stored.is_some_and(|stored| stored.text == draft.text)
    }

    /// Later than that of any draft so far.
    fn new_id(&self, device: &Device) -> String {
        let time_of = |draft: &Draft| draft.id.split('-').next()?.parse::<u64>().ok();
        let latest = self.all.iter().filter_map(time_of).max().unwrap_or(0);
        let time = device.opened_at.max(latest.saturating_add(1));
        format!("{time}-{}", device.tab)
    }
}

impl Draft {
    fn read(id: &str, stored: &str) -> Draft {
        let (heading, source) = stored.split_once('\n').unwrap_or(("", stored));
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
        Draft {
            id: id.into(),
            text: Text {
                source: source.into(),
                read_as,
                origin,
                file: file.map(String::from),
            },
            is_labelled: label.is_some(),
        }
    }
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
