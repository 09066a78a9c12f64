//! Marks one file for the page: its row, and a link to the evidence for each part of that.

use super::{Mark, Row};
use crate::check::{self, Limits, Property, Witness};
use crate::course::Solutions;
use crate::lang::source::Parse;
use crate::lang::{self, Attempt, Diagnostic, Listing, Notation, ReadAs};
use crate::machine::{self, Machine, Settings};
use crate::replay::link::{Link, Mode};
use serde::{Deserialize, Serialize};

/// About a fifth of a second's search.
const QUICK_STATES: usize = 100_000;

/// A few files of a class have millions of states, so all get a quick search before any gets a full one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Effort {
    Quick,
    Full,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marked {
    pub row: Row,
    /// `None` where there is no text to show.
    pub evidence: Option<Evidence>,
    /// The states that a quick search had when a limit cut it. A full search may give another row.
    pub cut_at: Option<usize>,
}

/// Links, as fragments.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evidence {
    /// The file in Check mode.
    pub file: String,
    /// For each of [`Property::ALL`], the schedule behind its verdict, if there is one.
    pub answers: Vec<Option<String>>,
    /// The same for each of the row's findings.
    pub findings: Vec<Option<String>>,
}

impl Marked {
    pub fn new(
        name: &str,
        bytes: &[u8],
        settings: Settings,
        effort: Effort,
        parse: Parse,
    ) -> Marked {
        let text = match lang::decode(bytes) {
            Ok(text) => text,
            Err(refusal) => return Marked::without_text(name, Mark::refused(None, &refusal)),
        };
        if let Some(solutions) = Solutions::read(&text) {
            let mark = match solutions {
                Ok(solutions) => Mark::Solutions(solutions),
                Err(error) => Mark::refused(Some(&text), &error.diagnostic(&text)),
            };
            return Marked::without_text(name, mark);
        }
        let guess = ReadAs::Guessed(Notation::of_file(name, &text));
        let Attempt { notation, listing } = lang::read_as(&text, guess, settings.request(), parse);
        let (mark, cut_at) = listing
            .and_then(|listing| examine(&text, &listing, settings, effort))
            .unwrap_or_else(|refusal| (Mark::refused(Some(&text), &refusal), None));
        let row = Row {
            name: name.into(),
            notation: Some(notation),
            mark,
        };
        let link = Link {
            code: Some(text),
            notation: Some(notation),
            file: Some(name.into()),
            settings,
            mode: Mode::Check,
            ..Link::default()
        };
        Marked {
            evidence: Some(Evidence::new(&row, &link)),
            row,
            cut_at,
        }
    }

    pub fn without_text(name: &str, mark: Mark) -> Marked {
        let row = Row {
            name: name.into(),
            notation: None,
            mark,
        };
        Marked {
            row,
            evidence: None,
            cut_at: None,
        }
    }
}

/// The mark, and [`Marked::cut_at`].
fn examine(
    text: &str,
    listing: &Listing,
    settings: Settings,
    effort: Effort,
) -> Result<(Mark, Option<usize>), Diagnostic> {
    let program = machine::compile(listing, settings.build())?;
    let machine = Machine::new(program, settings).map_err(|why| Diagnostic::unplaced(why, ""))?;
    let mut limits = Limits::default();
    if effort == Effort::Quick {
        limits.states = QUICK_STATES;
    }
    let report = check::check(&machine, None, limits, &mut |_| {});
    let mark = Mark::checked(text, &machine.program, &listing.assumptions, &report);
    // The limit on states also steers how far values are followed, so any cut counts.
    let is_cut = effort == Effort::Quick && !report.cuts.is_empty();
    Ok((mark, is_cut.then_some(report.stored)))
}

impl Evidence {
    fn new(row: &Row, link: &Link) -> Evidence {
        let shown = |witness: &Option<Witness>| {
            Some(link.clone().with_witness(witness.as_ref()?).fragment())
        };
        let answer = |property| shown(&row.answer(property)?.witness);
        let findings = row.checked().into_iter().flat_map(|row| &row.findings);
        Evidence {
            file: link.fragment(),
            answers: Property::ALL.map(answer).into(),
            findings: findings.map(|finding| shown(&finding.witness)).collect(),
        }
    }
}
