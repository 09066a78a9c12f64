//! Semaphores, mutexes and condition variables in Promela.
//!
//! This states the rules of sleeping a second time, and calls nothing of `machine/sleep.rs`, so that Spin can catch a
//! mistake there. It keeps no list: each sleeper knows how many are ahead of it, and one with none ahead may be woken.

use super::writer::{Writer, require};
use crate::lang::{Address, Register, SyncCall, SyncKind, Synchroniser, Wake, held_by};

/// The variables and macros of the queues of `n` processes.
pub fn declarations(n: usize) -> String {
    let for_each = |text: &str, between: &str| {
        let each = (0..n).map(|process| text.replace('#', &process.to_string()));
        each.collect::<Vec<_>>().join(between)
    };
    let count = for_each("(asleep_on[#] == cell)", " + ");
    let choose = for_each(
        "  :: asleep_on[#] == cell && ahead[#] == 0 -> woken = #",
        "\n",
    );
    let move_up = for_each(
        "  ahead[#] = ahead[#] - (asleep_on[#] == cell && ahead[#] > 0)",
        ";\n",
    );
    let wake_each = for_each(
        "  if :: asleep_on[#] == cell -> asleep_on[#] = AWAKE; ahead[#] = 0 :: else fi",
        ";\n",
    );
    format!(
        "
/* A mutex holds 0, or its holder's number plus 1. */
#define AWAKE (-1)
#define sleepers(cell) ({count})
short asleep_on[{n}] = -1;  /* the number of a cell, or AWAKE */
byte ahead[{n}];            /* those that have slept longer there, where the queue keeps an order */
bool handed[{n}];           /* it was woken with the permit or the mutex */
byte woken;

inline wake_one(cell) {{
  if
{choose}
  fi;
  asleep_on[woken] = AWAKE;
{move_up}
}}

inline wake_all(cell) {{
{wake_each}
}}
"
    )
}

impl Writer<'_> {
    pub(super) fn is_awake(&self) -> String {
        format!("asleep_on[{}] == AWAKE", self.number)
    }

    /// A process that falls asleep leaves `at` as it is, and so takes this step again.
    pub(super) fn sync_call(&self, call: SyncCall, to: Register, at: Address, tag: &str) -> String {
        let me = self.number;
        let value = self.cell(at);
        let cell = self.cell_number(at);
        let is_free = match call.kind() {
            SyncKind::Mutex => format!("{value} == 0"),
            _ => format!("{value} > 0"),
        };
        let take = match call.kind() {
            SyncKind::Mutex => format!("{value} = {}", held_by(me)),
            _ => format!("{value}--"),
        };
        let action = match call {
            SyncCall::TryWait | SyncCall::TryLock => {
                return format!("if :: {is_free} -> {take}; r{to} = 1 :: else -> r{to} = 0 fi");
            }
            SyncCall::Wait | SyncCall::Lock => format!(
                "if :: handed[{me}] -> handed[{me}] = false :: !handed[{me}] && {is_free} -> {take} \
                 :: else -> {}; goto {tag}_done fi",
                self.fall_asleep(at)
            ),
            SyncCall::Post => self.post(at, tag),
            SyncCall::Unlock => self.unlock(at, tag),
            SyncCall::Signal => {
                format!("if :: sleepers({cell}) > 0 -> wake_one({cell}); woken = 0 :: else fi")
            }
            SyncCall::Broadcast => format!("skip; wake_all({cell})"),
        };
        format!("{action}; r{to} = 1")
    }

    pub(super) fn cond_wait(&self, condition: Address, mutex: Address, tag: &str) -> String {
        let check = self.index_check(mutex, tag);
        format!(
            "{check}{}; {}",
            self.unlock(mutex, tag),
            self.fall_asleep(condition)
        )
    }

    fn fall_asleep(&self, at: Address) -> String {
        let me = self.number;
        let cell = self.cell_number(at);
        if self.order(at) == Wake::Fifo {
            format!("ahead[{me}] = sleepers({cell}); asleep_on[{me}] = {cell}")
        } else {
            format!("asleep_on[{me}] = {cell}")
        }
    }

    fn post(&self, at: Address, tag: &str) -> String {
        let count = self.cell(at);
        let is_binary =
            self.synchroniser(at).map(|own| own.kind) == Some(SyncKind::BinarySemaphore);
        let raise = if is_binary {
            format!("{count} = 1")
        } else {
            format!("if :: {count} >= LIMIT -> goto {tag}_cut :: else -> {count}++ fi")
        };
        self.give(at, &raise, "")
    }

    fn unlock(&self, at: Address, tag: &str) -> String {
        let holder = self.cell(at);
        let check = require(&format!("{holder} == {}", held_by(self.number)), tag);
        let give = self.give(
            at,
            &format!("{holder} = 0"),
            &format!("{holder} = woken + 1; "),
        );
        format!("{check}; {give}")
    }

    /// `free` leaves the permit or the mutex for anyone, and `hand` gives it to `woken`.
    fn give(&self, at: Address, free: &str, hand: &str) -> String {
        let cell = self.cell_number(at);
        let wake = format!("sleepers({cell}) > 0 -> wake_one({cell})");
        if self.order(at) == Wake::Retry {
            format!("{free}; if :: {wake}; woken = 0 :: else fi")
        } else {
            format!("if :: {wake}; {hand}handed[woken] = true; woken = 0 :: else -> {free} fi")
        }
    }

    fn cell_number(&self, at: Address) -> String {
        format!("({} + {})", at.base, self.register(at.index))
    }

    fn synchroniser(&self, at: Address) -> Option<Synchroniser> {
        self.program.variable(at.base.into()).ty.synchroniser()
    }

    fn order(&self, at: Address) -> Wake {
        if self.synchroniser(at).is_some_and(|own| own.is_fair) {
            Wake::Fifo
        } else {
            self.wake
        }
    }
}
