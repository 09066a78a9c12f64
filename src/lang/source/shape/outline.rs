//! The statements of a model, numbered in text order, so that a pass can ask what lies where.

use crate::lang::source::code::{Block, Kind, Label, Model, SlotId, Stmt, ThreadId};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::{Index, Range};

/// A statement's number. Those inside it have the numbers that follow.
pub type Position = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BlockId(usize);

pub struct Outline<'m> {
    pub model: &'m Model,
    nodes: Vec<Node<'m>>,
    blocks: Vec<BlockNode>,
    /// The whole code of each thread.
    pub roots: Vec<BlockId>,
    /// Where each `Goto` lands.
    pub jumps: BTreeMap<Position, Position>,
    writers: HashMap<SlotId, Vec<Position>>,
}

pub struct Node<'m> {
    pub stmt: &'m Stmt,
    pub thread: ThreadId,
    pub block: BlockId,
    /// Its place in that block.
    pub index: usize,
    pub blocks: Vec<BlockId>,
    /// The position after the last statement inside it.
    pub end: Position,
}

pub struct BlockNode {
    pub owner: Option<Position>,
    pub stmts: Vec<Position>,
    pub extent: Range<Position>,
}

/// The place before the statement at `index`, or the end of the block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gap {
    pub block: BlockId,
    pub index: usize,
}

/// Changes to a model, by the numbers of its outline.
#[derive(Default)]
pub struct Edits {
    inserted: BTreeMap<Gap, Block>,
    removed: BTreeSet<Position>,
}

impl<'m> Outline<'m> {
    pub fn of(model: &'m Model) -> Outline<'m> {
        let mut outline = Outline {
            model,
            nodes: Vec::new(),
            blocks: Vec::new(),
            roots: Vec::new(),
            jumps: BTreeMap::new(),
            writers: HashMap::new(),
        };
        for (number, thread) in model.threads.iter().enumerate() {
            let root = outline.add_block(&thread.code, ThreadId(number), None);
            outline.roots.push(root);
        }
        outline.link_jumps();
        outline
    }

    fn add_block(
        &mut self,
        code: &'m [Stmt],
        thread: ThreadId,
        owner: Option<Position>,
    ) -> BlockId {
        let block = BlockId(self.blocks.len());
        let start = self.nodes.len();
        self.blocks.push(BlockNode {
            owner,
            stmts: Vec::new(),
            extent: start..start,
        });
        for (index, stmt) in code.iter().enumerate() {
            let at = self.nodes.len();
            self.blocks[block.0].stmts.push(at);
            self.nodes.push(Node {
                stmt,
                thread,
                block,
                index,
                blocks: Vec::new(),
                end: at,
            });
            for slot in stmt.outputs() {
                self.writers.entry(slot).or_default().push(at);
            }
            for inner in stmt.blocks() {
                let inner = self.add_block(inner, thread, Some(at));
                self.nodes[at].blocks.push(inner);
            }
            self.nodes[at].end = self.nodes.len();
        }
        self.blocks[block.0].extent.end = self.nodes.len();
        block
    }

    fn link_jumps(&mut self) {
        let mut labels: BTreeMap<Label, Position> = BTreeMap::new();
        for at in self.all().rev() {
            match self.kind(at) {
                Kind::Label(label) => {
                    labels.insert(*label, at);
                }
                Kind::Goto(label) => {
                    let thread_end = self.thread_extent(at).end;
                    let landing = labels.get(label).copied().unwrap_or(thread_end);
                    self.jumps.insert(at, landing);
                }
                _ => {}
            }
        }
    }

    pub fn all(&self) -> Range<Position> {
        0..self.nodes.len()
    }

    pub fn stmt(&self, at: Position) -> &'m Stmt {
        self.nodes[at].stmt
    }

