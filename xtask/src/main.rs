//! The project's chores: `cargo xtask <task>`.

mod dist;
mod fuzz;
mod setup;
mod shell;

use anyhow::{Result, bail};
use setup::Toolchain;
use shell::{command, run};

const USAGE: &str = "cargo xtask <task>

  serve [...]   set up, then build and open the page; further arguments go to `trunk serve`
  test          set up, then lint, check types, and run the native and browser tests
  dist          write the static site to dist/, and pack it as target/lockstep-site.zip
  install       try `cargo install` from the packaged crate and from git, in a scratch folder
  bench         measure what docs/figures.md reports
  spin          compare all the seeded mutants with Spin
  fuzz [S]      fuzz the two readers and links for S seconds each (default 1200)
  env           print the settings that plain `trunk serve` needs, for `eval`";

fn main() -> Result<()> {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments
        .split_first()
        .map(|(task, rest)| (&task[..], rest))
    {
        Some(("serve", [])) => run(setup::for_building()?.trunk("serve --open")),
        Some(("serve", rest)) => run(setup::for_building()?.trunk("serve").args(rest)),
        Some(("test", [])) => test(&setup::for_testing()?),
        Some(("install", [])) => dist::check_installs(),
        Some(("dist", [])) => dist::dist(&setup::for_building()?),
        Some(("bench", [])) => bench(&setup::for_testing()?),
        Some(("spin", [])) => {
            setup::spin()?;
            run(command(
                "cargo test --test suite -- --ignored --nocapture spin",
            ))
        }
        Some(("fuzz", rest)) => {
            fuzz::fuzz(rest.first().map_or(Ok(1200), |seconds| seconds.parse())?)
        }
        Some(("env", [])) => {
            setup::for_building()?.print_settings();
            Ok(())
        }
        _ => bail!("{USAGE}"),
    }
}

fn test(toolchain: &Toolchain) -> Result<()> {
    run(command("cargo fmt --all --check"))?;
    run(command("cargo fmt --check --manifest-path fuzz/Cargo.toml"))?;
    run(command(
        "cargo clippy --workspace --all-targets --features baseline -- -D warnings",
    ))?;
    run(command(
        "cargo clippy --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings",
    ))?;
    run(toolchain.wasm("cargo clippy --target wasm32-unknown-unknown --lib --bin page --bin reader --bin threads --features page,reader,threads,baseline -- -D warnings"))?;
    run(command("npm run --silent lint"))?;
    // With this set, a test that needs Spin or LaTeX fails where it would otherwise skip.
    run(command("cargo test").env("LOCKSTEP_ALL_TOOLS", "1"))?;
    dist::dist(toolchain)?;
    run(command("npm run --silent test"))?;
    dist::check_installs()
}

fn bench(toolchain: &Toolchain) -> Result<()> {
    run(command("cargo build --release --bin lockstep"))?;
    run(command("cargo bench --features baseline --bench native"))?;
    dist::dist(toolchain)?;
    run(toolchain
        .trunk("build --dist target/bench-site")
        .env("LOCKSTEP_BASELINE", "1"))?;
    run(command("node benches/browser.js"))
}
