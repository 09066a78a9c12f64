//! Installs what is missing, once. What it prints goes to standard error, so that `env` can be evaluated.

use crate::shell::{command, on_path, output, run};
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};
use std::process::Command;

const TRUNK: &str = "0.21.14";
/// The same as the crate's, in `Cargo.toml`.
const WASM_BINDGEN: &str = "0.2.130";
const DEBIAN_RUST: &str =
    "rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web rust-web-llvm lld-22";

/// The compiler for wasm.
pub struct Toolchain {
    settings: Vec<(&'static str, String)>,
}

impl Toolchain {
    pub fn wasm(&self, line: &str) -> Command {
        let mut command = command(line);
        command.envs(self.settings.iter().cloned());
        command
    }

    /// Trunk, with the page on a standard library that is rebuilt for size and formats no panics.
    pub fn trunk(&self, arguments: &str) -> Command {
        let mut command = self.wasm(&format!("trunk {arguments}"));
        command.envs([
            ("RUSTC_BOOTSTRAP", "1"),
            ("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort"),
            ("CARGO_UNSTABLE_BUILD_STD_FEATURES", "optimize_for_size"),
            (
                "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS",
                "-Zunstable-options -Cpanic=immediate-abort -Zlocation-detail=none --cfg=small",
            ),
        ]);
        command
    }

