//! Takes out the detours that running the text leaves in the code.

use super::outline::{Edits, Outline, Position, each_at_mut};
use crate::lang::source::code::{Kind, Model, Place, SlotId, Term, retain_stmts};
use std::collections::{BTreeSet, HashMap};

pub fn tidy(model: &mut Model) {
    read_registers_directly(model);
    use_originals(model);
    drop_idle_jumps(model);
}

fn read_registers_directly(model: &mut Model) {
    let is_shared: Vec<bool> = model.slots.iter().map(|slot| slot.is_shared).collect();
    each_at_mut(model, &mut |_, stmt| {
        if let Kind::Load { to, from, .. } = &stmt.kind
            && let Some(register) = from.slot().filter(|slot| !is_shared[slot.0])
        {
            stmt.kind = Kind::set(*to, Term::Register(register));
        }
    });
}

/// Uses `x` in place of a copy of it, as long as the two are equal.
fn use_originals(model: &mut Model) {
    let outline = Outline::of(model);
    let mut originals: HashMap<(Position, SlotId), SlotId> = HashMap::new();
    for at in outline.all() {
        for copy in outline.stmt(at).inputs() {
            originals.extend(original(&outline, copy, at).map(|slot| ((at, copy), slot)));
        }
    }
    each_at_mut(model, &mut |at, stmt| {
        for term in stmt.terms_mut() {
            *term = term.replaced(&|leaf| match leaf {
                Term::Register(copy) => originals.get(&(at, *copy)).copied().map(Term::Register),
                _ => None,
            });
        }
    });
}

fn original(outline: &Outline, copy: SlotId, user: Position) -> Option<SlotId> {
    let &[maker] = outline.writers(copy) else {
        return None;
    };
    let Kind::Store {
        value: Term::Register(original),
        ..
    } = outline.kind(maker)
    else {
        return None;
    };
    let slot = &outline.model[copy];
    let is_own_test = outline.is_loop(user) && outline.parent(maker) == Some(user);
    let between = if is_own_test {
        maker..outline[outline[maker].block].extent.end
    } else {
        let loops = [user].into_iter().chain(outline.ancestors(user));
        let repeated = loops.filter(|outer| outline.is_loop(*outer) && maker < *outer);
        maker..repeated.last().map_or(user, |outer| outline[outer].end)
    };
    let is_temporary = slot.name.root.is_none() && slot.is_made_up;
    let is_unchanged = !between.is_empty() && outline.writers_in(*original, &between).is_empty();
    (is_temporary && is_unchanged).then_some(*original)
}

/// Removes each jump to where the code would go anyway, and then the labels that have none.
pub fn drop_idle_jumps(model: &mut Model) {
    let outline = Outline::of(model);
    let mut edits = Edits::default();
    let mut used = BTreeSet::new();
    for (&from, &to) in &outline.jumps {
        let leaves_loop = outline
            .ancestors(from)
            .any(|outer| outline.is_loop(outer) && outline[outer].end <= to);
        let skips_nothing = (from + 1..to).all(|at| matches!(outline.kind(at), Kind::Label(_)));
        if skips_nothing && !leaves_loop {
            edits.remove(from);
        } else {
            used.insert(to);
        }
    }
    for at in outline.all() {
        if matches!(outline.kind(at), Kind::Label(_)) && !used.contains(&at) {
            edits.remove(at);
        }
    }
    edits.apply(model);
}

/// A wait for something that never changes must still take steps. Any other glance takes none.
pub fn settle_glances(model: &mut Model) {
    let outline = Outline::of(model);
    let mut is_step = BTreeSet::new();
    for repeated in outline.all().filter(|at| outline.is_loop(*at)) {
        let has_step = outline.extent(repeated).any(|at| outline.is_access(at));
        if !has_step && !outline.advances(repeated) && !outline.ends_by_chance(repeated) {
            let inside = outline.extent(repeated);
            is_step.extend(inside.filter(|at| outline.parent(*at) == Some(repeated)));
        }
    }
    each_at_mut(model, &mut |at, stmt| {
        if let Kind::Glance { to, from, order } = stmt.kind
            && is_step.contains(&at)
        {
            let from = Place::of(from);
            stmt.kind = Kind::Load { to, from, order };
        }
    });
    remove(model, &|kind| matches!(kind, Kind::Glance { .. }));
}

pub fn remove(model: &mut Model, is_unwanted: &dyn Fn(&Kind) -> bool) {
    for thread in &mut model.threads {
        retain_stmts(&mut thread.code, &mut |stmt| !is_unwanted(&stmt.kind));
    }
}
