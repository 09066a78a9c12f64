//! The linters and the tests: all of them in CI, and elsewhere all that the machine can run.

use crate::setup::{self, Goal, TestTool, Toolchain};
use crate::shell::{command, run};
use crate::{dist, installs};
use anyhow::Result;
use std::fs;

/// Too slow for every run. `cargo xtask spin` runs it.
const ALL_MUTANTS: &str = "spin_agrees_on_all_mutants";

/// The one browser test file that does not use Chromium.
const OTHER_ENGINES: &str = "tests/browser/engines.test.js";

pub fn everything() -> Result<()> {
    let toolchain = setup::prepare(Goal::Tests)?;
    if toolchain.is_in_ci() {
        toolchain.require_test_tools()?;
    }
    let outcome = run_stages(&toolchain);
    if let Some(missing) = toolchain.describe_missing() {
        eprintln!("\nSome checks were skipped, because this machine lacks:\n{missing}");
    }
    outcome
}

pub fn against_spin() -> Result<()> {
    setup::prepare(Goal::Spin)?.require_test_tools()?;
    run(command(
        "cargo test --test suite -- --ignored --nocapture spin_agrees",
    ))
}

fn run_stages(toolchain: &Toolchain) -> Result<()> {
    announce("The linters", 3);
    lint(toolchain)?;
    announce("The native tests", 6);
    native_tests(toolchain)?;
    dist::dist(toolchain)?;
    announce("The browser tests", 8);
    browser_tests(toolchain)?;
    announce("Installing the command", 3);
    installs::check()
}

fn announce(stage: &str, minutes: u32) {
    eprintln!("\n{stage}: up to about {minutes} minutes on two cores.");
}

fn lint(toolchain: &Toolchain) -> Result<()> {
    if toolchain.has(TestTool::RustLinters) {
        for line in [
            "cargo fmt --all --check",
            "cargo fmt --check --manifest-path fuzz/Cargo.toml",
            "cargo clippy --workspace --all-targets --features baseline -- -D warnings",
            "cargo clippy --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings",
        ] {
            run(command(line))?;
        }
        run(toolchain.compiler.clippy(
            "--lib --bin page --bin reader --bin threads --features page,reader,threads,baseline",
        ))?;
    }
    if toolchain.has(TestTool::Actionlint) {
        // Unless it is given the files, it needs a git repository to find them.
        run(command("actionlint").args(files_in(".github/workflows", ".yml")?))?;
    }
    run(command("npm run --silent lint"))
}

/// A test that needs another program is marked `ignore`, so that plain `cargo test` shows it as skipped.
fn native_tests(toolchain: &Toolchain) -> Result<()> {
    run(command("cargo test --package xtask"))?;
    let mut cargo = command("cargo test -- --include-ignored");
    let impossible = toolchain.missing().filter_map(TestTool::native_tests);
    for filter in impossible.chain([ALL_MUTANTS]) {
        cargo.args(["--skip", filter]);
    }
    run(cargo)
}

fn browser_tests(toolchain: &Toolchain) -> Result<()> {
    let mut paths = files_in("tests/browser", ".test.js")?;
    if !toolchain.has(TestTool::Chromium) {
        paths.retain(|path| path == OTHER_ENGINES);
    }
    let mut npm = command("npm run --silent test-files --");
    run(npm.args(paths).envs(setup::browser_settings()))
}

/// Not every system's shell expands a pattern.
fn files_in(folder: &str, ending: &str) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(format!("{folder}/{}", entry?.file_name().to_string_lossy()));
    }
    paths.retain(|path| path.ends_with(ending));
    paths.sort();
    Ok(paths)
}
