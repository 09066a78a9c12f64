//! Finds the files in a folder of submissions.

use crate::{catalogue, marking};
use std::path::{Path, PathBuf};

/// The inputs, with each folder replaced by its files in order of name. A folder that has none, or
/// that cannot be listed, stays, and is reported like any other bad input.
pub fn expand(inputs: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for input in inputs {
        let before = files.len();
        let is_built_in = catalogue::find(&input.to_string_lossy()).is_ok();
        if input.is_dir() && !is_built_in {
            collect(input, &mut files);
            files[before..].sort_by_cached_key(|file| file.to_string_lossy().into_owned());
        }
        if files.len() == before {
            files.push(input.clone());
        }
    }
    files
}

/// Links to folders are not followed, since they can form a loop, and a pipe or a device is no
/// file, since reading one may never end.
fn collect(folder: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = folder.read_dir() else {
        return files.push(folder.into());
    };
    for entry in entries.flatten() {
        if !marking::is_handed_in(&entry.file_name().to_string_lossy()) {
            continue;
        }
        let path = with_slashes(entry.path());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            collect(&path, files);
        } else if path.is_file() {
            files.push(path);
        }
    }
}

/// So that a class has the same names, in the same order, on Windows as elsewhere and in the page.
fn with_slashes(path: PathBuf) -> PathBuf {
    match path.to_str() {
        // A path that starts with `\\?\` may have no slash.
        Some(text) if cfg!(windows) && !text.starts_with(r"\\?\") => text.replace('\\', "/").into(),
        _ => path,
    }
}
