//! Symmetry against the search of every state.

use crate::mutants::mutate;
use crate::support::*;
use lockstep::catalogue;
use lockstep::check::{self, Cut, Limits, Report, Verdict, Witness};
use lockstep::machine::{Choice, Machine};
use lockstep::random::Random;
use std::collections::BTreeMap;

/// Each leaves the code of all the processes alike, but for a constant.
const BIASES: [(&str, &str); 12] = [
    ("= false", "= i == 1"),
    ("= false", "= i == n - 1"),
    ("= true", "= i != 0"),
    ("= true", "= i != 2"),
    ("= 0", "= i / 2"),
    ("= 1", "= 1 - i / 2"),
    ("+ 1", "+ 1 + i / 2"),
    ("(i + 1) % n", "0"),
    ("(i + 1) % n", "(i + n - 1) % n"),
    ("(j + 1) % n", "(j + n - 1) % n"),
    ("[i]", "[i % 2]"),
    ("!= i", "!= i / 2"),
];

fn search(machine: &Machine, symmetry_from: usize) -> Report {
    let limits = Limits {
        states: 60_000,
        buffer: Some(2),
        symmetry_from,
        ..Limits::default()
    };
    check::check(machine, None, limits, &mut |_| {})
}

/// All that symmetry must leave as it is. A loop, its waiter, or the way to an outcome may be
/// another as good.
fn essence(mut report: Report) -> Report {
    report.stored = 0;
    report.bytes = 0;
    report
        .notes
        .retain(|note| !note.contains("with nothing lost"));
    let outcomes = report.outcomes.iter_mut().flatten();
    for witness in outcomes.filter_map(|outcome| outcome.witness.as_mut()) {
        witness.schedule.choices.fill(Choice::Step(0));
    }
    if let Some(lock) = &mut report.lock {
        for bound in lock.bounds.iter_mut().filter(|it| it.verdict.holds()) {
            bound.witness = bound.witness.as_ref().map(|_| Witness::default());
        }
        let others = [&mut lock.progress, &mut lock.starvation_freedom];
        for answer in others.into_iter().chain(&mut lock.bounds) {
            answer.explanation.clear();
        }
    }
    for witness in report.witnesses() {
        witness.process = None;
        witness.cycle = witness.cycle.as_ref().map(|_| Vec::new());
    }
    report
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Comparison {
    Rotated,
    Swapped,
    NotReduced,
    /// The search of every state ran out of room, so only its failures can be compared.
    TooLarge,
}

fn compare(source: &str, options: &str) -> Comparison {
    let case = format!("{options}\n{source}");
    let machine = machine(source, options);
    let reduced = search(&machine, 0);
    let plain = search(&machine, usize::MAX);
    crate::witnesses::verify(&machine, &reduced);
    if plain.cuts.contains(&Cut::States) {
        for (property, answer) in plain.answers() {
            if answer.verdict == Verdict::Fails {
                let verdict = reduced.verdict(property);
                assert_eq!(verdict, Some(Verdict::Fails), "{property:?}: {case}");
            }
        }
        return Comparison::TooLarge;
    }
    let says = |words| reduced.notes.iter().any(|note| note.contains(words));
    let comparison = match (says("the number of the next"), says("trade numbers")) {
        (true, _) => Comparison::Rotated,
        (_, true) => Comparison::Swapped,
        _ => Comparison::NotReduced,
    };
    assert_eq!(essence(reduced), essence(plain), "{case}");
    comparison
}

/// Mutants of the entries that have a symmetry to lose. Every other one treats a process differently.
fn compare_mutants(names: &[&str], machines: &[&str], count: usize) -> BTreeMap<Comparison, usize> {
    let scale = std::env::var("LOCKSTEP_SYMMETRY_SCALE").map_or(1, |it| it.parse().unwrap());
    let mut random = Random(2027);
    let mut seen = Vec::new();
    let mut tally = BTreeMap::new();
    while seen.len() < scale * count {
        let mut source = catalogue::find(names[random.below(names.len())])
            .unwrap()
            .code()
            .to_owned();
        for _ in 0..1 + random.below(2) {
            source = mutate(&source, &mut random);
        }
        if seen.len() % 2 == 1 {
            source = bias(&source, &mut random);
        }
        let case = (source, machines[random.below(machines.len())]);
        if !seen.contains(&case) && Machine::load(&case.0, settings(case.1)).is_ok() {
            *tally.entry(compare(&case.0, case.1)).or_default() += 1;
            seen.push(case);
        }
    }
    println!("{tally:?}");
    tally
}

fn bias(source: &str, random: &mut Random) -> String {
    let body = source.find("process ").unwrap();
    let mut places = Vec::new();
    for (from, to) in BIASES {
        let found = source.match_indices(from).filter(|(at, _)| *at > body);
        places.extend(found.map(|(at, _)| (at..at + from.len(), to)));
    }
    let mut biased = source.to_owned();
    if !places.is_empty() {
        let (place, to) = places.swap_remove(random.below(places.len()));
        biased.replace_range(place, to);
    }
    biased
}

#[test]
fn mutants_of_the_ring_get_the_same_answers() {
    let names = ["bounded-waiting", "bounded-waiting-cas"];
    let tally = compare_mutants(&names, &["-n 3", "-n 3", "-n 4", "-n 3 --memory tso"], 200);
    assert!(tally[&Comparison::Rotated] >= 50, "{tally:?}");
    assert!(tally[&Comparison::NotReduced] >= 40, "{tally:?}");
}

#[test]
fn mutants_of_locks_that_name_no_process_get_the_same_answers() {
    let names = [
        "test-and-set",
        "test-and-test-and-set",
        "compare-and-swap",
        "swap",
        "ticket",
        "plain-flag",
        "semaphore-from-test-and-set",
    ];
    let machines = ["-n 2", "-n 3", "-n 4", "-n 3 --memory tso"];
    let tally = compare_mutants(&names, &machines, 300);
    assert!(tally[&Comparison::Swapped] >= 150, "{tally:?}");
    assert!(tally[&Comparison::NotReduced] >= 20, "{tally:?}");
}

#[test]
fn mutants_that_sleep_get_the_same_answers() {
    let names = ["semaphore", "philosophers", "readers-writers"];
    let machines = ["-n 3", "-n 3 --wake any", "-n 3 --wake retry", "-n 4"];
    let tally = compare_mutants(&names, &machines, 80);
    assert!(tally[&Comparison::Swapped] >= 20, "{tally:?}");
    assert!(tally[&Comparison::Rotated] >= 5, "{tally:?}");
}

#[test]
fn each_entry_has_the_symmetry_that_its_code_has() {
    use Comparison::*;
    for (name, options, expected) in [
        ("bounded-waiting", "-n 4", Rotated),
        ("bounded-waiting", "-n 3 --memory tso", Rotated),
        ("philosophers", "-n 4", Rotated),
        ("test-and-set", "-n 6", Swapped),
        ("ticket", "-n 5", Swapped),
        ("semaphore", "-n 5", Swapped),
        ("semaphore", "-n 4 --wake any", Swapped),
        ("readers-writers", "-n 3", Swapped),
        ("flag-only", "", Swapped),
        // These scan from 0, or give the first turn to one process.
        ("filter", "-n 3", NotReduced),
        ("bakery", "-n 3", NotReduced),
        ("eisenberg-mcguire", "-n 3", NotReduced),
        ("dekker", "", NotReduced),
        ("philosophers-ordered", "-n 4", NotReduced),
        ("test-and-set", "-n 4 --cpus 2", NotReduced),
        ("test-and-set", "-n 3 --cpus 1 --priorities", NotReduced),
        ("test-and-set", "-n 3 --memory weak", NotReduced),
    ] {
        assert_eq!(compare(name, options), expected, "{name} {options}");
    }
}

#[test]
fn a_difference_that_shows_only_late_is_found() {
    let source = "shared bool lock; shared int rounds;
        process P(i) { while (true) {
          while (test_and_set(&lock));
          critical_section();
          int seen = rounds;
          rounds = (seen + 1) % 40;
          lock = seen == 39 + (i != 3) * 100;
          remainder_section();
        } }";
    assert_eq!(compare(source, "-n 4"), Comparison::Swapped);
    let report = search(&machine(source, "-n 4"), 0);
    assert_eq!(columns(&report)["progress"], "fails");
    assert!(report.states < 6 * report.stored as u64, "P3 was swapped");
}

#[test]
fn private_values_that_name_processes_leave_only_rotation() {
    let source = "shared int last = n; shared bool locked[n]; shared int next[n] = n;
        process P(i) { while (true) {
          next[i] = n;
          int before = get_and_set(&last, i);
          if (before != n) { locked[i] = true; next[before] = i; while (locked[i]); }
          critical_section();
          if (next[i] != n || compare_and_swap(&last, i, n) != i) {
            while (next[i] == n);
            locked[next[i]] = false;
          }
          remainder_section();
        } }";
    assert_ne!(compare(source, "-n 3"), Comparison::Swapped);
}

#[test]
fn outcomes_that_are_renamings_of_each_other_are_all_listed() {
    let source = "shared int next; shared int drawn[n];
        process P(i) { int mine = next; next = mine + 1; drawn[i] = mine; }";
    assert_eq!(compare(source, "-n 4"), Comparison::Swapped);
    let printing = "shared int x; process P(i) { x++; print(i); }";
    assert_eq!(compare(printing, "-n 3"), Comparison::NotReduced);
}

#[test]
fn a_wait_that_the_limit_on_values_ends_is_still_doubted() {
    let source = "shared bool lock; shared int tries; shared int last;
        process P(i) { while (true) {
          while (test_and_set(&lock)) fetch_and_add(&tries, 1);
          critical_section();
          if (tries < last) lock = false;
          last = tries;
          remainder_section();
        } }";
    assert_eq!(compare(source, "-n 3"), Comparison::Swapped);
    let report = search(&machine(source, "-n 3"), 0);
    assert!(!report.lock.unwrap().starvation_freedom.verdict.holds());
}

#[test]
fn a_sleeper_that_no_code_can_wake_is_found_whichever_process_it_is() {
    let source = "shared semaphore s[n] = 0; shared int first; shared int c; shared int d;
        process P(i) {
          if (test_and_set(&first) == 0) sem_wait(&s[i]);
          while (true) {
            c = (c + 1) % 60;
            d = (d + c) % 61;
            if (d == 62) sem_post(&s[0]);
          }
        }";
    assert_eq!(compare(source, "-n 4"), Comparison::TooLarge);
    let report = search(&machine(source, "-n 4"), 0);
    assert!(report.stored < report.states as usize);
    assert_eq!(report.deadlock_freedom.verdict, Verdict::Fails);
    assert_ne!(report.stuck, [0]);
}

#[test]
fn the_small_first_search_has_the_whole_allowance_of_private_work() {
    let source = "shared int x; shared bool lock;
        process P(i) { while (true) {
          while (test_and_set(&lock));
          critical_section();
          int s = x;
          for (int k = 0; k < 90000; k++) s = (s * 3 + k) % 7;
          if (s == 9) lock = true;
          x = (x + 1) % 200;
          lock = false;
          remainder_section();
        } }";
    assert_eq!(report(&machine(source, "-n 2")).cuts, []);
}

#[test]
fn a_proof_that_costs_more_than_it_saves_gives_way_to_rotation() {
    let source = "shared int slot[n]; shared int next;
        process P(i) { slot[i] = fetch_and_add(&next, 1); slot[i]++; slot[i]--; }";
    let report = search(&machine(source, "-n 7"), 0);
    assert!(
        report.notes[0].contains("the number of the next"),
        "{:?}",
        report.notes
    );
    assert_eq!(report.stored, 60_001);
}

#[test]
fn the_ring_of_eight_has_its_exact_bound_from_an_eighth_of_the_states() {
    let report = checked("bounded-waiting", "-n 8");
    assert_eq!((report.states, report.stored), (2_359_296, 294_950));
    assert_eq!(columns(&report)["bound_doorway"], "7");
    assert_eq!(columns(&report)["starvation_freedom"], "holds");
}
