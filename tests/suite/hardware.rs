use crate::support::*;
use lockstep::check::{self, Limits};
use lockstep::draw::{narrate, picture};
use lockstep::replay::scheduler::{Scheduler, spin_share};
use proptest::prelude::*;
use std::collections::BTreeSet;

fn outcomes(program: &str, options: &str, watched: &str) -> BTreeSet<String> {
    let machine = machine(program, options);
    // The plain search, so that one CPU's buffer is really followed.
    let report = check::check(
        &machine,
        None,
        Limits {
            reduce: false,
            ..Limits::default()
        },
        &mut |_| {},
    );
    crate::witnesses::verify(&machine, &report);
    assert_eq!(
        report.outcomes,
        checked(program, options).outcomes.map(|reduced| reduced
            .into_iter()
            .zip(report.outcomes.iter().flatten())
            .map(|(own, plain)| check::Outcome {
                cells: own.cells,
                ..plain.clone()
            })
            .collect())
    );
    let cell = |name: &str| {
        machine
            .program
            .variables
            .iter()
            .find(|variable| {
                variable.name == name || (name, &variable.name[..]) == ("c", "counter")
            })
            .unwrap()
            .base
    };
    report
        .outcomes
        .unwrap()
        .iter()
        .map(|outcome| {
            watched
                .split(',')
                .map(|name| outcome.cells[cell(name)].to_string())
                .collect::<Vec<_>>()
                .join(",")
        })
        .collect()
}

/// From the table's shorthand: `c = 5;  c++ || c--`.
fn program_of(shorthand: &str) -> String {
    let (start, bodies) = shorthand.split_once(";  ").unwrap_or(("c = 0", shorthand));
    let body = |(number, body): (usize, &str)| {
        format!(
            "process p{number} {{ {}; }}",
            body.replace("barrier", "memory_barrier()")
                .replace("3 x ", "for (int k = 0; k < 3; k++) ")
        )
    };
    format!(
        "shared int {start}, x, y, a, b, out; shared bool flag; {}",
        bodies
            .split(" || ")
            .enumerate()
            .map(body)
            .collect::<String>()
    )
}

#[test]
fn every_known_outcome() {
    let rows = rows("outcomes.tsv");
    for (at, row) in rows.iter().enumerate() {
        let own = lockstep::catalogue::find(&row["program"])
            .map(|entry| entry.name.to_string())
            .ok();
        let written =
            (!row["processes"].starts_with("the same")).then(|| program_of(&row["processes"]));
        for program in own.into_iter().chain(written) {
            for model in ["sc", "tso", "weak"] {
                let expected = row[model].split(' ').map(String::from).collect();
                assert_eq!(
                    outcomes(&program, &format!("--memory {model}"), &row["watched"]),
                    expected,
                    "row {at} under {model}"
                );
            }
        }
    }
}

fn access() -> impl Strategy<Value = String> {
    (0..5, prop::sample::select(&["x", "y"][..]), 1..3).prop_map(|(kind, cell, value)| match kind {
        0 | 1 => format!("{cell} = {value};"),
        2 | 3 => format!("seen = 3 * seen + {cell};"),
        _ => format!("seen = 3 * seen + get_and_set(&{cell}, {value});"),
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn weaker_memory_only_adds_outcomes(bodies in prop::collection::vec(prop::collection::vec(access(), 1..4), 2)) {
        let program = |between: &str| {
            let body = |(body, result): (&Vec<String>, &str)| format!("process of_{result} {{ int seen; {} {between} {result} = seen; }}", body.join(between));
            format!("shared int x, y, a, b; {}", bodies.iter().zip(["a", "b"]).map(body).collect::<String>())
        };
        let under = |between, options: &str| ["sc", "tso", "weak"].map(|model| outcomes(&program(between), &format!("--memory {model} {options}"), "x,y,a,b"));
        let [sc, tso, weak] = under("", "");
        prop_assert!(sc.is_subset(&tso) && tso.is_subset(&weak));
        prop_assert!(under("memory_barrier();", "").iter().all(|fenced| *fenced == sc));
        prop_assert!(under("", "--cpus 1").iter().all(|single| *single == sc));
    }
}

#[test]
fn under_weak_memory_a_lock_alone_does_not_protect_data() {
    let program = |fence: &str| {
        format!("shared bool flag[2]; shared int turn, c; process P(i) {{ flag[i] = true; memory_barrier(); turn = 1 - i; memory_barrier();
            while (flag[1 - i] && turn != i); {fence} critical {{ c++; }} {fence} flag[i] = false; }}")
    };
    assert_eq!(
        outcomes(&program(""), "-n 2 --memory weak", "c"),
        ["1".into(), "2".into()].into()
    );
    assert_eq!(
        outcomes(&program("memory_barrier();"), "-n 2 --memory weak", "c"),
        ["2".into()].into()
    );
}

#[test]
fn splitting_an_instruction_breaks_its_lock() {
    for name in [
        "test-and-set",
        "swap",
        "compare-and-swap",
        "bounded-waiting",
        "ticket",
    ] {
        assert_eq!(
            columns(&checked(name, "-n 2 --split-atomics"))["mutual_exclusion"],
            "fails",
            "{name}"
        );
    }
    assert!(outcomes("atomic-counter", "--split-atomics", "counter").contains("5"));
}

#[test]
fn an_old_value_is_called_old() {
    let stale = trace("message-passing", "--memory weak", "1,1,w1.0,w1.1,r0.1,0,0");
    assert!(
        narrate(&stale, 7, stale.last())
            .text
            .contains("reads `x` and gets the old value 0, though memory holds 100")
    );
    let buffered = trace("store-buffering", "--memory tso", "0,1,1");
    assert!(
        narrate(&buffered, 3, buffered.last())
            .text
            .contains("still in its buffer")
    );
}

#[test]
fn with_interrupts_off_one_tick_waits_and_the_rest_are_lost() {
    let source = "shared int x; process long { disable_interrupts(); for (int k = 0; k < 9; k++) x = k; enable_interrupts(); } process other { x = 1; }";
    let off = trace(source, "--cpus 1", "0,0,0,0,0,0,0,0,0,0");
    let timer = off.last().timers[0];
    assert_eq!((timer.clock, timer.lost, timer.pending), (0, 2, true));
    assert_eq!(picture::status(&off, off.last(), 1), "P0 has the CPU");
    let mut on = off;
    for expected in ["0", "1"] {
        let choice = Scheduler::RoundRobin.next(&on).unwrap();
        assert_eq!(choice.to_string(), expected);
        on.push(choice).unwrap();
    }
    assert!(on.steps[11].switched);
    assert_eq!(on.frame(11).timers[0].clock, 1);
}

#[test]
fn spinning_costs_more_on_fewer_cpus() {
    let empty = trace("bounded-waiting", "-n 3", "");
    assert!(spin_share(&empty, 1, 31) > spin_share(&empty, 3, 31));
    assert!(spin_share(&empty, 1, 31) > spin_share(&empty, 1, 3));
    assert_eq!(spin_share(&trace("no-lock", "-n 3", ""), 1, 3), 0);
}
