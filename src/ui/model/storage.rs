//! The model's copy of local storage, which may be blocked or full.

use crate::ui::{Effect, Effects};

/// All of Lockstep's keys start with this.
pub const STORAGE_PREFIX: &str = "lockstep.v1.";

#[derive(Clone)]
pub struct StoredItem {
    pub key: String,
    pub value: String,
}

#[derive(Default)]
pub struct Storage {
    /// In order of key.
    items: Vec<StoredItem>,
    /// The keys whose values the browser refused. They last as long as the tab.
    unsaved: Vec<String>,
}

impl Storage {
    /// Takes what the browser now holds, which another tab may have changed.
    pub fn replace(&mut self, items: Vec<StoredItem>) {
        self.items.retain(|item| self.unsaved.contains(&item.key));
        for item in items {
            if let Err(place) = self.find(&item.key) {
                self.items.insert(place, item);
            }
        }
    }

    /// The items whose keys start with `prefix`, with the rest of each key.
    pub fn under(&self, prefix: &str) -> impl Iterator<Item = (&str, &str)> {
        let items = self.items.iter();
        items.filter_map(move |item| Some((item.key.strip_prefix(prefix)?, &item.value[..])))
    }

    /// `None` removes the key.
    pub fn set(&mut self, key: String, value: Option<String>, effects: &mut Effects) {
        self.unsaved.retain(|unsaved| *unsaved != key);
        if let Ok(place) = self.find(&key) {
            self.items.remove(place);
        }
        if let (Err(place), Some(value)) = (self.find(&key), value.clone()) {
            let key = key.clone();
            self.items.insert(place, StoredItem { key, value });
        }
        effects.push(Effect::Store { key, value });
    }

    pub fn note_unsaved(&mut self, key: &str) {
        if self.find(key).is_ok() {
            self.unsaved.push(key.into());
        }
    }

    pub fn has_unsaved(&self) -> bool {
        !self.unsaved.is_empty()
    }

    fn find(&self, key: &str) -> Result<usize, usize> {
        self.items.binary_search_by(|item| item.key[..].cmp(key))
    }
}
