//! Runs other programs with no shell. The benchmark uses this file too.

use std::path::Path;
use std::process::Command;

/// Runs a program in a folder, and gives all that it prints. `./name` is a program in that folder.
pub fn run_in(folder: &Path, line: &str) -> String {
    let mut words = line.split_whitespace();
    let name = words.next().unwrap();
    let program = name
        .strip_prefix("./")
        .map_or(name.into(), |own| folder.join(own));
    let output = Command::new(program)
        .args(words)
        .current_dir(folder)
        .output()
        .unwrap_or_else(|error| panic!("cannot start {name}: {error}"));
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{line}: {printed}");
    printed
}
