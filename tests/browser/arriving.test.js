// What a student meets who comes with no link, and no lecturer to explain.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, fixture, press, says, shows } from "./support.js";

const world = fixture();

test("one sentence says what the page is, and each of three ways in works", async (t) => {
  const page = await world.open(t);
  const welcome = page.getByRole("region", { name: "Welcome" });
  assert.match(await welcome.locator("p").textContent(), /^Lockstep [^.]+\.$/);
  await press(page, "Start lesson 1");
  await says(page, "A race: the lost update");
  await page.goBack();
  await press(page, "Paste your own");
  await page.locator(".cm-focused").waitFor();
  await page.keyboard.insertText("while (TS(mine)); CS; mine = 0;");
  await shows(page, "verdict-mutual_exclusion", "holds");
  await page.getByRole("link", { name: "Lockstep" }).click();
  await press(page, "▶ Play a handoff");
  await welcome.waitFor({ state: "detached" });
  await shows(page, "step-count", 2);
});

test("Help is one click away, offline too, and gives the page back as it was", async (t) => {
  const site = await world.bareHost(t);
  const page = await world.firstVisit(t, site, "algorithm=peterson&schedule=0,0", { noisy: true });
  site.close();
  await page.reload();
  await press(page, "Help");
  const help = page.getByRole("dialog", { name: "Help" });
  await help.getByRole("link", { name: "condition", exact: true }).click();
  await help.getByRole("heading", { name: "The language" }).waitFor({ state: "attached" });
  await eventually(() => help.locator("article").evaluate((article) => article.scrollTop > 0));
  await page.keyboard.press("1");
  await page.keyboard.press("Escape");
  await help.waitFor({ state: "detached" });
  await shows(page, "step-count", 2);
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "Help");
});

test("no raw identifier is shown", async (t) => {
  const RAW = /blocked-by-idle|priority-inversion|holds-within-limits|first-access|mutual_exclusion|(?<!\()\b(tso|sc)\b/;
  const page = await world.open(t);
  for (const [fragment, text] of [
    ["algorithm=strict-alternation", "blocked by an idle process"],
    ["algorithm=test-and-set&n=2&cpus=1&priorities=1", "priority inversion"],
    ["algorithm=peterson&memory=tso&count-from=first-access&mode=check", "three ways"],
    ["algorithm=store-buffering&memory=tso&mode=live", "Run at full speed"],
    ["lesson=memory", "Hint"],
    ["marking=1", "Drop files"],
  ]) {
    await page.goto(`${world.site.url}#${fragment}`);
    await says(page, text);
    assert.doesNotMatch(await page.locator(".page").innerText(), RAW, fragment);
  }
});

test("a link hides the verdicts until they are asked for", async (t) => {
  const lecturer = await world.open(t, "algorithm=flag-only");
  await press(lecturer, "Share");
  await lecturer.getByLabel("Hide the verdicts").check();
  const link = await lecturer.getByLabel("Link", { exact: true }).inputValue();
  const page = await world.open(t, link.split("#")[1]);
  for (const mode of ["Step", "Real threads", "Check"]) {
    await press(page, mode);
    await says(page, "guess first");
    assert.doesNotMatch(await page.locator("main").innerText(), /fails|holds|deadlock|for ever/i);
  }
  await press(page, "Show the verdicts");
  await shows(page, "verdict-progress", "fails");
});
