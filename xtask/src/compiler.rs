//! The Rust that compiles for wasm, and how to call it.

use crate::shell::{cargo_home, command, command_at, output, path_setting, run};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

pub const WASM: &str = "wasm32-unknown-unknown";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compiler {
    /// The one that runs this program, with the wasm target and the library's source.
    Usual,
    /// Debian's `rustc-web`, for machines where rustup cannot download. It comes with no library for wasm, so every
    /// module rebuilds one.
    Debian,
}

/// Where a module's standard library comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Library {
    Stock,
    Rebuilt,
}

impl Compiler {
    /// A cargo command for the wasm target. `flags` go to rustc.
    pub fn cargo(self, arguments: &str, library: Library, flags: &[&str]) -> Command {
        let mut cargo = self.program("cargo", arguments);
        self.aim_at_wasm(&mut cargo, library, flags);
        cargo
    }

    /// Clippy for the wasm target, with warnings denied.
    pub fn clippy(self, arguments: &str) -> Command {
        // `cargo clippy` would look in rustup's folder first, even under Debian's cargo.
        let mut clippy = self.program("cargo-clippy", &format!("clippy {arguments}"));
        self.aim_at_wasm(&mut clippy, Library::Stock, &[]);
        clippy.arg("--target-dir").arg(self.target_folder());
        clippy.args(["--", "-D", "warnings"]);
        clippy
    }

    /// Downloads the crates of Lockstep and of the standard library, so that a build needs no network.
    pub fn fetch_crates(self) -> Result<()> {
        run(command("cargo fetch --locked"))?;
        run(self.cargo("fetch --locked", Library::Rebuilt, &[]))
    }

    pub fn target_folder(self) -> PathBuf {
        let target = path_setting("CARGO_TARGET_DIR").unwrap_or("target".into());
        match self {
            Compiler::Usual => target,
            // Two compilers that share a folder rebuild each other's work.
            Compiler::Debian => target.join("debian"),
        }
    }

    pub fn sysroot(self) -> PathBuf {
        let printed = output(self.program("rustc", "--print sysroot"));
        printed.unwrap_or_default().into()
    }

    fn program(self, name: &str, arguments: &str) -> Command {
        match self {
            Compiler::Usual => command_at(name, arguments),
            Compiler::Debian => {
                let mut program = command_at(format!("/usr/bin/{name}"), arguments);
                program.env("CARGO", "/usr/bin/cargo");
                program.env("RUSTC", "/usr/bin/rustc");
                program
            }
        }
    }

    fn aim_at_wasm(self, cargo: &mut Command, library: Library, flags: &[&str]) {
        cargo.args(["--target", WASM]);
        if library == Library::Rebuilt || self == Compiler::Debian {
            cargo.arg("-Zbuild-std=std,panic_abort");
            cargo.env("RUSTC_BOOTSTRAP", "1");
        }
        let mut all_flags = self.path_remappings();
        all_flags.extend(flags.iter().map(|flag| flag.to_string()));
        // This setting outranks `RUSTFLAGS` and every configuration file, whose flags are meant for the user's own CPU.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", all_flags.join("\x1f"));
    }

    /// Panic messages name source files. These flags keep the builder's home folder out of a published site.
    fn path_remappings(self) -> Vec<String> {
        let crates = cargo_home().join("registry").join("src");
        let remap = |from: PathBuf, to| format!("--remap-path-prefix={}={to}", from.display());
        vec![remap(crates, "crates"), remap(self.sysroot(), "rust")]
    }
}
