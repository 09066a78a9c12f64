// Following a run in Step mode: the marks, the picture, and evidence that cannot be lost.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, fixture, press, says, shows } from "./support.js";

const world = fixture();
const HANDOFF = "algorithm=bounded-waiting&n=4&schedule=0,0,0,0,0,0,2,2,2,2,0,0,0,0";
const centre = ({ x, y, width, height }) => [x + width / 2, y + height / 2];

test("the line that just ran and the line that is next are told apart in words", async (t) => {
  const page = await world.open(t, HANDOFF);
  await shows(page, "narration", /sets waiting\[2\] to false/);
  assert.match(await page.locator(".line.ran").innerText(), /waiting\[j\] = false;\s+just ran/);
  assert.match(await page.locator(".line.next").innerText(), /remainder_section\(\);\s+next/);
});

test("in the counter race, the picture shows that both have read 5", async (t) => {
  const page = await world.open(t, "algorithm=counter-race&schedule=0,1");
  await page.locator(".picture", { hasText: /read 5.*write 6.*read 5.*write 4/ }).waitFor();
  await says(page, "P0 has read counter = 5");
});

test("a counterexample plays from its start, and neither Play nor Reset changes it", async (t) => {
  const page = await world.open(t, "algorithm=plain-flag&n=2");
  const length = () => page.getByRole("slider").getAttribute("max");
  await page.clock.pauseAt(Date.now() + 60_000);
  for (const button of ["show how it fails", "▶ Play"]) {
    await press(page, button);
    await says(page, "a counterexample to “Mutual exclusion”");
    await shows(page, "step-count", 0);
    await page.clock.runFor(30_000);
    await shows(page, "narration", /is broken/);
  }
  assert.equal(await length(), "6");
  await press(page, "Reset");
  await page.keyboard.type("111");
  await says(page, "You have left");
  await press(page, "Reset");
  await shows(page, "step-count", 0);
  assert.equal(await length(), "6");
});

test("Reset keeps the schedule of a lecturer's embed", async (t) => {
  const page = await world.open(t, `${HANDOFF}&embed=1`, { viewport: { width: 640, height: 480 } });
  await press(page, "Reset");
  await shows(page, "step-count", 0);
  await page.getByRole("slider").fill("14");
  await shows(page, "narration", /handoff/);
});

test("a seat takes clicks while its process is inside, and a click leaves no outline", async (t) => {
  const page = await world.open(t, "algorithm=test-and-set&n=3", { reducedMotion: "reduce" });
  const seat = centre(await page.locator(".process.p1 .disc").boundingBox());
  for (let clicks = 1; clicks <= 4; clicks++) {
    await page.mouse.click(...seat);
    await shows(page, "step-count", clicks);
    assert.equal(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle), "none");
  }
});

test("the key stays on its arrow all the way", async (t) => {
  const page = await world.open(t, `${HANDOFF}&at=13`);
  await press(page, "Forward");
  await says(page, "handoff: P0 → P2");
  const strays = await page.evaluate(() => {
    const key = document.querySelector(".picture .key.travels");
    const shaft = document.querySelector(".picture .handoff .shaft");
    const along = Array.from({ length: 101 }, (_, at) => shaft.getPointAtLength((shaft.getTotalLength() * at) / 100).matrixTransform(shaft.getScreenCTM()));
    // Playing it again makes sure that it has not ended.
    key.style.animation = "none";
    key.getBoundingClientRect();
    key.style.animation = "";
    const [travel] = key.getAnimations();
    return [0.3, 0.5, 0.7].map((share) => {
      travel.currentTime = share * travel.effect.getTiming().duration;
      const { x, y, width, height } = key.getBoundingClientRect();
      return Math.min(...along.map((point) => Math.hypot(point.x - x - width / 2, point.y - y - height / 2)));
    });
  });
  assert.ok(Math.max(...strays) < 5, `${strays}`);
});

/** Runs in the page: the labels that overlap, as the browser has really set them. */
function overlappingLabels() {
  const labels = [...document.querySelectorAll(".picture text")].filter((label) => label.textContent.trim());
  const boxes = labels.map((label) => label.getBoundingClientRect());
  // A label's box has some room above and below its letters.
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom - 2 && b.top + 2 < a.bottom - 2;
  return labels.flatMap((label, at) => labels.filter((_, other) => other > at && overlap(boxes[at], boxes[other])).map((other) => `${label.textContent} / ${other.textContent}`));
}

test("with eight processes no two labels overlap, on a laptop or a phone", async (t) => {
  const schedule = Array.from({ length: 120 }, (_, step) => step % 8);
  for (const viewport of [{ width: 1366, height: 650 }, { width: 360, height: 740 }]) {
    const page = await world.open(t, "", { viewport, reducedMotion: "reduce" });
    for (const name of ["bounded-waiting", "bakery", "filter", "eisenberg-mcguire", "no-lock"]) {
      await page.goto(`${world.site.url}#algorithm=${name}&n=8&schedule=${schedule}&embed=${viewport.width < 700 ? 1 : 0}`);
      for (const step of [120, 31, 64, 97]) {
        await page.getByRole("slider").fill(String(step));
        await shows(page, "step-count", step);
        await eventually(async () => (await page.locator(".picture .process").count()) === 8);
        assert.deepEqual(await page.evaluate(overlappingLabels), [], `${name}, step ${step}`);
      }
    }
  }
});
