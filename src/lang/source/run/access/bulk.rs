//! Bounds the values that variables hold. A loop can double a tuple in each round, or wrap it once
//! more, and all that walks over a value recurses.

use crate::lang::source::run::Run;
use crate::lang::source::run::flow::Flow;
use crate::lang::source::run::value::{Value, View};
use crate::limits;

/// Room for a tuple of the longest length that is followed, and what is round it.
const MOST_PARTS: usize = 2 * limits::SHARED_CELLS;
/// In bytes, for a name such as `a.b.c` that the file does not define.
const LONGEST_PATH: usize = 1000;

impl Run<'_> {
    pub(super) fn check_bulk(&mut self, value: &Value) -> Flow<()> {
        if matches!(value, Value::Library(path) if path.len() > LONGEST_PATH) {
            let message = "this name is longer than the limit of 1,000 bytes";
            return Err(self.reject(message, "use a shorter one"));
        }
        let mut count = 0;
        let mut level = parts(value);
        for _ in 0..limits::NESTING {
            if level.is_empty() {
                return self.spend(count);
            }
            count += level.len();
            if count > MOST_PARTS {
                let message = "this value has more parts than the limit of 8,192";
                return Err(self.reject(message, "use a smaller one"));
            }
            level = level.into_iter().flat_map(parts).take(MOST_PARTS).collect();
        }
        let limit = limits::NESTING;
        let message = format!("this value is nested deeper than the limit of {limit}");
        Err(self.reject(message, "use a flat list"))
    }
}

fn parts(value: &Value) -> Vec<&Value> {
    match value {
        Value::Tuple(parts) | Value::Pieces(parts) => parts.iter().collect(),
        Value::Braces(items) => items.iter().map(|item| &item.value).collect(),
        Value::Method(method) => vec![&method.receiver],
        Value::View(view) => match &**view {
            View::Range { .. } => Vec::new(),
            View::Zipped(parts) => parts.iter().collect(),
            View::Reversed(whole) => vec![whole],
        },
        _ => Vec::new(),
    }
}
