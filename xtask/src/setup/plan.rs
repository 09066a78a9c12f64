//! Set-up's decisions, as a pure function of what it has found.

use super::build_tool::{BuildTool, Place};
use super::findings::{
    DebianRust, Findings, OnPath, Rights, Rust, Rustup, System, declared_version,
};
use super::refusal::Refusal;
use super::test_tool::{Source, TestTool};
use crate::compiler::Compiler;
use semver::Version;

/// The first with `--test-timeout`.
pub const OLDEST_NODE: Version = Version::new(20, 11, 0);

pub const DEBIAN_RUST: &str =
    "rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web rust-web-llvm lld-22";

/// What the machine is being set up for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Building the site under a Trunk that is already running.
    Hook,
    Site,
    Tests,
    Bench,
    Spin,
}

#[derive(Debug, PartialEq)]
pub struct Plan {
    /// If there are any, they come first, and the rest is then planned again.
    pub rustup_parts: Vec<RustupPart>,
    pub steps: Vec<Step>,
    pub elevation: Elevation,
    pub compiler: Compiler,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RustupPart {
    WasmTarget,
    LibrarySource,
    Linters,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    AptRust,
    AptTool(TestTool, &'static str),
    NpmPackages,
    Compile(BuildTool, Place),
}

/// How apt gets its rights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Elevation {
    /// The user is root, or the plan does not use apt.
    NotNeeded,
    SudoUnasked,
    SudoIfAllowed,
}

pub fn plan(goal: Goal, findings: &Findings) -> Result<Plan, Refusal> {
    check_rust(&findings.rust)?;
    let mut plan = Plan {
        rustup_parts: Vec::new(),
        steps: Vec::new(),
        elevation: Elevation::NotNeeded,
        compiler: Compiler::Usual,
    };
    plan.add_test_tools(goal, findings);
    if goal != Goal::Spin {
        check_node(findings)?;
        plan.choose_compiler(findings)?;
        plan.add_build_tools(goal, findings);
    }
    if findings.rights == Rights::Sudo && plan.steps.iter().any(Step::uses_apt) {
        plan.elevation = if findings.is_ci {
            Elevation::SudoUnasked
        } else {
            Elevation::SudoIfAllowed
        };
    }
    Ok(plan)
}

pub fn oldest_rust() -> Version {
    declared_version("rust-version =")
}

fn check_rust(rust: &Rust) -> Result<(), Refusal> {
    match &rust.version {
        Some(version) if *version >= oldest_rust() => Ok(()),
        version => Err(Refusal::OldRust(version.clone())),
    }
}

fn check_node(findings: &Findings) -> Result<(), Refusal> {
    match &findings.node {
        Some(version) if *version >= OLDEST_NODE => {
            findings.has_npm.then_some(()).ok_or(Refusal::NoNpm)
        }
        version => Err(Refusal::OldNode(version.clone())),
    }
}

impl Plan {
    /// A tool that cannot be installed is left missing, and its tests are skipped.
    fn add_test_tools(&mut self, goal: Goal, findings: &Findings) {
        let needed = goal.test_tools().iter().copied();
        for tool in needed.filter(|tool| findings.missing.contains(tool)) {
            if tool == TestTool::RustLinters && findings.rust.rustup == Rustup::Untried {
                self.rustup_parts.push(RustupPart::Linters);
            }
            match tool.source(findings.system) {
                Source::Apt(packages) if findings.rights != Rights::None => {
                    self.steps.push(Step::AptTool(tool, packages));
                }
                _ => {}
            }
        }
    }

    fn choose_compiler(&mut self, findings: &Findings) -> Result<(), Refusal> {
        let rust = &findings.rust;
        if rust.wants_debian {
            return match findings.system {
                System::Debian => self.use_debian_rust(findings),
                _ => Err(Refusal::NotDebian),
            };
        }
        if rust.has_wasm_target && rust.has_library_source {
            return Ok(());
        }
        // A machine that has Debian's compiler already is spared a download that may fail on every build.
        if rust.rustup == Rustup::Untried && rust.debian != DebianRust::Installed {
            if !rust.has_wasm_target {
                self.rustup_parts.push(RustupPart::WasmTarget);
            }
            if !rust.has_library_source {
                self.rustup_parts.push(RustupPart::LibrarySource);
            }
            return Ok(());
        }
        match (findings.system, rust.rustup) {
            (System::Debian, _) => self.use_debian_rust(findings),
            (_, Rustup::Absent) => Err(Refusal::NoRustup),
            _ => Err(Refusal::RustupFailed),
        }
    }

    fn use_debian_rust(&mut self, findings: &Findings) -> Result<(), Refusal> {
        match (findings.rust.debian, findings.rights) {
            (DebianRust::Installed, _) => {}
            (DebianRust::Conflicting, _) if findings.rust.rustup == Rustup::Tried => {
                return Err(Refusal::RustupFailed);
            }
            (DebianRust::Conflicting, _) => return Err(Refusal::WouldRemoveRust),
            (DebianRust::Absent, Rights::None) => return Err(Refusal::NeedsDebianRust),
            (DebianRust::Absent, _) => self.steps.push(Step::AptRust),
        }
        self.compiler = Compiler::Debian;
        Ok(())
    }

    fn add_build_tools(&mut self, goal: Goal, findings: &Findings) {
        let lacks = |tool| !findings.fits_on_path(tool) && !findings.copies(tool).is_in_own_folder;
        if !findings.has_npm_packages {
            self.steps.push(Step::NpmPackages);
        }
        if lacks(BuildTool::WasmBindgen) {
            self.steps
                .push(Step::Compile(BuildTool::WasmBindgen, Place::OwnFolder));
        }
        if goal != Goal::Hook && lacks(BuildTool::Trunk) {
            self.steps
                .push(Step::Compile(BuildTool::Trunk, place_for_trunk(findings)));
        }
    }
}

/// People type `trunk serve`, so Trunk goes on the path, unless that would replace or hide another `trunk`.
fn place_for_trunk(findings: &Findings) -> Place {
    if findings.trunk.on_path == OnPath::Nothing && findings.is_cargo_bin_on_path {
        Place::CargoBin
    } else {
        Place::OwnFolder
    }
}

impl Goal {
    pub fn test_tools(self) -> &'static [TestTool] {
        match self {
            Goal::Hook | Goal::Site => &[],
            Goal::Tests => TestTool::ALL,
            Goal::Bench => &[TestTool::Chromium, TestTool::Spin],
            Goal::Spin => &[TestTool::Spin],
        }
    }
}

impl Step {
    pub fn uses_apt(&self) -> bool {
        matches!(self, Step::AptRust | Step::AptTool(..))
    }
}
