//! One checker worker's current question, and what has come back.

use crate::advice::proof::{Examination, Obstacle, Proof};
use crate::advice::{self, repair};
use crate::catalogue::{self, Entry};
use crate::check::{self, Answer, Property, Report};
use crate::course::{self, Challenge, ChallengeId, Judgement, Outlook, Regraded};
use crate::machine::Settings;
use crate::ui::Handle;
use crate::ui::worker::{Question, Reply};

#[derive(Clone, Default)]
pub struct Inquiry {
    pub(super) question: Option<Handle<Question>>,
    pub progress: check::Progress,
    /// Why there will be no answer.
    pub failure: Option<String>,
    /// The verdicts that there are while there is no report, in the usual order.
    pub early: Vec<(Property, Answer)>,
    pub report: Option<Handle<Report>>,
    pub rows: Vec<Handle<CatalogueRow>>,
    pub judgement: Option<Judgement>,
    pub outlook: Option<Outlook>,
    flaws: Vec<Flaw>,
    /// For each file in the question, as far as they have come.
    pub regraded: Vec<Handle<Vec<Regraded>>>,
    pub advising: advice::service::Progress,
    pub examination: Option<Handle<Examination>>,
    pub proof: Option<Result<Handle<Proof>, Obstacle>>,
    pub repairs: Option<Handle<repair::Advice>>,
}

pub struct CatalogueRow {
    pub entry: &'static Entry,
    pub settings: Settings,
    pub report: Report,
}

#[derive(Clone)]
struct Flaw {
    id: ChallengeId,
    why: String,
}

impl Inquiry {
    pub(super) fn new(question: Option<Question>) -> Inquiry {
        Inquiry {
            question: question.map(Handle::new),
            ..Inquiry::default()
        }
    }

    pub(super) fn hear(&mut self, reply: Reply) {
        match reply {
            Reply::Check(reply) => self.hear_checker(reply),
            Reply::Course(reply) => self.hear_course(reply),
            Reply::Advice(reply) => self.hear_adviser(reply),
        }
    }

    fn hear_checker(&mut self, reply: check::service::Reply) {
        use check::service::Reply;
        match reply {
            Reply::Progress(progress) => self.progress = progress,
            Reply::Verdict(property, answer) => self.add_early(property, *answer),
            Reply::Report(report) => self.report = Some(Handle::new(*report)),
            Reply::Row(index, settings, report) => self.rows.push(Handle::new(CatalogueRow {
                entry: catalogue::in_teaching_order()[index],
                settings: *settings,
                report: *report,
            })),
            Reply::Failed(why) => self.failure = Some(why),
        }
    }

    /// The search has ended, so each verdict that it had not given is unknown.
    pub(super) fn break_off(&mut self, why: String) {
        self.failure = Some(why);
        for property in self.awaited() {
            self.add_early(property, Answer::default());
        }
    }

    /// The properties of the program in question that have no early verdict.
    pub fn awaited(&self) -> Vec<Property> {
        let Some(Question::Check(check::service::Question::Check { program, .. })) =
            self.question.as_deref()
        else {
            return Vec::new();
        };
        let applies = |property: &Property| {
            program.has_critical_section() || !Property::OF_A_LOCK.contains(property)
        };
        let is_awaited =
            |property: &Property| self.early.iter().all(|(known, _)| known != property);
        let all = Property::ALL.into_iter();
        all.filter(applies).filter(is_awaited).collect()
    }

    /// Unless the property has its answer.
    fn add_early(&mut self, property: Property, answer: Answer) {
        let rank = |(known, _): &(Property, Answer)| *known as usize;
        if let Err(place) = self.early.binary_search_by_key(&(property as usize), rank) {
            self.early.insert(place, (property, answer));
        }
    }

    fn hear_course(&mut self, reply: course::service::Reply) {
        use course::service::Reply;
        match reply {
            Reply::Judgement(judgement) => self.judgement = Some(judgement),
            Reply::Outlook(outlook) => self.outlook = Some(outlook),
            Reply::Flaw { id, why } => self.flaws.push(Flaw { id, why }),
            Reply::Regraded(results) => self.regraded.push(Handle::new(results)),
            Reply::Failed(why) => self.failure = Some(why),
        }
    }

    fn hear_adviser(&mut self, reply: advice::service::Reply) {
        use advice::service::Reply;
        match reply {
            Reply::Progress(progress) => self.advising = progress,
            Reply::Examination(examination) => self.examination = Some(Handle::new(*examination)),
            Reply::Proof(proof) => self.proof = Some(proof.map(|proof| Handle::new(*proof))),
            Reply::Repairs(advice) => self.repairs = Some(Handle::new(*advice)),
            Reply::Failed(why) => self.failure = Some(why),
        }
    }

    /// Why a challenge cannot be won as it is written.
    pub fn flaw_of(&self, lesson: &str, challenge: &Challenge) -> Option<&str> {
        let is_this = |flaw: &&Flaw| flaw.id.is_of(lesson, challenge);
        Some(&self.flaws.iter().find(is_this)?.why)
    }

    pub fn is_searching(&self) -> bool {
        self.question.is_some() && self.report.is_none() && self.failure.is_none()
    }
}
