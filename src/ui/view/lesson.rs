//! The list of lessons, and one lesson with its challenges.

use super::View;
use super::element::{El, el, prose};
use crate::course::lesson::{Challenge, Kind, Lesson, Part};
use crate::ui::browser;
use crate::ui::model::Msg;

impl View<'_> {
    pub(super) fn lessons(&self) -> El {
        let course = &self.model.course;
        let open = course.open.as_deref().unwrap_or_default();
        let body = match (&course.lessons, course.lesson()) {
            (_, Some(lesson)) => self.lesson(open, lesson),
            (Some(lessons), None) => self.contents(open, lessons),
            (None, _) => el("div").add(prose(
                "p",
                course.failure.as_deref().unwrap_or("Loading the lessons…"),
            )),
        };
        let back = (!open.is_empty()).then(|| {
            self.button(
                "button.plain",
                "All lessons",
                Msg::Lesson(Some(String::new())),
            )
        });
        let title = el("div.title").add(el("h2").text("Lessons")).add(
            el("div.tools").maybe(back).add(self.button(
                "button.plain",
                "Close",
                Msg::Lesson(None),
            )),
        );
        let text = el("div.reading")
            .key(open)
            .set("tabindex", "0")
            .set("role", "group")
            .set("aria-label", "Lesson text")
            .add(body);
        el("section.card.lesson")
            .set("aria-label", "Lesson")
            .add(title)
            .add(el("div.text").add(text))
    }

    fn contents(&self, open: &str, lessons: &[(String, Result<Lesson, String>)]) -> El {
        let item = |(name, lesson): &(String, Result<Lesson, String>)| match lesson {
            Ok(lesson) => {
                let (won, all) = (
                    lesson
                        .challenges()
                        .filter(|challenge| self.model.course.has_won(name, challenge))
                        .count(),
                    lesson.challenges().count(),
                );
                let progress = if won == all {
                    el("span.holds").text(" ✓ done")
                } else {
                    el("span.note").text(&format!(" {won} of {all}"))
                };
                el("li")
                    .add(self.button(
                        "button.link",
                        &lesson.title,
                        Msg::Lesson(Some(name.clone())),
                    ))
                    .add(progress)
            }
            Err(why) => prose("li", why),
        };
        let unknown = !open.is_empty() && lessons.iter().all(|lesson| lesson.0 != open);
        el("div")
            .maybe(
                unknown.then(|| {
                    prose("p.alert", &format!("The link's `lesson` is wrong: there is none called `{open}`."))
                }),
            )
            .add(el("p").text(
                "Each lesson adds one idea, and has something for you to do. Your progress is kept in this browser.",
            ))
            .add(el("ol.contents").all(lessons.iter().map(item)))
    }

    fn lesson(&self, name: &str, lesson: &Lesson) -> El {
        let mut challenges = 0..;
        let parts = lesson.parts.iter().map(|part| match part {
            Part::Markdown(text) => markdown(text, name),
            Part::Challenge(challenge) => {
                self.challenge(name, challenges.next().unwrap_or(0), challenge)
            }
        });
        let lessons = self.model.course.lessons.iter().flatten();
        let next = lessons
            .skip_while(|other| other.0 != name)
            .skip(1)
            .find_map(|(name, lesson)| Some((name, lesson.as_ref().ok()?)));
        let next = next.map(|(name, lesson)| {
            self.button(
                "button",
                &format!("Next: {}", lesson.title),
                Msg::Lesson(Some(name.clone())),
            )
        });
        el("article")
            .add(el("h3.heading").text(&lesson.title))
            .all(parts)
            .maybe(next)
    }

    fn challenge(&self, lesson: &str, at: usize, challenge: &Challenge) -> El {
        let course = &self.model.course;
        let on_screen = self
            .model
            .player
            .as_ref()
            .is_none_or(|player| challenge.is_set_on(&player.trace));
        let (active, won) = (
            course.active == Some(at) && on_screen,
            course.has_won(lesson, challenge),
        );
        let answers = |yes: &str, no: &str| {
            vec![
                self.button("button", yes, Msg::Guess(true)),
                self.button("button", no, Msg::Guess(false)),
            ]
        };
        let actions = match challenge.kind {
            _ if !active || won => Vec::new(),
            Kind::Reach(_) | Kind::Wait { .. } => vec![self.button("button", "Hint", Msg::Hint)],
            Kind::Predict(_) => answers("It holds", "It fails"),
            Kind::Possible(_) => answers("It can happen", "Never"),
            Kind::Repair(_) => Vec::new(),
        };
        let is_question = matches!(challenge.kind, Kind::Predict(_) | Kind::Possible(_));
        let start = self.button(
            if active || won {
                "button"
            } else {
                "button.primary"
            },
            if active || won {
                "Start again"
            } else {
                "Start"
            },
            Msg::Challenge(at),
        );
        let feedback = match () {
            () if won => el("div")
                .add(el("p.holds").text("✓ Done."))
                .add(markdown(&challenge.after, lesson)),
            () if active => prose("p", &course.feedback),
            () => el("p"),
        };
        let nudge = (active && !won && !challenge.hint.is_empty()).then(|| {
            el("details")
                .add(el("summary").text("A nudge"))
                .add(prose("p", &challenge.hint))
        });
        el("div")
            .set(
                "class",
                if won {
                    "challenge won"
                } else if active {
                    "challenge active"
                } else {
                    "challenge"
                },
            )
            .add(prose("p.task", &challenge.task))
            .add(
                el("div.row")
                    .all(actions.into_iter())
                    .maybe((!(active && is_question)).then_some(start)),
            )
            .add(el("div").set("role", "status").add(feedback))
            .maybe(nudge)
    }
}

fn markdown(text: &str, lesson: &str) -> El {
    el("div.markdown").markup(&browser::render_markdown(text, lesson))
}
