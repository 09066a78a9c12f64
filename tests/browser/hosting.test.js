// The site on a host that sends no headers.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import zlib from "node:zlib";
import { NO_ICON, countLoads, drop, eventually, fixture, load, press, runAtFullSpeed, says, shows } from "./support.js";

const world = fixture();
const { bareHost, firstVisit } = world;
const BUILD = fs.readdirSync("dist").find((name) => name.startsWith("build-"));

// The budget is 600 KB, and docs/figures.md reports the miss. This ceiling allows for the oldest compiler, whose page is
// the largest, and stops the page from growing unnoticed.
test("the first load is within 1010 KB gzipped, and fetches no grammar", async (t) => {
  const site = await bareHost(t);
  await shows(await world.open(t, "", { site }), "verdict-progress", "holds");
  const bytes = [...new Set(site.requests)].reduce((sum, name) => sum + zlib.gzipSync(fs.readFileSync(`dist/${name}`)).length, 0);
  assert.ok(bytes <= 1_010_000, `${bytes} bytes`);
  assert.deepEqual(site.requests.filter((name) => /tree-sitter|reader/.test(name)), []);
});

test("threads work after one reload, and other pages of the host are left alone", async (t) => {
  const site = await bareHost(t, (name) => (name === "notes.html" ? `${NO_ICON}<title>Notes</title>` : undefined));
  const page = await firstVisit(t, site, "algorithm=swap&mode=live");
  assert.ok((await runAtFullSpeed(page)).entries > 0);
  assert.equal(await page.evaluate(() => sessionStorage.loads), "2");
  await page.goto(`${site.url}notes.html`);
  assert.deepEqual(await page.evaluate(() => [document.title, crossOriginIsolated]), ["Notes", false]);
});

test("where the reload does not isolate the page, there is no second one", async (t) => {
  const worker = fs.readFileSync("dist/service-worker.js", "utf8").replaceAll("headers.set", "headers.has");
  const site = await bareHost(t, (name) => (name === "service-worker.js" ? worker : undefined));
  const page = await world.open(t, "mode=live", { site, serviceWorkers: "allow", prepare: countLoads });
  await says(page, "Cross-Origin-Opener-Policy");
  await press(page, "Step");
  await press(page, "Real threads");
  await says(page, "Cross-Origin-Opener-Policy");
  assert.equal(await page.evaluate(() => sessionStorage.loads), "2");
});

test("after one visit everything works with the server gone", async (t) => {
  const site = await bareHost(t);
  const page = await firstVisit(t, site);
  await shows(page, "verdict-progress", "holds");
  site.close();
  await page.reload();
  await press(page, "Edit");
  await page.locator(".cm-content").waitFor();
  await press(page, "Real threads");
  assert.ok((await runAtFullSpeed(page)).entries > 0);
  await press(page, "Lessons");
  await press(page, "The price of spinning");
  await says(page, "Make P1 spin for ever");
});

test("after one visit each language is read with the server gone", async (t) => {
  const site = await bareHost(t);
  const page = await firstVisit(t, site);
  await shows(page, "verdict-progress", "holds");
  site.close();
  await page.reload();
  await drop(page, ...["set-up-in-main.c", "cpp-atomics.cpp", "java-volatile.java", "python.py"].map((name) => `tests/data/programs/${name}`));
  await says(page, "4 files: 4 with no failure.");
});

test("a new deployment replaces the cache whole, while an open page keeps its own build", async (t) => {
  const site = await bareHost(t);
  const old = await firstVisit(t, site);
  await shows(old, "verdict-progress", "holds");
  const NEXT = "build-0123456789ab";
  site.answer = (name) => {
    if (name.startsWith(BUILD)) return null;
    if (name.startsWith(NEXT)) return fs.readFileSync(`dist/${name.replace(NEXT, BUILD)}`);
    return /^(index.html|service-worker.js)$/.test(name) ? fs.readFileSync(`dist/${name}`, "utf8").replaceAll(BUILD, NEXT) : undefined;
  };
  const page = await old.context().newPage();
  await page.goto(site.url);
  await page.evaluate(() => new Promise((changed) => navigator.serviceWorker.addEventListener("controllerchange", changed)));
  await press(old, "Edit");
  await old.locator(".cm-content").waitFor();
  await old.close();
  await eventually(async () => {
    await page.reload();
    return (await page.evaluate(() => caches.keys())).length === 1;
  });
  site.close();
  await page.reload();
  await shows(page, "verdict-progress", "holds");
  const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.name));
  assert.ok(loaded.length > 3 && loaded.every((name) => name.includes(NEXT)), String(loaded));
});

async function notes(t, frames, options) {
  const site = await bareHost(t);
  const iframe = (fragment) => `<iframe width="640" height="480" src="${site.url}#embed=1&${fragment}"></iframe>`;
  const course = await bareHost(t, () => `${NO_ICON}<input autofocus><p style="height:900px"></p>${frames.map(iframe).join("")}`);
  const page = await world.open(t, "", { site: { url: `http://127.0.0.1:${course.port}/notes.html` }, ...options });
  return { page, site, frame: (at) => page.frameLocator("iframe").nth(at) };
}

test("ten embeds are independent and idle, fit their frames, and take no focus or scroll", async (t) => {
  const { page, site, frame } = await notes(t, Array(10).fill("algorithm=bounded-waiting&n=4&schedule=0,0"));
  for (let at = 0; at < 10; at++) await shows(frame(at), "step-count", 2);
  assert.deepEqual(await page.evaluate(() => [scrollY, document.activeElement.tagName]), [0, "INPUT"]);
  assert.deepEqual(site.requests.filter((name) => name.includes("worker")), []);
  await eventually(async () => (await load(world.browser)) < 0.05, 20);
  const entries = await page.evaluate(() => history.length);
  await press(frame(3), "Forward");
  await shows(frame(3), "step-count", 3);
  await shows(frame(4), "step-count", 2);
  assert.deepEqual(await frame(3).locator("html").evaluate((root) => [root.scrollWidth, root.scrollHeight]), [640, 480]);
  assert.match(await frame(3).getByRole("link", { name: "Open in a new tab" }).getAttribute("href"), /#algorithm=bounded-waiting&n=4&schedule=0,0,0$/);
  // A click into another site's frame can be lost while the page round it is still scrolling.
  await eventually(() => press(frame(3), "Check").then(() => frame(3).locator(".mode-check").isVisible()));
  await shows(frame(3), "verdict-progress", "holds");
  assert.equal(await page.evaluate(() => history.length), entries);
});

test("in another site's iframe threads run", async (t) => {
  const { frame } = await notes(t, ["algorithm=swap"], { serviceWorkers: "allow" });
  await press(frame(0), "Real threads");
  assert.ok((await runAtFullSpeed(frame(0))).entries > 0);
});

test("in an iframe that cannot be isolated, Real threads offers a new tab", async (t) => {
  const { frame } = await notes(t, ["algorithm=swap&mode=live"]);
  await frame(0).locator(".aside").getByRole("link", { name: "Open in a new tab" }).waitFor();
  await says(frame(0), "in a tab of their own");
});

test("opened as a file, the page says what to do", async (t) => {
  const context = await world.browser.newContext();
  t.after(() => context.close());
  const page = await context.newPage();
  await page.goto(pathToFileURL("dist/index.html").href);
  await says(page, "cannot run when opened as a file");
});
