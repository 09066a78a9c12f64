import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { fixture, press, says, serve, shows } from "./support.js";

const world = fixture();

async function tabTo(page, name) {
  await says(page, name);
  for (let presses = 0; presses < 80; presses++) {
    await page.keyboard.press("Tab");
    if (await page.evaluate((name) => document.activeElement.textContent === name, name)) return page.keyboard.press("Enter");
  }
  assert.fail(`Tab never reaches ${name}`);
}

test("a lesson is done by keyboard alone, and stays done", async (t) => {
  const page = await world.open(t);
  await tabTo(page, "Lessons");
  await tabTo(page, "A race: the lost update");
  await shows(page, "shared-counter", 5);
  await page.keyboard.type("00");
  await tabTo(page, "Hint");
  await says(page, "can no longer be reached");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Enter");
  await says(page, "Run P1 next");
  await page.keyboard.type("101");
  await says(page, "update was lost");
  await tabTo(page, "Start");
  await tabTo(page, "It can happen");
  await says(page, "Not so");
  await tabTo(page, "Never");
  await says(page, "three possible endings");
  await page.reload();
  await tabTo(page, "All lessons");
  assert.match(await page.locator(".contents li").first().textContent(), /done/);
  assert.equal(await page.locator(".contents li").count(), 12);
});

test("a repair is judged as it is typed", async (t) => {
  const page = await world.open(t, "lesson=atomics");
  await press(page, "Start");
  await says(page, "Mutual exclusion does not hold yet");
  await page.locator(".cm-content").fill(fs.readFileSync("tests/data/repairs/atomics-mend.lock", "utf8"));
  await says(page, "One instruction is enough");
});

test("a lecturer adds a lesson with a file and a line", async (t) => {
  const mine = "# Caf\u00e9 <b>locks</b>\r\n\r\nTry <script>window.ran = 1</script> this.\r\n\r\n```challenge\r\ntask: Raise a flag.\r\nopen: algorithm=dekker\r\nreach: flag[1]\r\nafter: Raised.\r\n```\r\n";
  const files = { "lessons/index.txt": "race.md\r\nmine.md\r\ngone.md\r\n", "lessons/mine.md": Buffer.from(mine, "latin1") };
  const site = await serve({ answer: (name) => files[name] });
  t.after(site.close);
  const page = await world.open(t, "lesson=", { site, noisy: true });
  await says(page, "gone.md cannot be shown");
  await press(page, "Café <b>locks</b>");
  await says(page, "Try <script>window.ran = 1</script> this.");
  await page.keyboard.type("11");
  await says(page, "Raised.");
});
