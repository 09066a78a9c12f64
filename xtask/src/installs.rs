//! Checks that `cargo install`, from the packaged crate and from a git URL, gives a command that works anywhere.

use crate::shell::{command, command_at, output, run};
use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

pub fn check() -> Result<()> {
    let scratch = std::env::temp_dir().join(format!("lockstep-install-{}", std::process::id()));
    let unpacked = unpack_crate(&scratch)?;
    try_install("--path", unpacked.as_os_str(), &scratch)?;
    if Path::new(".git").exists() {
        let url = copy_repository(&scratch)?;
        try_install("--git", url.as_ref(), &scratch)?;
    }
    Ok(fs::remove_dir_all(scratch)?)
}

fn unpack_crate(scratch: &Path) -> Result<PathBuf> {
    let mut package = command("cargo package --allow-dirty --no-verify --package lockstep");
    run(package.arg("--target-dir").arg(scratch))?;
    let packed = fs::read_dir(scratch.join("package"))?
        .filter_map(|entry| Some(entry.ok()?.path()))
        .find(|path| path.extension() == Some("crate".as_ref()))
        .context("no crate was packed")?;
    tar::Archive::new(GzDecoder::new(File::open(&packed)?)).unpack(scratch)?;
    let name = packed.file_stem().context("the crate has no name")?;
    Ok(scratch.join(name))
}

/// Gives the URL of a new repository with the same files, since cargo cannot fetch from a shallow clone.
fn copy_repository(scratch: &Path) -> Result<String> {
    let repository = scratch.join("repository");
    let forward_slashes = repository.display().to_string().replace('\\', "/");
    run(command("git checkout-index --all").arg(format!("--prefix={forward_slashes}/")))?;
    let commit = "-c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
        commit --quiet --no-verify --message copy";
    for step in ["init --quiet", "add --all", commit] {
        run(command_at("git", step).current_dir(&repository))?;
    }
    Ok(format!(
        "file:///{}",
        forward_slashes.trim_start_matches('/')
    ))
}

fn try_install(flag: &str, source: &OsStr, scratch: &Path) -> Result<()> {
    let root = scratch.join("root");
    let target = std::env::current_dir()?.join("target");
    let mut install = command("cargo install --debug --force --locked --quiet");
    install.arg(flag).arg(source);
    install.arg("--root").arg(&root);
    install.arg("--target-dir").arg(target);
    install.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    run(install.current_dir(scratch))?;

    let mut check = command_at(root.join("bin").join("lockstep"), "check peterson --json");
    let answer = output(check.current_dir(std::env::temp_dir())).unwrap_or_default();
    ensure!(
        answer.contains(r#""mutual_exclusion":{"verdict":"holds"}"#),
        "the command installed with {flag} does not work"
    );
    Ok(())
}
