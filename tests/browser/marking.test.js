// Marking a class on the page.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { commandLine, handIn } from "./class.js";
import { drop, fixture, press, saved, says, shows } from "./support.js";

const world = fixture();
const algorithm = (name) => fs.readFileSync(`algorithms/${name}.lock`, "utf8");
const row = (page, name) => page.getByRole("row").filter({ has: page.getByRole("rowheader", { name }) });

test("a dropped folder gives the command line's CSV, under each setting", async (t) => {
  const folder = handIn(t, {
    "ann/endless.lock": "process P(i) { int j = 0; while (true) { j = j + 1; } }",
    "bo/essay.pdf": "%PDF-1.4",
    "bo/.git/config": "hidden",
    "bo/Gate.class": "built",
    "cy/empty.c": "",
    "cy/huge.c": "int x;\n".repeat(100_000),
    "cy/broken.c": "#include <pthread.h>\nint turn\nvoid *work(void *) { while (turn ; }\nint main() { work(0); }\n",
    "di/fragment.c": "while (test_and_set(&lock));\ncritical_section();\nlock = false;\n",
    "=1+1 é.lock": algorithm("peterson"),
  });
  fs.cpSync("tests/data/programs", path.join(folder, "programs"), { recursive: true });
  const page = await world.open(t);
  await drop(page, folder);
  assert.deepEqual(await saved(page, "Save as CSV"), { name: "marks.csv", text: commandLine(folder) });
  await page.getByLabel("Memory").selectOption("tso");
  await page.getByLabel("Threads").selectOption("2");
  assert.equal((await saved(page, "Save as CSV")).text, commandLine(folder, "--memory", "tso", "-n", "2"));
});

test("the page has the command line's tree-sitter, since versions differ in how they pass a syntax error", () => {
  const { devDependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));
  const [, crate] = fs.readFileSync("Cargo.lock", "utf8").match(/name = "tree-sitter"\s+version = "(.*)"/);
  assert.equal(devDependencies["web-tree-sitter"], crate);
});

test("a cell opens its evidence, and Back returns to the table", async (t) => {
  const page = await world.open(t);
  await press(page, "Marking");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Choose a folder")]);
  await chooser.setFiles("tests/data/programs");
  await says(page, "Save as CSV");
  await row(page, "threads-from-main.c").getByRole("link", { name: "fails" }).first().click();
  await shows(page, "step-count", /^[1-9]/);
  await shows(page, "verdict-mutual_exclusion", "fails");
  assert.match(await page.getByLabel("Algorithm").evaluate((menu) => menu.selectedOptions[0].text), /threads-from-main\.c/);
  await page.goBack();
  await page.locator("tr.current", { hasText: "threads-from-main.c" }).waitFor();
  await row(page, "linked-nodes.java").getByRole("link", { name: "Refused at line" }).click();
  await page.locator("mark.wrong").waitFor();
  await press(page, "Marking");
  await says(page, "Save as CSV");
});

test("long searches give a first row, hold up no other file, and can be stopped", async (t) => {
  const large = algorithm("bakery").replace(/^(processes \d+;\n)?shared/m, "processes 8;\nshared");
  const folder = handIn(t, { "a.lock": large, "b.lock": large, "c.lock": large, "d.lock": algorithm("flag-only") });
  const page = await world.open(t);
  await drop(page, ...fs.readdirSync(folder).map((name) => path.join(folder, name)));
  await row(page, "d.lock").getByRole("link", { name: "deadlock" }).waitFor();
  await says(page, "Every file has a row. Searching further in 3");
  await press(page, "Stop");
  await says(page, "4 files: 1 with a failure, 3 undecided.");
  assert.match((await saved(page, "Save as CSV")).text, /"a.lock",.*undecided,,"[^"]*ran out of room after 100,001 states/);
  await row(page, "a.lock").getByText("Not searched further: the marking was stopped").waitFor();
  await press(page, "Mark the rest");
  await row(page, "a.lock").getByText("searching further").waitFor();
});
