// A returning visitor, whose service worker meets a server that has changed.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { NO_ICON, eventually, fixture, press, runAtFullSpeed, says, shows } from "./support.js";

const world = fixture();
const { bareHost, firstVisit } = world;

const HTML = { "Content-Type": "text/html" };
const LOGIN = `${NO_ICON}<h1>Please sign in</h1>`;
const redirect = (status, address) => ({ status, headers: { Location: address }, body: "" });

async function visited(t) {
  const site = await bareHost(t);
  const page = await firstVisit(t, site, "algorithm=swap", { noisy: true });
  await shows(page, "verdict-progress", "holds");
  return { site, page };
}

/** The addresses of the kept files that hold the text. */
function keptWith(page, text) {
  return page.evaluate(async (text) => {
    const found = [];
    for (const name of await caches.keys()) {
      const cache = await caches.open(name);
      for (const request of await cache.keys()) {
        if ((await (await cache.match(request)).text()).includes(text)) found.push(request.url);
      }
    }
    return found;
  }, text);
}

function leftBehind(page) {
  return page.evaluate(async () => [...(await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope), ...(await caches.keys())]);
}

test("after the site moves, the visitor follows it with their link", async (t) => {
  const { site, page } = await visited(t);
  const moved = await bareHost(t);
  site.answer = () => redirect(301, moved.url);
  await page.reload({ waitUntil: "commit" });
  await page.waitForURL((url) => url.href.startsWith(`${moved.url}#`) && url.hash.includes("algorithm=swap"));
});

const LOGINS = {
  "a redirect": (site) => (name) => (name === "/login" ? { headers: HTML, body: LOGIN } : redirect(302, new URL("/login", site.url).href)),
  "a refusal": () => () => ({ status: 403, headers: HTML, body: LOGIN }),
};

for (const [kind, login] of Object.entries(LOGINS)) {
  test(`a login by ${kind} is shown as the server sends it, and is never kept`, async (t) => {
    const { site, page } = await visited(t);
    site.answer = login(site);
    await press(page, "Lessons");
    await says(page, "list of lessons could not be read");
    await page.reload();
    await says(page, "Please sign in");
    assert.equal(page.url().includes("/login"), kind === "a redirect");
    assert.equal(await page.evaluate(() => crossOriginIsolated), false);
    assert.deepEqual(await keptWith(page, "Please sign in"), []);

    site.close();
    await page.goto(`${site.url}index.html#lesson=`);
    await says(page, "The price of spinning");
    assert.equal(await page.getByText("could not be read").count(), 0);
  });
}

test("a login that redirects only the browser's own visits is reached", async (t) => {
  const { site, page } = await visited(t);
  site.answer = (name, request) => {
    if (name === "/login") return { headers: HTML, body: LOGIN };
    return request.headers["sec-fetch-dest"] === "document" ? redirect(302, "/login") : { status: 401, body: "Unauthorized" };
  };
  await page.reload();
  await says(page, "Please sign in");
});

test("a login page in place of the lessons is not kept on the first visit", async (t) => {
  const site = await bareHost(t, (name) => (name.startsWith("lessons/") ? { headers: HTML, body: LOGIN } : undefined));
  const page = await firstVisit(t, site);
  assert.deepEqual(await keptWith(page, "Please sign in"), []);
});

test("the next project at this address runs as it would have, and the worker lets go", async (t) => {
  const { site, page } = await visited(t);
  const library = await bareHost(t, () => 'document.title = "The library ran"');
  const project = `${NO_ICON}<h1>Next project</h1><script src="http://127.0.0.1:${library.port}/library.js"></script>`;
  site.answer = (name) => (name === "index.html" ? project : null);
  await page.reload();
  assert.deepEqual(await page.evaluate(() => [document.title, crossOriginIsolated]), ["The library ran", false]);
  assert.deepEqual(await leftBehind(page), []);
});

test("the worker lets go of a next project whose front page redirects", async (t) => {
  const { site, page } = await visited(t);
  const files = { "index.html": redirect(302, "app.html"), "app.html": `${NO_ICON}Next project` };
  site.answer = (name) => files[name] ?? null;
  await page.reload();
  await says(page, "Next project");
  assert.deepEqual(await leftBehind(page), []);
});

test("the worker lets go of a site that has been taken down, and returns with it", async (t) => {
  const { site, page } = await visited(t);
  site.answer = () => ({ status: 404, headers: HTML, body: `${NO_ICON}No such page` });
  await page.reload();
  await says(page, "No such page");
  assert.deepEqual(await leftBehind(page), []);

  site.answer = () => undefined;
  await page.goto(`${site.url}index.html`);
  await eventually(() => page.evaluate(() => crossOriginIsolated).catch(() => false));
  site.close();
  await page.reload();
  await shows(page, "verdict-progress", "holds");
});

test("the worker lets go even if the next project is too slow to wait for", async (t) => {
  const { site, page } = await visited(t);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  site.answer = (name) => (name === "index.html" ? held : null);
  await page.reload();
  await shows(page, "verdict-progress", "holds");
  release(`${NO_ICON}Next project`);
  await eventually(async () => (await leftBehind(page)).length === 0);
});

test("while a proxy cannot reach the server, the kept site runs", async (t) => {
  const { site, page } = await visited(t);
  site.answer = () => ({ status: 521, headers: HTML, body: "The server is down" });
  await page.reload();
  await shows(page, "verdict-progress", "holds");
});

test("files that are missing or cut short cost no threads, and are taken in once the server has them", async (t) => {
  const site = await bareHost(t, (name) => {
    if (name.endsWith("editor.js")) return fs.readFileSync(`dist/${name}`).subarray(0, 100_000);
    return name.endsWith("tree-sitter-cpp.wasm") ? null : undefined;
  });
  const page = await firstVisit(t, site, "algorithm=swap&mode=live", { noisy: true });
  assert.ok((await runAtFullSpeed(page)).entries > 0);
  await press(page, "Edit");
  await says(page, "editor.js is damaged");

  site.answer = () => undefined;
  await page.reload();
  await eventually(async () => (await keptWith(page, "cm-lintRange-active")).length > 0);
  site.close();
  await page.reload();
  await press(page, "Edit");
  await page.locator(".cm-content").waitFor();
});
