//! Numbers each memory and each process's private state, and remembers what one step does to the pair. A program
//! has few of either, so the machine runs once for a move that the search makes millions of times.

use super::families::FamilyId;
use super::hash::mix;
use super::interner::Interner;
use super::lingering::Lingering;
use super::setback::{OutOfMemory, ahead_of, reserve_ahead};
use super::values::{ValueLimits, Values};
use crate::lang::Op;
use crate::machine::{
    Choice, CountFrom, CpuHold, Fault, Machine, Memory, Phase, Process, Sleep, Starts,
};
use hashbrown::HashTable;
use std::collections::BTreeSet;
use std::ops::Range;

/// Of one process. Where nearly every state has a memory of its own, remembering only costs room.
const MOST_KNOWN_MOVES: usize = 1 << 18;

#[derive(Clone, Debug)]
pub struct Bounds {
    pub values: ValueLimits,
    pub buffer: usize,
    /// The allowances for work and for large states grow with this too.
    pub states: usize,
    pub bytes: usize,
    pub reduce: bool,
}

/// What the properties need to know of a private state.
#[derive(Clone, Copy)]
pub struct Local {
    pub pc: u16,
    pub phase: Phase,
    pub inside: u32,
    pub sharing: u32,
    /// The section that its next step finishes, as a set.
    pub finishing: u32,
    /// For each way of counting, whether its request stands.
    pub stands: [bool; CountFrom::ALL.len()],
    pub interrupts_off: bool,
    pub fault: Option<Fault>,
    asked: u8,
    /// The cell and the value that its next step waits for.
    pub awaited: Option<(u16, i32)>,
}

/// All that a step depends on: a process, and the numbers of its private state and the memory.
#[derive(Clone, Copy)]
pub struct Situation {
    pub process: usize,
    pub local: u32,
    pub memory: u32,
}

#[derive(Clone, Copy)]
pub enum Move {
    Blocked,
    BufferCut,
    To(Arrival),
    /// It would make a value too large.
    ValueCut(Arrival),
}

/// The numbers of the private state and the memory that a step leads to.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub local: u32,
    pub memory: u32,
}

/// A landing, a refresh or a waking, and the memory that it leads to.
#[derive(Clone, Copy)]
pub struct Settled {
    pub choice: Choice,
    pub memory: u32,
}

/// What one process does in each of some situations.
#[derive(Clone, Default)]
struct MoveTable(HashTable<(u64, Move)>);

pub struct Moves<'a> {
    pub machine: &'a Machine,
    pub bounds: Bounds,
    pub values: &'a Values<'a>,
    /// The families whose limits cut a step.
    pub cut_families: BTreeSet<FamilyId>,
    /// The counters that were held at the last value that the code can tell apart.
    pub saturated: BTreeSet<FamilyId>,
    /// The processes that can go from their entry section to their remainder without entering.
    pub giving_up: BTreeSet<usize>,
    /// For each process.
    lingering: Vec<Lingering>,
    memories: Interner,
    registers: Vec<Interner>,
    pub locals: Vec<Vec<Local>>,
    /// Some private state has a fault.
    pub can_fault: bool,
    /// For each process. These may be forgotten, and learned again.
    known: Vec<MoveTable>,
    /// For each process, the moves that are a [`Move::ValueCut`]. These are kept.
    cut_moves: Vec<MoveTable>,
    settled: Vec<Settled>,
    /// For each memory, where its settlements are in `settled`, once they are learned.
    settled_ranges: Vec<Option<Range<u32>>>,
    /// What the latest new move printed.
    pub printed: Vec<i32>,
    /// How often the machine has run.
    pub learned: u64,
    /// Operations of private loops, in all the new moves.
    pub private_work: u64,
    process: Process,
    memory: Memory,
    words: Vec<i32>,
}

impl MoveTable {
    #[inline(always)]
    fn pair(situation: Situation) -> u64 {
        u64::from(situation.local) << 32 | u64::from(situation.memory)
    }

    #[inline(always)]
    fn get(&self, situation: Situation) -> Option<Move> {
        let pair = MoveTable::pair(situation);
        let (_, result) = self.0.find(mix(pair), |(known, _)| *known == pair)?;
        Some(*result)
    }

    /// The situation must be new to it.
    fn insert(&mut self, situation: Situation, result: Move) {
        let pair = MoveTable::pair(situation);
        self.0
            .insert_unique(mix(pair), (pair, result), |(known, _)| mix(*known));
    }

    fn reserve(&mut self) -> Result<(), OutOfMemory> {
        let more = ahead_of(self.0.len());
        Ok(self.0.try_reserve(more, |(known, _)| mix(*known))?)
    }
}

