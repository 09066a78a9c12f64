// A class's files on the disk, and what the command line makes of them.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const LOCKSTEP = path.resolve(process.env.CARGO_TARGET_DIR ?? "target", "debug/lockstep");

/** A folder `class` with these files in it. */
export function handIn(t, files) {
  const parent = fs.mkdtempSync(path.join(os.tmpdir(), "lockstep-"));
  t.after(() => fs.rmSync(parent, { recursive: true }));
  const folder = path.join(parent, "class");
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

/** The CSV for a folder from `handIn`. */
export function commandLine(folder, ...flags) {
  return lockstep(["check", "--csv", "class", ...flags], { cwd: path.dirname(folder) }).stdout;
}

export function lockstep(args, options) {
  const result = spawnSync(LOCKSTEP, args, { encoding: "utf8", ...options });
  assert.ok(result.stdout !== null, `run \`cargo build\` first: ${result.error}`);
  return result;
}
