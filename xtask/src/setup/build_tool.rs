//! The two programs that set-up compiles with `cargo install` where no copy fits.

use super::findings::declared_version;
use crate::shell::{cargo_home, command, path_folders};
use semver::Version;
use std::path::PathBuf;
use std::process::Command;

/// The first with `data-trunk-skip`, which `index.html` uses.
const OLDEST_TRUNK: Version = Version::new(0, 21, 0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BuildTool {
    Trunk,
    WasmBindgen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// Where `cargo install` usually puts a program.
    CargoBin,
    /// Outside the checkout, so that every clone shares it.
    OwnFolder,
}

impl BuildTool {
    pub fn name(self) -> &'static str {
        match self {
            BuildTool::Trunk => "trunk",
            BuildTool::WasmBindgen => "wasm-bindgen",
        }
    }

    /// The one that set-up installs.
    pub fn version(self) -> Version {
        match self {
            BuildTool::Trunk => Version::new(0, 21, 14),
            BuildTool::WasmBindgen => declared_version("wasm-bindgen ="),
        }
    }

    pub fn accepts(self, version: &Version) -> bool {
        match self {
            BuildTool::Trunk => *version >= OLDEST_TRUNK,
            // The command reads only what the same version of the crate wrote.
            BuildTool::WasmBindgen => *version == self.version(),
        }
    }

    /// The folder that holds its `bin`.
    fn root(self, place: Place) -> PathBuf {
        match place {
            Place::CargoBin => cargo_home(),
            Place::OwnFolder => {
                let release = format!("{}-{}", self.name(), self.version());
                cargo_home().join("lockstep").join(release)
            }
        }
    }

    pub fn folder(self, place: Place) -> PathBuf {
        self.root(place).join("bin")
    }

    pub fn own_program(self) -> PathBuf {
        self.folder(Place::OwnFolder).join(self.name())
    }

    pub fn installation(self, place: Place) -> Command {
        let package = match self {
            BuildTool::Trunk => "trunk --locked",
            // Its own lock file does not build. Its default features serve only its test runner.
            BuildTool::WasmBindgen => "wasm-bindgen-cli --bin wasm-bindgen --no-default-features",
        };
        let version = self.version();
        // Optimising these takes far longer than it ever saves.
        let mut cargo = command(&format!(
            "cargo install --debug --version {version} {package}"
        ));
        cargo.env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
        // With no lock file, the newest dependencies may want a newer Rust than this one.
        cargo.env("CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS", "fallback");
        cargo.arg("--root").arg(self.root(place));
        if place == Place::OwnFolder {
            // Whatever is there is a damaged copy of ours.
            cargo.arg("--force");
            // Otherwise cargo tells the user to put the folder on the path, which they need not.
            let folders = path_folders().into_iter().chain([self.folder(place)]);
            cargo.envs(std::env::join_paths(folders).map(|path| ("PATH", path)));
        }
        cargo
    }
}
