//! Expands macros.
//!
//! A replacement goes back on the input to be scanned again, with a mark after it. Until the mark
//! is passed its macro is busy, and a use of a busy macro is painted so that it never expands.

use super::definition::Definition;
use super::{lexer, system};
use crate::lang::source::c::token::{Token, TokenKind, closers, spell};
use crate::lang::{Diagnostic, Language, Lines, Result, Span};
use crate::limits;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// All that the macros of one file may produce, counting what is expanded further.
const EXPANSION_BYTES: usize = 4 * limits::SOURCE_BYTES;

pub struct Macros<'a> {
    definitions: HashMap<Rc<str>, Rc<Definition>>,
    busy: HashSet<Rc<str>>,
    lines: Lines<'a>,
    /// The next value of `__COUNTER__`.
    counter: usize,
    bytes_produced: usize,
    /// How many arguments are being expanded, one inside another.
    depth: usize,
    pub first_error: Option<Diagnostic>,
}

/// The input is a stack of these, with the next on top.
enum Pending {
    Token(Token),
    EndOf(Rc<str>),
}

struct Use {
    definition: Rc<Definition>,
    arguments: Vec<Vec<Token>>,
    span: Span,
}

impl<'a> Macros<'a> {
    pub fn new(text: &'a str, language: Language) -> Macros<'a> {
        let mut macros = Macros {
            definitions: HashMap::new(),
            busy: HashSet::new(),
            lines: Lines::new(text),
            counter: 0,
            bytes_produced: 0,
            depth: 0,
            first_error: None,
        };
        for line in system::predefined(language) {
            let mut tokens = lexer::lex(line);
            for token in &mut tokens {
                token.origin = None;
            }
            macros.define(&tokens, Span::default());
        }
        macros
    }

    /// Keeps the slip that comes first in the text.
    pub fn fail(&mut self, error: Diagnostic) {
        let known = self.first_error.as_ref();
        if known.is_none_or(|known| error.span.start < known.span.start) {
            self.first_error = Some(error);
        }
    }

    pub fn define(&mut self, tokens: &[Token], span: Span) {
        match Definition::read(tokens, span) {
            Ok(definition) => {
                let name = definition.name.clone();
                self.definitions.insert(name, Rc::new(definition));
            }
            Err(error) => self.fail(error),
        }
    }

    pub fn undefine(&mut self, name: &str) {
        self.definitions.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>> {
        let mut input: Vec<Pending> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(token) = self.next(&mut input) {
            let Some(used) = self.take_use(&token, &mut input) else {
                output.push(self.built_in(token));
                continue;
            };
            let mut replacement = self.substitute(&used)?;
            for produced in &mut replacement {
                produced.span = used.span;
                produced.starts_line = false;
            }
            if let Some(first) = replacement.first_mut() {
                first.starts_line = token.starts_line;
                first.follows_space = token.follows_space;
            }
            self.busy.insert(token.text.clone());
            input.push(Pending::EndOf(token.text));
            input.extend(replacement.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    fn next(&mut self, input: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match input.pop()? {
                Pending::EndOf(name) => {
                    self.busy.remove(&name);
                }
                Pending::Token(mut token) => {
                    token.is_painted |= self.busy.contains(&token.text);
                    return Some(token);
                }
            }
        }
    }

    fn built_in(&mut self, token: Token) -> Token {
        let value = match &*token.text {
            "__LINE__" => self.lines.line(token.span),
            "__COUNTER__" => {
                self.counter += 1;
                self.counter - 1
            }
            _ => return token,
        };
        Token::new(TokenKind::Number, &value.to_string(), token.span)
    }

    fn take_use(&mut self, name: &Token, input: &mut Vec<Pending>) -> Option<Use> {
        if name.is_painted {
            return None;
        }
        let mut used = Use {
            definition: self.definitions.get(&name.text)?.clone(),
            arguments: Vec::new(),
            span: name.span,
        };
        if !used.definition.takes_arguments {
            return Some(used);
        }
        let next = self.next(input)?;
        if !next.is("(") {
            input.push(Pending::Token(next));
            return None;
        }
        match self.take_arguments(&mut used, input) {
            Ok(()) => Some(used),
            Err(error) => {
                self.fail(error);
                None
            }
        }
    }

    fn take_arguments(&mut self, used: &mut Use, input: &mut Vec<Pending>) -> Result<()> {
        let definition = used.definition.clone();
        let name = &definition.name;
        let mut argument = Vec::new();
        let mut open_brackets = 0;
        loop {
            let token = self.next(input).ok_or_else(|| {
                let message = format!("the ( after the macro `{name}` is never closed");
                Diagnostic::new(used.span, message, "add the closing bracket")
            })?;
            let is_collecting = definition.is_last_of_variadic(used.arguments.len());
            match &*token.text {
                ")" if open_brackets == 0 => {
                    used.span = used.span.to(token.span);
                    break;
                }
                "," if open_brackets == 0 && !is_collecting => {
                    used.arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => open_brackets += 1,
                ")" => open_brackets -= 1,
                _ => {}
            }
            argument.push(token);
        }
        let wanted = definition.parameters.len();
        if wanted > 0 || !argument.is_empty() {
            used.arguments.push(argument);
        }
        if definition.is_last_of_variadic(used.arguments.len()) {
            used.arguments.push(Vec::new());
        }
        let given = used.arguments.len();
        if given != wanted {
            let message = format!("the macro `{name}` is given {given} of its {wanted} arguments");
            return Err(Diagnostic::new(used.span, message, "match its #define"));
        }
        Ok(())
    }

    fn substitute(&mut self, used: &Use) -> Result<Vec<Token>> {
        let definition = &used.definition;
        self.charge(definition.body.len(), used.span)?;
        let body = resolve_optional_parts(used);
        let mut expanded_arguments = vec![None; used.arguments.len()];
        let mut output: Vec<Token> = Vec::new();
        // The left side of a `##` may be an empty argument, which leaves nothing to paste to.
        let mut has_left_side = false;
        let mut is_pasting = false;
        let mut rest = body.iter().peekable();
        while let Some(token) = rest.next() {
            if token.is("##") {
                is_pasting = true;
                continue;
            }
            let next = rest.peek();
            let is_verbatim = is_pasting || next.is_some_and(|next| next.is("##"));
            let quoted = next.and_then(|next| definition.parameter(next));
            let mut piece = match (definition.parameter(token), quoted) {
                (None, Some(parameter)) if token.is("#") => {
                    rest.next();
                    let content = spell(&used.arguments[parameter]);
                    vec![Token::quoting(&content, used.span)]
                }
                (None, _) => vec![token.clone()],
                (Some(parameter), _) if is_verbatim => {
                    // GNU's `, ## __VA_ARGS__` pastes nothing, and drops a needless comma.
                    let follows_comma = output.last().is_some_and(|last| last.is(","));
                    if is_pasting && follows_comma && definition.is_last_of_variadic(parameter) {
                        is_pasting = false;
                        output.pop_if(|_| used.arguments[parameter].is_empty());
                    }
                    used.arguments[parameter].clone()
                }
                (Some(parameter), _) => match &mut expanded_arguments[parameter] {
                    Some(known) => Vec::clone(known),
                    unknown => unknown
                        .insert(self.expand_argument(used, parameter)?)
                        .clone(),
                },
            };
            self.charge(piece.iter().map(|token| token.text.len()).sum(), used.span)?;
            if let Some(first) = piece.first_mut() {
                first.follows_space = token.follows_space;
            }
            let joins_left = is_pasting && has_left_side;
            has_left_side = joins_left || !piece.is_empty();
            is_pasting = false;
            if let Some(left) = output.pop_if(|_| joins_left && !piece.is_empty()) {
                piece[0] = self.paste(&left, &piece[0], used.span)?;
            }
            output.extend(piece);
        }
        Ok(output)
    }

    fn expand_argument(&mut self, used: &Use, parameter: usize) -> Result<Vec<Token>> {
        if self.depth == limits::NESTING {
            let limit = limits::NESTING;
            let message = format!("macros are nested here deeper than the limit of {limit}");
            return Err(Diagnostic::new(used.span, message, "flatten the code"));
        }
        self.depth += 1;
        let expanded = self.expand(used.arguments[parameter].clone());
        self.depth -= 1;
        expanded
    }

    fn paste(&mut self, left: &Token, right: &Token, span: Span) -> Result<Token> {
        self.charge(left.text.len(), span)?;
        let text = format!("{}{}", left.text, right.text);
        Ok(match &lexer::lex(&text)[..] {
            [one] if one.kind != TokenKind::Comment => Token {
                follows_space: left.follows_space,
                ..Token::new(one.kind, &text, span)
            },
            _ => {
                let message = format!("## cannot join `{}` and `{}`", left.text, right.text);
                self.fail(Diagnostic::new(span, message, "remove the ##"));
                left.clone()
            }
        })
    }

    fn charge(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.bytes_produced += bytes;
        if self.bytes_produced > EXPANSION_BYTES {
            let limit = EXPANSION_BYTES / 1024;
            let message = format!("the macros expand to more than the limit of {limit} KB");
            return Err(Diagnostic::new(span, message, "use a loop or a function"));
        }
        Ok(())
    }
}

/// The body, with what each `__VA_OPT__(...)` holds kept only if there are further arguments.
fn resolve_optional_parts(used: &Use) -> Vec<Token> {
    let body = &used.definition.body;
    let has_further = used.arguments.last().is_some_and(|last| !last.is_empty());
    let closers = closers(body);
    let mut resolved = Vec::new();
    let mut at = 0;
    while let Some(token) = body.get(at) {
        match closers.get(at + 1) {
            Some(&Some(close)) if token.is("__VA_OPT__") => {
                if has_further {
                    resolved.extend_from_slice(&body[at + 2..close]);
                }
                at = close;
            }
            _ => resolved.push(token.clone()),
        }
        at += 1;
    }
    resolved
}
