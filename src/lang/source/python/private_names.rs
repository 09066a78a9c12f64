//! In a class, Python turns `__x` into `_Class__x`. Here that is done only where two classes could
//! otherwise share the name, so that most variables keep the name that the user wrote.

use super::Translator;
use crate::lang::source::syntax::Node;
use std::collections::{BTreeMap, BTreeSet};

pub fn clashing<'a>(root: Node<'a>) -> BTreeSet<&'a str> {
    let mut first_users = BTreeMap::new();
    let mut clashing = BTreeSet::new();
    for class in root
        .descendants()
        .filter(|node| node.kind() == "class_definition")
    {
        let names = class
            .descendants()
            .filter(|node| node.kind() == "identifier");
        for name in names.map(Node::text).filter(|name| is_private(name)) {
            if *first_users.entry(name).or_insert(class.span()) != class.span() {
                clashing.insert(name);
            }
        }
    }
    clashing
}

fn is_private(name: &str) -> bool {
    name.starts_with("__") && !name.ends_with("__")
}

impl Translator<'_> {
    pub(super) fn name(&self, identifier: Node) -> String {
        let name = identifier.text();
        match self.class {
            Some(class) if self.clashing.contains(name) => {
                format!("_{}{name}", class.trim_start_matches('_'))
            }
            _ => name.into(),
        }
    }
}
