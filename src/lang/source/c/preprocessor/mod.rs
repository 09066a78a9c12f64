//! The preprocessor: directives here, and macros and the tests of `#if` beside it.

mod condition;
mod definition;
mod lexer;
mod macros;
mod system;

use super::remarks::Remarks;
use super::token::{Token, TokenKind, spell};
use crate::lang::source::ast::{Assumed, Unit};
use crate::lang::source::translation::{excerpt, not_read, open_quote};
use crate::lang::{Diagnostic, Language, Result, Span};
use macros::Macros;
use std::collections::HashSet;
use std::rc::Rc;

pub struct Preprocessed {
    pub tokens: Vec<Token>,
    pub remarks: Remarks,
    /// All but its body.
    pub unit: Unit,
}

/// Fails only at a limit. A slip is the unit's syntax error, since the text may be pseudocode.
pub fn preprocess(text: &str, language: Language) -> Result<Preprocessed> {
    let mut preprocessor = Preprocessor {
        macros: Macros::new(text, language),
        groups: Vec::new(),
        waiting: Vec::new(),
        accounted_for: HashSet::from(["__cplusplus".into()]),
        tokens: Vec::new(),
        remarks: Remarks::default(),
        unit: Unit::default(),
    };
    let tokens = lexer::lex(text);
    let lines: Vec<&[Token]> = tokens.chunk_by(|_, next| !next.starts_line).collect();
    for (number, line) in lines.iter().enumerate() {
        preprocessor.line(line, &lines[number + 1..], text)?;
    }
    preprocessor.finish()
}

struct Preprocessor<'a> {
    macros: Macros<'a>,
    /// Each `#if` that is open.
    groups: Vec<Group>,
    /// Code that is not yet expanded. A macro's arguments may run over lines, and over `#if`s.
    waiting: Vec<Token>,
    /// Names whose being undefined needs no assumption, or has one already.
    accounted_for: HashSet<Rc<str>>,
    tokens: Vec<Token>,
    remarks: Remarks,
    unit: Unit,
}

struct Group {
    state: Branch,
    /// The directive that began the present branch.
    span: Span,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    On,
    /// No branch has been taken so far.
    Seeking,
    /// An earlier branch was taken.
    Done,
    /// The whole group is in code that is switched off.
    Buried,
}

struct Directive<'a> {
    name: &'a str,
    operands: &'a [Token],
    span: Span,
    /// The name that the next line of code defines, as it does in an include guard.
    next_defined: Option<&'a str>,
}

