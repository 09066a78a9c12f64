//! The site and its zip.

use crate::modules;
use crate::setup::Toolchain;
use crate::shell::{command, path_setting, run};
use anyhow::{Context, Result};
use std::fs::{self, File};
use std::path::Path;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const ARCHIVE: &str = "target/lockstep-site.zip";

pub fn dist(toolchain: &Toolchain) -> Result<()> {
    run(toolchain.trunk("build"))?;
    fs::create_dir_all("target")?;
    let mut archive = ZipWriter::new(File::create(ARCHIVE)?);
    pack(&mut archive, Path::new("dist"), "lockstep").context("cannot pack dist/")?;
    archive.finish()?;
    eprintln!("The site is in dist/, and packed in {ARCHIVE}.");
    Ok(())
}

/// Trunk's hook. All of the building happens here, so the site is the same however Trunk was started.
pub fn stage(toolchain: &Toolchain) -> Result<()> {
    let site = path_setting("TRUNK_STAGING_DIR")
        .context("only Trunk runs `stage`; to build the site, run `cargo xtask dist`")?;
    let modules = modules::build(toolchain)?;
    run(command("node xtask/stage.js").arg(modules).arg(site))
}

fn pack(archive: &mut ZipWriter<File>, folder: &Path, name: &str) -> Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let name = format!("{name}/{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            pack(archive, &entry.path(), &name)?;
        } else {
            archive.start_file(name, SimpleFileOptions::default())?;
            std::io::copy(&mut File::open(entry.path())?, archive)?;
        }
    }
    Ok(())
}
