//! Help: the docs, loaded when they are first opened.

use super::Fetched;
use crate::ui::{Effect, Effects, Handle};

#[derive(Clone, Default, PartialEq)]
pub struct Help {
    /// `None` while Help is closed.
    pub topic: Option<Topic>,
    pub pages: Fetched<Handle<Vec<HelpPage>>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Topic {
    /// The name of a file in `docs/`, without its ending.
    pub page: String,
    /// The id of a heading in it.
    pub heading: Option<String>,
}

pub struct HelpPage {
    pub name: String,
    pub title: String,
    pub html: String,
}

impl Help {
    pub(super) fn open(&mut self, topic: Option<Topic>, effects: &mut Effects) {
        if topic.is_some() && self.pages.start_loading() {
            effects.push(Effect::LoadHelp);
        }
        self.topic = topic;
    }
}

impl Topic {
    pub fn page(name: &str) -> Topic {
        Topic {
            page: name.into(),
            heading: None,
        }
    }

    pub fn under(self, heading: &str) -> Topic {
        Topic {
            heading: Some(format!("help-{heading}")),
            ..self
        }
    }
}
