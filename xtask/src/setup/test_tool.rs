//! The programs that only tests need: how to find each, and how to get it.

use super::findings::System;
use crate::shell::{command_at, find_on_path, output, path_setting, works};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TestTool {
    RustLinters,
    Actionlint,
    Chromium,
    Firefox,
    WebKit,
    Spin,
    Latex,
    Gcc,
    Gpp,
    Java,
    Python,
}

/// Where a system gets a tool.
#[derive(Debug, PartialEq)]
pub enum Source {
    /// These packages, parted by spaces. Set-up can install them.
    Apt(&'static str),
    /// What the user must do.
    Advice(&'static str),
}

use System::{Debian, MacOs, Other, Ubuntu, Windows};
use TestTool::*;

impl TestTool {
    pub const ALL: &[TestTool] = &[
        RustLinters,
        Actionlint,
        Chromium,
        Firefox,
        WebKit,
        Spin,
        Latex,
        Gcc,
        Gpp,
        Java,
        Python,
    ];

    pub fn name(self) -> &'static str {
        match self {
            RustLinters => "clippy and rustfmt",
            Actionlint => "actionlint",
            Chromium => "Chromium",
            Firefox => "Firefox",
            WebKit => "WebKitGTK",
            Spin => "Spin",
            Latex => "LaTeX",
            Gcc => "gcc",
            Gpp => "g++",
            Java => "javac",
            Python => "python3",
        }
    }

    fn purpose(self) -> &'static str {
        match self {
            RustLinters => "linting the Rust",
            Actionlint => "linting the GitHub workflows",
            Chromium => "most browser tests",
            Firefox | WebKit => "the browser tests in that engine",
            Spin => "comparing verdicts with its own",
            Latex => "typesetting an exported table",
            Gcc | Gpp | Java | Python => "comparing the source reader with it",
        }
    }

    /// Whether CI fails without it. No package of Debian 12 or Ubuntu holds actionlint.
    pub fn is_required(self) -> bool {
        self != Actionlint
    }

