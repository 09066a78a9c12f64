//! What each name means where it stands.
//!
//! The tree has one space for the names of classes, and one for what the namespaces hold. So a
//! name that is already taken there is qualified: the second `Node` becomes `Mcs::Node`.

use crate::lang::source::ast::Type;
use std::collections::{HashMap, HashSet};

/// How many bases and namespaces one scope is searched through. They may form a cycle.
const IMPORTS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ScopeId(usize);

pub const FILE: ScopeId = ScopeId(0);

#[derive(Clone, Copy, PartialEq)]
pub enum ScopeKind {
    Namespace,
    /// An enum too.
    Class,
    /// It holds only the parameters. What the template declares goes in the scope round it.
    Template,
    Block,
}

#[derive(Clone)]
pub enum Meaning {
    Value(Value),
    Alias(Qualified),
    Class(ScopeId),
    Namespace(ScopeId),
    /// Another name for a library's namespace.
    Library(String),
}

/// A variable, a function or a value of an enum.
#[derive(Clone)]
pub struct Value {
    /// As the tree spells it.
    pub name: String,
    /// For `typeof`.
    pub ty: Option<Qualified>,
    pub is_template: bool,
}

/// A type, with what the tree's types leave out.
#[derive(Clone)]
pub struct Qualified {
    pub ty: Type,
    pub is_constant: bool,
    pub is_function: bool,
    /// Its size when it is written out in full. Aliases of aliases can double that at each step.
    pub weight: usize,
}

impl From<Type> for Qualified {
    fn from(ty: Type) -> Qualified {
        Qualified {
            ty,
            is_constant: false,
            is_function: false,
            weight: 1,
        }
    }
}

struct Scope {
    kind: ScopeKind,
    /// As the tree spells it.
    name: String,
    parent: Option<ScopeId>,
    names: HashMap<String, Meaning>,
    /// Classes and enums, which a function or a variable may share a name with.
    tags: HashMap<String, ScopeId>,
    /// Bases, and the namespaces that it uses.
    imports: Vec<ScopeId>,
}

pub struct Scopes {
    all: Vec<Scope>,
    pub current: ScopeId,
    classes: HashMap<String, ScopeId>,
    /// Names that the file takes from `std`, which no class of its own can keep.
    reserved: HashSet<String>,
    /// The namespace that first declared each name.
    owners: HashMap<String, ScopeId>,
}

impl Scopes {
    pub fn new(reserved: HashSet<String>) -> Scopes {
        let mut scopes = Scopes {
            all: Vec::new(),
            current: FILE,
            classes: HashMap::new(),
            reserved,
            owners: HashMap::new(),
        };
        scopes.create(ScopeKind::Namespace, "global");
        scopes.all[FILE.0].parent = None;
        scopes
    }

    /// A scope inside the current one.
    pub fn create(&mut self, kind: ScopeKind, name: &str) -> ScopeId {
        self.all.push(Scope {
            kind,
            name: name.into(),
            parent: Some(self.current),
            names: HashMap::new(),
            tags: HashMap::new(),
            imports: Vec::new(),
        });
        ScopeId(self.all.len() - 1)
    }

    pub fn kind(&self, scope: ScopeId) -> ScopeKind {
        self.all[scope.0].kind
    }

    pub fn name(&self, scope: ScopeId) -> &str {
        &self.all[scope.0].name
    }

    /// The scope, and those round it.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.all[scope.0].parent)
    }

    /// The scope that a declaration here goes in.
    pub fn home(&self) -> ScopeId {
        let mut scopes = self.outwards(self.current);
        let home = scopes.find(|scope| self.kind(*scope) != ScopeKind::Template);
        home.unwrap_or(FILE)
    }

    pub fn home_kind(&self) -> ScopeKind {
        self.kind(self.home())
    }

    pub fn import(&mut self, imported: ScopeId) {
        self.all[self.current.0].imports.push(imported);
    }

    /// A class that was only announced is defined here, perhaps inside a template.
    pub fn adopt(&mut self, class: ScopeId) {
        if !self.outwards(self.current).any(|outer| outer == class) {
            self.all[class.0].parent = Some(self.current);
        }
    }

    pub fn declare(&mut self, scope: ScopeId, name: &str, meaning: Meaning) {
        self.all[scope.0].names.insert(name.into(), meaning);
    }

    /// Gives its name in the tree.
    pub fn declare_value(&mut self, scope: ScopeId, name: &str, ty: Option<Qualified>) -> String {
        let is_taken = self.kind(scope) == ScopeKind::Namespace
            && *self.owners.entry(name.into()).or_insert(scope) != scope;
        let value = Value {
            name: if is_taken {
                format!("{}::{name}", self.name(scope))
            } else {
                name.into()
            },
            ty,
            is_template: scope != self.current && self.kind(self.current) == ScopeKind::Template,
        };
        let spelling = value.name.clone();
        self.declare(scope, name, Meaning::Value(value));
        spelling
    }

    pub fn declare_class(&mut self, name: &str) -> ScopeId {
        let home = self.home();
        if let Some(known) = self.all[home.0].tags.get(name) {
            return *known;
        }
        let mut spelling = name.to_string();
        if self.classes.contains_key(name) || self.reserved.contains(name) {
            spelling = format!("{}::{name}", self.name(home));
        }
        if self.classes.contains_key(&spelling) {
            spelling = format!("{name} ({})", self.classes.len());
        }
        let class = self.create(ScopeKind::Class, &spelling);
        self.classes.insert(spelling, class);
        self.all[home.0].tags.insert(name.into(), class);
        class
    }

    pub fn declare_namespace(&mut self, name: &str) -> ScopeId {
        if let Some(Meaning::Namespace(known)) = self.all[self.current.0].names.get(name) {
            return *known;
        }
        let spelling = match self.current {
            FILE => name.to_string(),
            outer => format!("{}::{name}", self.name(outer)),
        };
        let namespace = self.create(ScopeKind::Namespace, &spelling);
        self.declare(self.current, name, Meaning::Namespace(namespace));
        namespace
    }

    /// By its name in the tree.
    pub fn class_named(&self, name: &str) -> Option<ScopeId> {
        self.classes.get(name).copied()
    }

    pub fn look_up(&self, name: &str) -> Option<Meaning> {
        self.outwards(self.current)
            .find_map(|scope| self.member(scope, name))
    }

    /// What a name means after `struct`.
    pub fn look_up_tag(&self, name: &str) -> Option<ScopeId> {
        self.outwards(self.current)
            .find_map(|scope| self.search(scope, |scope| scope.tags.get(name).copied()))
    }

    pub fn member(&self, scope: ScopeId, name: &str) -> Option<Meaning> {
        self.search(scope, |scope| {
            let tag = || scope.tags.get(name).copied().map(Meaning::Class);
            scope.names.get(name).cloned().or_else(tag)
        })
    }

    /// In a scope, and then in what it imports.
    fn search<T>(&self, scope: ScopeId, find: impl Fn(&Scope) -> Option<T>) -> Option<T> {
        let mut queue = vec![scope];
        for next in 0..IMPORTS {
            let scope = &self.all[queue.get(next)?.0];
            if let Some(found) = find(scope) {
                return Some(found);
            }
            queue.extend(scope.imports.iter().take(IMPORTS));
        }
        None
    }
}
