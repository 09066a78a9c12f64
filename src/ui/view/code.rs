//! The user's own text: with each process's place in it, or in the editor.

use super::View;
use super::element::{El, el, prose};
use super::widgets::download;
use crate::draw::colouring::Colouring;
use crate::draw::listing::{self, Ink};
use crate::lang::{Lines, Notation, Span};
use crate::replay::link::Mode;
use crate::text;
use crate::ui::browser;
use crate::ui::model::Msg;

/// A listing far longer than any lock is shown as a window round the places that matter.
const MOST_LINES: usize = 400;
const UNMARKED: &str = "unmarked";

impl View<'_> {
    pub(super) fn code(&self) -> El {
        let (model, document) = (self.model, &self.model.document);
        let (source, edited) = (model.text().source.clone(), model.text().entry().is_none());
        let tools = el("div.tools")
            .maybe(
                (edited && model.text().origin.is_some())
                    .then(|| self.button("button.plain", "Restore", Msg::Restore)),
            )
            .maybe(
                (model.editing && edited && model.drafts.open.is_some())
                    .then(|| self.button("button.plain", "Delete draft", Msg::DeleteDraft)),
            )
            .maybe((model.editing || !model.embed).then(|| {
                el("button.plain")
                    .text("Open file")
                    .on_click(Box::new(|_| browser::choose_file()))
            }))
            .maybe(model.editing.then(|| {
                download(
                    "Save",
                    document.source_name(),
                    Box::new(move || source.to_string()),
                )
                .set("class", "plain")
            }))
            .add(self.button(
                "button.plain",
                if model.editing { "Done" } else { "Edit" },
                Msg::Editing(!model.editing),
            ));
        let body = if model.editing {
            el("div.editor").set("id", "editor").key("editor")
        } else {
            self.listing().key("listing")
        };
        let tip = model.editing.then(|| {
            el("p.note").text(
                "Paste a lock as your book prints it, or drop a C, C++, Java or Python file here.",
            )
        });
        el("section.card.code")
            .set("aria-label", "Code")
            .add(el("div.title").add(el("h2").text("Code")).add(tools))
            .add(el("div.text").add(body))
            .maybe(tip.filter(|_| !edited))
            .maybe((edited && !model.embed).then(|| self.notations()))
            .add(self.error())
            .maybe(self.assumptions())
    }

    fn notations(&self) -> El {
        let choice = |notation: Notation| (notation.name().into(), Msg::ReadAs(notation));
        let is_current = |notation: &Notation| *notation == self.model.notation();
        let current = Notation::ALL.iter().position(is_current).unwrap_or(0);
        let menu = self.select("Read as", Notation::ALL.map(choice).into(), current);
        el("div.read-as").add(menu).maybe(self.thread_names())
    }

    /// Which process is which of a source file's functions, where they differ.
    fn thread_names(&self) -> Option<El> {
        let document = &self.model.document;
        document.notation.language()?;
        let mut names = Vec::new();
        for (process, body) in document.machine()?.program.bodies.iter().enumerate() {
            if body.name != format!("P{process}") {
                names.push(format!("P{process} runs `{}`", body.name));
            }
        }
        (!names.is_empty()).then(|| prose("span", &format!("{}.", text::list(&names))))
    }

    fn error(&self) -> El {
        let (document, region) = (&self.model.document, el("div.problem").set("role", "alert"));
        let Some(error) = &document.error else {
            return region;
        };
        let (line, column) = Lines::new(&document.text.source).locate(error.span);
        let fixes = error
            .fixes
            .iter()
            .enumerate()
            .map(|(at, fix)| self.button("button", &fix.label.replace('`', ""), Msg::Fix(at)));
        region
            .add(prose(
                "p",
                &format!("Line {line}, column {column}: {}.", error.message),
            ))
            .add(prose("p.note", &error.hint))
            .add(el("div.row").all(fixes))
    }

    fn assumptions(&self) -> Option<El> {
        let document = &self.model.document;
        let assumptions = &document.compiled.as_ref()?.product.assumptions;
        let items = assumptions.iter().take(100).map(|assumption| {
            prose(
                "li",
                &format!("Line {}: {}", assumption.line, assumption.text),
            )
        });
        let title = el("div.title")
            .add(el("h3").text("Lockstep assumed"))
            .add(self.button("button.plain", "Write it out", Msg::WriteOut));
        let list = el("ul")
            .set("tabindex", "0")
            .set("aria-label", "Assumptions")
            .all(items);
        (!assumptions.is_empty()).then(|| el("div.assumptions").add(title).add(list))
    }

    fn listing(&self) -> El {
        let (model, source) = (self.model, &*self.model.document.text.source);
        let player = match model.mode {
            Mode::Step => model.player.as_ref(),
            Mode::Check => None,
            Mode::Live => model.laboratory.watched.as_ref(),
        };
        let places: Vec<Span> = player
            .iter()
            .flat_map(|player| {
                (0..player.trace.machine.processes())
                    .map(|process| listing::place(&player.trace, &player.frame, process))
            })
            .collect();
        let mover = player.and_then(|player| {
            player.trace.steps[..player.at]
                .iter()
                .rev()
                .find_map(|step| step.event.process())
        });
        let mut marks: Vec<(Span, String)> = Vec::new();
        marks.extend(
            model
                .document
                .error
                .iter()
                .map(|error| (error.span, "wrong".into())),
        );
        marks.extend(mover.map(|mover| (places[mover], format!("next latest p{mover}"))));
        let busy = |process: &usize| {
            player.is_some_and(|player| player.frame.state.processes[*process].phase.is_active())
        };
        marks.extend(
            (0..places.len())
                .filter(busy)
                .map(|process| (places[process], format!("next p{process}"))),
        );
        let (lines, compiled) = (Lines::new(source), model.document.compiled.as_ref());
        let passed_over = compiled.map_or(&[][..], |compiled| &compiled.product.passed_over);
        let place_lines: Vec<usize> = places.iter().map(|place| lines.line(*place)).collect();
        let first = marks
            .first()
            .map_or(0, |mark| lines.line(mark.0).saturating_sub(MOST_LINES / 2))
            / 100
            * 100;
        let mut colouring = Colouring::new(model.document.notation);
        let mut start = 0;
        let mut previous = None;
        let rows = source
            .strip_suffix('\n')
            .unwrap_or(source)
            .split('\n')
            .enumerate()
            .take(first + MOST_LINES)
            .filter_map(|(at, line)| {
                let offset = start;
                let mut inks = colouring.line(line);
                for passed in passed_over
                    .iter()
                    .filter(|passed| passed.lines.contains(at + 1))
                {
                    let part = passed.span.range();
                    let part = part.start.saturating_sub(offset)..line.len().min(part.end - offset);
                    listing::overprint(&mut inks, part, Ink::PassedOver);
                }
                start += line.len() + 1;
                let here = (0..places.len()).filter(|process| place_lines[*process] == at + 1);
                let badges = el("span.badges").all(here.map(|process| {
                    el("span")
                        .set("class", &format!("badge p{process}"))
                        .text(&process.to_string())
                }));
                let phase = compiled.and_then(|compiled| compiled.phases[at]);
                let mark = marks
                    .iter()
                    .find(|mark| (offset..offset + line.len()).contains(&(mark.0.start as usize)));
                // A line with no mark is cut where one is likeliest to come, so that a step changes only a class.
                let unmarked =
                    compiled.and_then(|compiled| Some((compiled.first_steps[at]?, UNMARKED)));
                let mark = mark.map(|(span, class)| (*span, &class[..])).or(unmarked);
                let named = phase
                    .filter(|phase| previous.replace(*phase) != Some(*phase))
                    .map(|phase| el("span.phase").text(phase.name()));
                let text = el("code")
                    .set("class", phase.map_or("", |phase| phase.name()))
                    .add(coloured(line, offset, &inks, mark));
                (at >= first).then(|| {
                    el("div.line")
                        .add(badges)
                        .add(el("span.number").text(&(at + 1).to_string()))
                        .add(text.memo())
                        .maybe(named)
                        .memo()
                })
            });
        let gutter = places.len().clamp(0, 4);
        el("div.listing")
            .set("style", &format!("--badges:{gutter}"))
            .set("tabindex", "0")
            .set("role", "group")
            .set("aria-label", "Listing")
            .all(rows)
    }
}

