//! The list of lessons, with the student's progress.

use crate::course::{Course, Lesson, Listed};
use crate::text;
use crate::ui::Msg;
use crate::ui::components::dispatch::Dispatch;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::model::{Export, Inquiry, Progress, StudyPage, Studying};
use yew::prelude::*;

pub fn contents(
    dispatch: &Dispatch,
    course: &Course,
    asked_for: Option<&str>,
    progress: &Progress,
    vetting: &Inquiry,
) -> Html {
    let item = |listed: &Listed| {
        let name = &listed.name;
        let lesson = match &listed.lesson {
            Ok(lesson) => lesson,
            Err(why) => return html! { <li>{prose(&why.to_string())}</li> },
        };
        let open = Msg::Studying(Studying::Open(StudyPage::Lesson(name.clone())));
        let flaws = lesson
            .challenges()
            .filter_map(|challenge| vetting.flaw_of(name, challenge));
        html! {
            <li>
                {dispatch.button("link", &lesson.title, open)}
                {score(progress, name, lesson)}
                for flaw in flaws { {paragraph("alert", flaw)} }
            </li>
        }
    };
    html! {
        <div>
            {asked_for.and_then(|name| unknown_lesson(course, name))}
            <p>{"Each lesson adds one idea, and has something for you to do. Your progress is kept in this browser."}</p>
            <ol class="contents">{for course.lessons.iter().map(item)}</ol>
            if !progress.is_empty() { {saving(dispatch, course, progress)} }
        </div>
    }
}

fn unknown_lesson(course: &Course, name: &str) -> Option<Html> {
    let names = || course.lessons.iter().map(|listed| &listed.name[..]);
    if names().any(|listed| listed == name) {
        return None;
    }
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let without_ending = names().find(|listed| listed.eq_ignore_ascii_case(stem));
    let guess = without_ending.or_else(|| text::nearest(name, names()));
    let hint = guess
        .map(|guess| format!(" Did you mean `{guess}`?"))
        .unwrap_or_default();
    Some(paragraph(
        "alert",
        &format!("The link's `lesson` is wrong: there is none called `{name}`.{hint}"),
    ))
}

fn score(progress: &Progress, name: &str, lesson: &Lesson) -> Option<Html> {
    let all = lesson.challenges().count();
    let won = lesson
        .challenges()
        .filter(|challenge| progress.has_won(name, challenge))
        .count();
    match all {
        0 => None,
        _ if won == all => Some(html! { <span class="holds">{" ✓ done"}</span> }),
        _ => Some(html! { <span class="note">{format!(" {won} of {all}")}</span> }),
    }
}

fn saving(dispatch: &Dispatch, course: &Course, progress: &Progress) -> Html {
    let unproven: Vec<_> = progress
        .unproven()
        .filter_map(|id| course.challenge(id))
        .collect();
    html! {
        <>
            {dispatch.button("", "Save my solved challenges", Msg::Export(Export::Solutions))}
            {paragraph("note", "The file holds your winning schedules and repairs. Your lecturer can have them judged again.")}
            if !unproven.is_empty() {
                {paragraph("aside", "These were won before solutions were kept, so the file leaves them out. Win each again to include it.")}
                <ul>for challenge in unproven { <li>{prose(&challenge.task)}</li> }</ul>
            }
        </>
    }
}