    pub fn print_settings(&self) {
        if self.settings.is_empty() {
            println!("# Plain `trunk serve` needs no settings on this machine.");
        }
        self.settings
            .iter()
            .for_each(|(name, value)| println!("export {name}='{}'", value.replace('\'', r"'\''")));
    }
}

pub fn for_building() -> Result<Toolchain> {
    if !on_path("node") {
        bail!("Lockstep's build needs Node.js 20 or later; install it, and run this again");
    }
    let toolchain = toolchain()?;
    // Without `--locked`, wasm-bindgen-cli's own lock file fails to build; Trunk needs its own.
    tool(
        "wasm-bindgen",
        WASM_BINDGEN,
        "wasm-bindgen-cli --bin wasm-bindgen",
    )?;
    tool("trunk", TRUNK, "trunk --locked")?;
    let modified = |path: &str| {
        Path::new(path)
            .metadata()
            .and_then(|metadata| metadata.modified())
            .ok()
    };
    if modified("node_modules/.package-lock.json") < modified("package-lock.json") {
        install(
            "the npm packages, wasm-opt among them",
            command("npm ci --no-audit --no-fund"),
        )?;
    }
    // After this, building needs no network.
    let fetched = Path::new("target/fetched");
    if modified("target/fetched") < modified("Cargo.lock") {
        install("the crates", command("cargo fetch"))?;
        std::fs::create_dir_all("target").and_then(|()| std::fs::write(fetched, ""))?;
    }
    Ok(toolchain)
}

pub fn for_testing() -> Result<Toolchain> {
    let toolchain = for_building()?;
    if output(command("cargo clippy --version"))
        .and(output(command("cargo fmt --version")))
        .is_none()
    {
        install(
            "clippy and rustfmt",
            command("rustup component add clippy rustfmt"),
        )?;
    }
    let has_chromium = std::env::var_os("CHROMIUM").is_some()
        || ["chromium", "chromium-browser", "google-chrome"]
            .into_iter()
            .any(on_path);
    let needs = [
        (has_chromium, "chromium fonts-dejavu-core fonts-liberation"),
        (on_path("firefox-esr") || on_path("firefox"), "firefox-esr"),
        (
            on_path("WebKitWebDriver") && on_path("xvfb-run"),
            "webkit2gtk-driver xvfb xauth",
        ),
        (on_path("pdflatex"), "texlive-latex-base"),
        (on_path("spin"), "spin"),
        (on_path("gcc"), "gcc libc6-dev"),
        (on_path("g++"), "g++"),
        (on_path("javac"), "default-jdk-headless"),
        (on_path("python3"), "python3"),
    ];
    let missing: Vec<&str> = needs
        .iter()
        .filter(|need| !need.0)
        .map(|need| need.1)
        .collect();
    if !missing.is_empty() {
        debian("the browsers and tools for the tests", &missing.join(" "))?;
    }
    Ok(toolchain)
}

pub fn spin() -> Result<()> {
    if on_path("spin") {
        Ok(())
    } else {
        debian("Spin", "spin")
    }
}

fn install(what: &str, mut command: Command) -> Result<()> {
    eprintln!("Installing {what}. This happens once.");
    run(command.stdout(std::io::stderr()))
}

fn tool(program: &str, version: &str, arguments: &str) -> Result<()> {
    if output(command(&format!("{program} --version"))).is_some_and(|found| found.contains(version))
    {
        return Ok(());
    }
    let mut command = command(&format!(
        "cargo install --debug --force --version {version} {arguments}"
    ));
    command
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    install(
        &format!("{program} {version}, which takes some minutes"),
        command,
    )
}

fn debian(what: &str, packages: &str) -> Result<()> {
    let line = format!("apt-get install --yes --no-install-recommends {packages}");
    if !on_path("apt-get") {
        bail!(
            "this machine lacks {what}. Install its own equivalents of these Debian packages, and run this again:\n\n    {packages}"
        );
    }
    let is_root = output(command("id -u")).is_some_and(|id| id == "0");
    if !is_root && output(command("sudo -n true")).is_none() {
        bail!(
            "installing {what} needs an administrator. Run this, and then try again:\n\n    sudo apt-get update && sudo {line}"
        );
    }
    let prefix = if is_root { "env" } else { "sudo env" };
    run(command(&format!("{prefix} apt-get update -qq")).stdout(std::io::stderr()))?;
    install(
        what,
        command(&format!(
            "{prefix} DEBIAN_FRONTEND=noninteractive {line} -qq"
        )),
    )
}

/// rustup's own where it can supply the target and the library's source, and otherwise Debian's.
fn toolchain() -> Result<Toolchain> {
    let complete = || {
        let root = PathBuf::from(output(command("rustc --print sysroot")).unwrap_or_default())
            .join("lib/rustlib");
        root.join("wasm32-unknown-unknown").is_dir() && root.join("src/rust/library").is_dir()
    };
    let wants_debian = std::env::var_os("LOCKSTEP_DEBIAN_RUST").is_some();
    if !wants_debian && !complete() && debian_cargo().is_none() && on_path("rustup") {
        _ = install(
            "Rust's wasm target",
            command("rustup target add wasm32-unknown-unknown"),
        )
        .and_then(|()| {
            install(
                "the source of Rust's library",
                command("rustup component add rust-src"),
            )
        });
    }
    if !wants_debian && complete() {
        return Ok(Toolchain {
            settings: Vec::new(),
        });
    }
    if debian_cargo().is_none() {
        debian(
            "Debian's Rust, since rustup cannot supply the wasm target",
            DEBIAN_RUST,
        )?;
    }
    // Links to Debian's programs go first on the path. Its whole folder would put an old Node there too.
    let (cargo, links) = (
        debian_cargo().context("Debian's cargo-web has no cargo")?,
        std::env::current_dir()?.join("target/debian-rust"),
    );
    std::fs::create_dir_all(&links)?;
    for program in ["cargo", "rustc", "rustdoc", "cargo-clippy", "clippy-driver"] {
        output(
            command("ln -sf")
                .arg(cargo.with_file_name(program))
                .arg(links.join(program)),
        )
        .context("cannot link Debian's Rust")?;
    }
    let path = format!("{}:{}", links.display(), std::env::var("PATH")?);
    let settings = [
        ("PATH", path),
        ("CARGO", cargo.display().to_string()),
        ("RUSTC", cargo.with_file_name("rustc").display().to_string()),
        ("RUSTC_BOOTSTRAP", "1".into()),
        ("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort".into()),
        // Two compilers that share a folder rebuild each other's work.
        (
            "CARGO_TARGET_DIR",
            links.with_file_name("debian").display().to_string(),
        ),
    ];
    Ok(Toolchain {
        settings: settings.into(),
    })
}

fn debian_cargo() -> Option<PathBuf> {
    let states = output(command(&format!(
        "dpkg-query --show --showformat=${{db:Status-Status}}, {DEBIAN_RUST}"
    )))?;
    let files = output(command("dpkg -L cargo-web")).filter(|_| {
        states
            .split_terminator(',')
            .all(|state| state == "installed")
    })?;
    files
        .lines()
        .map(PathBuf::from)
        .find(|file| file.ends_with("bin/cargo") && file.with_file_name("rustc").exists())
}
