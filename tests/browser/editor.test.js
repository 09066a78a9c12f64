import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { codeLink, fixture, paste, press, saved, says, shows } from "./support.js";

const world = fixture();
const data = (name) => fs.readFileSync(`tests/data/${name}`, "utf8");

test("a damaged listing: accept a fix, read the verdict, play the counterexample", async (t) => {
  const page = await world.open(t);
  await press(page, "Edit");
  await paste(page, data("notations/lost-semicolon.txt"));
  await page.locator(".cm-lintRange-error").first().waitFor();
  await press(page, "It only waits");
  await shows(page, "verdict-mutual_exclusion", "holds");
  await shows(page, "verdict-starvation_freedom", "fails");
  await says(page, "gate is shared");
  await page.getByLabel("Speed").selectOption("fast");
  await press(page, "show how it fails");
  await page.locator("mark", { hasText: "gate = FALSE" }).waitFor();
  await press(page, "Write it out");
  await says(page, "shared bool gate = false;");
  assert.equal(await page.getByText("Lockstep assumed").count(), 0);
});

test("the editor loads on first use, undoes, lets the keyboard out, and the entry can be restored", async (t) => {
  world.site.requests.length = 0;
  const page = await world.open(t, "algorithm=peterson");
  await shows(page, "verdict-mutual_exclusion", "holds");
  assert.deepEqual(world.site.requests.filter((name) => /editor|threads|markdown/.test(name)), []);
  await press(page, "Edit");
  await page.locator(".cm-content").press("ControlOrMeta+z");
  await says(page, "critical_section");
  await paste(page, data("repairs/peterson-order.lock").replace("turn = j", "turn = i"));
  await shows(page, "verdict-mutual_exclusion", "fails");
  await page.keyboard.press("ControlOrMeta+z");
  await shows(page, "verdict-mutual_exclusion", "holds");
  await page.keyboard.type("oops");
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.closest(".cm-editor")), null);
  await press(page, "Restore");
  await shows(page, "verdict-mutual_exclusion", "holds");
});

test("a draft survives a reload, another algorithm, a link and a second tab", async (t) => {
  const page = await world.open(t);
  await press(page, "Edit");
  await paste(page, "while (TS(first)); CS; first = 0;");
  await shows(page, "shared-first", 0);
  await page.reload();
  await shows(page, "shared-first", 0);
  const second = await page.context().newPage();
  await second.goto(page.url());
  for (const [tab, name] of [[second, "theirs"], [page, "mine"]]) {
    await tab.bringToFront();
    await press(tab, "Edit");
    await paste(tab, `while (TS(${name})); CS; ${name} = 0;`);
    await shows(tab, `shared-${name}`, 0);
  }
  await page.close({ runBeforeUnload: false });
  await second.goto(`${world.site.url}#algorithm=ticket`);
  for (const [draft, name] of [["Draft 1", "theirs"], ["Draft 2", "mine"]]) {
    await second.getByLabel("Algorithm").selectOption(await second.locator("option", { hasText: draft }).getAttribute("value"));
    await shows(second, `shared-${name}`, 0);
  }
});

test("drafts and lesson progress of format 1 open whole", async (t) => {
  const prepare = `() => Object.entries(${data("storage/v1.json")}).forEach(([key, value]) => localStorage.setItem(key, value))`;
  const page = await world.open(t, "", { prepare });
  await page.getByLabel("Algorithm").selectOption("Draft 1, from Peterson's lock");
  await shows(page, "verdict-mutual_exclusion", "fails");
  await press(page, "Lessons");
  assert.match(await page.locator(".contents li").first().textContent(), /1 of 2/);
});

test("with storage blocked, editing works and the page says that it cannot save", async (t) => {
  const prepare = () => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("blocked") });
  const page = await world.open(t, "", { prepare });
  await press(page, "Edit");
  await paste(page, data("notations/pascal.txt"));
  await says(page, "cannot save");
  await says(page, "at most 1 turn");
});

test("files open, drop and save; one past the limit is refused", async (t) => {
  const page = await world.open(t);
  await press(page, "Edit");
  const open = async (buffer) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open file")]);
    await chooser.setFiles({ name: "mine.txt", mimeType: "text/plain", buffer });
  };
  await open(Buffer.from(`\ufeff${data("notations/pascal.txt").replaceAll("\n", "\r\n")}`, "utf16le"));
  await shows(page, "shared-favoured", 0);
  assert.deepEqual(await saved(page, "Save"), { name: "my-lock.lock", text: data("notations/pascal.txt") });
  await open(Buffer.alloc(5 << 20, "x"));
  await says(page, "limit of 64 KiB");
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "dropped.lock"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, data("notations/two-columns.txt"));
  await shows(page, "shared-askA", false);
});

const UNMARKED = "My first lock\n\nwhile (taken);\ntaken = true;\nbalance = balance + 1;\ntaken = false;\n";

test("a lock with no marked section gets a question, one click settles it, and its title is dimmed", async (t) => {
  const page = await world.open(t);
  await press(page, "Edit");
  await paste(page, UNMARKED);
  await says(page, "where is its critical section?");
  await press(page, "The critical section is balance = balance + 1;");
  await shows(page, "verdict-mutual_exclusion", "fails");
  await press(page, "Done");
  assert.deepEqual(await page.locator(".passed-over").allTextContents(), ["My first lock"]);
});

test("a link's `critical` settles it too, and does not follow to another lock", async (t) => {
  const page = await world.open(t, `v=1&critical=5-5&${codeLink(UNMARKED)}`);
  await shows(page, "verdict-mutual_exclusion", "fails");
  await page.getByLabel("Algorithm").selectOption("peterson");
  await shows(page, "verdict-mutual_exclusion", "holds");
  assert.doesNotMatch(page.url(), /critical/);
  await says(await world.open(t, `v=1&critical=50-51&${codeLink(UNMARKED)}`), "the text ends at line 6");
});
