//! Reads and writes. This is where a slot turns out to be a constant, a register or a shared cell.
//!
//! - What `main` writes before any thread that uses the slot has started is its starting value. Code
//!   that is run out of turn, such as a class's initialiser, counts as part of that set-up.
//! - A slot that nothing writes after that is a constant, and a read of it is only a glance.
//! - One that is written, and that several threads use, is a cell: each access is a step. `main`
//!   still knows its value until a thread that writes it has started.
//! - Any other is a register of one thread, whose value is followed as far as it is known.
//!
//! Who uses and who writes a slot comes from the facts, which are complete in the last pass.

use super::Run;
use super::facts::Flag;
use super::flow::{Ended, Flow};
use super::heap::{self, Part};
use super::types::Ty;
use super::value::Value;
use crate::lang::source::code::{Kind, Place, SlotId, Term, ThreadId};
use crate::lang::{Language, Order};

impl Run<'_> {
    /// Reads it, if it is a variable.
    pub fn fetch(&mut self, operand: Value) -> Flow<Value> {
        match operand {
            Value::Reference(place, span) => self.at_span(span, |run| run.read(&place)),
            value => Ok(value),
        }
    }

    pub fn read(&mut self, place: &Place) -> Flow<Value> {
        self.read_ordered(place, self.usual_order(place))
    }

    pub fn write(&mut self, place: &Place, value: Value) -> Flow<Value> {
        self.write_ordered(place, value, self.usual_order(place))
    }

    /// CPython runs one thread at a time, so all that it does is sequentially consistent.
    fn usual_order(&self, place: &Place) -> Order {
        if self.language == Language::Python || self.is_atomic(place) {
            Order::SequentiallyConsistent
        } else {
            Order::Plain
        }
    }

    pub fn type_at(&self, place: &Place) -> Ty {
        let slot = place.slot().or(place.slots.first().copied());
        slot.map_or(Ty::Any, |slot| self.heap[slot].ty.clone())
    }

    pub fn is_atomic(&self, place: &Place) -> bool {
        self.type_at(place).is_atomic()
    }

    pub fn read_ordered(&mut self, place: &Place, order: Order) -> Flow<Value> {
        let slots = self.candidates(place)?;
        for &slot in slots {
            self.note_use(slot);
        }
        let contents: Option<Vec<Value>> = slots.iter().map(|slot| self.content(*slot)).collect();
        match (place.slot(), contents) {
            (Some(slot), Some(mut contents)) => self.read_known(slot, contents.remove(0), order),
            (None, Some(contents)) if contents.iter().all(|value| self.is_symbol(value)) => {
                self.check_index(place.index.clone(), slots.len())?;
                self.pick(place.index.clone(), contents)
            }
            _ => {
                let to = self.temporary();
                self.prepare_access(place);
                let from = place.clone();
                self.emit(Kind::Load { to, from, order });
                self.decode(Term::Register(to), place)
            }
        }
    }

    fn read_known(&mut self, slot: SlotId, value: Value, order: Order) -> Flow<Value> {
        match value {
            Value::Refused(refusal) => Err(self.stop((*refusal).clone())),
            Value::Unset => self.read_unset(slot),
            Value::Number(_) if self.is_foreign(slot) && !self.heap[slot].is_constant => {
                let to = self.temporary();
                self.emit(Kind::Glance {
                    to,
                    from: slot,
                    order,
                });
                Ok(value)
            }
            _ => Ok(value),
        }
    }

    fn read_unset(&mut self, slot: SlotId) -> Flow<Value> {
        let Part::Named(name) = self.heap[slot].part.clone() else {
            return Ok(self.assume_zero(slot));
        };
        if self.language == Language::Python {
            let message = format!(
                "`{name}` is used here before it has a value, so Python stops with an error"
            );
            return Err(self.reject(
                message,
                "give it a value first; if it is a global, declare it `global` in this function",
            ));
        }
        Ok(self.assume_zero(slot))
    }

    pub fn assume_zero(&mut self, slot: SlotId) -> Value {
        let name = self.name_of(slot);
        if !name.is_hidden() {
            let text = format!(
                "`{}` is given no first value, and is taken to start as 0",
                name.last()
            );
            self.assume_at(self.heap[slot].span, text);
        }
        self.zero(&self.heap[slot].ty)
    }

    /// Whether it is part of what `main` set up, as seen from another thread that never changes it.
    fn is_foreign(&self, slot: SlotId) -> bool {
        let is_from_main = self.heap[self.heap[slot].owner].born_in == ThreadId::MAIN;
        self.path.thread != ThreadId::MAIN && is_from_main && self.facts.writers(slot).is_empty()
    }

    /// What this thread is sure to find in the slot.
    pub fn content(&self, slot: SlotId) -> Option<Value> {
        if let Some(object) = self.heap[slot].embedded {
            return Some(Value::Object(object));
        }
        let thread = self.path.thread;
        let others = self.facts.writers(slot).without(thread);
        let may_change = if self.path.is_hoisted {
            let is_new = !self.written.contains(&slot);
            !is_new && !self.facts.writers(slot).is_empty()
        } else if thread == ThreadId::MAIN {
            others.meets(self.started)
        } else {
            self.facts.has(Flag::Watched(slot))
                || (!self.facts.writers(slot).is_empty() && self.is_cell(slot))
        };
        if may_change {
            return None;
        }
        self.content_in(&self.path.known, slot)
    }

    pub fn is_cell(&self, slot: SlotId) -> bool {
        let writers = self.facts.writers(slot);
        let is_raced = !writers.is_empty() && self.facts.users(slot).are_several();
        // What a thread writes to a global or a shared array is there to be seen, even if no other looks.
        let is_on_show = || {
            let array_users = self.facts.array_users(self.heap[slot].owner);
            self.heap.is_global(slot) || array_users.are_several()
        };
        is_raced
            || self.facts.has(Flag::Shared(slot))
            || (!writers.without(ThreadId::MAIN).is_empty() && is_on_show())
    }

    fn note_use(&mut self, slot: SlotId) {
        let thread = self.path.thread;
        let is_set_up = thread == ThreadId::MAIN && !self.facts.users(slot).meets(self.started);
        if !is_set_up && !self.path.is_hoisted {
            self.facts.note_user(slot, thread);
        }
    }

    pub fn note_write(&mut self, slot: SlotId) {
        self.facts.note_user(slot, self.path.thread);
        self.facts.note_writer(slot, self.path.thread);
        self.written.insert(slot);
    }

    /// Makes sure that the slots hold their values at run time, and that they are all cells or all
    /// registers.
    pub fn prepare_access(&mut self, place: &Place) {
        let slots = place.candidates();
        let is_shared = slots.iter().any(|slot| self.is_cell(*slot))
            || slots.iter().all(|slot| self.is_foreign(*slot));
        for &slot in slots {
            self.facts.raise(Flag::Stored(slot));
            if is_shared {
                self.facts.raise(Flag::Shared(slot));
            }
            let content = self.content_in(&self.path.known, slot);
            if let Some(value) = &content {
                self.note_holding(slot, value);
            }
            // From here on a write cannot be a change to its starting value.
            self.path.known.insert(slot, content);
        }
    }

    fn candidates<'p>(&mut self, place: &'p Place) -> Flow<&'p [SlotId]> {
        let slots = place.candidates();
        if slots.is_empty() {
            let index = place.index.clone();
            self.emit(Kind::CheckIndex {
                index,
                len: place.slots.len(),
            });
            return Err(Ended);
        }
        self.spend(slots.len())?;
        Ok(slots)
    }

    pub fn check_index(&mut self, index: Term, len: usize) -> Flow<()> {
        let is_inside = index
            .constant()
            .map(|index| (0..len as i64).contains(&index.into()));
        if is_inside != Some(true) {
            self.emit(Kind::CheckIndex { index, len });
        }
        if is_inside == Some(false) || len == 0 {
            return Err(Ended);
        }
        Ok(())
    }

    /// Gives the value as it was stored.
    pub fn write_ordered(&mut self, place: &Place, value: Value, order: Order) -> Flow<Value> {
        if self.is_in_contended_word(place) {
            return self.write_in_word(place, value);
        }
        self.write_cell(place, value, order)
    }

    pub fn write_cell(&mut self, place: &Place, value: Value, order: Order) -> Flow<Value> {
        let slots = self.candidates(place)?;
        if self.heap[slots[0]].embedded.is_some() {
            let whole = self.read(place)?;
            self.assign_whole(&whole, value)?;
            return Ok(whole);
        }
        self.check_bulk(&value)?;
        let value = self.convert(value, &self.type_at(place))?;
        let Some(slot) = place.slot() else {
            return self.write_anywhere(place, value, order);
        };
        self.offer_home(slot, &value);
        if self.is_set_up(slot, &value) {
            self.heap[slot].start = value.clone();
            return Ok(value);
        }
        self.note_write(slot);
        // A variable of the user's that is computed gets a register, so that it can be shown.
        let is_computed = matches!(&value, Value::Number(number) if number.known().is_none());
        let is_shown = is_computed && !matches!(self.heap[slot].part, Part::Hidden(_));
        if is_shown || self.is_cell(slot) {
            self.facts.raise(Flag::Stored(slot));
        }
        self.note_holding(slot, &value);
        if self.facts.has(Flag::Stored(slot)) {
            self.store(Place::of(slot), &value, order)?;
        }
        self.path
            .known
            .insert(slot, (!is_shown).then(|| value.clone()));
        Ok(value)
    }

    /// A write whose slot is picked at run time.
    fn write_anywhere(&mut self, place: &Place, value: Value, order: Order) -> Flow<Value> {
        self.prepare_change(place, &value);
        self.store(place.clone(), &value, order)?;
        Ok(value)
    }

    /// For a write that may put `value` in any slot of the place.
    pub fn prepare_change(&mut self, place: &Place, value: &Value) {
        for &slot in place.candidates() {
            self.note_write(slot);
        }
        self.prepare_access(place);
        for &slot in place.candidates() {
            self.note_holding(slot, value);
            self.path.known.insert(slot, None);
        }
    }

    fn store(&mut self, to: Place, value: &Value, order: Order) -> Flow<()> {
        let value = self.encode(value)?;
        self.emit(Kind::Store { to, value, order });
        Ok(())
    }

    /// Whether a write can be the slot's starting value: nobody can have seen the old one.
    pub fn is_set_up(&self, slot: SlotId, value: &Value) -> bool {
        let is_unseen = if self.path.is_hoisted {
            !self.written.contains(&slot)
        } else {
            self.path.thread == ThreadId::MAIN && !self.facts.users(slot).meets(self.started)
        };
        is_unseen
            && value.is_static()
            && !self.path.known.contains_key(&slot)
            && self.path.is_unconditional()
    }

    /// An object is named after the most lasting slot that holds it.
    pub fn offer_home(&mut self, slot: SlotId, value: &Value) {
        let object = match value {
            Value::Object(object) => *object,
            Value::Pointer(place) if !place.slots.is_empty() => self.heap[place.slots[0]].owner,
            _ => return,
        };
        let is_better = self.heap[object].home.is_none_or(|home| {
            let is_embedded = self.heap[home].embedded == Some(object);
            !is_embedded && self.rank_as_home(slot) > self.rank_as_home(home)
        });
        if is_better {
            self.heap[object].home = Some(slot);
        }
    }

    fn rank_as_home(&self, slot: SlotId) -> u8 {
        let slot = &self.heap[slot];
        match (&slot.part, &self.heap[slot.owner].kind) {
            (Part::Hidden(_), _) => 0,
            (_, heap::Kind::Frame { .. }) => 1,
            (_, heap::Kind::Scope { .. }) => 2,
            _ => 3,
        }
    }
}
