//! The names that the plain form gives to variables, functions and labels.
//!
//! A source file's reader makes names such as `lock.flag`, and gives many temporaries the same one.
//! The plain form needs identifiers, none of which hides another that the code still uses.

use crate::lang::tree::{FunctionId, LabelId, Primitive, Tree, VariableId};
use std::collections::{HashMap, HashSet};
use std::ops::Index;

/// What the plain form writes round an access that has a memory order.
pub const ORDERED: &str = "ordered";

pub struct Names {
    variables: Vec<String>,
    functions: Vec<String>,
    labels: Vec<String>,
}

impl Names {
    pub fn of(tree: &Tree) -> Names {
        let variables = tree.declarations.iter().map(|declared| &declared.name);
        let functions = tree.functions.iter().map(|function| &function.name);
        let mut giver = Giver {
            written: variables
                .clone()
                .chain(functions.clone())
                .chain(&tree.labels)
                .cloned()
                .collect(),
            last_numbers: HashMap::new(),
        };
        let globals: HashSet<VariableId> = tree.globals.iter().copied().collect();
        let mut global_names = HashSet::new();
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for name in variables {
            *uses.entry(name).or_default() += 1;
        }
        let mut names = Names {
            variables: Vec::new(),
            functions: Vec::new(),
            labels: Vec::new(),
        };
        for (at, declared) in tree.declarations.iter().enumerate() {
            // The user's own locals may share a name, since they keep the scopes that they had.
            let clashes = if declared.is_hidden {
                uses[&declared.name[..]] > 1
            } else {
                globals.contains(&VariableId(at)) && !global_names.insert(&declared.name)
            };
            names.variables.push(giver.give(&declared.name, clashes));
        }
        let mut function_names = HashSet::new();
        for name in functions {
            let is_reserved = name == ORDERED || Primitive::named(name).is_some();
            let clashes = is_reserved || !function_names.insert(name);
            names.functions.push(giver.give(name, clashes));
        }
        let mut label_names = HashSet::new();
        for name in &tree.labels {
            let clashes = !label_names.insert(name);
            names.labels.push(giver.give(name, clashes));
        }
        names
    }
}

struct Giver {
    /// The names in the tree, and those given so far.
    written: HashSet<String>,
    /// The number last put after each stem.
    last_numbers: HashMap<String, usize>,
}

impl Giver {
    /// `name` if it will do, and otherwise one like it that nothing else has.
    fn give(&mut self, name: &str, clashes: bool) -> String {
        let stem = identifier(name);
        if stem == name && !clashes {
            return stem;
        }
        let number = self.last_numbers.entry(stem.clone()).or_default();
        let mut fresh = stem.clone();
        while !self.written.insert(fresh.clone()) {
            *number += 1;
            fresh = format!("{stem}_{number}");
        }
        fresh
    }
}

/// `lock.flag` as `lock_flag`.
pub fn identifier(name: &str) -> String {
    let is_sign = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_';
    let words: Vec<&str> = name
        .split(is_sign)
        .filter(|word| !word.is_empty())
        .collect();
    let joined = words.join("_");
    if joined.is_empty() || joined.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{joined}")
    } else {
        joined
    }
}

impl Index<VariableId> for Names {
    type Output = str;

    fn index(&self, id: VariableId) -> &str {
        &self.variables[id.0]
    }
}

impl Index<FunctionId> for Names {
    type Output = str;

    fn index(&self, id: FunctionId) -> &str {
        &self.functions[id.0]
    }
}

impl Index<LabelId> for Names {
    type Output = str;

    fn index(&self, id: LabelId) -> &str {
        &self.labels[id.0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Span;
    use crate::lang::tree::{Declaration, Type, VariableKind};

    #[test]
    fn made_up_names_become_distinct_identifiers() {
        let mut tree = Tree::default();
        let span = Span::new(0, 0);
        for name in ["lock.flag", "lock_flag", "t", "t", "locks[0].turn"] {
            tree.declare(Declaration::new(
                name,
                Type::Int,
                VariableKind::Private,
                span,
            ));
        }
        for name in ["t", "t", ""] {
            tree.declare(Declaration {
                is_hidden: true,
                ..Declaration::new(name, Type::Int, VariableKind::Private, span)
            });
        }
        assert_eq!(
            Names::of(&tree).variables,
            [
                "lock_flag_1",
                "lock_flag",
                "t",
                "t",
                "locks_0_turn",
                "t_1",
                "t_2",
                "_"
            ]
        );
    }
}
