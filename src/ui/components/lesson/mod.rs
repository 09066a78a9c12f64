//! The list of lessons, and one lesson with its challenges.

mod challenge;
mod contents;
mod markdown;

use super::dispatch::{Dispatch, use_dispatch};
use super::prose::paragraph;
use crate::course::{Course, Lesson, Part};
use crate::ui::host::scroll;
use crate::ui::model::{Feedback, Fetched, Inquiry, Progress, Study, StudyPage, Studying};
use crate::ui::{Handle, Msg};
use challenge::ChallengeView;
use markdown::Markdown;
use std::ops::Range;
use yew::prelude::*;

/// Which parts of the lesson a card holds. "The challenge" is the one that is being tried.
#[derive(Clone, Copy, PartialEq)]
pub enum Portion {
    Whole,
    UpToChallenge,
    AfterChallenge,
    Challenge,
}

#[derive(PartialEq, Properties)]
pub struct LessonCardProps {
    pub portion: Portion,
    pub study: Handle<Study>,
    pub progress: Handle<Progress>,
    pub vetting: Handle<Inquiry>,
    pub feedback: Option<Feedback>,
}

#[component]
pub fn LessonCard(props: &LessonCardProps) -> Html {
    let dispatch = use_dispatch();
    let LessonCardProps { portion, study, .. } = props;
    let panel = use_node_ref();
    use_following(&panel, props);
    let name = study.lesson_name();
    let content = match (&study.lessons, name.zip(study.lesson())) {
        (Fetched::Loaded(lessons), Some((name, lesson))) => {
            article(&dispatch, props, &lessons.course, name, lesson)
        }
        (Fetched::Loaded(lessons), None) => contents::contents(
            &dispatch,
            &lessons.course,
            name,
            &props.progress,
            &props.vetting,
        ),
        (Fetched::Failed(why), _) => paragraph("alert", why),
        _ => paragraph("", "Loading the lessons…"),
    };
    let (class, label) = match portion {
        Portion::Whole | Portion::UpToChallenge => ("lesson", "Lesson"),
        Portion::AfterChallenge => ("sequel", "The rest of the lesson"),
        Portion::Challenge => ("lesson", "Challenge"),
    };
    let act = |text, studying| dispatch.button("", text, Msg::Studying(studying));
    html! {
        <section class={classes!("card", class)} aria-label={label}>
            if matches!(portion, Portion::Whole | Portion::UpToChallenge) {
                <div class="title">
                    <h2>{"Lessons"}</h2>
                    <div class="tools">
                        if name.is_some() { {act("All lessons", Studying::Open(StudyPage::Contents))} }
                        {act("Close", Studying::Close)}
                    </div>
                </div>
            }
            <div class="text">
                // Another lesson is a new element, which starts at its top.
                <div class="reading" key={name.unwrap_or_default()} ref={panel} tabindex="0" role="group" aria-label={format!("{label}: text")}>
                    {content}
                </div>
            </div>
        </section>
    }
}

/// Keeps what the student needs in sight: the task once it is started, and then each answer to it.
#[hook]
fn use_following(panel: &NodeRef, props: &LessonCardProps) {
    let starts = props.study.starts;
    let is_narrow = props.portion == Portion::UpToChallenge;
    let page = props.study.page.clone();
    use_effect_with((panel.clone(), page, starts), move |(panel, _, starts)| {
        let panel = panel.cast::<web_sys::Element>();
        let task = panel.and_then(|panel| panel.query_selector(".challenge.active").ok()?);
        match task {
            Some(task) if is_narrow && *starts > 0 => scroll::bring_to_top(&task),
            _ if is_narrow => gloo::utils::window().scroll_to_with_x_and_y(0.0, 0.0),
            _ => {}
        }
    });
    let has_news = props.feedback.as_ref().is_some_and(Feedback::has_news);
    use_effect_with(
        (panel.clone(), props.feedback.clone(), starts),
        move |(panel, _, starts)| {
            if has_news || *starts > 0 {
                scroll::reveal(
                    panel,
                    &[".challenge.active [role=status]", ".challenge.active"],
                );
            }
        },
    );
}

fn article(
    dispatch: &Dispatch,
    props: &LessonCardProps,
    course: &Course,
    name: &str,
    lesson: &Lesson,
) -> Html {
    let tried = props.study.challenge();
    let is_tried =
        |part: &Part| matches!(part, Part::Challenge(challenge) if tried == Some(challenge));
    let parts = shown_parts(
        props.portion,
        lesson.parts.iter().position(is_tried),
        lesson.parts.len(),
    );
    let is_embedded = props.portion == Portion::Challenge;
    let part = |part: &Part| match part {
        Part::Markdown(text) => {
            html! { <Markdown text={text.clone()} lesson={name.to_string()} {is_embedded} /> }
        }
        Part::Challenge(challenge) => ChallengeView {
            challenge,
            lesson: name,
            feedback: props.feedback.as_ref().filter(|_| is_tried(part)),
            was_won: props.progress.has_won(name, challenge),
            flaw: props.vetting.flaw_of(name, challenge),
            is_embedded,
            is_out_of_sight: props.portion == Portion::UpToChallenge && props.study.starts == 0,
        }
        .html(dispatch),
    };
    html! {
        <article>
            if matches!(props.portion, Portion::Whole | Portion::UpToChallenge) {
                <h3 class="heading">{&lesson.title}</h3>
            }
            {for lesson.parts[parts].iter().map(part)}
            if matches!(props.portion, Portion::Whole | Portion::AfterChallenge) {
                {onwards(dispatch, course, name)}
            }
        </article>
    }
}

fn shown_parts(portion: Portion, challenge: Option<usize>, parts: usize) -> Range<usize> {
    match (portion, challenge) {
        (Portion::UpToChallenge, Some(at)) => 0..at + 1,
        (Portion::AfterChallenge, Some(at)) => at + 1..parts,
        (Portion::AfterChallenge, None) => 0..0,
        (Portion::Challenge, Some(at)) => at..at + 1,
        _ => 0..parts,
    }
}

/// To the next lesson, or after the last to the list.
fn onwards(dispatch: &Dispatch, course: &Course, name: &str) -> Html {
    let open = |text: &str, page| dispatch.button("", text, Msg::Studying(Studying::Open(page)));
    let later = course
        .lessons
        .iter()
        .skip_while(|listed| listed.name != name)
        .skip(1);
    for listed in later {
        if let Ok(lesson) = &listed.lesson {
            return open(
                &format!("Next: {}", lesson.title),
                StudyPage::Lesson(listed.name.clone()),
            );
        }
    }
    open(
        "That was the last lesson: see your progress",
        StudyPage::Contents,
    )
}
