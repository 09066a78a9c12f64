//! All that the searches for loops ask about one process in one state, in 32 bits. A state's steps
//! lie side by side, so a search reads one piece of memory for each state.

use super::Id;
use crate::check::moves::Local;
use crate::machine::Phase;

const FINISHING: u32 = 1 << 31;
/// The process is not in its remainder, and has not ended.
const ACTIVE: u32 = 3 << 29;
const CONTENDING: u32 = 2 << 29;
const RUNNING: u32 = 1 << 29;
const ENTERING: u32 = CONTENDING;
const HOLDING: u32 = CONTENDING | RUNNING;

/// The other bits hold the number of a state, or one of the codes after it.
const LEAD: u32 = (1 << 29) - 1;
const STAYS: u32 = LEAD - 3;
const CUT: u32 = LEAD - 2;
const BLOCKED: u32 = LEAD - 1;
const FAULTED: u32 = LEAD;

/// As many as a step can name.
pub const MOST_STATES: usize = STAYS as usize;

/// Where a choice leads.
#[derive(Clone, Copy, PartialEq)]
pub enum Lead {
    To(Id),
    /// It changes nothing.
    Stays,
    /// It is open, but a limit kept the search from following it.
    Cut,
    Blocked,
    /// Some process has gone wrong, so the run has ended.
    Faulted,
}

#[derive(Clone, Copy)]
pub struct Step(u32);

impl Step {
    #[inline(always)]
    pub fn new(local: &Local, lead: Lead) -> Step {
        let phase = match local.phase {
            Phase::Remainder | Phase::Finished => 0,
            Phase::Running => RUNNING,
            Phase::Entry => ENTERING,
            Phase::Critical | Phase::Exit => HOLDING,
        };
        let finishing = if local.finishing == 0 { 0 } else { FINISHING };
        Step(phase | finishing).leading(lead)
    }

    /// For a choice that is no process's step.
    pub fn of_nobody(lead: Lead) -> Step {
        Step(0).leading(lead)
    }

    #[inline(always)]
    pub fn leading(self, lead: Lead) -> Step {
        let code = match lead {
            Lead::To(state) => state,
            Lead::Stays => STAYS,
            Lead::Cut => CUT,
            Lead::Blocked => BLOCKED,
            Lead::Faulted => FAULTED,
        };
        Step(self.0 & !LEAD | code)
    }

    #[inline(always)]
    pub fn lead(self) -> Lead {
        match self.0 & LEAD {
            STAYS => Lead::Stays,
            CUT => Lead::Cut,
            BLOCKED => Lead::Blocked,
            FAULTED => Lead::Faulted,
            state => Lead::To(state),
        }
    }

    /// The state of [`Lead::To`].
    #[inline(always)]
    pub fn destination(self) -> Option<Id> {
        let code = self.0 & LEAD;
        if code < STAYS { Some(code) } else { None }
    }

    #[inline(always)]
    pub fn destination_or(self, source: Id) -> Id {
        let code = self.0 & LEAD;
        if code < STAYS { code } else { source }
    }

    /// Whether the search followed it.
    #[inline(always)]
    pub fn is_taken(self) -> bool {
        self.0 & LEAD <= STAYS
    }

    /// Whether fairness obliges the process to step, should the state recur.
    #[inline(always)]
    pub fn is_owed(self) -> bool {
        (self.0 & ACTIVE != 0) & (self.0 & LEAD < BLOCKED)
    }

    /// Whether it finishes a critical section.
    #[inline(always)]
    pub fn finishes(self) -> bool {
        self.0 & FINISHING != 0
    }

    /// Whether the process is in its entry section.
    #[inline(always)]
    pub fn is_entering(self) -> bool {
        self.0 & ACTIVE == ENTERING
    }

    /// Whether the process is in an entry, critical or exit section.
    #[inline(always)]
    pub fn is_contending(self) -> bool {
        self.0 & CONTENDING != 0
    }

    /// Whether the process is in a critical or exit section.
    #[inline(always)]
    pub fn is_holding(self) -> bool {
        self.0 & ACTIVE == HOLDING
    }
}
