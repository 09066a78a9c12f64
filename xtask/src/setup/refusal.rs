//! Why set-up cannot go on, and what the user can do about it.

use super::plan::{DEBIAN_RUST, OLDEST_NODE, oldest_rust};
use semver::Version;
use std::fmt;

#[derive(Debug, PartialEq)]
pub enum Refusal {
    OldRust(Option<Version>),
    OldNode(Option<Version>),
    NoNpm,
    /// The wasm target or the library's source is missing, and there is no rustup to add it.
    NoRustup,
    RustupFailed,
    /// Debian's compiler is the last resort, and would replace the user's packaged Rust.
    WouldRemoveRust,
    /// Debian's compiler is the last resort, and this user does not install it.
    NeedsDebianRust,
    /// `LOCKSTEP_DEBIAN_RUST` is set on another system.
    NotDebian,
}

const NO_WASM: &str = "this Rust lacks the wasm target or the source of its library";
const GET_RUSTUP: &str = "Install Rust with rustup (https://rustup.rs), and run this again.";

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let found = |version: &Option<Version>| match version {
            Some(version) => format!("this machine has {version}"),
            None => "none was found".into(),
        };
        match self {
            Refusal::OldRust(version) => write!(
                out,
                "Lockstep needs Rust {} or later, and {}. Run `rustup update`, or install Rust from https://rustup.rs.",
                oldest_rust(),
                found(version)
            ),
            Refusal::OldNode(version) => write!(
                out,
                "Lockstep's build needs Node.js {OLDEST_NODE} or later, and {}. Install it from https://nodejs.org.",
                found(version)
            ),
            Refusal::NoNpm => write!(
                out,
                "Lockstep's build needs npm, and this Node.js came without it. Install npm, and run this again."
            ),
            Refusal::NoRustup => write!(out, "{NO_WASM}, and it is not rustup's. {GET_RUSTUP}"),
            Refusal::RustupFailed => write!(
                out,
                "{NO_WASM}, and rustup could not download them. Check the connection, and run:\n\n    \
                 rustup target add wasm32-unknown-unknown\n    rustup component add rust-src"
            ),
            Refusal::WouldRemoveRust => write!(
                out,
                "{NO_WASM}, and Debian's rustc-web would remove the Rust that apt has installed. {GET_RUSTUP}"
            ),
            Refusal::NeedsDebianRust => write!(
                out,
                "{NO_WASM}, and rustup cannot supply them. Debian's compiler will do instead. \
                 Run this as an administrator, and then try again:\n\n    \
                 apt-get install --no-remove --no-install-recommends {DEBIAN_RUST}"
            ),
            Refusal::NotDebian => write!(
                out,
                "LOCKSTEP_DEBIAN_RUST is set, but this system is not Debian. Unset it, and run this again."
            ),
        }
    }
}

impl std::error::Error for Refusal {}
