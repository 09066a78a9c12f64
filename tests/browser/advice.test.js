import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { STRICT_POLICY, codeLink, fixture, press, saved, says, shows } from "./support.js";

const world = fixture();
const litLines = (page) => page.locator(".line.lit .number").allTextContents();

test("Why? proves the first screen's ring, lights a claim's lines, and follows it in Step", async (t) => {
  const page = await world.open(t);
  await press(page, "Why?");
  await says(page, "Why mutual exclusion holds for 4 processes");
  await page.getByRole("button", { name: "Claim 1. At most one process has the key." }).click();
  await says(page, "The lines that could break it");
  assert.deepEqual(await litLines(page), ["9", "10", "11", "12", "13", "14", "15", "16", "17"]);
  const file = await saved(page, "Save as LaTeX");
  assert.equal(file.name, "bounded-waiting-proof.tex");
  assert.match(file.text, /At most one process has the key/);
  await press(page, "Follow the claims in Step");
  await page.keyboard.type("2222");
  await shows(page, "claims-now", /Now P2 has the key, so lock is true/);
});

test("where there are too many processes for a proof, fewer are offered", async (t) => {
  const page = await world.open(t, "algorithm=bounded-waiting&n=5&mode=check&proof=1");
  await says(page, "too many combinations");
  await press(page, "Try with 3 processes");
  await says(page, "Why mutual exclusion holds for 3 processes");
});

test("a long search for a proof can be cancelled", async (t) => {
  const page = await world.open(t, "algorithm=filter&mode=check&proof=1");
  await says(page, "Looking for short claims");
  await press(page, "Cancel");
  await says(page, "The search was cancelled.");
  await page.getByLabel("Algorithm").selectOption("peterson");
  await press(page, "Why?");
  await says(page, "by the same claim for P1");
});

test("a student refutes, mends and proves claims in the lesson", async (t) => {
  const page = await world.open(t, "lesson=proof&challenge=prove");
  await says(page, "A schedule of 4 steps makes it false");
  assert.equal(await page.getByRole("button", { name: "Why?" }).count(), 0);
  await press(page, "show the schedule");
  await shows(page, "own-claims-now", /false now/);
  await press(page, "Back to your claims");
  const claims = page.getByLabel("Claims", { exact: true });
  await claims.fill("at(p, 10, 11) -> flag[p]\nin_critical(p) && at(q, 10, 11) -> turn == p");
  await press(page, "Check my claims");
  await says(page, "what rules it out?");
  await press(page, "After it");
  await says(page, /sets turn to/);
  await claims.fill("at(p, 9, 11) -> flag[p]\nin_critical(p) && at(q, 10, 11) -> turn == p");
  await claims.press("Control+Enter");
  await says(page, "That is a proof, for 2 processes");
  await says(page, "✓ Done.");
});

test("a repair is shown as a diff, applies, and is undone, under a strict policy too", async (t) => {
  const site = await world.bareHost(t, undefined, STRICT_POLICY);
  const source = fs.readFileSync("algorithms/peterson.lock", "utf8").replace("turn = j;", "turn = i; // <b>mine</b>");
  const page = await world.open(t, codeLink(source), { site });
  await press(page, "Suggest a repair");
  await page.locator(".diff ins", { hasText: "turn = j; // <b>mine</b>" }).waitFor();
  await press(page, "Apply");
  await shows(page, "verdict-mutual_exclusion", "holds");
  await press(page, "Undo");
  await shows(page, "verdict-mutual_exclusion", "fails");
  await says(page, "Repair 1");
});

test("a file of C gets its barrier in C", async (t) => {
  const source = fs.readFileSync("tests/data/programs/ifdef.c", "utf8");
  const page = await world.open(t, `as=c&memory=tso&mode=check&${codeLink(source)}`);
  await press(page, "Suggest a repair");
  await page.locator(".diff ins", { hasText: "__sync_synchronize();" }).first().waitFor();
  await press(page, "Apply");
  await shows(page, "verdict-mutual_exclusion", /^holds/);
});

test("a repair challenge offers no repair", async (t) => {
  const page = await world.open(t, "lesson=peterson&challenge=order");
  await says(page, "does not hold yet");
  await press(page, "Check");
  await shows(page, "verdict-mutual_exclusion", "fails");
  assert.equal(await page.getByRole("button", { name: "Suggest a repair" }).count(), 0);
});

test("a search that cannot be loaded says so, and can be tried again", async (t) => {
  const site = await world.bareHost(t, (name) => (name.endsWith("reader_bg.wasm") ? null : undefined));
  const page = await world.open(t, "algorithm=peterson&mode=check&proof=1", { site, noisy: true });
  await says(page, "the search could not be loaded");
  site.answer = () => undefined;
  await press(page, "Try again");
  await says(page, "Suppose that");
});
