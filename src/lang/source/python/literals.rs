//! Numbers and strings.

use super::Translator;
use crate::lang::source::ast::{Expr, ExprKind, IntType};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{first_part, not_read, unescape, unknown};
use crate::lang::{Language, Result, Span};

/// Any literal but a string.
pub fn simple(node: Node) -> Result<ExprKind> {
    match node.kind() {
        "true" => Ok(ExprKind::Bool(true)),
        "false" => Ok(ExprKind::Bool(false)),
        "none" => Ok(ExprKind::Null),
        "integer" | "float" if node.text().ends_with(['j', 'J']) => Err(not_read(
            node.span(),
            "a complex number",
            "use whole numbers",
        )),
        "integer" => integer(node),
        "float" => {
            let value = node.text().replace('_', "").parse();
            value.map(ExprKind::Float).map_err(|_| unknown(node))
        }
        _ => Err(unknown(node)),
    }
}

fn integer(node: Node) -> Result<ExprKind> {
    let spelling = node.text().to_ascii_lowercase().replace(['_', 'l'], "");
    let value = match spelling.split_at_checked(2) {
        Some(("0x", digits)) => i128::from_str_radix(digits, 16),
        Some(("0o", digits)) => i128::from_str_radix(digits, 8),
        Some(("0b", digits)) => i128::from_str_radix(digits, 2),
        _ if spelling.starts_with('0') && spelling.contains(|digit| digit != '0') => {
            let what = "a number that starts with 0";
            return Err(not_read(
                node.span(),
                what,
                "drop the 0, or start an octal number with 0o",
            ));
        }
        _ => spelling.parse(),
    };
    let too_large = |_| {
        not_read(
            node.span(),
            "a number as large as this",
            "use a smaller one",
        )
    };
    Ok(ExprKind::Int {
        value: value.map_err(too_large)?,
        ty: IntType::UNBOUNDED,
        origin: node.span(),
    })
}

/// Of one string, or of several side by side.
#[derive(Default)]
struct Pieces {
    pieces: Vec<Expr>,
}

impl Pieces {
    fn push_text(&mut self, text: &str, span: Span) {
        if let Some(last) = self.pieces.last_mut()
            && let ExprKind::Text(before) = &mut last.kind
        {
            before.push_str(text);
            last.span = last.span.to(span);
        } else {
            let kind = ExprKind::Text(text.into());
            self.pieces.push(Expr { kind, span });
        }
    }

    fn finish(self) -> ExprKind {
        match &self.pieces[..] {
            [] => ExprKind::Text(String::new()),
            [only] if matches!(only.kind, ExprKind::Text(_)) => only.kind.clone(),
            _ => ExprKind::Interpolated(self.pieces),
        }
    }
}

impl<'a> Translator<'a> {
    pub(super) fn string(&mut self, node: Node<'a>) -> Result<ExprKind> {
        let mut pieces = Pieces::default();
        if node.kind() == "string" {
            self.add_string(&mut pieces, node)?;
        } else {
            for string in node.parts() {
                self.add_string(&mut pieces, string)?;
            }
        }
        Ok(pieces.finish())
    }

    fn add_string(&mut self, pieces: &mut Pieces, string: Node<'a>) -> Result<()> {
        let opening = first_part(string)?.text().to_ascii_lowercase();
        let refuse = |what| not_read(string.span(), what, "use a plain string");
        if opening.contains('b') {
            return Err(refuse("a string of bytes"));
        }
        if opening.contains('t') {
            return Err(refuse("a template string"));
        }
        if opening.contains('`') {
            return Err(refuse("Python 2's backquotes"));
        }
        let quote = opening.trim_start_matches(char::is_alphabetic);
        // The grammar counts a raw string's last backslashes as part of its closing quote.
        let inside = Span {
            start: string.span().start + opening.len() as u32,
            end: string.span().end.saturating_sub(quote.len() as u32),
        };
        let mut done = inside.before();
        let values = string.parts().filter(|part| part.kind() == "interpolation");
        for value in values.map(Some).chain([None]) {
            let span = done.gap_to(value.map_or(inside.after(), Node::span));
            let text = cooked(span.of(self.layout.text), &opening);
            let text = text.ok_or_else(|| refuse("an escape in this string"))?;
            if !text.is_empty() {
                pieces.push_text(&text, span);
            }
            if let Some(value) = value {
                self.add_values(pieces, value)?;
                done = value.span();
            }
        }
        Ok(())
    }

    /// A format is dropped, but the values in it are kept, as the `w` of `{x:{w}}`.
    fn add_values(&mut self, pieces: &mut Pieces, braces: Node<'a>) -> Result<()> {
        let value = self.field(braces, "expression")?;
        if let Some(equals) = braces.child_of_kind("=") {
            let label = value.span.to(equals.span());
            pieces.push_text(label.of(self.layout.text), label);
        }
        pieces.pieces.push(value);
        for inner in braces.fields("format_specifier").flat_map(Node::parts) {
            self.add_values(pieces, inner)?;
        }
        Ok(())
    }
}

/// `opening` is the prefix and quote, in lower case.
fn cooked(text: &str, opening: &str) -> Option<String> {
    let mut text = text.to_string();
    if opening.contains('f') {
        text = text.replace("{{", "{").replace("}}", "}");
    }
    if opening.contains('r') {
        Some(text)
    } else {
        unescape(&text, Language::Python)
    }
}
