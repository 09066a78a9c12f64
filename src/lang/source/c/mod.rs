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
mod hiding;
mod implicit_int;
mod lambdas;
mod library;
mod link;
mod literals;
mod names;
mod preprocessor;
mod remarks;
mod respell;
mod scopes;
mod specifier_order;
mod statements;
mod syntax_error;
mod token;
mod translator;
mod types;

use super::ast::Unit;
use super::translation::check_depth;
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
    let mut parses = 0;
    loop {
        let expanded = Expanded::new(&tokens, &hints);
        let syntax = Syntax::new(&expanded.for_parser, language, parse)?;
        let root = syntax.root(&expanded.text);
        check_depth(root).map_err(|error| expanded.relocate(error))?;
        let translation = Translator::new(&expanded, language, file.remarks.clone()).file(root);
        parses += 1;
        if parses < PARSES && !translation.hints.is_subset(&hints) {
            hints.extend(translation.hints);
            continue;
        }
        // A slip in a directive, or an open quote, is likely the cause of any other.
        let syntax_error = file.unit.syntax_error.or_else(|| {
            let of_grammar = syntax_error::diagnose(root, &expanded, language, parse);
            of_grammar.or(translation.syntax_error)
        });
        return Ok(Unit {
            body: translation.body,
            syntax_error,
            ..file.unit
        });
    }
}
