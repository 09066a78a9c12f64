//! A table with a row for each state. It grows by blocks, so growing never copies it, and never
//! needs room for it twice.

use super::Id;
use crate::check::setback::OutOfMemory;

const ROWS_IN_A_BLOCK: usize = 1 << 15;

pub struct Rows<T> {
    width: usize,
    len: usize,
    blocks: Vec<Vec<T>>,
}

impl<T: Copy> Rows<T> {
    pub fn new(width: usize) -> Rows<T> {
        Rows {
            width,
            len: 0,
            blocks: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.len * self.width * size_of::<T>()
    }

    #[inline(always)]
    pub fn get(&self, row: Id) -> &[T] {
        let start = row as usize % ROWS_IN_A_BLOCK * self.width;
        let block = &self.blocks.as_slice()[row as usize / ROWS_IN_A_BLOCK];
        &block.as_slice()[start..start + self.width]
    }

    pub fn get_mut(&mut self, row: Id) -> &mut [T] {
        let start = row as usize % ROWS_IN_A_BLOCK * self.width;
        &mut self.blocks[row as usize / ROWS_IN_A_BLOCK][start..start + self.width]
    }

    /// Makes room for this many rows in all.
    pub fn reserve(&mut self, rows: usize) -> Result<(), OutOfMemory> {
        for number in self.len / ROWS_IN_A_BLOCK..rows.div_ceil(ROWS_IN_A_BLOCK) {
            if number == self.blocks.len() {
                self.blocks.push(Vec::new());
            }
            // Most searches are tiny, so the first block starts small.
            let wanted = rows.next_power_of_two().min(ROWS_IN_A_BLOCK) * self.width;
            let block = &mut self.blocks[number];
            block.try_reserve_exact(wanted.saturating_sub(block.len()))?;
        }
        Ok(())
    }

    /// There must be room for it.
    #[inline(always)]
    pub fn push(&mut self, row: &[T]) {
        self.blocks[self.len / ROWS_IN_A_BLOCK].extend_from_slice(row);
        self.len += 1;
    }

    /// Adds whole rows, given end to end. There must be room for them.
    pub fn extend(&mut self, mut cells: &[T]) {
        while !cells.is_empty() {
            let room = ROWS_IN_A_BLOCK - self.len % ROWS_IN_A_BLOCK;
            let (now, later) = cells.split_at(cells.len().min(room * self.width));
            self.blocks[self.len / ROWS_IN_A_BLOCK].extend_from_slice(now);
            self.len += now.len() / self.width;
            cells = later;
        }
    }
}
