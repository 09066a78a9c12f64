// The licences of everything that the site bundles.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** @typedef {{ name: string, version: string, license: string, folder: string }} Package */

/**
 * @param {string[]} args
 * @returns {string}
 */
function cargo(args) {
  return execFileSync("cargo", args, { encoding: "utf8", maxBuffer: 1 << 26 });
}

/** @returns {Package[]} */
function crates() {
  const scope = ["--features", "page,pool,reader"];
  const tree = cargo(["tree", ...scope, "--target", "wasm32-unknown-unknown", "--edges", "normal,no-proc-macro", "--prefix", "none"]);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ").slice(0, 2).join(" ")));
  /** @type {(Package & { manifest_path: string, source: string | null })[]} */
  const all = JSON.parse(cargo(["metadata", ...scope, "--format-version", "1", "--filter-platform", "wasm32-unknown-unknown"])).packages;
  const used = all.filter((crate) => crate.source && linked.has(`${crate.name} v${crate.version}`));
  return used.map((crate) => ({ ...crate, folder: path.dirname(crate.manifest_path) }));
}

/**
 * @param {string[]} sources the files that went into the JavaScript bundles, or were copied
 * @returns {string}
 */
export function notices(sources) {
  const folders = new Set(sources.flatMap((file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  /** @type {Package[]} */
  const scripts = [...folders].map((folder) => ({ ...JSON.parse(fs.readFileSync(`${folder}/package.json`, "utf8")), folder }));
  /** @type {Map<string, string[]>} */
  const byText = new Map();
  for (const { name, version, license, folder } of [...crates(), ...scripts]) {
    const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file) && fs.statSync(path.join(folder, file)).isFile());
    const texts = files.map((file) => fs.readFileSync(path.join(folder, file), "utf8").trim());
    for (const text of texts.length > 0 ? texts : ["The package holds no licence file; its terms are the ones named above."]) {
      byText.set(text, [...(byText.get(text) ?? []), `${name} ${version} (${license})`]);
    }
  }
  const head = "Lockstep is under MIT OR Apache-2.0, as is the Rust standard library in it. This site also bundles the following.";
  return [head, ...[...byText].map(([text, users]) => `${users.join("\n")}\n\n${text}`)].join(`\n\n${"=".repeat(80)}\n\n`) + "\n";
}
