//! The project's chores: `cargo xtask <task>`.

mod compiler;
mod dist;
mod fuzz;
mod installs;
mod modules;
mod setup;
mod shell;
mod test;

use anyhow::{Context, Result, bail};
use setup::{Goal, Toolchain};
use shell::{command, run};
use std::process::ExitCode;

const USAGE: &str = "cargo xtask <task>

  serve [...]   set up, then build and open the page; further arguments go to `trunk serve`
  test          set up, then lint, check types, and run the native and browser tests
  dist          write the static site to dist/, and pack it as target/lockstep-site.zip
  setup         install and download all that plain `trunk serve` needs to work offline
  env           the same, and then print any settings that `trunk serve` needs, for `eval`
  install       try `cargo install` from the packaged crate and from git, in a scratch folder
  bench         measure what docs/figures.md reports
  spin          compare all the seeded mutants with Spin
  fuzz [S]      fuzz the two readers and links for S seconds each (default 1200)
  stage         Trunk's hook, which builds the site";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match perform(&words) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn perform(words: &[&str]) -> Result<()> {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    match words {
        ["serve"] => serve(&["--open"]),
        ["serve", options @ ..] => serve(options),
        ["test"] => test::everything(),
        ["dist"] => dist::dist(&setup::prepare(Goal::Site)?),
        ["setup"] => set_up(),
        ["env"] => print_settings(),
        ["install"] => installs::check(),
        ["bench"] => bench(),
        ["spin"] => test::against_spin(),
        ["fuzz"] => fuzz::fuzz(1200),
        ["fuzz", seconds] => {
            let complaint = || format!("`{seconds}` is not a whole number of seconds");
            fuzz::fuzz(seconds.parse().with_context(complaint)?)
        }
        ["stage"] => dist::stage(&setup::prepare(Goal::Hook)?),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        [] => bail!("name a task.\n\n{USAGE}"),
        _ => bail!("`{}` is no task.\n\n{USAGE}", words.join(" ")),
    }
}

fn serve(options: &[&str]) -> Result<()> {
    let toolchain = setup::prepare(Goal::Site)?;
    run(toolchain.trunk("serve").args(options))
}

fn prepare_for_offline() -> Result<Toolchain> {
    let toolchain = setup::prepare(Goal::Site)?;
    toolchain.compiler.fetch_crates()?;
    Ok(toolchain)
}

fn set_up() -> Result<()> {
    match prepare_for_offline()?.own_trunk_folder() {
        Some(folder) => eprintln!(
            "Ready. Start the page with `cargo xtask serve`. For plain `trunk serve`, put {} first on the path.",
            folder.display()
        ),
        None => eprintln!("Ready. Start the page with `trunk serve --open`."),
    }
    Ok(())
}

fn print_settings() -> Result<()> {
    match prepare_for_offline()?.own_trunk_folder() {
        Some(folder) => {
            let quoted = folder.display().to_string().replace('\'', r"'\''");
            println!("export PATH='{quoted}':\"$PATH\"");
        }
        None => println!("# Plain `trunk serve` needs no settings on this machine."),
    }
    Ok(())
}

fn bench() -> Result<()> {
    let toolchain = setup::prepare(Goal::Bench)?;
    toolchain.require_test_tools()?;
    run(command("cargo build --release --bin lockstep"))?;
    run(command("cargo bench --features baseline --bench native"))?;
    dist::dist(&toolchain)?;
    let mut with_baselines = toolchain.trunk("build --dist target/bench-site");
    run(with_baselines.env(modules::WITH_BASELINES, "1"))?;
    run(command("node benches/browser.js").envs(setup::browser_settings()))
}
