//! What one run showed.

use crate::check::Report;
use crate::live::summary::{Bar, Standing};
use crate::live::{Run, Tally};
use crate::machine::Machine;
use crate::text::grouped;
use crate::ui::components::prose::{colour, paragraph, process_name};
use crate::ui::components::widgets::{named_row, scroller, table};
use crate::ui::model::{Document, Totals};
use yew::prelude::*;

const MOST_OUTCOMES: usize = 200;
const MEASURING: &str = "Each entry adds one to an unprotected counter. Lost updates are the ones \
    missing from it; an overlap is an entry that found another thread inside.";

pub fn details(
    run: &Run,
    document: &Document,
    machine: &Machine,
    cores: Option<usize>,
    report: Option<&Report>,
) -> Html {
    let program = &machine.program;
    let remarks = run.remarks(
        program,
        &document.text.source,
        machine.settings,
        cores,
        report,
    );
    let remarks: Html = remarks
        .iter()
        .map(|remark| paragraph("aside", remark))
        .collect();
    if program.may_end() {
        return remarks;
    }
    let row = |(number, thread): (usize, &Tally)| {
        let entries = share(thread.entries, run.entries(), colour(number));
        named_row(
            process_name(number),
            html! { <>{entries}<td>{grouped(thread.longest_wait)}</td></> },
        )
    };
    let rows = run.threads.iter().enumerate().map(row).collect();
    html! {
        <>
            if let Some(words) = run.passing_in_words() { {paragraph("finding", &words)} }
            {figures(Totals::of_run(run))}
            {remarks}
            {table("", &["Thread", "Entries", "Longest wait"], rows)}
            {paragraph("note", MEASURING)}
        </>
    }
}

/// How often a program that ends gave each outcome.
pub fn outcomes(run: &Run, machine: &Machine, report: Option<&Report>) -> Html {
    let row = |bar: &Bar| {
        html! {
            <tr>
                <td><code>{machine.program.show_memory(&bar.cells)}</code></td>
                {share(bar.times, run.runs, colour(0))}
                <td class={classes!((bar.standing == Standing::Forbidden).then_some("alert"))}>{bar.standing.name()}</td>
            </tr>
        }
    };
    let rows = run
        .histogram(report)
        .iter()
        .take(MOST_OUTCOMES)
        .map(row)
        .collect();
    let header = ["Outcome", "Times", "Against Check's list"];
    scroller("Outcomes", table("outcomes", &header, rows))
}

pub fn figures(totals: Totals) -> Html {
    let figure = |id: &'static str, label: &'static str, value: u64, is_bad: bool| {
        html! {
            <div class={classes!("figure", is_bad.then_some("bad"))}>
                <dt>{label}</dt>
                // The style sheet adds the commas, so that the text is still the bare number.
                <dd data-testid={id}>for digits in grouped(value).split(',') { <span>{digits}</span> }</dd>
            </div>
        }
    };
    html! {
        <dl class="figures">
            {figure("entries", "entries", totals.entries, false)}
            {figure("lost-updates", "lost updates", totals.lost_updates, totals.lost_updates > 0)}
            {figure("overlaps", "overlaps", totals.overlaps, totals.overlaps > 0)}
            {figure("longest-wait", "longest wait, in turns", totals.longest_wait, false)}
        </dl>
    }
}

fn share(part: u64, whole: u64, colour: &'static str) -> Html {
    let percent = (100 * part).div_ceil(whole.max(1));
    html! {
        <td class="share">
            <span class={classes!("meter", colour)} ~style={format!("--percent:{percent}")} />
            {grouped(part)}
        </td>
    }
}
