//! Keeps the model and the address in step.

use super::{Editing, Experiment, Marking, Mending, Model, Move, Proving, Studying};
use crate::live::News;
use crate::replay::link::{Link, Provenance};
use crate::ui::{Effect, Handle, Msg, Visit};
use crate::{catalogue, limits};

impl Model {
    pub(super) fn navigate(&mut self, fragment: &str) {
        let is_bare = fragment.is_empty();
        let fragment = if is_bare {
            catalogue::FIRST_SCREEN
        } else {
            fragment
        };
        let (link, problems) = Link::parse(fragment);
        self.is_embedded = link.embed;
        self.checker.hides_verdicts = link.hides_verdicts;
        if !link.marking && self.class.visited != link.file {
            self.class.edit().visited = link.file.clone();
        }
        self.study.edit().follow(&link, &mut self.effects);
        self.open(link);
        self.notices.splice(..0, problems);
        self.is_welcoming = is_bare;
        if is_bare && !self.drafts.all.is_empty() {
            let notice =
                "Your own code is kept: find it under Your drafts, in the menu of algorithms.";
            self.notices.push(notice.into());
        }
        self.enter_lesson();
        // An embedded page does nothing until it is used.
        if !self.is_embedded {
            self.play_evidence();
        }
    }

    /// What is on screen.
    pub(super) fn current_link(&self) -> Link {
        let text = self.text();
        let mut link = Link {
            algorithm: text.entry(),
            code: text.entry().is_none().then(|| text.source.to_string()),
            notation: text.label(self.notation()),
            file: text.file.clone(),
            settings: self.settings(),
            mode: self.mode,
            quantum: Some(self.controls.quantum),
            reach: self.checker.condition.clone(),
            proof: self.prover.wants_proof,
            claims: self.prover.typed.clone(),
            lesson: self.study.link_name(),
            challenge: self.study.link_challenge(),
            hides_verdicts: self.checker.hides_verdicts,
            embed: self.is_embedded,
            marking: self.class.is_shown,
            ..Link::default()
        };
        match (&self.awaited, &self.player) {
            (Some(opening), _) => opening.describe(&mut link),
            (None, Some(player)) => player.describe(&mut link),
            (None, None) => {}
        }
        link
    }

    /// How a change of link that the message causes enters the history. `None` if the address has it already.
    pub(super) fn visit_for(&self, message: &Msg) -> Option<Visit> {
        let is_new = match message {
            // What is stored is read before the address is, and must not write over it.
            Msg::Navigated(_) | Msg::Stored(_) => return None,
            Msg::Pick(_)
            | Msg::Settings(_)
            | Msg::Mode(_)
            | Msg::Witness(_)
            | Msg::Proving(Proving::Why)
            | Msg::Mending(Mending::Suggest(_) | Mending::Apply(_) | Mending::Undo)
            | Msg::ShowClass(_)
            | Msg::Move(Move::Clear)
            | Msg::Marking(Marking::HandIn(_))
            | Msg::Studying(Studying::Open(_) | Studying::Close | Studying::Start(_))
            | Msg::Experiment(Experiment::OpenInStep | Experiment::Heard(News::Ended(_))) => true,
            // Back must return to a link whose code the student has begun to edit.
            Msg::Editing(Editing::Typed(_) | Editing::Fix(_)) => self.drafts.open.is_none(),
            Msg::Editing(_) => true,
            _ => false,
        };
        Some(if is_new { Visit::New } else { Visit::Same })
    }

    pub(super) fn update_link(&mut self, visit: Option<Visit>) {
        let link = self.current_link();
        if link == *self.link {
            return;
        }
        let leaves_evidence =
            self.link.provenance == Provenance::Evidence && link.provenance != Provenance::Evidence;
        let fits = self.text().source.len() <= limits::SOURCE_BYTES;
        if let Some(visit) = visit.filter(|_| fits) {
            let visit = match visit {
                // The history belongs to the page round the frame.
                _ if self.is_embedded => Visit::Same,
                _ if leaves_evidence => Visit::New,
                visit => visit,
            };
            let fragment = link.fragment();
            self.effects.push(Effect::SetAddress { fragment, visit });
        }
        self.link = Handle::new(link);
    }
}
