//! A variable as the text names it, such as `lock`, `q->turn` or `flag[...]`.

use super::tokens::{Class, Token, class_at, closer, text_at};
use crate::advice::repair::version::Version;
use crate::lang::{Op, Program, ValueType, Variable};

pub struct Mention {
    /// Without its index.
    pub path: String,
    pub ty: ValueType,
    pub dimensions: usize,
    pub sharing: Sharing,
    /// The program has it. The reader of a source file makes a constant of what nothing changes.
    pub is_compiled: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    Private,
    ReadAndWritten,
    NeverRead,
    NeverWritten,
}

impl Mention {
    pub fn of(program: &Program, path: &str, variable: &Variable) -> Mention {
        let is_shared = (program.variables.iter()).any(|shared| std::ptr::eq(shared, variable));
        let touches =
            |op: &Op| (op.address()).is_some_and(|at| variable.range().contains(&at.base.into()));
        let sharing = if !is_shared {
            Sharing::Private
        } else if !program.has_op(|op| touches(op) && !matches!(op, Op::Write { .. })) {
            Sharing::NeverRead
        } else if !program.has_op(|op| touches(op) && !matches!(op, Op::Read { .. })) {
            Sharing::NeverWritten
        } else {
            Sharing::ReadAndWritten
        };
        Mention {
            path: path.into(),
            ty: variable.ty.clone(),
            dimensions: variable.sizes.len(),
            sharing,
            is_compiled: true,
        }
    }

    /// The variable whose name ends at the token `at`, if one does.
    pub fn of_token(version: &Version, tokens: &[Token], at: usize) -> Option<Mention> {
        let mut first = at;
        while first >= 2 && [".", "->"].contains(&tokens[first - 1].text) {
            first -= 2;
        }
        let leads_on = ["(", ".", "->", "::"].contains(&text_at(tokens, at + 1));
        // As in `busy.exchange(true)`.
        let has_method = text_at(tokens, at + 1) == "." && text_at(tokens, at + 3) == "(";
        let is_name = tokens[at].class == Class::Name && tokens[first].class == Class::Name;
        if !is_name || (leads_on && !has_method) {
            return None;
        }
        let program = &version.machine.program;
        let path = tokens[first].span.to(tokens[at].span).of(&version.text);
        if let Some(variable) = variable_named(program, tokens[at].text) {
            return Some(Mention::of(program, path, variable));
        }
        version.notation.language().filter(|_| !has_method)?;
        Mention::of_constant(version, path, tokens, first..at + 1)
    }

    /// What starts an operand of a test, and is no variable of the program, may be one whose only
    /// assignment is missing.
    fn of_constant(
        version: &Version,
        path: &str,
        tokens: &[Token],
        name: std::ops::Range<usize>,
    ) -> Option<Mention> {
        let is_array = text_at(tokens, name.end) == "[";
        let end = if is_array {
            closer(tokens, name.end)? + 1
        } else {
            name.end
        };
        let starts_operand =
            name.start == 0 || matches!(class_at(tokens, name.start - 1), Class::Join | Class::Not);
        let has_truths = || {
            ["false", "False"]
                .iter()
                .any(|word| version.text.contains(word))
        };
        let ty = match class_at(tokens, end) {
            Class::Compare(_) if class_at(tokens, end + 1) == Class::Truth => ValueType::Bool,
            Class::Compare(_) => ValueType::Int,
            _ if end < tokens.len() && tokens[end].class != Class::Join => return None,
            _ if has_truths() => ValueType::Bool,
            _ => ValueType::Int,
        };
        starts_operand.then(|| Mention {
            path: path.into(),
            ty,
            dimensions: is_array.into(),
            sharing: Sharing::NeverWritten,
            is_compiled: false,
        })
    }
}

/// A reader may have put the name of an object before that of its field.
pub fn variable_named<'a>(program: &'a Program, word: &str) -> Option<&'a Variable> {
    let privates = program.bodies.iter().flat_map(|body| &body.privates);
    let mut all = program.shown_variables().chain(privates);
    let is_field = |variable: &&Variable| {
        let owner = variable.name.strip_suffix(word);
        owner.is_some_and(|owner| owner.ends_with(['.', '_']))
    };
    let exact = all.find(|variable| variable.name == word);
    exact.or_else(|| program.shown_variables().find(is_field))
}
