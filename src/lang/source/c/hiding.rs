//! Finds a member that hides one of a base class. Which of the two a name means depends on the
//! declared type of the object, and `run` knows only what the object really is.

use super::declarators::declared_name;
use super::translator::{Translator, has_child};
use super::types::has_modifier;
use crate::lang::Result;
use crate::lang::source::ast::Class;
use crate::lang::source::syntax::Node;
use std::collections::{HashMap, HashSet};

/// For each class so far, by its name in the tree.
pub type Declarations<'a> = HashMap<String, Declared<'a>>;

/// The names that a class declares or inherits.
#[derive(Default)]
pub struct Declared<'a> {
    overridable: HashSet<&'a str>,
    fixed: HashSet<&'a str>,
}

impl<'a> Translator<'a> {
    pub fn check_hiding(&mut self, class: &Class, body: Node<'a>) -> Result<()> {
        let mut inherited = Declared::default();
        for base in class
            .bases
            .iter()
            .filter_map(|base| self.declarations.get(base))
        {
            inherited.overridable.extend(&base.overridable);
            inherited.fixed.extend(&base.fixed);
        }
        let members = named_members(body);
        let hider = members.iter().find(|(_, name)| {
            inherited.fixed.contains(name.text()) && !inherited.overridable.contains(name.text())
        });
        for (member, name) in &members {
            if has_child(*member, "virtual") {
                inherited.overridable.insert(name.text());
            } else {
                inherited.fixed.insert(name.text());
            }
        }
        self.declarations.insert(class.name.clone(), inherited);
        let Some((_, name)) = hider else {
            return Ok(());
        };
        let what = format!(
            "a member `{}` that hides one of its base class",
            name.text()
        );
        let hint = "rename it, or make the base's method `virtual`";
        Err(self.refusal(*name, &what, hint))
    }
}

/// Each field and method of an instance, and its name.
fn named_members(body: Node) -> Vec<(Node, Node)> {
    let mut members = Vec::new();
    for member in body
        .parts()
        .filter(|member| !has_modifier(*member, "static"))
    {
        let names = member.fields("declarator").filter_map(declared_name);
        let plain = names.filter(|name| name.kind() == "field_identifier");
        members.extend(plain.map(|name| (member, name)));
    }
    members
}
