import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import axe from "axe-core";
import { codeLink, drop, fixture, press, runAtFullSpeed, says, shows } from "./support.js";

const world = fixture();
const checked = (page) => page.getByTestId("verdict-progress").waitFor({ state: "attached" });

const SCREENS = [
  ["", checked],
  ["algorithm=bounded-waiting&n=8&schedule=0,0,0,0,0,0,2,2,2,2,0,0,0,0,5,6&at=14", (page) => press(page, "Table")],
  ["algorithm=peterson&memory=weak&schedule=0,0,0,w0.0,1,1", (page) => page.getByText("Machine: weak memory").click()],
  ["algorithm=two-locks&cpus=1&schedule=0,0,1,1,0,1", (page) => press(page, "Spinning")],
  ["algorithm=no-lock&schedule=0,1", (page) => page.getByText("Share", { exact: true }).click()],
  [codeLink("while (TS(g)); CS; g = 0;"), (page) => press(page, "Edit").then(() => page.locator(".cm-content").waitFor())],
  [codeLink("while (TS(g))\nCS; g = 0;"), (page) => says(page, "It only waits")],
  ["algorithm=dekker&mode=check&reach=turn", (page) => press(page, "Compare all locks").then(() => page.getByRole("link", { name: "Two locks" }).waitFor())],
  ["algorithm=no-lock&n=2&mode=live", runAtFullSpeed],
  ["algorithm=swap&mode=live", (page) => press(page, "Watch").then(() => says(page, "Open in Step"))],
  ["lesson=", (page) => says(page, "Starvation")],
  ["lesson=ring", (page) => press(page, "Hint").then(() => page.locator(".hint").waitFor())],
  ["lesson=race", (page) => says(page, "Hint").then(() => page.keyboard.type("00")).then(() => says(page, "Go back to step 1"))],
  ["lesson=race&embed=1", (page) => says(page, "Hint").then(() => page.keyboard.type("0101")).then(() => says(page, "Done"))],
  ["", (page) => press(page, "Help").then(() => says(page, "You see"))],
  ["", (page) => press(page, "Paste your own").then(() => page.locator(".cm-content").waitFor())],
  ["algorithm=dekker&verdicts=hidden", (page) => says(page, "guess first")],
  ["mode=live", (page) => says(page, "Run at full speed")],
  ["marking=1", (page) => drop(page, "tests/data/solutions/v1.txt").then(() => says(page, "Save challenges as CSV"))],
  [`as=python&${codeLink(fs.readFileSync("tests/data/programs/python.py"))}`, checked],
  ["marking=1", (page) => says(page, "Drop files")],
  ["marking=1", (page) => drop(page, "tests/data/programs").then(() => says(page, "Save as CSV"))],
  ["algorithm=bounded-waiting&n=3&mode=check&proof=1", (page) => page.getByRole("button", { name: /^Claim 1/ }).click()],
  ["algorithm=bounded-waiting&n=3&proof=1&claims=lock&schedule=0,0,0,0", (page) => says(page, "Who has the key?")],
  ["lesson=ring&challenge=key", (page) => press(page, "After it")],
  ["algorithm=peterson&memory=tso&mode=check", (page) => press(page, "Suggest a repair").then(() => says(page, "Repair 1"))],
  ["embed=1&schedule=0,0", (page) => shows(page, "step-count", 2)],
];

const SETUPS = {
  "a small laptop, light": { viewport: { width: 1366, height: 650 }, colorScheme: "light" },
  "a laptop, dark": { colorScheme: "dark" },
  "a phone 360 px wide": { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  "a laptop at 200% zoom": { viewport: { width: 640, height: 400 }, deviceScaleFactor: 2 },
};

/** Runs in the page. A drawing's text counts at the size at which it is shown. */
function smallTexts() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const small = [];
  while (walker.nextNode()) {
    const { parentElement: element, textContent: text } = walker.currentNode;
    const pixels = parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);
    if (text.trim() && element.checkVisibility() && pixels < 11.99) small.push(`${text} (${pixels})`);
  }
  return small.slice(0, 3);
}

for (const [name, options] of Object.entries(SETUPS)) {
  test(`axe finds nothing, and nothing overflows or is under 12 px, on ${name}`, async (t) => {
    const page = await world.open(t, "", { reducedMotion: "reduce", ...options });
    const problems = [];
    for (const [fragment, arrive] of SCREENS) {
      await page.goto("about:blank");
      await page.goto(`${world.site.url}#${fragment}`);
      await arrive(page);
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() => window.axe.run());
      problems.push(...violations.map((found) => `${fragment}: ${found.id} at ${found.nodes.map((node) => node.target).slice(0, 3)}`));
      if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth)) problems.push(`${fragment}: too wide`);
      problems.push(...(await page.evaluate(smallTexts)).map((text) => `${fragment}: small text: ${text}`));
    }
    assert.deepEqual(problems, []);
  });
}

test("in high contrast, no code has the colour of the page", async (t) => {
  for (const colorScheme of ["dark", "light"]) {
    const page = await world.open(t, "schedule=0,0,2", { forcedColors: "active", colorScheme });
    await shows(page, "step-count", 3);
    const inks = await page.locator(".line code span:not(:has(*))").evaluateAll((spans) => spans.map((span) => getComputedStyle(span).color));
    const ink = await page.locator("h1").evaluate((title) => getComputedStyle(title).color);
    assert.deepEqual(new Set(inks), new Set([ink]));
  }
});

test("a process is a button for the keyboard, and the narration is announced", async (t) => {
  const page = await world.open(t);
  await page.getByRole("button", { name: /^P2, remainder/ }).focus();
  await page.keyboard.press("Enter");
  await page.keyboard.press("Space");
  await shows(page, "shared-waiting-2", true);
  assert.equal(await page.getByTestId("narration").getAttribute("aria-live"), "polite");
});
