//! What set-up decides on each kind of machine.

use super::build_tool::{BuildTool, Place};
use super::findings::*;
use super::plan::*;
use super::test_tool::TestTool;
use crate::compiler::Compiler;
use System::{Debian, MacOs, Ubuntu, Windows};
use semver::Version;

const SYSTEMS: [System; 4] = [Debian, Ubuntu, MacOs, Windows];

fn version(text: &str) -> Version {
    parse_version(text).unwrap()
}

fn on_path(on_path: OnPath) -> Copies {
    Copies {
        on_path,
        is_in_own_folder: false,
    }
}

/// An ordinary user's machine that has everything.
fn ready(system: System) -> Findings {
    Findings {
        system,
        rights: if system.has_apt() {
            Rights::Sudo
        } else {
            Rights::None
        },
        is_ci: false,
        rust: Rust {
            version: Some(oldest_rust()),
            rustup: Rustup::Untried,
            has_wasm_target: true,
            has_library_source: true,
            debian: DebianRust::Absent,
            wants_debian: false,
        },
        node: Some(OLDEST_NODE),
        has_npm: true,
        has_npm_packages: true,
        trunk: on_path(OnPath::Version(BuildTool::Trunk.version())),
        wasm_bindgen: on_path(OnPath::Version(BuildTool::WasmBindgen.version())),
        is_cargo_bin_on_path: true,
        missing: Vec::new(),
    }
}

/// It has only rustup's minimal Rust, and Node.
fn new(system: System) -> Findings {
    let mut machine = ready(system);
    machine.rust.has_wasm_target = false;
    machine.rust.has_library_source = false;
    machine.has_npm_packages = false;
    machine.trunk = on_path(OnPath::Nothing);
    machine.wasm_bindgen = on_path(OnPath::Nothing);
    machine.missing = TestTool::ALL.into();
    machine
}

fn where_rustup_failed(system: System) -> Findings {
    let mut machine = new(system);
    machine.rust.rustup = Rustup::Tried;
    machine
}

fn steps(goal: Goal, machine: &Findings) -> Vec<Step> {
    plan(goal, machine).unwrap().steps
}

fn apt_packages(goal: Goal, machine: &Findings) -> Vec<&'static str> {
    let groups = steps(goal, machine).into_iter().map(|step| match step {
        Step::AptRust => DEBIAN_RUST,
        Step::AptTool(_, packages) => packages,
        _ => "",
    });
    groups.flat_map(str::split_whitespace).collect()
}

