//! Looks at the machine, and changes nothing.

use super::build_tool::BuildTool;
use super::findings::{
    Copies, DebianRust, Findings, OnPath, Rights, Rust, Rustup, System, parse_version,
};
use super::plan::{DEBIAN_RUST, Goal};
use crate::compiler::{Compiler, WASM};
use crate::shell::{cargo_home, command, command_at, find_on_path, output, path_folders, works};
use semver::Version;
use std::fs;
use std::path::Path;
use std::process::Command;

/// The packages that apt would remove to make room for `DEBIAN_RUST`.
const PACKAGED_RUST: &str = "rustc cargo rustup rust-src rust-clippy rustfmt rust-llvm";

pub fn survey(goal: Goal) -> Findings {
    let system = system();
    let needed = goal.test_tools().iter().copied();
    Findings {
        system,
        rights: rights(system),
        is_ci: is_set("CI"),
        rust: rust(system),
        node: output(command("node --version")).and_then(|printed| parse_version(&printed)),
        has_npm: works("npm --version"),
        has_npm_packages: has_npm_packages(),
        trunk: copies(BuildTool::Trunk),
        wasm_bindgen: copies(BuildTool::WasmBindgen),
        is_cargo_bin_on_path: path_folders().contains(&cargo_home().join("bin")),
        missing: needed.filter(|tool| !tool.is_present()).collect(),
    }
}

fn is_set(setting: &str) -> bool {
    let value = std::env::var(setting).unwrap_or_default();
    !matches!(value.to_lowercase().as_str(), "" | "0" | "false")
}

fn system() -> System {
    match std::env::consts::OS {
        "macos" => System::MacOs,
        "windows" => System::Windows,
        _ => System::of_linux(&fs::read_to_string("/etc/os-release").unwrap_or_default()),
    }
}

fn rights(system: System) -> Rights {
    if !system.has_apt() {
        Rights::None
    } else if output(command("id -u")).is_some_and(|id| id == "0") {
        Rights::Root
    } else if find_on_path("sudo").is_some() {
        Rights::Sudo
    } else {
        Rights::None
    }
}

fn rust(system: System) -> Rust {
    let sysroot = Compiler::Usual.sysroot();
    let rustlib = sysroot.join("lib/rustlib");
    Rust {
        version: version_of("rustc", command("rustc --version")),
        rustup: if is_from_rustup(&sysroot) {
            Rustup::Untried
        } else {
            Rustup::Absent
        },
        has_wasm_target: rustlib.join(WASM).is_dir(),
        has_library_source: rustlib.join("src/rust/library").is_dir(),
        debian: debian_rust(system),
        wants_debian: is_set("LOCKSTEP_DEBIAN_RUST"),
    }
}

fn is_from_rustup(sysroot: &Path) -> bool {
    // The two may name one folder in different ways, as where the home folder is a link.
    let rustc = output(command("rustup which rustc")).and_then(|path| fs::canonicalize(path).ok());
    match (rustc, fs::canonicalize(sysroot)) {
        (Some(rustc), Ok(sysroot)) => rustc.starts_with(sysroot),
        _ => false,
    }
}

fn debian_rust(system: System) -> DebianRust {
    if !system.has_apt() {
        DebianRust::Absent
    } else if DEBIAN_RUST.split(' ').all(is_installed) {
        DebianRust::Installed
    } else if PACKAGED_RUST.split(' ').any(is_installed) {
        DebianRust::Conflicting
    } else {
        DebianRust::Absent
    }
}

fn is_installed(package: &str) -> bool {
    let mut query = command("dpkg-query --show --showformat=${db:Status-Status}");
    output(query.arg(package)).is_some_and(|status| status == "installed")
}

fn copies(tool: BuildTool) -> Copies {
    let version_at = |program| version_of(tool.name(), command_at(program, "--version"));
    let on_path = match find_on_path(tool.name()) {
        Some(program) => version_at(program).map_or(OnPath::Unrecognised, OnPath::Version),
        None => OnPath::Nothing,
    };
    Copies {
        on_path,
        is_in_own_folder: version_at(tool.own_program()) == Some(tool.version()),
    }
}

/// From an answer such as `trunk 0.21.14`. The name must be there, since other programs are called `trunk` too.
fn version_of(name: &str, asking: Command) -> Option<Version> {
    let printed = output(asking)?;
    let after_name = printed.strip_prefix(name)?;
    parse_version(after_name.split_whitespace().next()?)
}

fn has_npm_packages() -> bool {
    let modified = |path| fs::metadata(path).and_then(|file| file.modified()).ok();
    modified("node_modules/.package-lock.json") >= modified("package-lock.json")
}
