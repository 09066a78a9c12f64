// Files of C, C++, Java and Python on the page.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { codeLink, drop, eventually, fixture, paste, press, runAtFullSpeed, saved, says, serve, shows } from "./support.js";

const world = fixture();
const path = (name) => `tests/data/programs/${name}`;
const program = (name) => fs.readFileSync(path(name), "utf8");
const readAs = (page) => page.getByLabel("Read as").evaluate((menu) => menu.selectedOptions[0].text);

const PETERSONS = [
  { name: "set-up-in-main.c", language: "C", grammar: "c", keyword: "#include" },
  { name: "cpp-atomics.cpp", language: "C++", grammar: "cpp", keyword: "class" },
  { name: "java-volatile.java", language: "Java", grammar: "java", keyword: "boolean" },
  { name: "python.py", language: "Python", grammar: "python", keyword: "def" },
];

for (const { name, language, grammar, keyword } of PETERSONS) {
  test(`a dropped file of ${language} is stepped, checked and run, with its grammar alone`, async (t) => {
    world.site.requests.length = 0;
    const page = await world.open(t);
    await drop(page, path(name));
    await shows(page, "shared-yielder", 0);
    await says(page, "at most 1 turn");
    assert.equal(await readAs(page), language);
    const grammars = world.site.requests.flatMap((request) => request.match(/\/tree-sitter-(\w+)/)?.[1] ?? []);
    assert.deepEqual(grammars, [grammar]);
    await page.locator(".listing .keyword", { hasText: keyword }).first().waitFor();

    for (const key of "111") await page.keyboard.press(key);
    await shows(page, "shared-yielder", 1);
    assert.ok(program(name).includes((await page.locator("mark.ran").allTextContents()).join("")));
    await page.reload();
    await shows(page, "step-count", 3);
    assert.equal(await readAs(page), language);

    await press(page, "Real threads");
    const run = await runAtFullSpeed(page);
    assert.ok(run.entries > 0 && run.overlaps === 0, JSON.stringify(run));
    await press(page, "Edit");
    assert.deepEqual(await saved(page, "Save"), { name, text: program(name) });
  });
}

test("a step is marked in the right place after letters outside ASCII", async (t) => {
  // The page's tree-sitter counts in UTF-16, and Rust in bytes.
  const text = program("python.py").replace("import threading", "import threading # 😀 é").replaceAll("yielder", "차례");
  const page = await world.open(t, `as=python&schedule=1,1&${codeLink(text)}`);
  assert.equal(await page.locator("mark.next").textContent(), "차례 = me");
});

test("a step far to the right is scrolled to, and its process's badge stays in sight", async (t) => {
  const text = program("set-up-in-main.c").replace("yielder = me;", `${" ".repeat(50)}yielder = me;`);
  const page = await world.open(t, `as=c&schedule=1,1&${codeLink(text)}`);
  const isInSight = (element) => {
    const inner = element.getBoundingClientRect();
    const outer = element.closest(".listing").getBoundingClientRect();
    return inner.left >= outer.left && inner.right <= outer.right;
  };
  await eventually(() => page.locator("mark.ran").evaluate(isInSight));
  assert.ok(await page.locator(".listing .badge.p1").evaluate(isInSight));
});

