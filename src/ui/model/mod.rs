//! The page's whole state, and the one function that changes it.

mod address;
mod charts;
mod checking;
mod class;
mod comparing;
mod document;
mod drafts;
mod editing;
mod exports;
mod feedback;
mod help;
mod inquiry;
mod judging;
mod laboratory;
mod marking;
mod mending;
mod opening;
mod playback;
mod player;
mod progress;
mod proving;
mod script;
mod storage;
mod study;
mod studying;
mod text;
mod totals;

pub use charts::charts;
pub use checking::{Checker, Checking};
pub use class::{Class, LANES, State as SubmissionState, Submission};
pub use comparing::{Contender, Heat};
pub use document::Document;
pub use drafts::Drafts;
pub use editing::Editing;
pub use exports::Export;
pub use feedback::{Feedback, Objection};
pub use help::{Help, HelpPage, Topic};
pub use inquiry::{CatalogueRow, Inquiry};
pub use laboratory::{Activity, Experiment, Laboratory};
pub use marking::Marking;
pub use mending::{Applied, Mender, Mending};
pub use opening::Opening;
pub use playback::{Controls, Panel, Playback, Speed};
pub use player::{Move, Player};
pub use progress::Progress;
pub use proving::{Prover, Proving, Supposition};
pub use script::Script;
pub use storage::{STORAGE_PREFIX, StoredItem};
pub use study::{Attempt, Lessons, Study, StudyPage};
pub use studying::Studying;
pub use text::Text;
pub use totals::Totals;

use super::{Effect, Effects, Handle, Msg};
use crate::replay::link::{Link, Mode};
use storage::Storage;

/// What was loaded on demand, or how far that has got.
#[derive(Clone, Default, PartialEq)]
pub enum Fetched<T> {
    #[default]
    NotAsked,
    Loading,
    Failed(String),
    Loaded(T),
}

/// What the model knows of the browser.
#[derive(Clone, Default)]
pub struct Device {
    /// `None` where the browser does not tell the real number.
    pub cores: Option<usize>,
    /// The bytes that a search may take. `None` if only a refusal will tell.
    pub spare_memory: Option<usize>,
    /// A phone's screen: everything is in one column.
    pub is_narrow: bool,
    /// When the tab opened, in milliseconds since 1970.
    pub opened_at: u64,
    /// A random number, which tells this tab's drafts from another's.
    pub tab: u32,
}

#[derive(Default)]
pub struct Model {
    pub device: Device,
    /// What is on screen, as the address has it.
    pub link: Handle<Link>,
    pub document: Handle<Document>,
    /// A text that the reader worker has yet to answer for.
    pub awaited: Option<Opening>,
    /// `None` while the document has no program.
    pub player: Option<Handle<Player>>,
    pub controls: Controls,
    pub mode: Mode,
    pub is_embedded: bool,
    /// The visitor came with no link, and has not yet chosen a way in.
    pub is_welcoming: bool,
    pub is_editing: bool,
    pub notices: Vec<String>,
    pub drafts: Handle<Drafts>,
    pub checker: Checker,
    pub prover: Prover,
    pub mender: Mender,
    pub laboratory: Handle<Laboratory>,
    pub study: Handle<Study>,
    pub progress: Handle<Progress>,
    pub class: Handle<Class>,
    pub help: Help,
    storage: Storage,
    /// Those of the update in hand.
    effects: Effects,
}

impl Model {
    pub fn new(device: Device) -> Model {
        Model {
            device,
            ..Model::default()
        }
    }

    /// The reducer. It does nothing to the world, and returns what is to be done.
    pub fn update(&mut self, message: Msg) -> Effects {
        let wanted_threads = self.wants_threads();
        let visit = self.visit_for(&message);
        let is_leaving = matches!(
            message,
            Msg::Pick(_) | Msg::Studying(Studying::Open(_) | Studying::Start(_))
        );
        let claims = (is_leaving && self.has_unsaved_claims()).then(|| self.prover.typed.clone());
        self.apply(message);
        if claims.is_some_and(|claims| claims != self.prover.typed) {
            self.note_claims_left();
        }
        self.ask_checker();
        self.update_supposition();
        self.judge_attempt();
        self.update_link(visit);
        if self.wants_threads() != wanted_threads {
            self.effects.push(Effect::WantThreads(!wanted_threads));
        }
        std::mem::take(&mut self.effects)
    }

