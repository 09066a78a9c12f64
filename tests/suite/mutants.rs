//! Seeded small changes to the catalogue's locks.

use crate::support::*;
use lockstep::check::{self, Limits, Report, Verdict};
use lockstep::machine::Machine;
use lockstep::random::Random;

const CHANGES: [(&str, &str); 14] = [
    ("[i]", "[j]"),
    ("[j]", "[i]"),
    ("[i]", "[0]"),
    ("true", "false"),
    ("false", "true"),
    ("= j", "= i"),
    ("== j", "== i"),
    ("!=", "=="),
    ("&&", "||"),
    ("+ 1", "+ 2"),
    ("= 0", "= 1"),
    ("< n", "< n - 1"),
    ("!waiting", "waiting"),
    ("0, 1", "1, 0"),
];

pub fn mutate(source: &str, random: &mut Random) -> String {
    let mut lines: Vec<String> = source.lines().map(String::from).collect();
    let body: Vec<usize> = (0..lines.len())
        .filter(|at| lines[*at].starts_with("    ") && !lines[*at].contains("_section"))
        .collect();
    let (at, other) = (
        body[random.below(body.len())],
        body[random.below(body.len())],
    );
    match random.below(6) {
        0 => lines[at] = String::new(),
        1 => {
            let line = lines.remove(at);
            lines.insert(other, line);
        }
        2 => {
            if let Some((open, close)) = lines[at]
                .find(" (")
                .zip(lines[at].rfind(')'))
                .filter(|_| lines[at].contains("while (") || lines[at].contains("if ("))
            {
                lines[at].insert(close, ')');
                lines[at].insert_str(open + 2, "!(");
            }
        }
        _ => {
            let (from, to) = CHANGES[random.below(CHANGES.len())];
            lines[at] = lines[at].replacen(from, to, 1);
        }
    }
    lines.join("\n")
}

/// Of the spin locks.
pub fn mutants(count: usize) -> Vec<(String, &'static str)> {
    mutants_of(|family| family != "Sleeping", count)
}

/// Distinct mutants that compile and never fault, each with its options.
fn mutants_of(is_chosen: fn(&str) -> bool, count: usize) -> Vec<(String, &'static str)> {
    let locks: Vec<_> = lockstep::catalogue::ENTRIES
        .iter()
        .filter(|entry| entry.code().contains("critical_section") && is_chosen(entry.family()))
        .collect();
    let (mut random, mut found) = (Random(2026), Vec::new());
    while found.len() < count {
        let entry = locks[random.below(locks.len())];
        let options = if entry.code().contains("waiting") && random.below(2) == 0 {
            "-n 3"
        } else {
            "-n 2"
        };
        let mutant = (mutate(entry.code(), &mut random), options);
        let is_new = mutant.0 != entry.code().trim_end() && !found.contains(&mutant);
        let sound = |machine: Machine| {
            let report = check::check(
                &machine,
                None,
                Limits {
                    states: 50_000,
                    value: Some(4),
                    ..Limits::default()
                },
                &mut |_| {},
            );
            report.findings.is_empty() && !report.is_undecided()
        };
        if is_new && Machine::load(&mutant.0, settings(options)).is_ok_and(sound) {
            found.push(mutant);
        }
    }
    found
}

/// Where the plain search is cut sooner, it still must not find a failure that the other misses,
/// nor prove what the other refutes.
fn assert_no_contradiction(reduced: &Report, plain: &Report, case: &str) {
    for (property, answer) in plain.answers() {
        let verdicts = [answer.verdict, reduced.verdict(property).unwrap()];
        let is_missed = verdicts[0] == Verdict::Fails && verdicts[1].holds();
        let is_made_up = verdicts == [Verdict::Holds, Verdict::Fails];
        assert!(!is_missed && !is_made_up, "{property:?}: {case}");
    }
}

fn assert_same_answers(reduced: &Report, plain: &Report, case: &str) {
    let kind = |report: &Report| report.lock.as_ref().map(|lock| lock.progress.kind);
    let deadlock = |report: &Report| report.deadlock_freedom.verdict;
    assert_eq!(columns(reduced), columns(plain), "{case}");
    assert_eq!(kind(reduced), kind(plain), "{case}");
    assert_eq!(deadlock(reduced), deadlock(plain), "{case}");
    assert!(reduced.states <= plain.states);
}

#[test]
fn forgetting_values_changes_no_verdict_no_kind_and_no_bound() {
    const MACHINES: [&str; 4] = [
        "--memory tso",
        "--memory weak",
        "--cpus 1 --priorities",
        "--cpus 1 --memory tso",
    ];
    let mut in_full = 0;
    let mut cut_sooner = 0;
    let mut all = mutants(240);
    all.extend(mutants_of(|family| family == "Sleeping", 40));
    for (at, (source, options)) in all.iter().enumerate() {
        for more in ["", MACHINES[at % MACHINES.len()]] {
            let case = format!("{options} {more}\n{source}");
            let machine = machine(source, &format!("{options} {more}"));
            let search = |reduce| {
                let limits = Limits {
                    states: 40_000,
                    value: Some(4),
                    buffer: Some(3),
                    reduce,
                    ..Limits::default()
                };
                check::check(&machine, None, limits, &mut |_| {})
            };
            let reduced = search(true);
            let plain = search(false);
            crate::witnesses::verify(&machine, &reduced);
            if plain.cuts == reduced.cuts && !plain.is_undecided() {
                assert_same_answers(&reduced, &plain, &case);
                in_full += 1;
            } else {
                assert_no_contradiction(&reduced, &plain, &case);
                cut_sooner += 1;
            }
        }
    }
    println!("{in_full} compared in full; in {cut_sooner} the plain search was cut sooner");
    assert!(in_full > 400, "only {in_full} searches were complete");
}