test("pasted text is read by its signs, and its edits are followed", async (t) => {
  const page = await world.open(t);
  await press(page, "Edit");
  await paste(page, program("java-volatile.java"));
  await says(page, "at most 1 turn");
  assert.equal(await readAs(page), "Java");
  await page.keyboard.type("// typed while the reader works\nclass {");
  await page.locator(".cm-lintRange-error, .cm-lintPoint-error").first().waitFor();
  assert.match(await page.locator(".cm-content").textContent(), /typed while the reader works *class \{$/);
  await paste(page, program("threads-from-main.c"));
  await shows(page, "verdict-mutual_exclusion", "fails");
  await says(page, "4 processes");
  await press(page, "show how it fails");
  await shows(page, "step-count", /^[1-9]/);
  await press(page, "Edit");
  await paste(page, "while (TS(gate)); CS; gate = 0;");
  await shows(page, "shared-gate", 0);
  assert.equal(await readAs(page), "pseudocode");
  assert.doesNotMatch(page.url(), /as=/);
});

test("the language can be changed, and the link and the draft keep it", async (t) => {
  const page = await world.open(t);
  await drop(page, path("python.py"));
  await says(page, "at most 1 turn");
  await page.getByLabel("Read as").selectOption("Java");
  await says(page, /^Line \d+, column/);
  assert.match(page.url(), /as=java/);
  await page.getByLabel("Algorithm").selectOption("ticket");
  await page.getByLabel("Algorithm").selectOption("Draft 1, from python.py");
  await eventually(async () => (await readAs(page)) !== "Python");
  await page.getByLabel("Read as").selectOption("Python");
  await says(page, "at most 1 turn");
});

test("a lock class is read anew for more threads, and can be compared", async (t) => {
  const page = await world.open(t, `as=java&n=2&${codeLink(program("java-thread-local.java"))}`);
  await says(page, "at most 1 turn");
  await press(page, "More processes");
  await says(page, "at most 2 turns");
  await press(page, "Real threads");
  await page.getByLabel("Length").selectOption("0.2 s");
  await page.getByText("Choose locks").click();
  for (const box of await page.locator(".boxes input").all()) await box.uncheck();
  await page.getByRole("checkbox", { name: "Your code" }).check();
  await press(page, "Compare");
  await says(page, "Comparing");
  await page.getByText("Comparing").waitFor({ state: "detached" });
  assert.match((await saved(page, "Save as CSV")).text, /"Your code",\d+,8,/);
});

test("a refusal is shown at its line", async (t) => {
  const page = await world.open(t);
  await drop(page, path("linked-nodes.java"));
  await says(page, /^Line [34], column/);
  await page.locator("mark.wrong").waitFor();
});

test("a file with too many threads can be read with fewer, and written out", async (t) => {
  const page = await world.open(t, `as=c&${codeLink(`#define N 10\n${program("threads-from-main.c").replaceAll("4", "N")}`)}`);
  await says(page, "more threads than the limit of 8");
  await press(page, "Start 3 threads");
  await says(page, "3 processes");
  await press(page, "Write it out");
  await says(page, "shared int yielder");
  await shows(page, "verdict-mutual_exclusion", "fails");
  assert.equal(await readAs(page), "pseudocode");
});

// Format 1 began when all text was read as pseudocode, and that reading gave this file two processes.
test("a link of C with a schedule, from before source files were read, keeps its steps", async (t) => {
  const page = await world.open(t, `v=1&n=2&schedule=1,1,1,0,0,0,1,1&${codeLink(program("threads-from-main.c"))}`);
  const isAsSaved = async () => {
    await shows(page, "step-count", 8);
    await shows(page, "narration", /P1 reads yielder and finds it 0. P1 is now in the critical section/);
    assert.equal(await readAs(page), "pseudocode");
  };
  await isAsSaved();
  await says(page, "as it was when it was saved");
  await page.reload();
  await isAsSaved();
});

test("a draft of C from before then is read as C, or as it was if C's reader refuses it", async (t) => {
  const fourThreads = program("threads-from-main.c");
  const drafts = { "lockstep.v1.draft.1-1": `\n${fourThreads}`, "lockstep.v1.draft.2-1": `\n${fourThreads.replaceAll("4", "10")}` };
  const page = await world.open(t, "", { prepare: `() => Object.assign(localStorage, ${JSON.stringify(drafts)})` });
  await page.getByLabel("Algorithm").selectOption("Draft 1");
  await shows(page, "verdict-mutual_exclusion", "fails");
  assert.equal(await readAs(page), "C");
  await page.getByLabel("Algorithm").selectOption("Draft 2");
  await says(page, "as it was when it was saved");
  await shows(page, "verdict-mutual_exclusion", "holds");
});

test("a link with neither a notation nor a schedule is read by its signs", async (t) => {
  const page = await world.open(t, `v=1&n=3&${codeLink(program("set-up-in-main.c"))}`);
  await says(page, "at most 1 turn");
  await says(page, "n=3 is ignored");
  assert.equal(await readAs(page), "C");
});

for (const [file, what] of [["reader-worker.js", "reader"], ["reader_bg.wasm", "reader"], ["tree-sitter-python.wasm", "grammar of Python"]]) {
  test(`without ${file} the page says so, shows the text, and can try again`, async (t) => {
    const site = await serve({ answer: (name) => (name.endsWith(file) ? null : undefined) });
    t.after(site.close);
    const page = await world.open(t, `as=python&schedule=0,1&${codeLink(program("python.py"))}`, { site, noisy: true });
    await says(page, `the ${what} could not be loaded`);
    await says(page, "def clerk(me):");
    site.answer = () => undefined;
    await press(page, "Try again");
    await shows(page, "step-count", 2);
  });
}
