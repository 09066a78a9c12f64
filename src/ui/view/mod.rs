//! Draws the model. What to draw is worked out elsewhere; these files only arrange it.

mod check;
mod class;
mod code;
mod compare;
mod element;
mod header;
mod lesson;
mod live;
mod side;
mod step;
mod vdom;
mod widgets;

use super::model::{Model, Msg};
use crate::replay::link::Mode;
use element::{Child, El, el, prose};
use std::cell::RefCell;
use std::rc::Rc;
use yew::{Callback, Html};

pub struct View<'a> {
    pub model: &'a Model,
    pub send: &'a Callback<Msg>,
    pub stills: &'a Stills,
}

/// The parts of the page that a step along the trace cannot change, as last drawn.
#[derive(Default)]
pub struct Stills(RefCell<Vec<Still>>);

struct Still {
    name: &'static str,
    children: Rc<Vec<Child>>,
}

impl View<'_> {
    pub fn page(&self) -> Html {
        let model = self.model;
        if model.class.is_shown {
            let header = self.header().add(self.notices());
            let main = el("main").add(self.class());
            return vdom::html(&el("div.page.marking").key("marking").add(header).add(main));
        }
        let mode = model.mode.name();
        let lesson = model.course.open.is_some() && !model.embed;
        let class = format!(
            "page mode-{mode}{}{}",
            if model.embed { " embed" } else { "" },
            if lesson { " with-lesson" } else { "" }
        );
        let stage = match (&model.player, model.mode) {
            (None, _) => el("section.card.stage").add(self.waiting()),
            (Some(player), Mode::Step) => self.stage(player),
            (Some(player), Mode::Check) => self.check(player),
            (Some(player), Mode::Live) => self.live(player),
        };
        let player = model.player.as_ref();
        let main = el("main")
            .maybe(lesson.then(|| self.lessons()))
            .add(self.code())
            .add(stage)
            .maybe(
                player
                    .filter(|_| model.mode != Mode::Check)
                    .map(|player| self.side(player)),
            )
            .maybe(
                player
                    .filter(|_| model.mode == Mode::Step)
                    .map(|player| self.controls(player)),
            );
        vdom::html(
            &el("div")
                .set("class", &class)
                .add(self.header().add(self.notices()))
                .add(main),
        )
    }

    /// What stands in place of the picture while there is no program.
    fn waiting(&self) -> El {
        let waiting = el("div.waiting").set("role", "status");
        let say = |text: &str| el("p").text(text);
        if self.model.document.error.is_some() {
            let promise = "Once the code can be read, its picture and verdicts appear here.";
            return waiting.add(say(promise));
        }
        let awaited = self.model.awaited.as_ref();
        let Some(failure) = awaited.and_then(|opening| opening.failure.as_ref()) else {
            let language = self.model.notation().name();
            return waiting.add(say(&format!("Reading the {language}…")));
        };
        let why = format!("The code was not read: {}.", failure.describe());
        waiting.add(el("p.alert").text(&why)).add(self.button(
            "button",
            "Try again",
            Msg::ReadAgain,
        ))
    }

    /// Gives `parent` the children that `draw` adds to an element, and draws them only if they are not kept.
    fn still(&self, parent: El, name: &'static str, draw: &dyn Fn(El) -> El) -> El {
        let kept = self
            .stills
            .0
            .borrow()
            .iter()
            .find(|still| still.name == name)
            .map(|still| still.children.clone());
        parent.child(Child::Memo(kept.unwrap_or_else(|| {
            let children = Rc::new(draw(El::default()).children);
            self.stills.0.borrow_mut().push(Still {
                name,
                children: children.clone(),
            });
            children
        })))
    }

    fn notices(&self) -> El {
        let model = self.model;
        let unsaved = (model.drafts.cannot_save || model.course.cannot_save)
            .then_some("This browser's storage is blocked or full, so Lockstep cannot save your work. Editing still works: use Save to keep a file.");
        let notices = model
            .notices
            .iter()
            .map(|notice| &notice[..])
            .chain(unsaved)
            .map(|notice| prose("p", notice));
        el("div.notices").set("role", "alert").all(notices).maybe(
            (!model.notices.is_empty())
                .then(|| self.button("button", "Dismiss", Msg::Notice(None))),
        )
    }
}
