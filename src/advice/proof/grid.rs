//! Numbers the states of a space, so that a set of them is a row of bits.

use super::Obstacle;
use super::pattern::Pattern;
use super::space::{Point, Space};
use super::vocabulary::Vocabulary;
use fixedbitset::FixedBitSet;

const MOST_STATES: usize = 6_000_000;

pub type States = FixedBitSet;

/// A state's number has the memory and each private state as its digits.
pub struct Grid {
    /// For each process, what its digit is worth.
    strides: Vec<usize>,
    memory_stride: usize,
    pub len: usize,
}

impl Grid {
    pub fn new(space: &Space) -> Result<Grid, Obstacle> {
        let mut strides = vec![0; space.processes()];
        let mut memory_stride: usize = 1;
        for (stride, locals) in strides.iter_mut().zip(&space.locals).rev() {
            *stride = memory_stride;
            memory_stride = memory_stride.saturating_mul(locals.len());
        }
        let len = memory_stride.saturating_mul(space.memories.len());
        if len > MOST_STATES {
            return Err(Obstacle::TooManyStates);
        }
        Ok(Grid {
            strides,
            memory_stride,
            len,
        })
    }

    #[inline]
    pub fn number(&self, point: &Point) -> usize {
        let mut number = point.memory * self.memory_stride;
        for (local, stride) in point.locals.iter().zip(&self.strides) {
            number += usize::from(*local) * stride;
        }
        number
    }

    #[inline]
    pub fn point(&self, number: usize) -> Point {
        let mut point = Point {
            memory: number / self.memory_stride,
            ..Point::default()
        };
        let mut rest = number % self.memory_stride;
        for (local, stride) in point.locals.iter_mut().zip(&self.strides) {
            *local = (rest / stride) as u16;
            rest %= stride;
        }
        point
    }

    /// The states that fit the pattern.
    pub fn states(&self, words: &Vocabulary, pattern: &Pattern) -> States {
        let space = words.space;
        let mut states = States::with_capacity(self.len);
        for cast in words.casts(pattern.roles.len()) {
            let others = space.others(&cast);
            let anywhere = space.variations(Point::default(), &others);
            let offsets: Vec<usize> = anywhere.map(|point| self.number(&point)).collect();
            for point in space.combinations(&cast) {
                if pattern.fits(words, &point, &cast) {
                    let base = self.number(&point);
                    for offset in &offsets {
                        states.insert(base + offset);
                    }
                }
            }
        }
        states
    }
}
