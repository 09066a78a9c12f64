//! Lists `algorithms/`, so that adding a `.lock` file adds a catalogue entry, and gives the reader
//! module its stack.

use std::{env, fs, io, path::Path};

/// The source reader recurses as deep as the limits on nesting allow.
const READER_STACK: usize = 16 << 20;

fn main() -> io::Result<()> {
    if env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        println!("cargo::rustc-link-arg-bin=reader=-zstack-size={READER_STACK}");
    }
    println!("cargo::rerun-if-changed=algorithms");
    let mut entries = String::from("&[\n");
    let mut paths: Vec<_> = fs::read_dir("algorithms")?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<_>>()?;
    paths.sort_by_key(|path| path.with_extension(""));
    for path in paths.iter().filter(|path| {
        path.extension()
            .is_some_and(|extension| extension == "lock")
    }) {
        let name = path.file_stem().unwrap_or_default();
        let source = fs::read_to_string(path)?.replace("\r\n", "\n");
        entries += &format!("Entry {{ name: {name:?}, source: {source:?} }},\n");
    }
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("catalogue.rs"), entries + "]")
}
