//! Installs what is missing, and never removes or replaces what the user has.
//!
//! `survey` looks at the machine, `plan` decides from that alone, and `install` carries the plan out. All that is
//! printed goes to standard error, so that the output of `cargo xtask env` can be evaluated.

mod build_tool;
mod findings;
mod install;
mod plan;
#[cfg(test)]
mod plan_tests;
mod refusal;
mod survey;
mod test_tool;

pub use plan::Goal;
pub use test_tool::{TestTool, browser_settings};

use crate::compiler::Compiler;
use crate::shell::command_at;
use anyhow::{Result, bail};
use build_tool::{BuildTool, Place};
use findings::{Findings, Rustup};
use plan::plan;
use std::path::PathBuf;
use std::process::Command;
use survey::survey;

/// What set-up ended with.
pub struct Toolchain {
    pub compiler: Compiler,
    findings: Findings,
}

pub fn prepare(goal: Goal) -> Result<Toolchain> {
    let mut findings = survey(goal);
    let mut chosen = plan(goal, &findings)?;
    if !chosen.rustup_parts.is_empty() {
        // Only trying shows whether rustup can download, and the rest of the plan depends on that.
        install::add_with_rustup(&chosen.rustup_parts);
        findings = survey(goal);
        findings.rust.rustup = Rustup::Tried;
        chosen = plan(goal, &findings)?;
    }
    if !chosen.steps.is_empty() {
        install::carry_out(&chosen)?;
        findings = survey(goal);
    }
    Ok(Toolchain {
        compiler: chosen.compiler,
        findings,
    })
}

impl Toolchain {
    pub fn trunk(&self, arguments: &str) -> Command {
        command_at(self.program(BuildTool::Trunk), arguments)
    }

    pub fn wasm_bindgen(&self, arguments: &str) -> Command {
        command_at(self.program(BuildTool::WasmBindgen), arguments)
    }

    /// `None` if the Trunk on the path is the one to use.
    pub fn own_trunk_folder(&self) -> Option<PathBuf> {
        let fits = self.findings.fits_on_path(BuildTool::Trunk);
        (!fits).then(|| BuildTool::Trunk.folder(Place::OwnFolder))
    }

    fn program(&self, tool: BuildTool) -> PathBuf {
        if self.findings.fits_on_path(tool) {
            tool.name().into()
        } else {
            tool.own_program()
        }
    }

    pub fn is_in_ci(&self) -> bool {
        self.findings.is_ci
    }

    pub fn has(&self, tool: TestTool) -> bool {
        !self.findings.missing.contains(&tool)
    }

    pub fn missing(&self) -> impl Iterator<Item = TestTool> {
        self.findings.missing.iter().copied()
    }

    /// Each test tool that is still missing, with how to get it.
    pub fn describe_missing(&self) -> Option<String> {
        let system = self.findings.system;
        let entries: Vec<String> = self.missing().map(|tool| tool.describe(system)).collect();
        (!entries.is_empty()).then(|| entries.join("\n"))
    }

    pub fn require_test_tools(&self) -> Result<()> {
        match self.describe_missing() {
            Some(missing) if self.missing().any(TestTool::is_required) => {
                bail!("this task needs what the machine lacks:\n{missing}")
            }
            _ => Ok(()),
        }
    }
}