#[track_caller]
fn assert_refused(machine: &Findings, expected: &str) {
    let message = plan(Goal::Site, machine).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_ready_machine_is_left_alone() {
    for system in SYSTEMS {
        let nothing = Plan {
            rustup_parts: Vec::new(),
            steps: Vec::new(),
            elevation: Elevation::NotNeeded,
            compiler: Compiler::Usual,
        };
        assert_eq!(plan(Goal::Tests, &ready(system)), Ok(nothing));
    }
}

#[test]
fn a_new_machine_builds_the_site_without_sudo() {
    for system in SYSTEMS {
        let expected = Plan {
            rustup_parts: vec![RustupPart::WasmTarget, RustupPart::LibrarySource],
            steps: vec![
                Step::NpmPackages,
                Step::Compile(BuildTool::WasmBindgen, Place::OwnFolder),
                Step::Compile(BuildTool::Trunk, Place::CargoBin),
            ],
            elevation: Elevation::NotNeeded,
            compiler: Compiler::Usual,
        };
        assert_eq!(plan(Goal::Site, &new(system)), Ok(expected));
    }
}

#[test]
fn an_old_rust_or_node_is_refused_before_anything_is_installed() {
    for system in SYSTEMS {
        let mut machine = new(system);
        machine.has_npm = false;
        assert_refused(&machine, "needs npm");
        machine.node = Some(version("v18.19.0"));
        assert_refused(
            &machine,
            "Node.js 20.11.0 or later, and this machine has 18.19.0",
        );
        machine.node = None;
        assert_refused(&machine, "Node.js 20.11.0 or later, and none was found");
        machine.rust.version = Some(version("1.85.1"));
        let expected = format!(
            "Rust {} or later, and this machine has 1.85.1",
            oldest_rust()
        );
        assert_refused(&machine, &expected);
    }
}

#[test]
fn any_trunk_that_works_is_used() {
    for found in ["0.21.0", "0.21.99", "0.22.0-beta.1", "1.0.0"] {
        let mut machine = ready(MacOs);
        machine.trunk = on_path(OnPath::Version(version(found)));
        assert_eq!(steps(Goal::Site, &machine), []);
    }
}

#[test]
fn a_tool_that_does_not_fit_stays_and_ours_goes_in_our_own_folder() {
    for system in SYSTEMS {
        for misfit in [OnPath::Version(version("0.2.92")), OnPath::Unrecognised] {
            let mut machine = ready(system);
            machine.trunk = on_path(misfit.clone());
            machine.wasm_bindgen = on_path(misfit);
            let expected = [
                Step::Compile(BuildTool::WasmBindgen, Place::OwnFolder),
                Step::Compile(BuildTool::Trunk, Place::OwnFolder),
            ];
            assert_eq!(steps(Goal::Site, &machine), expected);

            machine.trunk.is_in_own_folder = true;
            machine.wasm_bindgen.is_in_own_folder = true;
            assert_eq!(steps(Goal::Site, &machine), []);
        }
    }
}

#[test]
fn a_newer_wasm_bindgen_does_not_fit() {
    let mut newer = BuildTool::WasmBindgen.version();
    newer.patch += 1;
    assert!(!BuildTool::WasmBindgen.accepts(&newer));
}

#[test]
fn cargos_folder_is_never_forced_and_is_not_used_where_it_may_hide_a_trunk() {
    let installation = BuildTool::Trunk.installation(Place::CargoBin);
    assert!(installation.get_args().all(|word| word != "--force"));

    let mut machine = new(Debian);
    machine.is_cargo_bin_on_path = false;
    let ours = Step::Compile(BuildTool::Trunk, Place::OwnFolder);
    assert!(steps(Goal::Site, &machine).contains(&ours));
}

#[test]
fn the_hook_does_not_install_the_trunk_that_runs_it() {
    let mut machine = ready(Windows);
    machine.trunk = on_path(OnPath::Nothing);
    assert_eq!(steps(Goal::Hook, &machine), []);
}

#[test]
fn only_an_ordinary_user_outside_ci_is_asked() {
    for system in [Debian, Ubuntu] {
        let elevation = |rights, is_ci| {
            let machine = Findings {
                rights,
                is_ci,
                ..new(system)
            };
            plan(Goal::Tests, &machine).unwrap().elevation
        };
        assert_eq!(elevation(Rights::Sudo, false), Elevation::SudoIfAllowed);
        assert_eq!(elevation(Rights::Sudo, true), Elevation::SudoUnasked);
        assert_eq!(elevation(Rights::Root, false), Elevation::NotNeeded);
    }
}

#[test]
fn debian_gets_every_browser_and_ubuntu_no_package_that_it_lacks() {
    let debian = apt_packages(Goal::Tests, &new(Debian));
    let ubuntu = apt_packages(Goal::Tests, &new(Ubuntu));
    for package in ["chromium", "firefox-esr"] {
        assert!(debian.contains(&package));
        assert!(!ubuntu.contains(&package));
    }
    for package in ["webkit2gtk-driver", "spin", "texlive-latex-base"] {
        assert!(debian.contains(&package));
        assert!(ubuntu.contains(&package));
    }
}

#[test]
fn the_tests_start_where_nothing_can_be_installed() {
    for system in SYSTEMS {
        let machine = Findings {
            rights: Rights::None,
            ..new(system)
        };
        assert_eq!(apt_packages(Goal::Tests, &machine), [""; 0]);
    }
}

#[test]
fn advice_suits_the_system() {
    assert!(
        TestTool::Spin
            .describe(MacOs)
            .ends_with("brew install spin")
    );
    assert!(
        TestTool::Firefox
            .describe(Debian)
            .ends_with("sudo apt-get install firefox-esr")
    );
    for tool in TestTool::ALL {
        assert!(!tool.describe(MacOs).contains("apt"));
        assert!(!tool.describe(Windows).contains("apt"));
        assert!(!tool.describe(Windows).contains("brew"));
    }
}

#[test]
fn comparing_with_spin_needs_nothing_else() {
    let machine = Findings {
        node: None,
        ..new(Ubuntu)
    };
    assert_eq!(
        apt_packages(Goal::Spin, &machine),
        ["spin", "gcc", "libc6-dev"]
    );
    assert_eq!(steps(Goal::Spin, &machine).len(), 1);
}

#[test]
fn debian_falls_back_on_its_own_compiler() {
    let mut machine = where_rustup_failed(Debian);
    let fallback = plan(Goal::Site, &machine).unwrap();
    assert_eq!(fallback.compiler, Compiler::Debian);
    assert_eq!(fallback.steps[0], Step::AptRust);
    assert_eq!(fallback.elevation, Elevation::SudoIfAllowed);

    machine.rights = Rights::None;
    assert_refused(
        &machine,
        "apt-get install --no-remove --no-install-recommends rustc-web",
    );
}

#[test]
fn debians_compiler_once_installed_is_used_without_trying_rustup_again() {
    let mut machine = new(Debian);
    machine.rust.debian = DebianRust::Installed;
    let later = plan(Goal::Site, &machine).unwrap();
    assert_eq!(later.compiler, Compiler::Debian);
    assert_eq!(later.rustup_parts, []);
    assert!(!later.steps.contains(&Step::AptRust));
}

#[test]
fn a_packaged_rust_is_never_removed() {
    let mut machine = where_rustup_failed(Debian);
    machine.rust.debian = DebianRust::Conflicting;
    assert_refused(&machine, "rustup could not download");
    machine.rust.rustup = Rustup::Absent;
    assert_refused(&machine, "would remove the Rust that apt has installed");
}

#[test]
fn other_systems_are_told_how_to_get_the_wasm_target() {
    for system in [Ubuntu, MacOs, Windows] {
        let mut machine = where_rustup_failed(system);
        assert_refused(&machine, "rustup target add wasm32-unknown-unknown");
        machine.rust.rustup = Rustup::Absent;
        assert_refused(&machine, "Install Rust with rustup");
    }
}

#[test]
fn debians_compiler_can_be_asked_for_on_debian_alone() {
    let mut machine = ready(Debian);
    machine.rust.wants_debian = true;
    assert_eq!(steps(Goal::Site, &machine), [Step::AptRust]);
    machine.system = Ubuntu;
    assert_refused(&machine, "this system is not Debian");
}

#[test]
fn a_derivative_counts_as_the_system_that_it_names_first() {
    for (os_release, system) in [
        ("VERSION_ID=\"12\"\nID=debian\n", Debian),
        ("ID=ubuntu\nID_LIKE=debian\n", Ubuntu),
        ("ID=linuxmint\nID_LIKE=\"ubuntu debian\"\n", Ubuntu),
        ("ID=raspbian\nID_LIKE=debian\n", Debian),
        ("ID=fedora\n", System::Other),
        ("", System::Other),
    ] {
        assert_eq!(System::of_linux(os_release), system, "{os_release}");
    }
}
