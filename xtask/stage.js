// The second half of Trunk's hook: lays the site out round the wasm modules that `cargo xtask stage` has built. The
// build's files go in a folder that is named for their contents.

import { build } from "esbuild";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { writeHelp } from "./help.js";
import { notices } from "./notices.js";

const [modules, site] = process.argv.slice(2);
const unnamed = path.join(site, "build");

const WASM_MODULES = ["page", "reader", "threads"];
const SCRIPTS = ["host.js", "adviser-worker.js", "checker-worker.js", "reader-worker.js", "threads-worker.js", "editor.js", "lessons.js"];
const PARSER_FILES = [
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
  ...["c", "cpp", "java", "python"].map((language) => `node_modules/tree-sitter-${language}/tree-sitter-${language}.wasm`),
];

/** Each of these is loaded once, and not copied into the scripts that import it. */
const SHARED_SCRIPTS = ["./host.js", ...WASM_MODULES.map((name) => `./${name}.js`)];
/** tree-sitter imports these only when it runs under Node. */
const NODE_MODULES = ["fs/promises", "module"];
/** wasm-bindgen-rayon's script, which starts each worker of the pool from its own address. */
const POOL_SCRIPT = "workerHelpers.js";

/**
 * The pool's script expects a bundler to find the threads module from deep in wasm-bindgen's output. Here the two lie
 * side by side.
 * @type {import("esbuild").Plugin}
 */
const poolBesideThreads = {
  name: "pool",
  setup({ onResolve }) {
    onResolve({ filter: /^\.\.\/\.\.\/\.\.$/ }, () => ({ path: "./threads.js", external: true }));
    onResolve({ filter: /^\.\/snippets\/wasm-bindgen-rayon/ }, () => ({ path: `./${POOL_SCRIPT}`, external: true }));
  },
};

/** @returns {Promise<string[]>} the source files that went into the bundles */
async function bundleScripts() {
  const bindings = WASM_MODULES.map((name) => path.resolve(modules, name, `${name}.js`));
  const files = [...SCRIPTS.map((name) => `www/${name}`), "www/style.css", ...bindings, poolScript()];
  const options = { outdir: unnamed, bundle: true, minify: true, external: [...SHARED_SCRIPTS, ...NODE_MODULES] };
  await build({ ...options, entryPoints: ["www/start.js"], format: "iife" });
  const { metafile } = await build({
    ...options,
    entryPoints: files.map((file) => ({ in: file, out: path.parse(file).name })),
    format: "esm",
    define: { BUILT_IN_LESSONS: JSON.stringify(builtInLessons()) },
    plugins: [poolBesideThreads],
    metafile: true,
    logOverride: { "duplicate-object-key": "silent" },
  });
  return Object.keys(metafile.inputs);
}

/** @returns {string} */
function poolScript() {
  const snippets = path.resolve(modules, "threads", "snippets");
  const found = fs.readdirSync(snippets, { recursive: true, encoding: "utf8" }).find((file) => file.endsWith(POOL_SCRIPT));
  if (!found) throw new Error(`wasm-bindgen made no ${POOL_SCRIPT}`);
  return path.join(snippets, found);
}

/** @returns {Record<string, string>} */
function builtInLessons() {
  const names = fs.readdirSync("lessons").filter((name) => /\.(md|txt)$/.test(name));
  return Object.fromEntries(names.sort().map((name) => [name, fs.readFileSync(path.join("lessons", name), "utf8")]));
}

/**
 * @param {string[]} files
 * @returns {string}
 */
function digest(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(fs.readFileSync(file));
  return hash.digest("hex").slice(0, 12);
}

/** @param {string} folder */
function finishFrontPage(folder) {
  const file = path.join(site, "index.html");
  const forTrunkOnly = /\s*(<!--.*?-->|<link data-trunk.*?>)/g;
  const html = fs.readFileSync(file, "utf8").replace(forTrunkOnly, "");
  fs.writeFileSync(file, html.replaceAll("BUILD/", `${folder}/`));
}

const sources = await bundleScripts();
writeHelp("docs", unnamed);
const wasmFiles = WASM_MODULES.map((name) => path.join(modules, name, `${name}_bg.wasm`));
for (const file of [...wasmFiles, ...PARSER_FILES, "www/icon.svg"]) fs.copyFileSync(file, path.join(unnamed, path.basename(file)));

const names = fs.readdirSync(unnamed).sort();
const folder = `build-${digest([...names.map((name) => path.join(unnamed, name)), "index.html"])}`;
fs.renameSync(unnamed, path.join(site, folder));
finishFrontPage(folder);
const lengths = names.map((name) => [name, fs.statSync(path.join(site, folder, name)).size]);
await build({
  entryPoints: ["www/service-worker.js"],
  outdir: site,
  bundle: true,
  define: { BUILD_FOLDER: JSON.stringify(folder), BUILD_FILES: JSON.stringify(Object.fromEntries(lengths)) },
});

fs.cpSync("lessons", path.join(site, "lessons"), { recursive: true });
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) fs.copyFileSync(licence, path.join(site, `${licence}.txt`));
fs.writeFileSync(path.join(site, "NOTICES.txt"), notices([...sources, ...PARSER_FILES]));
