//! The same mutants put to Lockstep and, through the Promela export, to Spin.

use crate::mutants::mutants;
use crate::primitives::{peterson, spin_lock};
use crate::support::*;
use lockstep::check::{self, Limits, Verdict, promela};
use rayon::prelude::*;
use std::process::Command;

/// Whether Spin finds mutual exclusion broken, and whether it finds starvation.
fn spin(model: &str, name: &str) -> [bool; 2] {
    let folder = scratch(name);
    std::fs::write(folder.join("model.pml"), model).unwrap();
    let shell = |line: &str| {
        let output = Command::new("sh")
            .args(["-c", line])
            .current_dir(&folder)
            .output()
            .unwrap();
        let text = String::from_utf8_lossy(&output.stdout).to_string()
            + &String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success()
                && !text.contains("too small")
                && !text.contains("out of memory"),
            "{line}: {text}\n{model}"
        );
        text
    };
    shell(
        "spin -a model.pml && cc -w -DSAFETY -DNOCLAIM -o safety pan.c && cc -w -DNFAIR=4 -o liveness pan.c",
    );
    let found = [
        "./safety -E -m2000000 -w20",
        "./liveness -a -f -A -m2000000 -w20",
    ]
    .map(|line| {
        let text = shell(line);
        assert!(
            text.contains("errors: 0")
                || text.contains("assertion violated")
                || text.contains("acceptance cycle")
                || text.contains("accept stutter"),
            "{text}\n{model}"
        );
        !text.contains("errors: 0")
    });
    std::fs::remove_dir_all(folder).unwrap();
    found
}

fn compare(name: &str, programs: &[(String, &str)]) {
    let verdicts = programs
        .par_iter()
        .enumerate()
        .map(|(at, (source, options))| {
            let machine = machine(source, options);
            let lock = check::check(
                &machine,
                None,
                Limits {
                    value: Some(4),
                    ..Limits::default()
                },
                &mut |_| {},
            )
            .lock
            .unwrap();
            let ours = [lock.mutual_exclusion, lock.starvation_freedom]
                .map(|answer| answer.verdict == Verdict::Fails);
            assert_eq!(
                spin(
                    &promela::export(&machine.program, Some(4)),
                    &format!("{name}-{at}")
                ),
                ours,
                "{options}\n{source}"
            );
            ours
        });
    // The global pool is for the tests of real threads.
    let failures: Vec<[bool; 2]> = rayon::ThreadPoolBuilder::new()
        .build()
        .unwrap()
        .install(|| verdicts.collect());
    let [overlaps, starves] =
        [0, 1].map(|property| failures.iter().filter(|found| found[property]).count());
    println!(
        "Spin agrees on {} programs: {overlaps} break mutual exclusion, {starves} starve",
        failures.len()
    );
    assert!(
        (1..failures.len()).contains(&overlaps) && (1..failures.len()).contains(&starves),
        "the sample must have both answers"
    );
}

#[test]
fn spin_agrees_on_a_sample() {
    if has_tool("spin") {
        let own = [
            "notations/true-on-success.txt",
            "listings/defined-compare.txt",
            "listings/bare-undeclared-enum.txt",
        ];
        let own = own
            .map(|path| (read(path), "-n 2"))
            .into_iter()
            .chain([(source("two-locks").into(), "")]);
        compare(
            "sample",
            &mutants(16).into_iter().chain(own).collect::<Vec<_>>(),
        );
    }
}

#[test]
fn spin_agrees_on_the_primitives() {
    if has_tool("spin") {
        let joiner = "process main { other_work(); block_until(&x, 2); }";
        let programs = [
            spin_lock("take(); fetch_and_xor(&x, 1); give(); section_finish();"),
            spin_lock("take(); held = false; section_finish();"),
            peterson("shared int x;", "x = wide(x + 1) % 3;", joiner),
        ];
        compare("primitives", &programs.map(|source| (source, "")));
    }
}

#[test]
#[ignore = "takes minutes; run it with `cargo xtask spin`"]
fn spin_agrees_on_all_mutants() {
    compare("all", &mutants(240));
}
