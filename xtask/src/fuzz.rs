//! Coverage-guided fuzzing with libFuzzer, on the stable compiler.

use crate::shell::{command, output, run};
use anyhow::{Context, Result};
use std::process::Command;

const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
    -Cllvm-args=-sanitizer-coverage-pc-table -Cllvm-args=-sanitizer-coverage-trace-compares --cfg fuzzing -Coverflow-checks";

pub fn fuzz(seconds: u32) -> Result<()> {
    // Naming the target keeps the flags off build scripts.
    let host =
        output(command("rustc --print host-tuple")).context("cannot ask rustc for its target")?;
    run(command(&format!(
        "cargo build --release --examples --manifest-path fuzz/Cargo.toml --target {host}"
    ))
    .env("RUSTFLAGS", FLAGS))?;
    let mut fuzzers = Vec::new();
    for (target, seeds) in [
        (
            "reader",
            &[
                "algorithms",
                "tests/data/notations",
                "tests/data/listings",
                "tests/data/kinds",
                "tests/data/cases",
                "tests/data/limits",
            ][..],
        ),
        ("source", &["tests/data/programs", "tests/data/judged"]),
        ("link", &["tests/data/links"]),
    ] {
        let corpus = format!("fuzz/corpus/{target}");
        std::fs::create_dir_all(&corpus)?;
        let options = [
            format!("-max_total_time={seconds}"),
            "-timeout=25".into(),
            "-max_len=4096".into(),
            "-artifact_prefix=fuzz/corpus/".into(),
        ];
        let program = format!("fuzz/target/{host}/release/examples/{target}");
        fuzzers.push((
            target,
            Command::new(program)
                .arg(corpus)
                .args(seeds)
                .args(options)
                .spawn()?,
        ));
    }
    let failed: Vec<_> = fuzzers
        .into_iter()
        .filter_map(|(target, mut fuzzer)| {
            (!fuzzer.wait().is_ok_and(|status| status.success())).then_some(target)
        })
        .collect();
    anyhow::ensure!(
        failed.is_empty(),
        "fuzzing found a fault in {failed:?}; its input is in fuzz/corpus/"
    );
    Ok(())
}
