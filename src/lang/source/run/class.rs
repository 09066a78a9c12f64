//! What the classes of all the languages have in common.

use super::Run;
use super::declare::Start;
use super::flow::Flow;
use super::heap::{ClassKind, Kind, ObjectId};
use super::types::Ty;
use super::value::{Argument, Value, positional};
use crate::lang::Language;
use crate::lang::source::ast::{
    Class, Expr, Function, Role, Stmt, StmtKind, Storage, Type, Variable,
};

impl<'a> Run<'a> {
    pub fn define_class(&mut self, definition: &'a Class) -> ObjectId {
        let parent = self.scope;
        let class = self.create(Kind::Class(ClassKind {
            definition,
            parent,
            bases: Vec::new(),
            is_prepared: false,
        }));
        self.heap[parent].types.insert(&definition.name, class);
        self.within(class, |run| run.declare_ahead(&definition.members));
        class
    }

    /// Finds its bases, and runs its static initialisers, on its first use.
    pub fn prepare_class(&mut self, class: ObjectId) -> Flow<()> {
        let Some(own) = self
            .heap
            .class(class)
            .filter(|own| !own.is_prepared)
            .cloned()
        else {
            return Ok(());
        };
        self.heap[class].kind = Kind::Class(ClassKind {
            is_prepared: true,
            ..own.clone()
        });
        let mut bases = Vec::new();
        for name in &own.definition.bases {
            if let Some(base) = self
                .within(own.parent, |run| run.find_type(name))?
                .filter(|base| *base != class)
            {
                self.prepare_class(base)?;
                bases.push(base);
            }
        }
        self.heap[class].kind = Kind::Class(ClassKind {
            bases,
            is_prepared: true,
            ..own.clone()
        });
        let members = &own.definition.members;
        let run_statics = |run: &mut Self| {
            run.within(class, |run| {
                members
                    .iter()
                    .try_for_each(|member| run.static_member(member))
            })
        };
        // Before any thread runs there is no need to run it out of turn, and it may start threads.
        if self.started.is_empty() && self.path.is_unconditional() && !self.path.is_hoisted {
            run_statics(self)
        } else {
            self.hoisted(run_statics)
        }
    }

    fn static_member(&mut self, member: &'a Stmt) -> Flow<()> {
        match &member.kind {
            StmtKind::Declare(variable) if variable.storage != Storage::Ordinary => {
                self.declare_global(variable)
            }
            StmtKind::Enum(_) | StmtKind::StaticBlock(_) => self.statement(member),
            _ => Ok(()),
        }
    }

    /// Those of an instance that this class itself declares.
    pub fn fields(&self, class: ObjectId) -> Vec<&'a Variable> {
        let members = self
            .heap
            .class(class)
            .map_or(&[][..], |class| &class.definition.members);
        let field = |member: &'a Stmt| match &member.kind {
            StmtKind::Declare(variable) if variable.storage == Storage::Ordinary => {
                Some(&**variable)
            }
            _ => None,
        };
        members.iter().filter_map(field).collect()
    }

    pub fn construct(&mut self, ty: &'a Type, arguments: &'a [Expr]) -> Flow<Value> {
        let ty = self.resolve(ty)?;
        let start = self.constructor_start(arguments)?;
        self.make_from(&ty, start)
    }

    pub fn new_object(
        &mut self,
        ty: &'a Type,
        arguments: &'a [Expr],
        body: Option<&'a Class>,
    ) -> Flow<Value> {
        let ty = self.resolve(ty)?;
        if self.language == Language::Cpp {
            let array = self.allocate(Kind::Array(ty));
            let start = self.constructor_start(arguments)?;
            self.append(array, vec![start])?;
            return Ok(self.decayed(Value::Object(array)));
        }
        let arguments = positional(self.values(arguments)?);
        match (body, ty) {
            (Some(body), _) => {
                let class = self.in_new_scope(|run| run.define_class(body));
                self.instantiate(class, arguments)
            }
            (None, Ty::Class(class)) => self.instantiate(class, arguments),
            (None, Ty::Library(name)) => self.call_library(&name, arguments),
            (None, ty) => self.make_from(&ty, Start::Arguments(arguments)),
        }
    }

    /// In Java or Python.
    pub fn instantiate(&mut self, class: ObjectId, arguments: Vec<Argument>) -> Flow<Value> {
        self.prepare_class(class)?;
        if self.heap.extends(class, "ThreadLocal") {
            let supplier = self.allocate(Kind::Instance {
                class,
                outer: self.outer_instance(class),
            });
            let supplier = Value::method(Value::Object(supplier), "initialValue");
            return Ok(Value::Object(self.allocate(Kind::ThreadLocal { supplier })));
        }
        let object = self.allocate(Kind::Instance {
            class,
            outer: self.outer_instance(class),
        });
        if self.heap.extends(class, "Thread") {
            self.make_handle(object);
        }
        if self.language == Language::Python {
            self.construct_in_python(object, class, arguments)?;
            return Ok(Value::Object(object));
        }
        for holder in self.heap.lineage(class) {
            self.zero_fields(object, holder)?;
        }
        self.construct_in_java(object, class, arguments)?;
        Ok(Value::Object(object))
    }

    fn outer_instance(&self, class: ObjectId) -> Option<ObjectId> {
        self.receiver_of(self.heap.parent(class)?)
    }

    pub fn constructor(&self, class: ObjectId, arguments: &[Argument]) -> Option<&'a Function> {
        let functions = self.heap[class].functions.values().flatten();
        let name = &functions
            .into_iter()
            .find(|function| function.role == Role::Constructor)?
            .name;
        self.choose(class, name, arguments)
            .map(|callee| callee.function)
    }

    pub fn construct_library_base(
        &mut self,
        object: ObjectId,
        arguments: Vec<Argument>,
    ) -> Flow<()> {
        if self.heap[object].handle.is_some() {
            return self.describe_thread(object, arguments);
        }
        if !arguments.is_empty() {
            return Err(
                self.refuse("the constructor of a base class that is not defined in this file")
            );
        }
        Ok(())
    }
}
