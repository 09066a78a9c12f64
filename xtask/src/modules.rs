//! Compiles the site's three wasm modules, and makes the JavaScript that binds each.

use crate::compiler::{Compiler, Library, WASM};
use crate::setup::Toolchain;
use crate::shell::{command, run};
use anyhow::{Context, Result};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

/// Set this in the environment to put the benchmark's hand-written locks in the threads module.
pub const WITH_BASELINES: &str = "LOCKSTEP_BASELINE";

/// Without the linker's flags the module builds, and then fails when it starts.
const THREAD_FLAGS: &[&str] = &[
    "-Ctarget-feature=+atomics,+bulk-memory",
    "-Clink-arg=--shared-memory",
    "-Clink-arg=--import-memory",
    "-Clink-arg=--max-memory=134217728",
    "-Clink-arg=--export=__heap_base",
    "-Clink-arg=--export=__wasm_init_tls",
    "-Clink-arg=--export=__tls_size",
    "-Clink-arg=--export=__tls_align",
    "-Clink-arg=--export=__tls_base",
];

/// Chosen by the size after gzip, which `-Oz` makes larger.
const SHRINKING: &[&str] = &[
    "--flatten",
    "--rereloop",
    "-O2",
    "-O2",
    "--one-caller-inline-max-function-size=20",
    "--skip-pass=memory-packing",
    // The first kilobyte is the far end of the stack.
    "--low-memory-unused",
    // This puts the copies of a generic function side by side, where gzip finds what they share.
    "--reorder-functions-by-name",
    "--strip-debug",
    "--strip-producers",
];

#[derive(Clone, Copy, PartialEq)]
enum Module {
    Page,
    Reader,
    Threads,
}

impl Module {
    fn name(self) -> &'static str {
        match self {
            Module::Page => "page",
            Module::Reader => "reader",
            Module::Threads => "threads",
        }
    }

    /// Where cargo leaves it.
    fn compiled(self, compiler: Compiler) -> PathBuf {
        let folder = match self {
            Module::Page | Module::Reader => compiler.target_folder().join(WASM).join("page"),
            Module::Threads => threads_target_folder(compiler).join(WASM).join("threads"),
        };
        folder.join(self.name()).with_extension("wasm")
    }
}

/// Gives a folder that holds a folder for each module.
pub fn build(toolchain: &Toolchain) -> Result<PathBuf> {
    let bound = toolchain.compiler.target_folder().join("modules");
    if !bound.exists() {
        eprintln!("Compiling the site. The first time, this takes about 4 minutes on two cores.");
    }
    if toolchain.compiler == Compiler::Debian {
        eprintln!(
            "Using Debian's Rust for wasm; docs/building.md says how to go back to rustup's."
        );
    }
    // Each build ends with a long stretch on one core, so the two run side by side.
    std::thread::scope(|scope| {
        let threads = scope.spawn(|| build_threads(toolchain, &bound));
        build_page_and_reader(toolchain, &bound)?;
        threads.join().expect("the build does not panic")
    })?;
    Ok(bound)
}

fn build_page_and_reader(toolchain: &Toolchain, bound: &Path) -> Result<()> {
    let compiler = toolchain.compiler;
    let arguments = "build --profile page --bin page --bin reader --features page,reader";
    let mut cargo = compiler.cargo(arguments, Library::Stock, &[]);
    run(cargo.arg("--target-dir").arg(compiler.target_folder()))?;
    bind(Module::Page, toolchain, bound)?;
    bind(Module::Reader, toolchain, bound)
}

/// Only this module has atomics, which takes a standard library that is built for them.
fn build_threads(toolchain: &Toolchain, bound: &Path) -> Result<()> {
    let compiler = toolchain.compiler;
    let arguments = "build --profile threads --bin threads --features pool";
    let mut cargo = compiler.cargo(arguments, Library::Rebuilt, THREAD_FLAGS);
    if std::env::var_os(WITH_BASELINES).is_some() {
        cargo.args(["--features", "baseline"]);
    }
    run(cargo
        .arg("--target-dir")
        .arg(threads_target_folder(compiler)))?;
    bind(Module::Threads, toolchain, bound)
}

/// Cargo runs one build at a time in a folder.
fn threads_target_folder(compiler: Compiler) -> PathBuf {
    compiler.target_folder().join("threads-build")
}

/// This is slow, so its result is kept for as long as the module stays the same.
fn bind(module: Module, toolchain: &Toolchain, bound: &Path) -> Result<()> {
    let compiled = module.compiled(toolchain.compiler);
    let folder = bound.join(module.name());
    let stamp = bound.join(module.name()).with_extension("stamp");
    let fingerprint = fingerprint(&compiled)?;
    if folder.exists() && fs::read_to_string(&stamp).is_ok_and(|kept| kept == fingerprint) {
        return Ok(());
    }
    // Either may be absent.
    _ = fs::remove_file(&stamp);
    _ = fs::remove_dir_all(&folder);

    let mut bindgen = toolchain.wasm_bindgen("--target web --no-typescript");
    bindgen.arg(&compiled).arg("--out-dir").arg(&folder);
    if module == Module::Page {
        run(bindgen)?;
        shrink(&folder.join("page_bg.wasm"))?;
    } else {
        run(bindgen.arg("--remove-name-section"))?;
    }
    Ok(fs::write(stamp, fingerprint)?)
}

/// Only the page is in the first load, so only it is worth the time.
fn shrink(wasm: &Path) -> Result<()> {
    let mut optimiser = command("node node_modules/binaryen/bin/wasm-opt");
    run(optimiser.args(SHRINKING).arg(wasm).arg("-o").arg(wasm))
}

/// Changes with the module, with the way in which this file treats it, and with the version of wasm-opt.
fn fingerprint(wasm: &Path) -> Result<String> {
    let bytes = fs::read(wasm).with_context(|| format!("cannot read {}", wasm.display()))?;
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    include_str!("modules.rs").hash(&mut hasher);
    fs::read("package-lock.json")?.hash(&mut hasher);
    Ok(hasher.finish().to_string())
}
