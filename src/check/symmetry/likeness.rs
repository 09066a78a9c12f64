//! Whether the properties see a renamed process as they saw the original.
//!
//! A finding has its place in the text, and a deadlock depends on the code that is never reached.
//! No step shows those, so the two processes must have the same code, but for its operands.
//! Whatever reads those operands, or what a memory holds, is outside the proof, and must itself ask
//! about each renaming.

use super::Permutation;
use crate::check::moves::Local;
use crate::lang::{Body, Op, Program};
use crate::limits::SECTIONS;
use std::mem::discriminant;

/// What one renaming of the processes does to the names of sections.
pub struct Likeness {
    sections: [Option<u8>; SECTIONS],
}

impl Likeness {
    /// `None` if the renaming takes some process to one with other code.
    pub fn of(program: &Program, renaming: Permutation) -> Option<Likeness> {
        let mut likeness = Likeness {
            sections: [None; SECTIONS],
        };
        let image = |process| &program.bodies[renaming.of(process)];
        for (process, body) in program.bodies.iter().enumerate() {
            likeness.match_code(body, image(process))?;
        }
        let mut bodies = program.bodies.iter().enumerate();
        bodies
            .all(|(process, body)| likeness.of_sections(body.sections) == image(process).sections)
            .then_some(likeness)
    }

    pub fn holds_between(&self, local: &Local, image: &Local) -> bool {
        let kind_of_fault = |local: &Local| local.fault.as_ref().map(discriminant);
        local.pc == image.pc
            && local.phase == image.phase
            && local.stands == image.stands
            && kind_of_fault(local) == kind_of_fault(image)
            && self.of_sections(local.inside) == image.inside
            && self.of_sections(local.sharing) == image.sharing
            && self.of_sections(local.finishing) == image.finishing
    }

    fn match_code(&mut self, body: &Body, image: &Body) -> Option<()> {
        if body.spans != image.spans {
            return None;
        }
        for (op, other) in body.ops.iter().zip(&image.ops) {
            if discriminant(op) != discriminant(other) || op.target() != other.target() {
                return None;
            }
            if let (Some(section), Some(other)) = (section_of(*op), section_of(*other)) {
                self.match_section(section, other)?;
            }
        }
        Some(())
    }

    /// Each section has one image, which is no other's.
    fn match_section(&mut self, section: u8, image: u8) -> Option<()> {
        let is_taken = self.sections.contains(&Some(image));
        let known = &mut self.sections[usize::from(section)];
        if known.is_none() && !is_taken {
            *known = Some(image);
        }
        (*known == Some(image)).then_some(())
    }

    fn of_sections(&self, set: u32) -> u32 {
        let mut images = 0;
        let mut left = set;
        while left != 0 {
            if let Some(image) = self.sections[left.trailing_zeros() as usize] {
                images |= 1 << image;
            }
            left &= left - 1;
        }
        images
    }
}

fn section_of(op: Op) -> Option<u8> {
    match op {
        Op::Enter { section, .. } | Op::Finish { section } => Some(section),
        _ => None,
    }
}
