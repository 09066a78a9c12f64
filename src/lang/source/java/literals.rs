//! Numbers, characters and strings (JLS 3.10).

use super::types::CHAR;
use crate::lang::source::ast::{ExprKind, IntType};
use crate::lang::source::syntax::Node;
use crate::lang::source::translation::{not_read, unescape, unknown};
use crate::lang::{Diagnostic, Language, Result};

pub fn literal(node: Node) -> Result<ExprKind> {
    match node.kind() {
        "true" => Ok(ExprKind::Bool(true)),
        "false" => Ok(ExprKind::Bool(false)),
        "null_literal" => Ok(ExprKind::Null),
        "decimal_integer_literal" => integer(node, 10),
        "hex_integer_literal" => integer(node, 16),
        "octal_integer_literal" => integer(node, 8),
        "binary_integer_literal" => integer(node, 2),
        "decimal_floating_point_literal" => float(node),
        "hex_floating_point_literal" => {
            let what = "a hexadecimal fraction";
            Err(not_read(node.span(), what, "write it in decimal"))
        }
        "character_literal" => character(node),
        "string_literal" => string(node).map(ExprKind::Text),
        _ => Err(unknown(node)),
    }
}

/// The value of `-operand`, if `operand` is one of the two numbers that fit only after a minus.
pub fn least_integer(operand: Node) -> Option<ExprKind> {
    if operand.kind() != "decimal_integer_literal" {
        return None;
    }
    let ty = integer_type(operand);
    let magnitude = magnitude(operand, 10).filter(|found| *found == 1 << (ty.bits - 1))?;
    Some(int(operand, -magnitude, ty))
}

fn integer(node: Node, radix: u32) -> Result<ExprKind> {
    let ty = integer_type(node);
    let modulus = 1 << ty.bits;
    match magnitude(node, radix) {
        Some(value) if value < modulus / 2 => Ok(int(node, value, ty)),
        // The other bases may set the sign bit.
        Some(value) if value < modulus && radix != 10 => Ok(int(node, value - modulus, ty)),
        _ => Err(Diagnostic::new(
            node.span(),
            format!("this number does not fit in {} bits", ty.bits),
            "use a smaller one; a `long` ends in L",
        )),
    }
}

fn integer_type(node: Node) -> IntType {
    if node.text().ends_with(['l', 'L']) {
        IntType::LONG
    } else {
        IntType::INT
    }
}

fn magnitude(node: Node, radix: u32) -> Option<i128> {
    let digits = node.text().trim_end_matches(['l', 'L']).replace('_', "");
    let prefix = if matches!(radix, 2 | 16) { 2 } else { 0 };
    i128::from_str_radix(digits.get(prefix..)?, radix).ok()
}

fn int(node: Node, value: i128, ty: IntType) -> ExprKind {
    let origin = node.span();
    ExprKind::Int { value, ty, origin }
}

fn float(node: Node) -> Result<ExprKind> {
    let digits = node.text().trim_end_matches(['f', 'F', 'd', 'D']);
    let value = digits.replace('_', "").parse();
    value.map(ExprKind::Float).map_err(|_| unknown(node))
}

fn character(node: Node) -> Result<ExprKind> {
    let text = unescaped(node, between(node, "'")?)?;
    match text.encode_utf16().collect::<Vec<u16>>()[..] {
        [code] => Ok(int(node, code.into(), CHAR)),
        _ => Err(Diagnostic::new(
            node.span(),
            "single quotes must hold one character",
            "put a string in double quotes",
        )),
    }
}

fn string(node: Node) -> Result<String> {
    const BLOCK: &str = "\"\"\"";
    if node.text().starts_with(BLOCK) {
        unescaped(node, &strip_margin(between(node, BLOCK)?))
    } else {
        unescaped(node, between(node, "\"")?)
    }
}

fn between<'a>(node: Node<'a>, quote: &str) -> Result<&'a str> {
    let opened = node.text().strip_prefix(quote);
    let inside = opened.and_then(|text| text.strip_suffix(quote));
    inside.ok_or_else(|| unknown(node))
}

fn unescaped(node: Node, text: &str) -> Result<String> {
    unescape(text, Language::Java).ok_or_else(|| {
        let hint = "write the character itself, or \\\\ for a backslash";
        not_read(node.span(), "an escape in this literal", hint)
    })
}

/// A text block starts on its second line. The closing quotes count towards its margin.
fn strip_margin(block: &str) -> String {
    let lines: Vec<&str> = block.split('\n').skip(1).collect();
    let filled = lines.iter().filter(|line| !line.trim_ascii().is_empty());
    let indent = |line: &&str| line.len() - line.trim_ascii_start().len();
    let margin = filled.chain(lines.last()).map(indent).min().unwrap_or(0);
    let stripped = lines
        .iter()
        .map(|line| line.get(margin..).unwrap_or_default());
    let stripped: Vec<&str> = stripped.map(str::trim_ascii_end).collect();
    stripped.join("\n")
}
