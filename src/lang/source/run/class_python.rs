//! Python's `class` statement and `__init__`.

use super::Run;
use super::flow::Flow;
use super::heap::{ClassKind, Kind, Member, ObjectId};
use super::members::Wanted;
use super::value::{Argument, Value};
use crate::lang::source::ast::Class;

impl<'a> Run<'a> {
    pub fn define_python_class(&mut self, definition: &'a Class) -> Flow<()> {
        let mut bases = Vec::new();
        for name in &definition.bases {
            let base = self.look_up(name, Wanted::Variable)?;
            bases.extend(self.fetch(base)?.sample());
        }
        if bases.len() > 1 {
            return Err(self.refuse("a class with several base classes"));
        }
        let class = self.create(Kind::Class(ClassKind {
            definition,
            parent: self.scope,
            bases,
            is_prepared: true,
        }));
        self.within(class, |run| run.statements(&definition.members))?;
        if self.heap.extends(class, "Enum") {
            let names: Vec<_> = self.heap[class].members.keys().cloned().collect();
            for (ordinal, name) in names.into_iter().enumerate() {
                let constant = self.enum_constant(&name, ordinal);
                self.heap[class]
                    .members
                    .insert(name, Member::Value(constant));
            }
        }
        let variable = self.python_variable(&definition.name);
        self.assign(variable, Value::Object(class)).map(drop)
    }

    pub fn construct_in_python(
        &mut self,
        object: ObjectId,
        class: ObjectId,
        arguments: Vec<Argument>,
    ) -> Flow<()> {
        // An attribute that a thread will assign to shows that of the class until then.
        for (name, member) in self.heap[object].members.clone() {
            let inherited = self
                .heap
                .lineage(class)
                .into_iter()
                .find_map(|holder| self.heap[holder].members.get(&name).cloned());
            if let (Member::Slot(own), Some(Member::Slot(inherited))) = (member, inherited) {
                if self.is_cell(inherited) {
                    return Err(self.refuse(&format!(
                        "`{name}`, which is assigned to both in its class and in an instance"
                    )));
                }
                self.heap[own].start = self.content(inherited).unwrap_or_default();
            }
        }
        let this = Value::Object(object);
        let defines = |holder: &ObjectId| self.heap[*holder].members.contains_key("__init__");
        if self.heap.lineage(class).iter().any(defines) {
            return self.call_member(this, "__init__", arguments).map(drop);
        }
        self.construct_library_base(object, arguments)
    }
}
