//! Says what a plan will do, asks where it must, and does it.

use super::build_tool::BuildTool;
use super::plan::{DEBIAN_RUST, Elevation, Plan, RustupPart, Step};
use super::refusal::Refusal;
use crate::shell::{command, run};
use anyhow::{Result, bail};
use std::io::{IsTerminal, stderr, stdin};
use std::process::Command;

/// `--no-remove` makes apt stop where it would have taken a package away.
const APT_INSTALL: &str = "install -qq --yes --no-remove --no-upgrade --no-install-recommends";

pub fn add_with_rustup(parts: &[RustupPart]) {
    eprintln!("Adding parts to Rust with rustup (under a minute).");
    for part in parts {
        attempt(command(match part {
            RustupPart::WasmTarget => "rustup target add wasm32-unknown-unknown",
            RustupPart::LibrarySource => "rustup component add rust-src",
            RustupPart::Linters => "rustup component add clippy rustfmt",
        }));
    }
}

pub fn carry_out(plan: &Plan) -> Result<()> {
    eprintln!(
        "Set-up has this to do, once. It removes and replaces nothing. Times are for two cores."
    );
    for step in &plan.steps {
        eprintln!("  - {} ({})", describe(*step), duration(*step));
    }
    let mut steps = plan.steps.clone();
    if steps.contains(&Step::AptRust) {
        eprintln!(
            "Debian's Rust stands in for rustup's wasm target. If only the connection was at fault, stop and try again."
        );
    }
    if plan.elevation == Elevation::SudoIfAllowed && !allows_sudo()? {
        if steps.contains(&Step::AptRust) {
            bail!(Refusal::NeedsDebianRust);
        }
        eprintln!("Going on without apt.");
        steps.retain(|step| !step.uses_apt());
    }
    if steps.iter().any(Step::uses_apt) {
        attempt(apt(plan.elevation, "update -qq"));
    }
    for step in steps {
        eprintln!("\nNow: {} ({}).", describe(step), duration(step));
        take(step, plan.elevation)?;
    }
    Ok(())
}

fn describe(step: Step) -> String {
    match step {
        Step::AptRust => format!("install Debian's Rust for wasm with apt: {DEBIAN_RUST}"),
        Step::AptTool(tool, packages) => format!("install {} with apt: {packages}", tool.name()),
        Step::NpmPackages => "download the npm packages into node_modules".into(),
        Step::Compile(tool, place) => {
            let folder = tool.folder(place);
            format!(
                "compile {} {} into {}",
                tool.name(),
                tool.version(),
                folder.display()
            )
        }
    }
}

fn duration(step: Step) -> &'static str {
    match step {
        Step::AptRust | Step::AptTool(..) => "a minute or so",
        Step::NpmPackages => "under a minute",
        Step::Compile(BuildTool::WasmBindgen, _) => "about a minute",
        Step::Compile(BuildTool::Trunk, _) => {
            "about 4 minutes, which a Trunk 0.21 or later from a package manager would save"
        }
    }
}

fn allows_sudo() -> Result<bool> {
    if !stdin().is_terminal() {
        eprintln!("apt needs sudo, and there is no terminal on which to ask for that.");
        return Ok(false);
    }
    eprint!("apt needs sudo. Install those packages? [y/N] ");
    let mut answer = String::new();
    stdin().read_line(&mut answer)?;
    let agrees = matches!(answer.trim().to_lowercase().as_str(), "y" | "yes");
    // The password is asked for here, so that a refusal does not come again for each package.
    Ok(agrees && run_aside(command("sudo true")).is_ok())
}

fn take(step: Step, elevation: Elevation) -> Result<()> {
    let apt_install = |packages| apt(elevation, &format!("{APT_INSTALL} {packages}"));
    match step {
        Step::AptRust => run_aside(apt_install(DEBIAN_RUST)),
        Step::AptTool(_, packages) => {
            attempt(apt_install(packages));
            Ok(())
        }
        Step::NpmPackages => run_aside(command("npm ci --include=dev --no-audit --no-fund")),
        Step::Compile(tool, place) => run_aside(tool.installation(place)),
    }
}

fn apt(elevation: Elevation, arguments: &str) -> Command {
    let sudo = match elevation {
        Elevation::NotNeeded => "",
        // Nobody is there to type a password.
        Elevation::SudoUnasked => "sudo --non-interactive ",
        Elevation::SudoIfAllowed => "sudo ",
    };
    command(&format!(
        "{sudo}env DEBIAN_FRONTEND=noninteractive apt-get {arguments}"
    ))
}

/// For a command that set-up can do without. The next survey shows what is still missing.
fn attempt(command: Command) {
    if let Err(error) = run_aside(command) {
        eprintln!("{error:#}. Going on without it.");
    }
}

/// Runs a command with its output on standard error.
fn run_aside(mut command: Command) -> Result<()> {
    run(command.stdout(stderr()))
}