/// One line, which starts at `offset`, with the class of `mark` on its span.
fn coloured(
    line: &str,
    offset: usize,
    inks: &[(std::ops::Range<usize>, Ink)],
    mark: Option<(Span, &str)>,
) -> El {
    let run = |selector: &'static str, from: usize, to: usize| {
        let piece = |(range, ink): &(std::ops::Range<usize>, Ink)| {
            let text = line
                .get(range.start.max(from)..range.end.min(to))
                .filter(|text| !text.is_empty())?;
            Some((text, *ink))
        };
        inks.iter()
            .take(400)
            .filter_map(piece)
            .fold(el(selector), |run, (text, ink)| match ink {
                Ink::Plain if selector != "mark" => run.text(text),
                Ink::Plain => run.add(el("span").text(text)),
                Ink::Keyword => run.add(el("span.keyword").text(text)),
                Ink::Comment => run.add(el("span.comment").text(text)),
                Ink::PassedOver => run.add(el("span.passed-over").text(text)),
            })
    };
    let Some((span, class)) = mark else {
        return run("span", 0, line.len());
    };
    let (from, to) = (
        span.start as usize - offset,
        (span.end as usize - offset).min(line.len()),
    );
    let marked = run("mark", from, to)
        .set("class", class)
        .set("role", if class == UNMARKED { "none" } else { "mark" });
    el("span")
        .add(run("span", 0, from))
        .add(marked)
        .add(run("span", to, line.len()))
}