impl Preprocessor<'_> {
    fn line(&mut self, line: &[Token], later: &[&[Token]], text: &str) -> Result<()> {
        let code: Vec<Token> = code_of(line).cloned().collect();
        match &code[..] {
            [hash] if hash.is("#") => {}
            [hash, name, operands @ ..] if hash.is("#") => self.directive(&Directive {
                name: &name.text,
                operands,
                span: hash.span.to(operands.last().unwrap_or(name).span),
                next_defined: next_defined(later),
            })?,
            _ if self.is_on() => {
                self.waiting.extend(code);
                self.remarks.note_comments(line, text);
            }
            _ => {}
        }
        Ok(())
    }

    fn is_on(&self) -> bool {
        let innermost = self.groups.last();
        innermost.is_none_or(|group| group.state == Branch::On)
    }

    fn directive(&mut self, directive: &Directive) -> Result<()> {
        let span = directive.span;
        match directive.name {
            "if" | "ifdef" | "ifndef" => self.open_group(directive)?,
            "elif" | "elifdef" | "elifndef" | "else" | "endif" => self.end_branch(directive)?,
            _ if !self.is_on() => {}
            "define" => {
                self.expand_waiting()?;
                self.macros.define(directive.operands, span);
            }
            "undef" => {
                self.expand_waiting()?;
                if let Some(name) = directive.operands.first() {
                    self.macros.undefine(&name.text);
                    self.accounted_for.insert(name.text.clone());
                }
            }
            "include" | "include_next" | "import" => self.include(directive)?,
            "pragma" => self.remarks.note_pragma(&spell(directive.operands), span),
            "error" => {
                let reason = excerpt(&spell(directive.operands));
                let message = format!("the file stops itself with `#error {reason}`");
                let hint = "define what it asks for at the top of the file";
                self.macros.fail(Diagnostic::new(span, message, hint));
            }
            "warning" | "line" | "ident" => {}
            name if name.parse::<u32>().is_ok() => {}
            name => {
                let message = format!("`#{}` is not a directive", excerpt(name));
                let hint = "check its spelling; a comment starts with //";
                self.macros.fail(Diagnostic::new(span, message, hint));
            }
        }
        Ok(())
    }

    fn open_group(&mut self, directive: &Directive) -> Result<()> {
        let state = if self.is_on() {
            self.choose(directive)?
        } else {
            Branch::Buried
        };
        self.groups.push(Group {
            state,
            span: directive.span,
            has_else: false,
        });
        Ok(())
    }

    fn end_branch(&mut self, directive: &Directive) -> Result<()> {
        let Directive { name, span, .. } = *directive;
        let Some(group) = self.groups.pop() else {
            let message = format!("this #{name} has no #if");
            self.macros
                .fail(Diagnostic::new(span, message, "remove it"));
            return Ok(());
        };
        if matches!(group.state, Branch::Seeking | Branch::Done) {
            self.unit.switched_off.push(group.span.gap_to(span));
        }
        if name == "endif" {
            return Ok(());
        }
        if group.has_else {
            let message = format!("this #{name} comes after the #else");
            self.macros
                .fail(Diagnostic::new(span, message, "add the missing #endif"));
        }
        let state = match group.state {
            Branch::Seeking => self.choose(directive)?,
            Branch::On | Branch::Done => Branch::Done,
            Branch::Buried => Branch::Buried,
        };
        self.groups.push(Group {
            state,
            span,
            has_else: name == "else",
        });
        Ok(())
    }

    fn choose(&mut self, directive: &Directive) -> Result<Branch> {
        let form = directive.name.trim_start_matches("el");
        let test = match (form, directive.operands) {
            _ if directive.name == "else" => return Ok(Branch::On),
            ("ifdef" | "ifndef", [name, ..]) => {
                let is_defined = self.macros.is_defined(&name.text);
                condition::Test {
                    holds: is_defined == (form == "ifdef"),
                    undefined: Vec::from_iter((!is_defined).then(|| name.text.clone())),
                }
            }
            _ => condition::test(directive.operands, directive.span, &mut self.macros)?,
        };
        for name in test.undefined {
            let is_guard = test.holds && directive.next_defined == Some(&name);
            if !is_guard && self.accounted_for.insert(name.clone()) {
                self.unit.assumptions.push(Assumed {
                    span: directive.span,
                    text: format!("`{name}` is taken as not defined, since nothing defines it."),
                });
            }
        }
        Ok(if test.holds {
            Branch::On
        } else {
            Branch::Seeking
        })
    }

    fn include(&mut self, directive: &Directive) -> Result<()> {
        let mut operands = directive.operands.to_vec();
        if operands.first().is_some_and(Token::is_word) {
            operands = self.macros.expand(operands)?;
        }
        match operands.first() {
            Some(path) if path.kind == TokenKind::Text => {
                let header = path.text.trim_matches('"').to_string();
                let headers = &mut self.unit.missing_headers;
                if !system::is_system_header(&header) && !headers.contains(&header) {
                    headers.push(header);
                }
            }
            Some(bracket) if bracket.is("<") => {}
            _ => self.macros.fail(not_read(
                directive.span,
                "an #include that names no file",
                "write #include <name.h>",
            )),
        }
        Ok(())
    }

    fn expand_waiting(&mut self) -> Result<()> {
        for token in self.macros.expand(std::mem::take(&mut self.waiting))? {
            match stray(&token) {
                Some(error) => self.macros.fail(error),
                None => self.tokens.push(token),
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Preprocessed> {
        self.expand_waiting()?;
        if let Some(group) = self.groups.last() {
            let error = Diagnostic::new(group.span, "this #if is never closed", "add #endif");
            self.macros.fail(error);
        }
        self.unit.syntax_error = self.macros.first_error;
        Ok(Preprocessed {
            tokens: self.tokens,
            remarks: self.remarks,
            unit: self.unit,
        })
    }
}

fn code_of(line: &[Token]) -> impl Iterator<Item = &Token> {
    line.iter().filter(|token| token.kind != TokenKind::Comment)
}

fn next_defined<'a>(lines: &[&'a [Token]]) -> Option<&'a str> {
    /// Room for a few comments.
    const LINES: usize = 8;
    let mut code = lines.iter().take(LINES).flat_map(|line| code_of(line));
    let is_definition = code.next()?.is("#") && code.next()?.is("define");
    is_definition.then_some(&code.next()?.text)
}

/// What is wrong with a token that no program can hold.
fn stray(token: &Token) -> Option<Diagnostic> {
    let is_foreign = !token.text.is_ascii() || token.text.starts_with(['#', '@', '`', '\\']);
    match token.kind {
        TokenKind::Unclosed if token.text.starts_with("/*") => Some(Diagnostic::new(
            token.span,
            "this comment is never closed",
            "end it with */",
        )),
        TokenKind::Unclosed => Some(open_quote(token.span)),
        TokenKind::Symbol if is_foreign => Some(Diagnostic::new(
            token.span,
            format!("there is a stray `{}` here", token.text),
            "remove it, or type the plain sign that it stands for",
        )),
        _ => None,
    }
}
