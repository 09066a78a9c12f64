//! Running other programs.

use anyhow::{Context, Result, ensure};
use std::borrow::BorrowMut;
use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// From words parted by spaces.
pub fn command(line: &str) -> Command {
    let (program, arguments) = line.split_once(' ').unwrap_or((line, ""));
    // On Windows npm is a script, which is found only by its whole name.
    if cfg!(windows) && program == "npm" {
        return command_at("npm.cmd", arguments);
    }
    command_at(program, arguments)
}

/// For a program whose path may itself hold spaces.
pub fn command_at(program: impl AsRef<OsStr>, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace());
    // Trunk refuses the usual `NO_COLOR=1`.
    command.env_remove("NO_COLOR");
    command
}

fn show(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let words: Vec<_> = words.map(OsStr::to_string_lossy).collect();
    words.join(" ")
}

pub fn run(mut command: impl BorrowMut<Command>) -> Result<()> {
    let command = command.borrow_mut();
    eprintln!("$ {}", show(command));
    let status = command
        .status()
        .with_context(|| format!("cannot start `{}`", show(command)))?;
    ensure!(status.success(), "`{}` failed", show(command));
    Ok(())
}

/// What a command prints, if it succeeds.
pub fn output(mut command: impl BorrowMut<Command>) -> Option<String> {
    let output = command.borrow_mut().stdin(Stdio::null()).output().ok()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| printed.trim().into())
}

pub fn works(line: &str) -> bool {
    output(command(line)).is_some()
}

pub fn path_folders() -> Vec<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).collect()
}

pub fn find_on_path(program: &str) -> Option<PathBuf> {
    path_folders()
        .into_iter()
        .map(|folder| folder.join(format!("{program}{EXE_SUFFIX}")))
        .find(|file| file.is_file())
}

/// The value of an environment variable that names a file or a folder.
pub fn path_setting(name: &str) -> Option<PathBuf> {
    let value = std::env::var_os(name)?;
    (!value.is_empty()).then(|| value.into())
}

pub fn cargo_home() -> PathBuf {
    // Cargo does not always pass `CARGO_HOME` on, so this follows its rule.
    let home = || path_setting(if cfg!(windows) { "USERPROFILE" } else { "HOME" });
    path_setting("CARGO_HOME").unwrap_or_else(|| home().unwrap_or_default().join(".cargo"))
}
