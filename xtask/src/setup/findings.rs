//! All that set-up knows of a machine, as plain data.

use super::build_tool::BuildTool;
use super::test_tool::TestTool;
use semver::Version;

#[derive(Clone, Debug)]
pub struct Findings {
    pub system: System,
    pub rights: Rights,
    pub is_ci: bool,
    pub rust: Rust,
    pub node: Option<Version>,
    pub has_npm: bool,
    pub has_npm_packages: bool,
    pub trunk: Copies,
    pub wasm_bindgen: Copies,
    /// Whether a program that `cargo install` puts in its usual place is then found by name.
    pub is_cargo_bin_on_path: bool,
    /// Of the tools that the goal needs.
    pub missing: Vec<TestTool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Debian,
    Ubuntu,
    MacOs,
    Windows,
    Other,
}

/// What this user may do with apt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rights {
    Root,
    Sudo,
    None,
}

#[derive(Clone, Debug)]
pub struct Rust {
    pub version: Option<Version>,
    pub rustup: Rustup,
    pub has_wasm_target: bool,
    pub has_library_source: bool,
    pub debian: DebianRust,
    /// `LOCKSTEP_DEBIAN_RUST` is set.
    pub wants_debian: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rustup {
    /// Not installed, or not the source of this compiler.
    Absent,
    Untried,
    /// It has been asked in this run, so it cannot supply what is still missing.
    Tried,
}

/// The state of Debian's `rustc-web` and its companions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DebianRust {
    Installed,
    Absent,
    /// Installing them would remove another Rust that came from apt.
    Conflicting,
}

/// The copies of a build tool on a machine.
#[derive(Clone, Debug)]
pub struct Copies {
    pub on_path: OnPath,
    pub is_in_own_folder: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum OnPath {
    Nothing,
    Version(Version),
    /// Another program of the same name, or one that does not start.
    Unrecognised,
}

impl Findings {
    pub fn copies(&self, tool: BuildTool) -> &Copies {
        match tool {
            BuildTool::Trunk => &self.trunk,
            BuildTool::WasmBindgen => &self.wasm_bindgen,
        }
    }

    pub fn fits_on_path(&self, tool: BuildTool) -> bool {
        matches!(&self.copies(tool).on_path, OnPath::Version(version) if tool.accepts(version))
    }
}

impl System {
    /// From the text of `/etc/os-release`. A derivative counts as the system that it names first.
    pub fn of_linux(os_release: &str) -> System {
        let field = |key: &str| {
            let value = os_release.lines().find_map(|line| line.strip_prefix(key));
            value.unwrap_or_default().trim_matches(['"', '\''])
        };
        let mut lineage = std::iter::once(field("ID=")).chain(field("ID_LIKE=").split(' '));
        let known = lineage.find_map(|name| match name {
            "debian" => Some(System::Debian),
            "ubuntu" => Some(System::Ubuntu),
            _ => None,
        });
        known.unwrap_or(System::Other)
    }

    pub fn has_apt(self) -> bool {
        matches!(self, System::Debian | System::Ubuntu)
    }
}

/// Reads a version of two or three numbers, such as `1.88`, `v20.11.1` or `0.22.0-beta.1`.
pub fn parse_version(word: &str) -> Option<Version> {
    let word = word.trim_start_matches('v');
    let completed = || Version::parse(&format!("{word}.0"));
    Version::parse(word).or_else(|_| completed()).ok()
}

/// The version in the line of Lockstep's `Cargo.toml` that starts with `key`.
pub fn declared_version(key: &str) -> Version {
    // Not compiled in, since Windows cannot rebuild this program while `serve` runs it.
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../Cargo.toml");
    let manifest = std::fs::read_to_string(path).unwrap_or_default();
    let line = manifest.lines().find(|line| line.starts_with(key));
    let quoted = line.and_then(|line| line.split('"').nth(1));
    let version = quoted.and_then(|quoted| parse_version(quoted.trim_start_matches('=')));
    version.unwrap_or_else(|| panic!("Cargo.toml has no version after `{key}`"))
}
