import assert from "node:assert/strict";
import { test } from "node:test";
import { codeLink, eventually, fixture, press, saved, says, shows } from "./support.js";

const world = fixture();
const HANDOFF = "algorithm=bounded-waiting&n=4&schedule=0,0,0,0,0,0,2,2,2,2,0,0,0,0";

test("the first screen plays a handoff with one button", async (t) => {
  const page = await world.open(t);
  await says(page, "4 processes");
  await page.getByLabel("Speed").selectOption("fastest");
  await press(page, "▶ Play a handoff");
  await shows(page, "narration", /That is a release/);
  assert.equal(await page.locator(".timeline .passed").count(), 2);
});

test("a link replays a handoff, with the lock still held", async (t) => {
  const page = await world.open(t, HANDOFF);
  await shows(page, "narration", /the lock goes straight to P2\. lock stays true/);
  await shows(page, "step-count", 14);
  await shows(page, "shared-lock", true);
  await shows(page, "shared-waiting-2", false);
  await says(page, "handoff: P0 → P2");
});

test("time travel: back, scrub, branch, and undo the branch", async (t) => {
  const page = await world.open(t, HANDOFF);
  await press(page, "Back");
  await shows(page, "shared-waiting-2", true);
  await page.getByRole("slider").fill("2");
  await shows(page, "shared-lock", false);
  await page.getByRole("button", { name: /^P3,/ }).click();
  await page.keyboard.press("3");
  await shows(page, "shared-waiting-3", true);
  await eventually(() => page.url().endsWith("schedule=0,0,3,3"));
  await press(page, "Undo branch");
  const handoff = await page.locator(".timeline .passed").boundingBox();
  await page.mouse.click(handoff.x - 5, handoff.y + 5);
  await shows(page, "narration", /handoff/);
  await press(page, "Table");
  assert.match(await page.locator("tr.current").textContent(), /waiting\[2\] = false, hands to P2/);
});

test("reload and the browser's Back lose nothing", async (t) => {
  const page = await world.open(t, `${HANDOFF}&at=5`);
  await press(page, "Forward");
  await page.reload();
  await shows(page, "step-count", 6);
  await page.getByLabel("Algorithm").selectOption("peterson");
  await shows(page, "shared-turn", 0);
  await page.goBack();
  await shows(page, "step-count", 6);
  assert.equal(await page.getByLabel("Algorithm").inputValue(), "bounded-waiting");
  assert.equal(await page.getByRole("slider").getAttribute("max"), "14");
});

test("a reload straight after a step keeps it, however long the schedule", async (t) => {
  const page = await world.open(t, `algorithm=test-and-set&schedule=${Array(3000).fill(0)}`);
  await shows(page, "step-count", 3000);
  await page.keyboard.type("101");
  await page.reload();
  await shows(page, "step-count", 3003);
  await page.keyboard.type("1");
  await page.waitForFunction(() => location.hash.endsWith(",0,1,0,1,1"));
});

test("a step that reaches the address just after a reload has begun is kept", async (t) => {
  const prepare = () => addEventListener("beforeunload", () => dispatchEvent(new Event("blur")));
  const page = await world.open(t, `algorithm=test-and-set&schedule=${Array(3000).fill(0)}`, { prepare });
  await shows(page, "step-count", 3000);
  await page.keyboard.type("1");
  await page.reload();
  await shows(page, "step-count", 3001);
});

test("a click on the timeline goes to that step, far into a run too", async (t) => {
  const page = await world.open(t, `algorithm=test-and-set&schedule=${Array(500).fill(0)}&at=300`);
  const tick = await page.locator(".timeline .tick", { hasText: "290" }).boundingBox();
  await page.mouse.click(tick.x + tick.width / 2, tick.y + 30);
  await shows(page, "step-count", 290);
});

test("a bad link says which part is wrong, and opens the rest", async (t) => {
  const page = await world.open(t, "algorithm=peterson&n=5&memory=arm&schedule=0,0,7,1");
  for (const part of ["exactly 2 processes", "memory is wrong", "there is no P7"]) await says(page, part);
  await shows(page, "shared-flag-0", true);
});

test("a seeded random scheduler makes the same run twice", async (t) => {
  const page = await world.open(t, "algorithm=ticket");
  await page.getByLabel("Scheduler").selectOption("random");
  const schedules = [];
  for (let round = 0; round < 2; round++) {
    await press(page, "Reset");
    for (let step = 0; step < 8; step++) await press(page, "Forward");
    await eventually(() => page.url().split(",").length === 8);
    schedules.push(page.url());
  }
  assert.equal(schedules[0], schedules[1]);
});

test("a buffered write lands when the student lets it", async (t) => {
  const page = await world.open(t, "algorithm=store-buffering&memory=tso&schedule=0,1,1");
  await shows(page, "narration", /gets the old value 0/);
  await shows(page, "shared-x", 0);
  await press(page, "x ← 1: let it land");
  await shows(page, "shared-x", 1);
});

test("the machine's settings sit behind one control", async (t) => {
  const page = await world.open(t, "algorithm=test-and-set&n=2&schedule=0,0");
  await page.getByText("Inside test_and_set").click();
  await says(page, "lock becomes true");
  await page.getByText("Machine", { exact: true }).click();
  await page.getByLabel("Split atomic").check();
  await shows(page, "verdict-mutual_exclusion", "fails");
  await page.getByLabel("Priorities").check();
  await says(page, "Priorities change nothing");
});

test("Share carries the code, and the exports save", async (t) => {
  const page = await world.open(t, `${HANDOFF}&at=13`);
  await page.getByText("Share", { exact: true }).click();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  assert.match(link, /#v=1&n=4&.*code=/);
  assert.match(await page.getByLabel("Embed in course notes").inputValue(), /^<iframe src="http.*embed=1.*width="640"/);
  for (const [button, start] of [["Table as Markdown", "| step"], ["Table as LaTeX", "\\document"], ["Picture as SVG", "<svg"], ["Timeline as SVG", "<svg"]]) {
    const { text } = await saved(page, button);
    assert.ok(text.startsWith(start));
    if (start === "<svg") assert.equal(await page.evaluate((svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement.tagName, text), "svg");
  }
  await shows(await world.open(t, link.split("#")[1]), "narration", /next step hands the lock to P2/);
});

test("markup in code, names and comments stays text", async (t) => {
  const markup = "<img src=x onerror=window.ran=1><script>window.ran=1</script>";
  const page = await world.open(t, `${codeLink(`${markup.replaceAll(/[=.]/g, " ")}\n\n// ${markup}\nwhile (TS(g)); CS; g = 0;`)}&${encodeURIComponent(markup)}=1&lesson=${encodeURIComponent(markup)}`);
  await says(page, `// ${markup}`);
  await press(page, "Edit");
  await page.locator(".cm-content").fill(`shared int ${markup};`);
  await says(page, /Line 1, column/);
  assert.equal(await page.locator("#app img, #app script").count(), 0);
  assert.equal(await page.evaluate(() => window.ran), undefined);
});