impl<'a> Moves<'a> {
    pub fn new(machine: &'a Machine, values: &'a Values, bounds: Bounds) -> Moves<'a> {
        let n = machine.processes();
        Moves {
            machine,
            bounds,
            values,
            cut_families: BTreeSet::new(),
            saturated: BTreeSet::new(),
            giving_up: BTreeSet::new(),
            lingering: vec![Lingering::default(); n],
            memories: Interner::default(),
            registers: (0..n).map(|_| Interner::default()).collect(),
            locals: vec![Vec::new(); n],
            can_fault: false,
            known: vec![MoveTable::default(); n],
            cut_moves: vec![MoveTable::default(); n],
            settled: Vec::new(),
            settled_ranges: Vec::new(),
            printed: Vec::new(),
            learned: 0,
            private_work: 0,
            process: Process::default(),
            memory: Memory::default(),
            words: Vec::new(),
        }
    }

    /// Gives each process's first private state the number 0, and numbers the memories. For each of
    /// those, it says which start is the first to have it.
    pub fn number_starts(&mut self, starts: &Starts) -> Vec<usize> {
        let mut processes = starts.processes.clone();
        let mut distinct = Vec::new();
        for (index, memory) in starts.memories.iter().enumerate() {
            let mut memory = memory.clone();
            for (number, process) in processes.iter_mut().enumerate() {
                self.reduce(number, process, &mut memory);
                self.intern_process(number, process);
            }
            if self.intern_memory(&memory) as usize == distinct.len() {
                distinct.push(index);
            }
        }
        distinct
    }

    /// Grows each table a little ahead of need, where a refusal can still be answered.
    pub fn reserve(&mut self) -> Result<(), OutOfMemory> {
        self.memories.reserve()?;
        for registers in &mut self.registers {
            registers.reserve()?;
        }
        for locals in &mut self.locals {
            reserve_ahead(locals)?;
        }
        for table in self.known.iter_mut().chain(&mut self.cut_moves) {
            table.reserve()?;
        }
        reserve_ahead(&mut self.settled)?;
        reserve_ahead(&mut self.settled_ranges)
    }

    pub fn bytes(&self) -> usize {
        let registers: usize = self.registers.iter().map(Interner::bytes).sum();
        let locals: usize = self
            .locals
            .iter()
            .map(|locals| size_of_val(&locals[..]))
            .sum();
        self.memories.bytes() + registers + locals
    }

    pub fn memories(&self) -> usize {
        self.memories.len()
    }

    #[inline(always)]
    pub fn local(&self, process: usize, id: u32) -> &Local {
        &self.locals.as_slice()[process].as_slice()[id as usize]
    }

    pub fn cpu_hold(&self, process: usize, local: &Local, memory: u32) -> CpuHold {
        let is_unmet = |(cell, value)| self.memories.get(memory)[usize::from(cell)] != value;
        let is_awaiting = local.awaited.is_some_and(is_unmet);
        let sleep = self.sleep(process, memory);
        CpuHold::new(local.interrupts_off, local.phase, is_awaiting, sleep)
    }

    /// How the process is listed among the sleepers of a memory.
    pub fn sleep(&self, process: usize, memory: u32) -> Option<Sleep> {
        let cells = self.machine.program.initial.len();
        Memory::sleep_in_words(&self.memories.get(memory)[cells..], process)
    }

    /// The move, if it is known.
    #[inline(always)]
    pub fn recall(&self, situation: Situation) -> Option<Move> {
        self.known.as_slice()[situation.process].get(situation)
    }

    /// Where a move would have led, if the limit on values cut it.
    pub fn beyond_cut(&self, situation: Situation) -> Option<Arrival> {
        match self.cut_moves[situation.process].get(situation)? {
            Move::ValueCut(arrival) => Some(arrival),
            _ => None,
        }
    }

    /// Runs the machine for a move that is not known.
    pub fn learn(&mut self, situation: Situation) -> Move {
        let number = situation.process;
        let mut process = std::mem::take(&mut self.process);
        let mut memory = std::mem::take(&mut self.memory);
        self.load_process(number, situation.local, &mut process);
        self.load_memory(situation.memory, &mut memory);
        self.printed.clear();
        self.learned += 1;
        let result = self.run(number, &mut process, &mut memory);
        self.process = process;
        self.memory = memory;
        match result {
            Move::To(arrival) => self.note_step(number, situation.local, arrival.local),
            Move::ValueCut(_) if self.beyond_cut(situation).is_none() => {
                self.cut_moves[number].insert(situation, result);
            }
            _ => {}
        }
        if self.bounds.reduce {
            self.known[number].insert(situation, result);
        }
        result
    }

    /// All are forgotten together, so a move is known only if all its renamings are.
    pub fn forget_if_full(&mut self) {
        let is_full = |table: &MoveTable| table.0.len() >= MOST_KNOWN_MOVES;
        if self.known.iter().any(is_full) {
            for table in &mut self.known {
                table.0.clear();
            }
        }
    }

    fn note_step(&mut self, number: usize, from: u32, to: u32) {
        let has_section = self.machine.program.bodies[number].sections != 0;
        match self.locals[number][from as usize].phase {
            Phase::Remainder => {}
            Phase::Entry if has_section => {}
            _ => self.lingering[number].note_step(from, to),
        }
    }

    /// Whether a process may stay for ever outside its remainder and its entry section.
    pub fn may_linger(&self) -> bool {
        let may_block = self.machine.program.has_op(|op| op.may_block());
        may_block || self.lingering.iter().any(Lingering::is_possible)
    }

    fn run(&mut self, number: usize, process: &mut Process, memory: &mut Memory) -> Move {
        if self.machine.waits(number, process, memory).is_some() {
            return Move::Blocked;
        }
        let was_entering = process.phase == Phase::Entry;
        let event = self.machine.step(number, process, memory);
        if was_entering && process.phase == Phase::Remainder && event.entered == 0 {
            self.giving_up.insert(number);
        }
        self.private_work += u64::from(event.private_work);
        self.printed = event.prints;
        self.reduce(number, process, memory);
        if memory.buffer(self.machine.cpu(number)).count() > self.bounds.buffer {
            return Move::BufferCut;
        }
        let arrival = Arrival {
            local: self.intern_process(number, process),
            memory: self.intern_memory(memory),
        };
        match self
            .values
            .too_large(number, process, memory, &self.bounds.values)
        {
            Some(family) => {
                self.cut_families.insert(family);
                Move::ValueCut(arrival)
            }
            None => Move::To(arrival),
        }
    }

    /// The landings, refreshes and wakings open in a memory. They must have been learned.
    pub fn settlements(&self, id: u32) -> &[Settled] {
        let range = self.settled_ranges[id as usize].clone().unwrap_or_default();
        &self.settled[range.start as usize..range.end as usize]
    }

    /// Says whether they were new.
    pub fn learn_settlements(&mut self, id: u32) -> bool {
        self.settled_ranges.resize(self.memories(), None);
        if self.settled_ranges[id as usize].is_some() {
            return false;
        }
        let start = self.settled.len() as u32;
        let mut loaded = std::mem::take(&mut self.memory);
        self.load_memory(id, &mut loaded);
        for choice in self.machine.settlements(&loaded) {
            self.load_memory(id, &mut loaded);
            self.machine.settle(&mut loaded, choice);
            let memory = self.intern_memory(&loaded);
            self.settled.push(Settled { choice, memory });
        }
        self.memory = loaded;
        self.settled_ranges[id as usize] = Some(start..self.settled.len() as u32);
        true
    }

    /// Makes states that the code cannot tell apart the same state.
    fn reduce(&mut self, number: usize, process: &mut Process, memory: &mut Memory) {
        if self.bounds.reduce {
            self.values.forget(number, process, memory);
            self.values
                .saturate(number, process, memory, &mut self.saturated);
        }
    }

    fn intern_process(&mut self, number: usize, process: &Process) -> u32 {
        process.encode(&mut self.words);
        let id = self.registers[number].intern(&self.words);
        if id as usize == self.locals[number].len() {
            let finishing =
                if let Op::Finish { section } = process.op(&self.machine.program.bodies[number]) {
                    1 << section
                } else {
                    0
                };
            let Process {
                pc,
                phase,
                inside,
                sharing,
                asked,
                interrupts_off,
                fault,
                ..
            } = *process;
            let stands = CountFrom::ALL.map(|way| way.stands(process));
            let awaited = process.awaited(&self.machine.program.bodies[number]);
            self.can_fault |= fault.is_some();
            self.locals[number].push(Local {
                awaited: awaited.map(|(cell, value)| (cell as u16, value)),
                pc,
                phase,
                inside,
                sharing,
                finishing,
                stands,
                interrupts_off,
                fault,
                asked,
            });
        }
        id
    }

    pub fn load_process(&self, number: usize, id: u32, process: &mut Process) {
        let Local {
            pc,
            phase,
            inside,
            sharing,
            asked,
            interrupts_off,
            fault,
            ..
        } = self.locals[number][id as usize];
        let mut registers = std::mem::take(&mut process.registers);
        registers.clear();
        registers.extend(&self.registers[number].get(id)[Process::HEADER_WORDS..]);
        *process = Process {
            pc,
            registers,
            phase,
            inside,
            sharing,
            asked,
            interrupts_off,
            fault,
        };
    }

    fn intern_memory(&mut self, memory: &Memory) -> u32 {
        memory.encode(&mut self.words);
        self.memories.intern(&self.words)
    }

    pub fn memory(&self, id: u32) -> Memory {
        let mut memory = Memory::default();
        self.load_memory(id, &mut memory);
        memory
    }

    pub fn load_memory(&self, id: u32, memory: &mut Memory) {
        memory.decode(self.memories.get(id), self.machine.program.initial.len());
    }
}
