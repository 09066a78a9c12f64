// The page on a small laptop, a projector and a phone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, fixture, press, says, shows } from "./support.js";

const world = fixture();
const LAPTOP = { width: 1366, height: 650 };
const PROJECTOR = { width: 1920, height: 1080 };
const PHONE = { width: 360, height: 740 };
const HANDOFF = "algorithm=bounded-waiting&n=4&schedule=0,0,0,0,0,0,2,2,2,2,0,0,0,0";

/** Whether all of the element is on the screen, and no panel has scrolled it away. */
function isInSight(locator) {
  return locator.evaluate(
    (element) => new Promise((resolve) => new IntersectionObserver(([entry]) => resolve(entry.intersectionRatio > 0.98)).observe(element)),
  );
}

const fitsTheScreen = (page) => page.evaluate(() => document.documentElement.scrollHeight <= innerHeight);

test("at 1366 by 650 the whole ring lock, its picture and its controls are on one screen", async (t) => {
  for (const fragment of ["", HANDOFF, "algorithm=bounded-waiting&n=8"]) {
    const page = await world.open(t, fragment, { viewport: LAPTOP });
    for (const part of [".line:first-child", ".line:last-child", ".picture", "[data-testid=narration]", ".timeline", ".scrub"]) {
      assert.ok(await isInSight(page.locator(part)), `${fragment}: ${part}`);
    }
    assert.ok(await fitsTheScreen(page));
  }
});

test("the code follows the running line", async (t) => {
  const page = await world.open(t, "algorithm=eisenberg-mcguire&lesson=race", { viewport: LAPTOP });
  await says(page, "A race");
  for (let step = 1; step <= 14; step++) {
    await page.keyboard.press("0");
    await shows(page, "step-count", step);
    await eventually(() => isInSight(page.locator("mark.ran").first()), 5);
  }
});

test("on a projector, the code, the picture and the narration all grow", async (t) => {
  const sizes = async (viewport) => {
    const page = await world.open(t, HANDOFF, { viewport });
    assert.ok(await fitsTheScreen(page));
    const height = async (part) => (await page.locator(part).first().boundingBox()).height;
    return Promise.all(["mark.ran", ".picture .process text", ".picture", ".narration code"].map(height));
  };
  const onLaptop = await sizes(LAPTOP);
  for (const [at, size] of (await sizes(PROJECTOR)).entries()) assert.ok(size > 1.25 * onLaptop[at], `part ${at}`);
});

test("on a phone, the task, the picture and the current line share one screen", async (t) => {
  const page = await world.open(t, "lesson=ring", { viewport: PHONE, reducedMotion: "reduce" });
  await press(page, "Start");
  for (let clicks = 0; clicks < 3; clicks++) await page.getByRole("button", { name: /^P1,/ }).click();
  await shows(page, "step-count", 3);
  for (const part of [".challenge.active .task", ".picture", ".current-lines .line.ran", ".current-lines .line.next"]) {
    assert.ok(await isInSight(page.locator(part)), part);
  }
});
