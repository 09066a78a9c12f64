// Trunk's hook after each build: adds the other two modules, the grammars, the scripts and the lessons, and moves
// the build's files into a folder named for their contents.

import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { notices } from "./notices.js";

const site = process.env.TRUNK_STAGING_DIR ?? "";
const files = path.join(site, "build");
const target = process.env.CARGO_TARGET_DIR ?? "target";

const PARSER_FILES = [
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
  ...["c", "cpp", "java", "python"].map((language) => `node_modules/tree-sitter-${language}/tree-sitter-${language}.wasm`),
];

/** tree-sitter imports these only when it runs under Node. */
const NODE_MODULES = ["fs/promises", "module"];

const THREAD_FLAGS = [
  "-Ctarget-feature=+atomics,+bulk-memory",
  ...["--shared-memory", "--import-memory", "--max-memory=134217728"].map((flag) => `-Clink-arg=${flag}`),
  ...["__heap_base", "__wasm_init_tls", "__tls_size", "__tls_align", "__tls_base"].map((name) => `-Clink-arg=--export=${name}`),
];

/**
 * @param {string} program
 * @param {string[]} args
 * @param {Record<string, string | undefined>} [env]
 */
function run(program, args, env = {}) {
  execFileSync(program, args, { stdio: "inherit", env: { ...process.env, ...env } });
}

/** @param {(string | Buffer)[]} parts */
function digest(parts) {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex").slice(0, 12);
}

/** Only this module has atomics, which takes a standard library built for them. */
function buildThreads() {
  const folder = path.join(target, "threads-build");
  const features = process.env.LOCKSTEP_BASELINE ? "pool,baseline" : "pool";
  const what = ["--bin", "threads", "--features", features, "--profile", "threads", "--target-dir", folder];
  run("cargo", ["build", ...what, "--target", "wasm32-unknown-unknown", "-Zbuild-std=std,panic_abort"], {
    RUSTC_BOOTSTRAP: "1",
    CARGO_UNSTABLE_BUILD_STD_FEATURES: undefined,
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS: THREAD_FLAGS.join(" "),
  });
  bind(path.join(folder, "wasm32-unknown-unknown/threads/threads.wasm"));
}

/** Built as the page is, so the two share their compiled dependencies. */
function buildReader() {
  run("cargo", ["build", "--bin", "reader", "--features", "reader", "--profile", "page", "--target", "wasm32-unknown-unknown"]);
  bind(path.join(target, "wasm32-unknown-unknown/page/reader.wasm"));
}

/** @param {string} wasm */
function bind(wasm) {
  run("wasm-bindgen", ["--target", "web", "--no-typescript", "--remove-name-section", "--out-dir", files, wasm]);
}

/**
 * wasm-opt is slow, so its last result is kept.
 * @param {string} wasm
 */
function shrink(wasm) {
  const folder = path.join(target, "wasm-opt");
  const kept = path.join(folder, `${digest([fs.readFileSync(wasm)])}.wasm`);
  if (!fs.existsSync(kept)) {
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder, { recursive: true });
    const features = ["bulk-memory", "bulk-memory-opt", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"];
    const passes = ["-O2",  "--strip-debug", "--strip-producers", ...features.map((feature) => `--enable-${feature}`)];
    run(process.execPath, ["node_modules/binaryen/bin/wasm-opt", ...passes, wasm, "-o", kept]);
  }
  fs.copyFileSync(kept, wasm);
}

/** @returns {Promise<string[]>} the source files that went into the bundles */
async function bundle() {
  const entries = ["main.js", "host.js", "checker-worker.js", "reader-worker.js", "threads-worker.js", "editor.js", "markdown.js", "style.css"];
  const { metafile } = await build({
    entryPoints: [...entries.map((entry) => `www/${entry}`), path.join(site, "page.js")].map((file) => ({ in: file, out: path.parse(file).name })),
    external: ["./host.js", "./page.js", "./reader.js", "./threads.js", ...NODE_MODULES],
    outdir: files,
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
    logOverride: { "duplicate-object-key": "silent" },
  });
  return Object.keys(metafile.inputs);
}

/**
 * @param {string} from
 * @param {string} to
 * @param {(text: string) => string} change
 */
function rewrite(from, to, change) {
  fs.writeFileSync(path.join(site, to), change(fs.readFileSync(from, "utf8")));
}

fs.mkdirSync(files, { recursive: true });
buildThreads();
buildReader();
for (const file of PARSER_FILES) fs.copyFileSync(file, path.join(files, path.basename(file)));
const sources = await bundle();
fs.rmSync(path.join(site, "page.js"));
fs.renameSync(path.join(site, "page_bg.wasm"), path.join(files, "page_bg.wasm"));
shrink(path.join(files, "page_bg.wasm"));
fs.copyFileSync("www/icon.svg", path.join(files, "icon.svg"));

const names = fs.readdirSync(files, { recursive: true, encoding: "utf8" }).filter((name) => fs.statSync(path.join(files, name)).isFile()).sort();
const folder = `build-${digest([...names.map((name) => fs.readFileSync(path.join(files, name))), fs.readFileSync("index.html")])}`;
fs.renameSync(files, path.join(site, folder));
rewrite(path.join(site, "index.html"), "index.html", (html) => html.replace(/<!--.*?-->/, "").replaceAll("BUILD/", `${folder}/`));
const list = JSON.stringify(names.map((name) => name.replaceAll(path.sep, "/")));
rewrite("www/service-worker.js", "service-worker.js", (script) => script.replace("BUILD_FOLDER", folder).replace('["BUILD_FILES"]', list));
fs.cpSync("lessons", path.join(site, "lessons"), { recursive: true });
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) fs.copyFileSync(licence, path.join(site, `${licence}.txt`));
fs.writeFileSync(path.join(site, "NOTICES.txt"), notices([...sources, ...PARSER_FILES]));
