//! Translates C and C++.
//!
//! The text is preprocessed into tokens, those are respelt where the grammars lack a form, and
//! tree-sitter parses the result. It does not know which names are types, so it may choose the
//! wrong reading of `(a) * b`. The translator does know: it leaves a hint, and the text is parsed
//! again. So precedence is always the parser's work, and no tree is ever rearranged.

mod ambiguity;
mod assembly;
mod calls;
mod classes;
mod declarations;
mod declarators;
mod expanded;
mod expressions;
mod functions;
mod library;
mod link;
mod literals;
mod names;
mod preprocessor;
mod remarks;
mod respell;
mod scopes;
mod statements;
mod token;
mod translator;
mod types;

use super::ast::Unit;
use super::translation::{check_depth, first_syntax_error};
use super::{Parse, Syntax};
use crate::lang::{Language, Result};
use expanded::{Expanded, Hints};
use translator::Translator;

/// Each parse mends every misreading that is not inside another. What is left is refused.
const PARSES: usize = 6;

pub fn translate(text: &str, language: Language, parse: Parse) -> Result<Unit> {
    let mut file = preprocessor::preprocess(text, language)?;
    let tokens = respell::respell(file.tokens, language, &mut file.remarks);
    let mut hints = Hints::new();
    let mut unit = file.unit;
    let mut syntax_error = None;
    for _ in 0..PARSES {
        let expanded = Expanded::new(&tokens, &hints);
        let syntax = Syntax::new(&expanded.for_parser, language, parse)?;
        let root = syntax.root(&expanded.text);
        check_depth(root).map_err(|error| expanded.relocate(error))?;
        let translation = Translator::new(&expanded, language, file.remarks.clone()).file(root);
        unit.body = translation.body;
        syntax_error = first_syntax_error(root)
            .map(|error| expanded.relocate(error))
            .or(translation.syntax_error);
        if translation.hints.is_subset(&hints) {
            break;
        }
        hints.extend(translation.hints);
    }
    unit.syntax_error = unit.syntax_error.or(syntax_error);
    Ok(unit)
}
