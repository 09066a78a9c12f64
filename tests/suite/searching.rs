//! How a search runs: on several cores, with verdicts ahead of the report, and short of memory.

use crate::support::*;
use lockstep::check::{self, Answer, Cut, Limits, News, Property, Report, Verdict};
use lockstep::machine::Machine;

/// P0 and P1 walk straight in, so mutual exclusion breaks long before the states run out.
fn broken_filter() -> String {
    source("filter").replace("for (int l", "if (i > 1) for (int l")
}

/// A verdict that came ahead of the report, and how many states had been found by then.
struct Early {
    property: Property,
    answer: Answer,
    found: usize,
}

fn listen(machine: &Machine, limits: Limits) -> (Report, Vec<Early>) {
    let mut found = 0;
    let mut early = Vec::new();
    let report = check::check(machine, None, limits, &mut |news| match news {
        News::Progress(progress) => found = progress.found,
        News::Verdict(property, answer) => early.push(Early {
            property,
            answer,
            found,
        }),
    });
    (report, early)
}

#[test]
fn the_number_of_threads_changes_nothing_in_a_report() {
    let broken = broken_filter();
    for (program, options, states) in [
        ("filter", "-n 4", 1_000_000),
        ("filter", "-n 5", 150_000),
        (&broken, "-n 5", 1_000_000),
        ("bakery", "-n 3 --memory tso", 200_000),
        ("bounded-waiting", "-n 7", 1_000_000),
        ("philosophers", "-n 6 --wake any", 1_000_000),
    ] {
        let machine = machine(program, options);
        let limits = Limits {
            states,
            ..Limits::default()
        };
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            let search = || check::check(&machine, None, limits, &mut |_| {});
            pool.build().unwrap().install(search)
        };
        let alone = on(1);
        assert!(alone.stored > 20_000, "{program} is too small to share");
        crate::witnesses::verify(&machine, &alone);
        assert_eq!(on(2), alone, "{program} {options}");
        assert_eq!(on(5), alone, "{program} {options}");
    }
}

#[test]
fn a_broken_mutual_exclusion_is_told_long_before_the_search_ends() {
    let machine = machine(&broken_filter(), "-n 5");
    let (report, early) = listen(&machine, Limits::default());
    let first = &early[0];
    assert_eq!(first.property, Property::MutualExclusion);
    assert_eq!(Some(&first.answer), report.answer(first.property));
    assert_eq!(first.answer.verdict, Verdict::Fails);
    assert!(4 * first.found < report.stored, "after {}", first.found);
}

#[test]
fn an_early_verdict_is_the_final_one_and_comes_once() {
    for entry in lockstep::catalogue::ENTRIES {
        for options in ["", "--memory tso", "--memory tso --cpus 1"] {
            let limits = Limits {
                states: 30_000,
                ..Limits::default()
            };
            let (report, early) = listen(&machine(entry.source, options), limits);
            let mut told = Vec::new();
            for Early {
                property, answer, ..
            } in early
            {
                assert!(!told.contains(&property), "{}", entry.name);
                assert_eq!(Some(answer.verdict), report.verdict(property));
                told.push(property);
            }
            let is_plain_lock = report.lock.is_some() && report.cuts.is_empty();
            if is_plain_lock && report.findings.is_empty() {
                assert_eq!(told.len(), Property::OF_A_LOCK.len(), "{}", entry.name);
            }
        }
    }
}

#[test]
fn an_early_pass_under_weak_memory_carries_its_warning() {
    let machine = machine("peterson-barriers", "--memory weak");
    let (_, early) = listen(&machine, Limits::default());
    assert_eq!(early[0].property, Property::MutualExclusion);
    assert!(
        early[0]
            .answer
            .explanation
            .ends_with(check::DATA_UNPROTECTED)
    );
}

#[test]
fn a_search_that_is_short_of_memory_says_so_and_keeps_its_failures() {
    let limits = Limits {
        bytes: 4_000_000,
        ..Limits::default()
    };
    let (sound, _) = listen(&machine("filter", "-n 4"), limits);
    assert_eq!(sound.cuts, [Cut::Memory]);
    assert_eq!(columns(&sound)["mutual_exclusion"], "unknown");
    assert!(sound.is_undecided());
    let why = sound.describe(Cut::Memory);
    assert!(
        why.starts_with("The search ran out of memory after "),
        "{why}"
    );

    let machine = machine(&broken_filter(), "-n 5");
    let (broken, _) = listen(&machine, limits);
    assert_eq!(broken.cuts, [Cut::Memory]);
    assert_eq!(columns(&broken)["mutual_exclusion"], "fails");
    crate::witnesses::verify(&machine, &broken);
}

#[cfg(target_os = "linux")]
#[test]
fn the_command_survives_a_refusal_of_memory() {
    let command = "ulimit -v 300000; exec \"$0\" check filter -n 5 --max-states 100000000";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", command, env!("CARGO_BIN_EXE_lockstep")]);
    let output = shell.env("RAYON_NUM_THREADS", "2").output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("ran out of memory after"), "{output:?}");
    assert!(said.contains("mutual exclusion    unknown"), "{said}");
}
