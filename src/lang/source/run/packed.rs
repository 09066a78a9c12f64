//! C++'s `vector<bool>`, whose elements are bits of one word. To write one, a thread reads the word
//! and writes it back, and so may undo what another thread has written in between.

use super::Run;
use super::flow::Flow;
use super::types::Ty;
use super::value::Value;
use crate::lang::source::code::{Place, SlotId, Term};
use crate::lang::{Operator, Order};

const WORD_BITS: usize = 64;

impl Run<'_> {
    /// Whether another thread writes to the word that this element is in.
    pub fn is_in_contended_word(&self, place: &Place) -> bool {
        let has_other_writer = |slot: &SlotId| {
            let others = self.facts.writers(*slot).without(self.path.thread);
            !others.is_empty() && self.content(*slot).is_none()
        };
        matches!(self.type_at(place), Ty::Packed(_)) && place.slots.iter().any(has_other_writer)
    }

    pub fn write_in_word(&mut self, place: &Place, value: Value) -> Flow<Value> {
        if place.slots.len() > WORD_BITS {
            return Err(self.refuse(
                "a `vector<bool>` of more than 64 elements that several threads write to",
            ));
        }
        self.assume(
            "a `vector<bool>` packs its elements into one word, so writing one reads them all and \
             then writes them all back; each of the two steps is taken to be atomic, and a fence",
        );
        self.check_index(place.index.clone(), place.slots.len())?;
        let value = self.convert(value, &Ty::BOOL)?;
        let bits: Vec<Place> = place.slots.iter().copied().map(Place::of).collect();
        let word: Vec<Value> =
            self.as_one_step(|run| bits.iter().map(|bit| run.read(bit)).collect())?;
        self.as_one_step(|run| {
            for (position, (bit, old)) in bits.iter().zip(word).enumerate() {
                let position = Term::Const(position as i32);
                let is_meant = Term::binary(Operator::Eq, place.index.clone(), position);
                let new = run.either(is_meant, value.clone(), old)?;
                run.write_cell(bit, new, Order::Plain)?;
            }
            Ok(value)
        })
    }
}
