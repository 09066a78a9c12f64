//! What a `#define` says.

use crate::lang::source::c::token::Token;
use crate::lang::{Diagnostic, Result, Span};
use std::rc::Rc;

/// As many as the C standard asks a compiler to take.
const PARAMETERS: usize = 127;

pub struct Definition {
    pub name: Rc<str>,
    pub takes_arguments: bool,
    pub parameters: Vec<Rc<str>>,
    /// The last parameter collects the further arguments.
    pub is_variadic: bool,
    pub body: Vec<Token>,
}

impl Definition {
    /// From what follows `#define`.
    pub fn read(tokens: &[Token], span: Span) -> Result<Definition> {
        let Some((name, rest)) = tokens.split_first().filter(|(name, _)| name.is_word()) else {
            let hint = "write #define NAME value";
            return Err(Diagnostic::new(span, "this #define has no name", hint));
        };
        let mut definition = Definition {
            name: name.text.clone(),
            takes_arguments: rest
                .first()
                .is_some_and(|next| next.is("(") && !next.follows_space),
            parameters: Vec::new(),
            is_variadic: false,
            body: rest.to_vec(),
        };
        if definition.takes_arguments {
            definition.take_parameters(rest).ok_or_else(|| {
                let message = format!("a macro's parameters must be names, at most {PARAMETERS}");
                Diagnostic::new(span, message, "write #define NAME(a, b) value")
            })?;
        }
        Ok(definition)
    }

    fn take_parameters(&mut self, tokens: &[Token]) -> Option<()> {
        let close = tokens.iter().position(|token| token.is(")"))?;
        self.body = tokens[close + 1..].to_vec();
        if close == 1 {
            return Some(());
        }
        for parameter in tokens[1..close].split(|token| token.is(",")) {
            if self.is_variadic || self.parameters.len() == PARAMETERS {
                return None;
            }
            self.is_variadic = parameter.last()?.is("...");
            self.parameters.push(match parameter {
                [_] if self.is_variadic => "__VA_ARGS__".into(),
                [name] if name.is_word() => name.text.clone(),
                [name, _] if self.is_variadic => name.text.clone(),
                _ => return None,
            });
        }
        Some(())
    }

    pub fn parameter(&self, token: &Token) -> Option<usize> {
        self.parameters.iter().position(|name| *name == token.text)
    }

    pub fn is_last_of_variadic(&self, parameter: usize) -> bool {
        self.is_variadic && parameter + 1 == self.parameters.len()
    }
}
