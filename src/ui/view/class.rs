//! Marking a class: a row for each file, with each verdict a link to its evidence.

use super::View;
use super::element::{El, el, prose};
use super::side::sign;
use super::widgets::{grid, scroller};
use crate::check::{Answer, Property, Verdict};
use crate::limits;
use crate::machine::{Model, Settings};
use crate::marking::{Checked, Effort, Evidence, Mark, Marked, Outcome};
use crate::text::{count, excerpt};
use crate::ui::browser;
use crate::ui::class::{Class, Marking, State, Submission};
use crate::ui::model::Msg;

/// How many columns a cell spans.
const VERDICTS: &str = "4";
const ALL_BUT_NAME: &str = "6";

impl View<'_> {
    pub(super) fn class(&self) -> El {
        let class = &self.model.class;
        let has_files = !class.files.is_empty();
        let body = if has_files {
            table(class)
        } else {
            invitation()
        };
        el("section.card.class")
            .set("aria-label", "Marking")
            .add(el("h2").text("Mark a class"))
            .add(self.class_tools())
            .maybe(has_files.then(|| self.class_progress()))
            .add(body)
    }

    fn class_tools(&self) -> El {
        let settings = self.model.class.settings;
        let change = |text: String, settings| (text, Msg::Marking(Marking::Settings(settings)));
        let memory = |memory: Model| change(memory.name().into(), Settings { memory, ..settings });
        let mut threads = vec![change(
            "as each file says".into(),
            Settings {
                n: None,
                ..settings
            },
        )];
        for n in 2..=limits::PROCESSES {
            let settings = Settings {
                n: Some(n),
                ..settings
            };
            threads.push(change(n.to_string(), settings));
        }
        let choose = |text, is_folder| {
            let action = move |_: &_| browser::choose_class(is_folder);
            el("button").text(text).on_click(Box::new(action))
        };
        let memories = Model::ALL.map(memory).into();
        el("div.bar")
            .add(choose("Choose files", false))
            .add(choose("Choose a folder", true))
            .add(self.select("Memory", memories, settings.memory as usize))
            .add(self.select("Threads", threads, settings.n.map_or(0, |n| n - 1)))
    }

    fn class_progress(&self) -> El {
        let class = &self.model.class;
        let pending = class.files.iter().filter(|file| file.is_pending()).count();
        let done = class.files.len() - pending;
        let total = count(class.files.len() as u64, "file");
        let is_running = pending > 0;
        let act = |text, marking| self.button("button", text, Msg::Marking(marking));
        let bar = el("progress")
            .set("aria-label", "Files marked")
            .set("max", &class.files.len().to_string())
            .set("value", &done.to_string());
        let (status, action) = if class.marked().count() < class.files.len() {
            (format!("Marking {total}…"), act("Stop", Marking::Stop))
        } else if is_running {
            let status = format!(
                "Every file has a row. Searching further in {}; Stop keeps the rows as they are.",
                count(pending as u64, "file")
            );
            (status, act("Stop", Marking::Stop))
        } else {
            let save = self.button("button.primary", "Save as CSV", Msg::SaveMarks);
            (format!("{total}: {}.", tally(class)), save)
        };
        let can_resume = !is_running && class.files.iter().any(Submission::is_abandoned);
        el("div.bar.marking-progress")
            .add(el("p").set("role", "status").text(&status))
            .maybe(is_running.then_some(bar))
            .maybe(is_running.then(|| el("span.note").text(&format!("{done} done"))))
            .maybe(can_resume.then(|| act("Mark the rest", Marking::Resume)))
            .add(action)
    }
}

fn invitation() -> El {
    let privacy = "Each file gets a row of verdicts. The files stay on this computer.";
    el("div.drop")
        .add(el("p").text("Drop files or a folder here: C, C++, Java, Python or pseudocode."))
        .add(el("p.note").text(privacy))
}

fn tally(class: &Class) -> String {
    let mut parts = Vec::new();
    for outcome in Outcome::ALL {
        let has_outcome = |marked: &&Marked| marked.row.outcome() == outcome;
        let files = class.marked().filter(has_outcome).count();
        let words = match outcome {
            Outcome::Holds => "with no failure",
            Outcome::HoldsWithinLimits => "with none within the search's limits",
            Outcome::Fails => "with a failure",
            Outcome::NoLock => "with no critical section",
            Outcome::Undecided => "undecided",
            Outcome::Question => "with a question",
            Outcome::Refused => "refused",
        };
        if files > 0 {
            parts.push(format!("{files} {words}"));
        }
    }
    parts.join(", ")
}

fn table(class: &Class) -> El {
    let header: Vec<String> = ["File"]
        .into_iter()
        .chain(Property::ALL.map(Property::title))
        .chain(["Read as", "Remarks"])
        .map(String::from)
        .collect();
    let folder = class.common_folder();
    let mut rows = class.files.iter().map(|file| {
        let is_visited = class.visited.as_ref() == Some(&file.name);
        let row = el(if is_visited { "tr.current" } else { "tr" });
        cells(row, &file.name[folder.len()..], file).memo()
    });
    scroller("Files", grid(&header, &mut rows))
}

