//! Sorts a program's values into families, and notes what the code does with each.
//!
//! Two variables are in one family if a value can flow from one to the other, or if the code
//! compares them. A ticket lock's `next`, `serving` and `mine` are one family; a loop's counter is
//! usually a family of its own. What the code does with a family says whether it can grow, and how
//! far a search must follow it to have seen all that it can do. Only live values count.

mod forest;
mod home;
mod survey;

use super::family::Family;
use crate::lang::liveness::{Liveness, ProcessRegister};
use crate::lang::{Cell, Program, Variable};
use forest::Partition;
use home::{Home, Role, roles};
use std::collections::HashMap;
use survey::Survey;

pub type FamilyId = usize;

/// The family of the values that nothing depends on.
const UNUSED: FamilyId = 0;

pub struct Families {
    pub all: Vec<Family>,
    cells: Vec<FamilyId>,
    roles: Vec<Vec<Role>>,
    homes: HashMap<Home, FamilyId>,
}

impl Families {
    /// The exact values of the `observed` cells and of `registers` are wanted, whatever the code
    /// does with them.
    pub fn new(
        program: &Program,
        live: &Liveness,
        observed: &[Cell],
        registers: &[ProcessRegister],
    ) -> Families {
        let roles: Vec<_> = program.bodies.iter().map(roles).collect();
        let forest = Survey::new(program, live, &roles).run(observed, registers);
        let Partition { all, homes } = forest.partition();
        let mut families = Families {
            all,
            cells: Vec::new(),
            roles,
            homes,
        };
        families.index_cells(program);
        families.name_all(program);
        families
    }

    pub fn of_cell(&self, cell: Cell) -> FamilyId {
        self.cells[cell]
    }

    /// The family of what a register holds on arriving at `pc`; `None` for a constant.
    pub fn of_register(&self, process: usize, pc: usize, register: usize) -> Option<FamilyId> {
        let home = self.roles[process][register].home(process, pc, register)?;
        Some(self.of_home(home))
    }

    fn of_home(&self, home: Home) -> FamilyId {
        self.homes.get(&home).copied().unwrap_or(UNUSED)
    }

    /// A search asks for a cell's family at every step, so that gets a table of its own.
    fn index_cells(&mut self, program: &Program) {
        for variable in &program.variables {
            let base = variable.base;
            let family = self.of_home(Home::Shared { base });
            self.cells.resize(variable.range().end, family);
        }
    }

    /// Names each family after its first variable that is not hidden, a shared one if it has any.
    fn name_all(&mut self, program: &Program) {
        for variable in &program.variables {
            let base = variable.base;
            self.offer_name(Home::Shared { base }, variable);
        }
        for (process, body) in program.bodies.iter().enumerate() {
            for variable in &body.privates {
                let base = variable.base;
                self.offer_name(Home::Private { process, base }, variable);
            }
        }
    }

    fn offer_name(&mut self, home: Home, variable: &Variable) {
        let family = self.of_home(home);
        let name = &mut self.all[family].name;
        if name.is_none() && !variable.is_hidden {
            *name = Some(variable.name.clone());
        }
    }
}
