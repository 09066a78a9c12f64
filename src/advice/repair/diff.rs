//! The lines that a repair changes.

use serde::{Deserialize, Serialize};

/// The most pairs of lines that are compared. Beyond it, all between the first and the last change
/// is shown as changed.
const MOST_COMPARISONS: usize = 4_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DiffLine {
    pub change: Change,
    /// Its number in the student's text, unless it is added.
    pub old: Option<usize>,
    /// Its number in the mended text, unless it is removed.
    pub new: Option<usize>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Kept,
    Removed,
    Added,
}

/// Runs of changed lines, each with a kept line on either side.
pub fn hunks(old: &str, new: &str) -> Vec<Vec<DiffLine>> {
    let old: Vec<&str> = old.lines().collect();
    let new: Vec<&str> = new.lines().collect();
    let changes = changes(&old, &new);
    let mut hunks: Vec<Vec<DiffLine>> = Vec::new();
    let mut hunk = Vec::new();
    let mut old_line = 0;
    let mut new_line = 0;
    for (at, &change) in changes.iter().enumerate() {
        old_line += usize::from(change != Change::Added);
        new_line += usize::from(change != Change::Removed);
        let near = &changes[at.saturating_sub(1)..changes.len().min(at + 2)];
        if near.iter().any(|change| *change != Change::Kept) {
            hunk.push(DiffLine {
                change,
                old: (change != Change::Added).then_some(old_line),
                new: (change != Change::Removed).then_some(new_line),
                text: match change {
                    Change::Added => new[new_line - 1].into(),
                    _ => old[old_line - 1].into(),
                },
            });
        } else if !hunk.is_empty() {
            hunks.push(std::mem::take(&mut hunk));
        }
    }
    hunks.extend((!hunk.is_empty()).then_some(hunk));
    hunks
}

fn changes(old: &[&str], new: &[&str]) -> Vec<Change> {
    let is_same = |(one, other): &(&&str, &&str)| one == other;
    let head = old.iter().zip(new).take_while(is_same).count();
    let from_the_end = old[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = from_the_end.take_while(is_same).count();
    let mut changes = vec![Change::Kept; head];
    changes.extend(align(
        &old[head..old.len() - tail],
        &new[head..new.len() - tail],
    ));
    changes.extend(vec![Change::Kept; tail]);
    changes
}

/// Keeps a longest common subsequence.
fn align(old: &[&str], new: &[&str]) -> Vec<Change> {
    if old.len().saturating_mul(new.len()) > MOST_COMPARISONS {
        return [
            vec![Change::Removed; old.len()],
            vec![Change::Added; new.len()],
        ]
        .concat();
    }
    // `common[i][j]` is its length for `old[i..]` and `new[j..]`.
    let mut common = vec![vec![0u16; new.len() + 1]; old.len() + 1];
    for i in (0..old.len()).rev() {
        for j in (0..new.len()).rev() {
            common[i][j] = if old[i] == new[j] {
                common[i + 1][j + 1] + 1
            } else {
                common[i + 1][j].max(common[i][j + 1])
            };
        }
    }
    let mut changes = Vec::new();
    let mut i = 0;
    let mut j = 0;
    while i < old.len() || j < new.len() {
        let change = if old.get(i) == new.get(j) {
            Change::Kept
        } else if j == new.len() || (i < old.len() && common[i + 1][j] >= common[i][j + 1]) {
            Change::Removed
        } else {
            Change::Added
        };
        i += usize::from(change != Change::Added);
        j += usize::from(change != Change::Removed);
        changes.push(change);
    }
    changes
}
