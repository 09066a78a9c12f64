import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { codeLink, fixture, launch, press, says, shows } from "./support.js";

const world = fixture();

test("verdicts appear by themselves, and the worst case opens in Step", async (t) => {
  const page = await world.open(t);
  for (const property of ["mutual_exclusion", "progress", "starvation_freedom", "bounded_waiting"]) await shows(page, `verdict-${property}`, "holds");
  await says(page, "at most 3 turns");
  await page.getByLabel("Speed").selectOption("fastest");
  await press(page, "show the worst case");
  await shows(page, "narration", /after waiting 3 turns/);
});

test("Peterson's counterexample under tso", async (t) => {
  const page = await world.open(t, "algorithm=peterson&memory=tso&mode=check");
  await shows(page, "verdict-mutual_exclusion", "fails");
  await press(page, "show how it fails");
  await shows(page, "narration", /Mutual exclusion is broken: P0 and P1/);
});

test("priority inversion is a loop that goes round", async (t) => {
  const page = await world.open(t, "algorithm=test-and-set&n=2&cpus=1&priorities=1&mode=check");
  await says(page, "Priority inversion: P1 spins");
  await press(page, "show how it fails");
  await says(page, "outranked by P1");
  await says(page, "are a loop");
  await press(page, "Pause");
  await press(page, "Forward");
  const once = await page.getByTestId("step-count").textContent();
  await press(page, "Forward");
  await shows(page, "step-count", once);
});

test("can this happen?", async (t) => {
  const page = await world.open(t, "algorithm=bounded-waiting&n=3&mode=check");
  for (const [condition, answer] of [["in_critical(0) && !lock", /Never, in all \d+ states/], ["lokc", "did you mean lock?"], ["waiting[1]", "Yes, after 2 steps"]]) {
    await page.getByLabel("Condition").fill(condition);
    await page.keyboard.press("Enter");
    await says(page, answer);
  }
});

test("a long search shows progress, can be cancelled, and never answers for another program", async (t) => {
  const page = await world.open(t, "algorithm=bakery&n=6&mode=check");
  await says(page, "states so far");
  await press(page, "Cancel");
  await press(page, "Try again");
  await says(page, "states so far");
  await page.getByLabel("Algorithm").selectOption("flag-only");
  await shows(page, "verdict-progress", "fails");
  await says(page, "21 states searched");
});

test("a broken mutual exclusion shows, with its evidence, while the search goes on", async (t) => {
  const broken = fs.readFileSync("algorithms/filter.lock", "utf8").replace("for (int l", "if (i > 1) for (int l");
  const page = await world.open(t, `${codeLink(broken)}&n=8&mode=check`);
  await page.locator(".verdicts.early").getByTestId("verdict-mutual_exclusion").waitFor();
  await press(page, "Cancel");
  await shows(page, "verdict-mutual_exclusion", "fails");
  await press(page, "show how it fails");
  await shows(page, "narration", /Mutual exclusion is broken: P0 and P1/);
});

async function runsOutOfMemoryAndLivesOn(page) {
  await says(page, "The search ran out of memory after");
  await shows(page, "verdict-mutual_exclusion", "unknown");
  await page.getByLabel("Algorithm").selectOption("flag-only");
  await shows(page, "verdict-progress", "fails");
}

test("a search keeps to a share of a small device's memory", async (t) => {
  const prepare = () => Object.defineProperty(navigator, "deviceMemory", { value: 0.25 });
  await runsOutOfMemoryAndLivesOn(await world.open(t, "algorithm=filter&n=5&mode=check", { prepare }));
});

test("a search that is refused memory gives unknown and says why", async (t) => {
  const browser = await launch("--js-flags=--wasm-max-mem-pages=1500");
  t.after(() => browser.close());
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(`${world.site.url}#algorithm=filter&n=5&mode=check`);
  await runsOutOfMemoryAndLivesOn(page);
});

test("a limit is named, and can be raised", async (t) => {
  const page = await world.open(t, "algorithm=bakery&n=2&mode=check");
  await shows(page, "verdict-progress", /^holds for tickets up to \d+$/);
  const limit = Number((await page.getByText("Values were followed").textContent()).match(/\d+/)[0]);
  await press(page, "Raise the limit");
  await says(page, `only up to ${2 * limit}`);
});

test("the catalogue's table is in teaching order, and each cell links to its evidence", async (t) => {
  const page = await world.open(t, "mode=check");
  await press(page, "Compare all locks");
  await page.getByRole("link", { name: "Philosophers, forks in order" }).waitFor();
  const table = page.getByLabel("All locks");
  const names = await table.locator("th[scope=row]").allTextContents();
  assert.equal(names.length, 26);
  assert.deepEqual(names.slice(0, 3), ["No lock", "Plain flag", "Strict alternation"]);
  await table.getByRole("link", { name: "blocked by an idle process" }).waitFor();
  const headerOffset = await table.evaluate((panel) => {
    panel.scrollTop = 300;
    return panel.querySelector("thead").getBoundingClientRect().top - panel.getBoundingClientRect().top;
  });
  assert.ok(Math.abs(headerOffset) < 2, "the header stays");
  await page.getByRole("row", { name: /^Flags only/ }).getByRole("link", { name: "deadlock" }).click();
  await shows(page, "narration", /Deadlock: P0 and P1/);
});