    fn apply(&mut self, message: Msg) {
        match message {
            Msg::Navigated(fragment) => self.navigate(&fragment),
            Msg::Pick(pick) => self.pick(pick),
            Msg::Settings(settings) => self.change_settings(settings),
            Msg::Mode(mode) => self.switch_mode(mode),
            Msg::Witness(witness) => self.play_witness(&witness),
            Msg::RevealVerdicts => self.checker.is_revealed = true,
            Msg::Move(action) => self.make_move(action),
            Msg::Playback(playback) => self.adjust_playback(playback),
            Msg::Editing(editing) => self.edit(editing),
            Msg::Checking(checking) => self.checker.update(checking, &mut self.effects),
            Msg::Proving(proving) => self.prove(proving),
            Msg::Mending(mending) => self.mend(mending),
            Msg::Experiment(experiment) => self.experiment(experiment),
            Msg::Studying(studying) => self.study(studying),
            Msg::Marking(marking) => self.mark(marking),
            Msg::ShowClass(is_shown) => self.show_class(is_shown),
            Msg::Help(topic) => self.help.open(topic, &mut self.effects),
            Msg::ChooseFiles(picker) => self.effects.push(Effect::ChooseFiles(picker)),
            Msg::Export(export) => self.export(export),
            Msg::DismissNotices => self.notices.clear(),
            Msg::Read(answer) => self.hear_reader(answer),
            Msg::HelpLoaded(pages) => self.help.pages = pages.into(),
            Msg::Notice(notice) => self.notices = vec![notice],
            Msg::Stored(items) => {
                self.storage.replace(items);
                self.drafts.edit().reload(&self.storage);
                self.progress = Handle::new(Progress::read(&self.storage));
            }
            Msg::NotStored { key } => self.storage.note_unsaved(&key),
            Msg::ThreadsObstacle(obstacle) => self.laboratory.edit().obstacle = obstacle,
            Msg::Narrow(is_narrow) => self.device.is_narrow = is_narrow,
            Msg::TabHidden => {
                self.pause();
                self.experiment(Experiment::Stop);
            }
        }
    }

    /// The browser's storage has refused some of the user's work.
    pub fn cannot_save(&self) -> bool {
        self.storage.has_unsaved()
    }

    /// Whether the keys that step a program are in use.
    pub fn is_stepping(&self) -> bool {
        self.mode == Mode::Step && !self.class.is_shown && self.help.topic.is_none()
    }

    fn switch_mode(&mut self, mode: Mode) {
        self.mode = mode;
        self.is_welcoming = false;
        self.stop_activity();
    }

    /// Forgets what was asked about another program or machine.
    fn start_afresh(&mut self) {
        self.checker.start_afresh();
        self.prover.start_afresh();
        self.mender = Mender::default();
    }

    fn wants_threads(&self) -> bool {
        self.mode == Mode::Live && !self.class.is_shown
    }

    fn stop_activity(&mut self) {
        self.pause();
        self.laboratory.edit().abandon(&mut self.effects);
    }
}

impl<T> Fetched<T> {
    pub fn loaded(&self) -> Option<&T> {
        match self {
            Fetched::Loaded(loaded) => Some(loaded),
            _ => None,
        }
    }

    /// Says whether it has to be loaded, for the first time or after a failure.
    fn start_loading(&mut self) -> bool {
        let is_due = matches!(self, Fetched::NotAsked | Fetched::Failed(_));
        if is_due {
            *self = Fetched::Loading;
        }
        is_due
    }
}

impl<T> From<Result<T, String>> for Fetched<T> {
    fn from(result: Result<T, String>) -> Fetched<T> {
        result.map_or_else(Fetched::Failed, Fetched::Loaded)
    }
}