    /// What the name of each native test that needs it contains.
    pub fn native_tests(self) -> Option<&'static str> {
        match self {
            Spin => Some("spin_agrees"),
            Latex => Some("pdflatex_"),
            Gcc => Some("gcc_agrees"),
            Gpp => Some("gpp_agrees"),
            Java => Some("javac_agrees"),
            Python => Some("python3_agrees"),
            RustLinters | Actionlint | Chromium | Firefox | WebKit => None,
        }
    }

    pub fn source(self, system: System) -> Source {
        use Source::{Advice, Apt};
        match (self, system) {
            (RustLinters, _) => Advice("rustup component add clippy rustfmt"),
            (Actionlint, MacOs) => Advice("brew install actionlint"),
            (Actionlint, _) => {
                Advice("install it from conda-forge, or from its releases on GitHub")
            }

            // Ubuntu has these two only as snaps.
            (Chromium, Debian) => Apt("chromium fonts-dejavu-core fonts-liberation"),
            (Chromium, _) => Advice("install Google Chrome, or set CHROMIUM to a Chromium's path"),
            (Firefox, Debian) => Apt("firefox-esr"),
            (Firefox, _) => Advice("install Firefox, or set FIREFOX to its path"),

            (WebKit, Debian | Ubuntu) => Apt("webkit2gtk-driver xvfb xauth"),
            (WebKit, Other) => Advice("install WebKitWebDriver and xvfb-run"),
            (WebKit, MacOs | Windows) => Advice("run the tests on Linux"),

            (Spin, Debian | Ubuntu) => Apt("spin gcc libc6-dev"),
            (Spin, MacOs) => Advice("brew install spin"),
            (Spin, _) => Advice("put `spin` and a C compiler named `cc` on the path"),

            (Latex, Debian | Ubuntu) => Apt("texlive-latex-base"),
            (Latex, MacOs) => Advice("brew install --cask basictex"),
            (Latex, _) => Advice("install TeX Live or MiKTeX, which give `pdflatex`"),

            (Gcc, Debian | Ubuntu) => Apt("gcc libc6-dev"),
            (Gpp, Debian | Ubuntu) => Apt("g++"),
            (Gcc | Gpp, MacOs) => Advice("xcode-select --install"),
            (Gcc | Gpp, Windows) => Advice("run the tests under WSL, where `long` has 64 bits"),
            (Gcc | Gpp, Other) => Advice("install GCC"),

            (Java, Debian | Ubuntu) => Apt("default-jdk-headless"),
            (Java, _) => Advice("install a JDK, version 17 or later"),

            (Python, Debian | Ubuntu) => Apt("python3"),
            (Python, _) => Advice("put Python 3 on the path as `python3`"),
        }
    }

    /// For the list of what a run lacked.
    pub fn describe(self, system: System) -> String {
        let remedy = match self.source(system) {
            Source::Apt(packages) => format!("sudo apt-get install {packages}"),
            Source::Advice(advice) => advice.into(),
        };
        let name = self.name();
        format!("  {name}, for {}\n      {remedy}", self.purpose())
    }

    /// Most are started and not just looked for, since Ubuntu, macOS and Windows have stand-ins that only offer to install.
    pub fn is_present(self) -> bool {
        match self {
            RustLinters => works("cargo clippy --version") && works("cargo fmt --version"),
            Actionlint => works("actionlint --version"),
            Chromium => CHROMIUM.find().is_some(),
            Firefox => FIREFOX.find().is_some(),
            WebKit => find_on_path("WebKitWebDriver")
                .and(find_on_path("xvfb-run"))
                .is_some(),
            Spin => works("spin -V") && works("cc --version"),
            Latex => works("pdflatex --version"),
            // The source reader takes `long` to have 64 bits, which is not so on Windows.
            Gcc => !cfg!(windows) && works("gcc --version"),
            Gpp => !cfg!(windows) && works("g++ --version"),
            Java => works("javac --version"),
            Python => works("python3 --version"),
        }
    }
}

/// The places in which a browser may be.
struct Browser {
    /// The environment variable that tells the browser tests its path.
    setting: &'static str,
    on_path: &'static [&'static str],
    on_macos: &'static str,
    /// Under one of the folders for programs.
    on_windows: &'static str,
}

const CHROMIUM: Browser = Browser {
    setting: "CHROMIUM",
    on_path: &["chromium", "google-chrome", "chromium-browser"],
    on_macos: "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    on_windows: r"Google\Chrome\Application\chrome.exe",
};

const FIREFOX: Browser = Browser {
    setting: "FIREFOX",
    on_path: &["firefox-esr", "firefox"],
    on_macos: "/Applications/Firefox.app/Contents/MacOS/firefox",
    on_windows: r"Mozilla Firefox\firefox.exe",
};

impl Browser {
    fn find(&self) -> Option<PathBuf> {
        let windows_folders = ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"];
        let on_windows = windows_folders.into_iter().filter_map(path_setting);
        path_setting(self.setting)
            .into_iter()
            .chain(self.on_path.iter().copied().filter_map(find_on_path))
            .chain([Path::new(self.on_macos).into()])
            .chain(on_windows.map(|folder| folder.join(self.on_windows)))
            .find(|file| starts(file))
    }
}

fn starts(browser: &Path) -> bool {
    // On Windows, asking a browser for its version opens a window.
    browser.is_file() && (cfg!(windows) || output(command_at(browser, "--version")).is_some())
}

/// The environment that tells the browser tests where the browsers are. A missing one has an empty path.
pub fn browser_settings() -> impl Iterator<Item = (&'static str, PathBuf)> {
    [CHROMIUM, FIREFOX]
        .into_iter()
        .map(|browser| (browser.setting, browser.find().unwrap_or_default()))
}
