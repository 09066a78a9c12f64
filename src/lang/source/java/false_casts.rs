//! The grammar may read `(n) - 1` as a cast of `-1` to the class `n`, which Java never does
//! (JLS 15.16). A text where it has done so is parsed again, with such brackets hidden.

use crate::lang::source::syntax::Node;
use crate::lang::source::{Parse, Syntax};
use crate::lang::{Language, Result, Span};

pub fn parse_without(text: &str, parse: Parse) -> Result<Syntax> {
    let syntax = Syntax::new(text, Language::Java, parse)?;
    let root = syntax.root(text);
    if !root.descendants().any(is_false_cast) {
        return Ok(syntax);
    }
    // Those that were read rightly are hidden too, since the grammar may change its mind.
    let names: Vec<Bracketed> = root.descendants().filter_map(bracketed_name).collect();
    let mut shown = text.to_string();
    for name in &names {
        for bracket in name.brackets {
            shown.replace_range(bracket.range(), &" ".repeat(bracket.range().len()));
        }
    }
    let mut syntax = Syntax::new(&shown, Language::Java, parse)?;
    for record in &mut syntax.records {
        record.span = with_brackets(record.span, &names);
    }
    Ok(syntax)
}

pub fn is_false_cast(node: Node) -> bool {
    node.kind() == "cast_expression" && bracketed_name(node).is_some()
}

/// `(a)` or `(a.b)`.
struct Bracketed {
    name: Span,
    brackets: [Span; 2],
}

fn bracketed_name(node: Node) -> Option<Bracketed> {
    let is_operand = match node.kind() {
        "cast_expression" => node.field("value")?.text().starts_with(['+', '-']),
        "parenthesized_expression" => {
            matches!(
                node.field_name(),
                Some("left" | "right" | "operand" | "value")
            )
        }
        _ => false,
    };
    let name = node.parts().next().filter(|_| is_operand)?;
    let is_name = |part: Node| {
        part.kind().ends_with("identifier") || matches!(part.kind(), "field_access" | ".")
    };
    name.descendants().all(is_name).then_some(Bracketed {
        name: name.span(),
        brackets: [
            node.child_of_kind("(")?.span(),
            node.child_of_kind(")")?.span(),
        ],
    })
}

/// Gives the brackets back to an expression that starts or ends with one of `names`.
fn with_brackets(span: Span, names: &[Bracketed]) -> Span {
    let first = names.binary_search_by_key(&span.start, |it| it.name.start);
    let last = names.binary_search_by_key(&span.end, |it| it.name.end);
    let ends = [first, last].into_iter().flatten().map(|at| &names[at]);
    ends.filter(|it| !it.name.contains(span))
        .flat_map(|it| it.brackets)
        .fold(span, Span::to)
}
