//! Changes to a text that can be combined. A moved statement is *carried*, and not copied, so a
//! second change inside it travels with it.

use crate::lang::{CriticalLines, LineRange, Lines, Span};

/// Puts `lead`, any carried text and `trail` in the place of `span`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Splice {
    pub span: Span,
    /// Of the lines that are added at one place, the deeper come first, so each stays in its block.
    pub depth: usize,
    pub lead: String,
    pub carried: Option<Carried>,
    pub trail: String,
    /// It is a brace that two changes may both need, and is made only once.
    pub is_shared: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Carried {
    pub span: Span,
    /// Its later lines lose the one indentation, and gain the other.
    pub old_indent: String,
    pub new_indent: String,
}

impl Splice {
    pub fn replace(span: Span, text: impl Into<String>) -> Splice {
        Splice {
            span,
            lead: text.into(),
            ..Splice::default()
        }
    }

    /// Whether it changes the inside of `outer`, and neither adds to its ends nor replaces it.
    pub fn is_inside(&self, outer: Span) -> bool {
        outer.contains(self.span) && ![outer, outer.before(), outer.after()].contains(&self.span)
    }

    fn text(&self, source: &str, others: &[&Splice]) -> Option<String> {
        let mut text = self.lead.clone();
        if let Some(carried) = &self.carried {
            let inner = others.iter().filter(|other| other.is_inside(carried.span));
            let moved = weave(source, carried.span, inner.copied().collect(), &[])?;
            let old = format!("\n{}", carried.old_indent);
            text += &moved.replace(&old, &format!("\n{}", carried.new_indent));
        }
        Some(text + &self.trail)
    }
}

/// `None` if two of the splices are at odds.
pub fn apply(source: &str, splices: &[&Splice]) -> Option<String> {
    let travels = |splice: &Splice| {
        let mut carried = splices.iter().filter_map(|other| other.carried.as_ref());
        carried.any(|carried| splice.is_inside(carried.span))
    };
    let (travelling, staying): (Vec<&Splice>, _) =
        splices.iter().partition(|splice| travels(splice));
    // A statement that is moved into a moved one must not be moved into in its turn.
    let is_entered = |carried: &Carried| splices.iter().any(|other| other.is_inside(carried.span));
    let mut nested = travelling.iter().filter_map(|inner| inner.carried.as_ref());
    if nested.any(is_entered) {
        return None;
    }
    weave(source, Span::new(0, source.len()), staying, &travelling)
}

fn weave(
    source: &str,
    whole: Span,
    mut splices: Vec<&Splice>,
    travelling: &[&Splice],
) -> Option<String> {
    splices.sort_by_key(|splice| (splice.span.start, splice.span.end, !splice.depth));
    splices.dedup_by(|later, earlier| later.is_shared && later == earlier);
    let mut page = Page::default();
    let mut done = whole.start as usize;
    for splice in splices {
        page.keep(source.get(done..splice.span.start as usize)?);
        let old = source.get(splice.span.range())?;
        page.replace(old, &splice.text(source, travelling)?);
        done = splice.span.end as usize;
    }
    page.keep(source.get(done..whole.end as usize)?);
    Some(page.text)
}

/// The new text. What follows a wide gap on a line, such as a comment or the code of another
/// process, stays in its column.
#[derive(Default)]
struct Page {
    text: String,
    /// How far to the right the rest of the line has been pushed.
    drift: isize,
}

impl Page {
    const GAP: &str = "  ";
    /// After one of these, a gap may be part of a string or a comment.
    const VERBATIM: [&str; 5] = ["\"", "'", "//", "/*", "#"];

    fn replace(&mut self, old: &str, new: &str) {
        self.text += new;
        if old.contains('\n') || new.contains('\n') {
            self.drift = 0;
        } else {
            self.drift += new.chars().count() as isize - old.chars().count() as isize;
        }
    }

    fn keep(&mut self, mut kept: &str) {
        let line = kept.split('\n').next().unwrap_or_default();
        let line_so_far = self.text.rsplit('\n').next().unwrap_or_default();
        let is_in_code = |gap: &usize| {
            let before = [line_so_far, &line[..*gap]].concat();
            !Page::VERBATIM.iter().any(|start| before.contains(start))
        };
        if let Some(gap) = line
            .find(Page::GAP)
            .filter(|_| self.drift != 0)
            .filter(is_in_code)
        {
            let rest = kept[gap..].trim_start_matches(' ');
            let width = (kept.len() - gap - rest.len()).saturating_add_signed(-self.drift);
            self.text += &kept[..gap];
            self.text += &" ".repeat(width.max(Page::GAP.len()));
            self.drift = 0;
            kept = rest;
        }
        if kept.contains('\n') {
            self.drift = 0;
        }
        self.text += kept;
    }
}

/// Where the lines of the critical sections are once the splices, which leave them alone, are made.
pub fn move_lines(source: &str, splices: &[&Splice], critical: CriticalLines) -> CriticalLines {
    if critical.is_empty() {
        return critical;
    }
    let lines = Lines::new(source);
    let breaks = |text: &str| text.matches('\n').count();
    critical.moved(|range| {
        let start = lines.span(range.from).start;
        let mut from = range.from;
        let mut removed = 0;
        for (at, splice) in splices.iter().enumerate() {
            let is_repeated = splice.is_shared && splices[..at].contains(splice);
            if splice.span.end <= start && !is_repeated {
                from += breaks(&splice.text(source, &[]).unwrap_or_default());
                removed += breaks(splice.span.of(source));
            }
        }
        let from = from.saturating_sub(removed).max(1);
        LineRange {
            from,
            to: from + range.to - range.from,
        }
    })
}