fn cells(row: El, name: &str, file: &Submission) -> El {
    let evidence = file
        .marked
        .as_ref()
        .and_then(|marked| marked.evidence.as_ref());
    let name = match evidence {
        Some(evidence) => link(el("a").text(name), &evidence.file),
        None => el("span").text(name),
    };
    let row = row.add(el("th").set("scope", "row").add(name));
    let status = match (&file.marked, &file.state) {
        (Some(marked), state) => return marked_cells(row, marked, state),
        (None, State::Waiting(Effort::Quick)) => "waiting",
        (None, State::Waiting(Effort::Full)) => "a long search, put off until the rest are done",
        (None, _) => "checking…",
    };
    row.add(wide(el("td.note").text(status), ALL_BUT_NAME))
}

fn marked_cells(mut row: El, marked: &Marked, state: &State) -> El {
    let Some(evidence) = &marked.evidence else {
        return row.add(wide(prose("td", &cause(marked)), ALL_BUT_NAME));
    };
    let notation = marked.row.notation.unwrap_or_default().name();
    let Some(checked) = marked.row.checked() else {
        let cause = link(prose("a", &cause(marked)), &evidence.file);
        return row
            .add(wide(el("td").add(cause), VERDICTS))
            .add(el("td.reading-of").text(notation))
            .add(el("td"));
    };
    match &checked.lock {
        None => row = row.add(without_lock(checked, evidence)),
        Some(lock) => {
            for (property, schedule) in Property::ALL.into_iter().zip(&evidence.answers) {
                let fragment = schedule.as_ref().unwrap_or(&evidence.file);
                let cell = verdict(lock.answer(property), fragment);
                // A phone has no room for the header, and shows this instead.
                row = row.add(cell.set("data-property", property.title()));
            }
        }
    }
    let threads = count(checked.threads as u64, "thread");
    row.add(el("td.reading-of").text(&format!("{notation}, {threads}")))
        .add(remarks(checked, evidence, state))
}

/// With no lock to judge, the final values are the result.
fn without_lock(checked: &Checked, evidence: &Evidence) -> El {
    let cell = wide(el("td"), VERDICTS).add(el("span.note").text("No critical section. "));
    let Some(endings) = checked.endings.as_ref().filter(|endings| endings.count > 0) else {
        return cell;
    };
    let values = excerpt(&endings.describe());
    let words = match endings.count {
        1 => format!("Ends with {values}"),
        ways => format!("Ends in {ways} ways: {values}"),
    };
    cell.add(link(el("a").text(&words), &evidence.file))
}

fn cause(marked: &Marked) -> String {
    let row = &marked.row;
    let heading = match &row.mark {
        Mark::Refused(refusal) if refusal.is_question => "A question",
        Mark::Refused(_) => "Refused",
        Mark::Checked(_) | Mark::Unfinished(_) => "Not checked",
    };
    let place = row.line().map(|line| format!(" at line {line}"));
    format!("{heading}{}: {}", place.unwrap_or_default(), row.cause())
}

fn verdict(answer: &Answer, fragment: &str) -> El {
    let detail = answer.detail();
    let words = match answer.verdict {
        _ if !detail.is_empty() => &detail,
        Verdict::HoldsWithinLimits => "within limits",
        verdict => verdict.name(),
    };
    el("td")
        .set("class", answer.verdict.name())
        .add(sign(answer.verdict))
        .add(link(el("a").text(words), fragment))
}

fn remarks(checked: &Checked, evidence: &Evidence, state: &State) -> El {
    let remark = |text: &str| link(el("a").text(text), &evidence.file);
    let note = |text: &str| el("span.note").text(text);
    let mut cell = el("td.remarks");
    for (finding, schedule) in checked.findings.iter().zip(&evidence.findings) {
        let fragment = schedule.as_ref().unwrap_or(&evidence.file);
        cell = cell.add(link(prose("a.alert", &finding.text), fragment));
    }
    if !checked.assumptions.is_empty() {
        let assumed = count(checked.assumptions.len() as u64, "assumption");
        cell = cell.add(remark(&assumed));
    }
    let limits = (!checked.limits.is_empty()).then(|| remark(&checked.limits));
    match state {
        // What the quick search did not reach says nothing of the file.
        State::Waiting(_) | State::Running { .. } => cell.add(note("searching further…")),
        State::Abandoned { why } => cell
            .maybe(limits)
            .add(note(&format!("Not searched further: {why}."))),
        State::Done => cell.maybe(ending_remark(checked).map(remark)).maybe(limits),
    }
}

fn ending_remark(checked: &Checked) -> Option<&'static str> {
    if checked.endings.as_ref()?.count == 0 {
        return Some("no ending was found");
    }
    // Threads that end cannot overtake for ever, so even an unfair lock gets a bound.
    checked.lock.is_some().then_some("only a few rounds")
}

fn link(anchor: El, fragment: &str) -> El {
    anchor.set("href", &format!("#{fragment}"))
}

fn wide(cell: El, columns: &str) -> El {
    cell.set("colspan", columns)
}