    pub fn kind(&self, at: Position) -> &'m Kind {
        &self.stmt(at).kind
    }

    /// The statement and all that is inside it.
    pub fn extent(&self, at: Position) -> Range<Position> {
        at..self.nodes[at].end
    }

    /// All the code of the thread that has this statement.
    pub fn thread_extent(&self, at: Position) -> Range<Position> {
        self[self.roots[self[at].thread.0]].extent.clone()
    }

    /// Some statements of a block, and all that is inside them.
    pub fn extent_of(&self, block: BlockId, indices: Range<usize>) -> Range<Position> {
        let block = &self[block];
        let position = |index: usize| *block.stmts.get(index).unwrap_or(&block.extent.end);
        position(indices.start)..position(indices.end)
    }

    pub fn parent(&self, at: Position) -> Option<Position> {
        self[self[at].block].owner
    }

    /// The statements round it, the nearest first.
    pub fn ancestors(&self, at: Position) -> impl Iterator<Item = Position> {
        std::iter::successors(self.parent(at), |inner| self.parent(*inner))
    }

    pub fn is_loop(&self, at: Position) -> bool {
        self.stmt(at).as_loop().is_some()
    }

    pub fn is_in_loop(&self, at: Position) -> bool {
        self.ancestors(at).any(|outer| self.is_loop(outer))
    }

    pub fn before(&self, at: Position) -> Gap {
        Gap {
            block: self[at].block,
            index: self[at].index,
        }
    }

    pub fn after(&self, at: Position) -> Gap {
        Gap {
            block: self[at].block,
            index: self[at].index + 1,
        }
    }

    pub fn is_access(&self, at: Position) -> bool {
        self.model.is_access(self.stmt(at))
    }

    pub fn writes_shared(&self, at: Position) -> bool {
        self.is_access(at) && !self.stmt(at).stored().is_empty()
    }

    /// In any thread, in order.
    pub fn writers(&self, slot: SlotId) -> &[Position] {
        self.writers.get(&slot).map_or(&[], Vec::as_slice)
    }

    pub fn writers_in(&self, slot: SlotId, range: &Range<Position>) -> &[Position] {
        let writers = self.writers(slot);
        let first = writers.partition_point(|at| *at < range.start);
        let end = writers.partition_point(|at| *at < range.end);
        &writers[first..end]
    }

    /// The jumps from inside the range to beyond it.
    pub fn exits(&self, range: Range<Position>) -> impl Iterator<Item = Position> {
        let end = range.end;
        let jumps = self.jumps.range(range);
        jumps
            .filter(move |(_, to)| **to >= end)
            .map(|(from, _)| *from)
    }
}

impl<'m> Index<Position> for Outline<'m> {
    type Output = Node<'m>;

    fn index(&self, at: Position) -> &Node<'m> {
        &self.nodes[at]
    }
}

impl Index<BlockId> for Outline<'_> {
    type Output = BlockNode;

    fn index(&self, id: BlockId) -> &BlockNode {
        &self.blocks[id.0]
    }
}

impl Edits {
    /// After what has been put there already.
    pub fn insert(&mut self, gap: Gap, stmt: Stmt) {
        self.inserted.entry(gap).or_default().push(stmt);
    }

    pub fn remove(&mut self, at: Position) {
        self.removed.insert(at);
    }

    pub fn apply(mut self, model: &mut Model) {
        let mut next = Numbers::default();
        for thread in &mut model.threads {
            self.apply_to(&mut thread.code, &mut next);
        }
    }

    fn apply_to(&mut self, code: &mut Block, next: &mut Numbers) {
        let block = BlockId(next.block);
        next.block += 1;
        let old = std::mem::take(code);
        let len = old.len();
        for (index, mut stmt) in old.into_iter().enumerate() {
            code.extend(
                self.inserted
                    .remove(&Gap { block, index })
                    .unwrap_or_default(),
            );
            let is_kept = !self.removed.contains(&next.position);
            next.position += 1;
            for inner in stmt.blocks_mut() {
                self.apply_to(inner, next);
            }
            if is_kept {
                code.push(stmt);
            }
        }
        let end = Gap { block, index: len };
        code.extend(self.inserted.remove(&end).unwrap_or_default());
    }
}

#[derive(Default)]
struct Numbers {
    block: usize,
    position: Position,
}

/// Visits each statement with the position that an outline gives it.
pub fn each_at_mut(model: &mut Model, visit: &mut dyn FnMut(Position, &mut Stmt)) {
    let mut next = 0;
    for thread in &mut model.threads {
        crate::lang::source::code::each_stmt_mut(&mut thread.code, &mut |stmt| {
            visit(next, stmt);
            next += 1;
        });
    }
}
