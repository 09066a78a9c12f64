//! Students' solved challenges, judged again against this site's lessons.

use crate::course::{Judgement, Regraded};
use crate::text::count;
use crate::ui::components::dispatch::Dispatch;
use crate::ui::components::prose::{paragraph, prose};
use crate::ui::components::widgets::{anchor, named_row, scroller, table};
use crate::ui::model::{Checking, Class, Export, Fetched, Inquiry, Lessons};
use crate::ui::{Channel, Handle, Msg};
use yew::prelude::*;

pub fn section(
    dispatch: &Dispatch,
    class: &Class,
    lessons: &Fetched<Handle<Lessons>>,
    regrading: &Inquiry,
) -> Html {
    let files = class.solved().count();
    let total = count(files as u64, "file");
    let is_done = regrading.regraded.len() == files;
    let status = match (lessons, &regrading.failure) {
        (Fetched::Failed(why), _) | (_, Some(why)) => {
            format!("The solved challenges were not judged. {why}")
        }
        _ if is_done => {
            format!("{total} of solved challenges, judged again against this site's lessons.")
        }
        _ => format!("Judging the solved challenges of {total}…"),
    };
    let challenges = lessons
        .loaded()
        .map_or(0, |lessons| lessons.challenge_count());
    let folder = class.common_folder();
    let mut rows = Vec::new();
    for (file, results) in class.solved().zip(&regrading.regraded) {
        rows.push(named_row(
            file.name[folder.len()..].into(),
            cells(results, challenges),
        ));
    }
    let header = ["File", "Confirmed", "Not confirmed"];
    html! {
        <>
            <div class="bar marking-progress">
                <p role="status">{prose(&status)}</p>
                if regrading.failure.is_some() {
                    {dispatch.button("", "Try again", Msg::Checking(Checking::Retry(Channel::Regrading)))}
                }
                if is_done {
                    {dispatch.button("primary", "Save challenges as CSV", Msg::Export(Export::RegradedSolutions))}
                }
            </div>
            {scroller("Solved challenges", table("solved", &header, rows.into_iter().collect()))}
        </>
    }
}

fn cells(results: &[Regraded], challenges: usize) -> Html {
    let confirmed = || {
        results
            .iter()
            .filter(|result| result.judgement == Judgement::Right)
    };
    let objection = |result: &Regraded| match &result.judgement {
        Judgement::Right => None,
        Judgement::Wrong { why, .. } | Judgement::Undecided(why) => {
            Some(html! { <div>{name(result)}{paragraph("alert", why)}</div> })
        }
    };
    html! {
        <>
            <td>
                <details>
                    <summary>{format!("{} of {challenges}", confirmed().count())}</summary>
                    <ul>for result in confirmed() { <li>{name(result)}</li> }</ul>
                </details>
            </td>
            <td>{for results.iter().filter_map(objection)}</td>
        </>
    }
}

/// It links to the student's schedule or repair.
fn name(result: &Regraded) -> Html {
    let name = match &result.task[..] {
        "" => Html::from(result.id.to_string()),
        task => prose(task),
    };
    match &result.evidence {
        Some(fragment) => anchor(fragment, name),
        None => name,
    }
}
