use super::*;
use crate::support::{machine, report};
use lockstep::advice::repair::{Progress, Stage};
use lockstep::catalogue::ENTRIES;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// The catalogue's lock that differs from the mutant in the fewest lines.
fn parent(mutant: &str) -> &'static str {
    let missing = |from: &str, of: &str| {
        let is_missing = |line: &&str| from.lines().all(|other| other != *line);
        of.lines().filter(is_missing).count()
    };
    let distance = |code: &&str| missing(code, mutant) + missing(mutant, code);
    ENTRIES
        .iter()
        .map(|entry| entry.code())
        .min_by_key(distance)
        .unwrap()
}

/// A mutant *fails* if it has lost mutual exclusion or progress, and its parent has that property.
/// The repair is asked for those of the two that the parent has. A mutant that has gained the other
/// of the two is not counted, since to undo its edit would break a property that holds.
#[test]
fn nine_in_ten_failing_mutants_are_repaired_in_one_edit() {
    let mut failing = 0;
    let mut with_a_loss = 0;
    let mut unrepaired = Vec::new();
    for (mutant, options) in crate::mutants::mutants(240) {
        let original = report(&machine(parent(&mutant), options));
        let mut wanted = USUALLY_WANTED.to_vec();
        wanted.retain(|property| verdict(&original, *property).holds());
        let mutated = report(&machine(&mutant, options));
        if wanted
            .iter()
            .all(|it| verdict(&mutated, *it) != Verdict::Fails)
        {
            continue;
        }
        let is_gained = |it: &Property| !wanted.contains(it) && verdict(&mutated, *it).holds();
        if USUALLY_WANTED.iter().any(is_gained) {
            continue;
        }
        failing += 1;
        match repair_in_one_edit(&subject(&mutant, options), &wanted) {
            Some(repair) => with_a_loss += usize::from(!repair.loses.is_empty()),
            None => unrepaired.push(format!("{options}\n{mutant}")),
        }
    }
    let repaired = failing - unrepaired.len();
    println!(
        "{}\n{repaired} of {failing} are repaired, {with_a_loss} with a loss",
        unrepaired.join("\n")
    );
    assert!(failing >= 100 && 10 * repaired >= 9 * failing);
    assert!(4 * (repaired - with_a_loss) >= 3 * failing);
}

/// Leaves the search when it comes to pairs, which would take most of the test's time.
fn repair_in_one_edit(subject: &Subject, wanted: &[Property]) -> Option<Repair> {
    let mut watch = |progress: Progress| {
        if progress.stage == Stage::Pairs {
            resume_unwind(Box::new(Stage::Pairs));
        }
    };
    let search =
        || repair::search(subject, wanted, &lockstep::lang::source::parse, &mut watch).unwrap();
    let advice = match catch_unwind(AssertUnwindSafe(search)) {
        Ok(advice) => advice,
        Err(cause) if cause.is::<Stage>() => return None,
        Err(cause) => resume_unwind(cause),
    };
    for repair in &advice.repairs {
        verify(subject, wanted, repair);
    }
    advice.repairs.into_iter().find(|repair| repair.edits == 1)
}
