//! Every fixed limit on input. `docs/language.md` states them.

pub const SOURCE_BYTES: usize = 64 * 1024;
pub const NESTING: usize = 64;
/// Links of one `a + b + c` or `else if` chain, which nest in the tree though not on the page.
pub const CHAIN: usize = 256;
pub const PROCESSES: usize = 8;
pub const SHARED_CELLS: usize = 4096;
/// Private variables, intermediate values and distinct constants of one process.
pub const REGISTERS: usize = 2048;
/// Operations of one process once its calls are expanded.
pub const OPERATIONS: usize = 32_768;
pub const SECTIONS: usize = 32;
/// Private values and places that one condition asks about.
pub const FACTS: usize = 4096;
/// Claims that are judged together, and the characters of each.
pub const CLAIMS: usize = 32;
pub const CLAIM_LENGTH: usize = 2000;
/// Claims in a proof that Lockstep finds. A longer one teaches nothing.
pub const FOUND_CLAIMS: usize = 16;
/// Combinations of `any(...)` values.
pub const STARTS: usize = 4096;
pub const SCHEDULE: usize = 100_000;
/// Loop rounds of private work in one step.
pub const PRIVATE_ROUNDS: u32 = 100_000;
/// Operations in those rounds.
pub const PRIVATE_OPERATIONS: u32 = 100_000_000;
/// Steps and private operations of the code that gives the starting values.
pub const SETUP_OPERATIONS: u64 = 1_000_000;
/// Expressions and statements that reading a source file may run.
pub const READING_OPERATIONS: usize = 5_000_000;
/// Loop rounds of private work in one trace.
pub const TRACE_ROUNDS: u64 = 20_000_000;
/// A longer round counts as several towards [`TRACE_ROUNDS`].
pub const OPERATIONS_IN_A_ROUND: u32 = 25;
/// Writes that one CPU's buffer holds.
pub const BUFFER: usize = 64;
/// Different outcomes that a run on real threads counts.
pub const OUTCOMES: usize = 1000;
