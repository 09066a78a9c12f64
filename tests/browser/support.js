// A static host for the built site, and Chromium.

import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { after, before } from "node:test";
import zlib from "node:zlib";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm", ".svg": "image/svg+xml" };
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

export const STRICT_POLICY = { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };

/**
 * Serves `site.root` under a subfolder, with `headers` on every response. `site.answer` may give another body for a
 * file, null for none, or an object with any of `status`, `headers` and `body`. It may take its time.
 */
export async function serve({ root = "dist", isolated = true, headers = {}, answer = () => undefined } = {}) {
  const site = { root, answer, requests: [] };
  const onDisk = (name) => {
    const file = path.join(site.root, name);
    return !name.includes("..") && fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : null;
  };
  const server = http.createServer(async (request, response) => {
    const name = decodeURIComponent(request.url.split("?")[0]).replace(/^\/course\/week3\//, "") || "index.html";
    site.requests.push(name);
    const given = await site.answer(name, request);
    const reply = given?.constructor === Object ? given : { body: given };
    const body = reply.body === undefined ? onDisk(name) : reply.body;
    const type = { "Content-Type": TYPES[path.extname(name)] ?? "text/plain" };
    response.writeHead(reply.status ?? (body === null ? 404 : 200), { ...type, ...(isolated && ISOLATION), ...headers, ...reply.headers });
    response.end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const { port } = server.address();
  const close = () => server.close().closeAllConnections();
  return Object.assign(site, { port, url: `http://localhost:${port}/course/week3/`, close });
}

/** The path of the first of these programs that is installed, if any is. */
export function find(...programs) {
  const candidates = programs.flatMap((name) => process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)));
  return candidates.find((file) => fs.existsSync(file));
}

export function launch(...flags) {
  const args = [...flags, "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  // This replaces Playwright's list, which turns off the partitioned storage that a cross-site iframe has in real use.
  args.push("--disable-features=Translate,MediaRouter,OptimizationHints,HttpsUpgrades,PaintHolding,RenderDocument");
  const executablePath = process.env.CHROMIUM ?? find("chromium", "google-chrome", "chromium-browser") ?? assert.fail("Chromium is not installed");
  return chromium.launch({ executablePath, args });
}

/** A browser and an isolated site for one test file. Each page opened must end with a clean console. */
export function fixture() {
  const world = {};
  before(async () => Object.assign(world, { browser: await launch(), site: await serve() }));
  after(async () => {
    await world.browser.close();
    world.site.close();
  });
  world.open = async (test, fragment = "", { site = world.site, noisy = false, prepare, ...options } = {}) => {
    const context = await world.browser.newContext({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block", ...options });
    const errors = [];
    context.setDefaultTimeout(60_000);
    context.on("weberror", (error) => errors.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && !noisy && errors.push(message.text()));
    context.on("request", (request) => /^(blob:|data:|http:\/\/(localhost|127\.0\.0\.1))/.test(request.url()) || errors.push(request.url()));
    test.after(async () => {
      await context.close();
      assert.deepEqual(errors, []);
    });
    if (prepare) await context.addInitScript(`if (location.protocol === "http:") (${prepare})()`);
    const page = await context.newPage();
    await page.goto(`${site.url}${fragment && "#"}${fragment}`);
    return page;
  };
  /** A host that sends no isolation headers, for the length of one test. */
  world.bareHost = async (test, answer, headers) => {
    const site = await serve({ isolated: false, answer, headers });
    test.after(site.close);
    return site;
  };
  /** Opens a page, and waits until the service worker has isolated it. `sessionStorage.loads` counts its loads. */
  world.firstVisit = async (test, site, fragment = "", options = {}) => {
    const page = await world.open(test, fragment, { site, serviceWorkers: "allow", prepare: countLoads, ...options });
    await eventually(() => page.evaluate(() => crossOriginIsolated).catch(() => false));
    return page;
  };
  return world;
}

/** One process works for ever, while the others sleep with nobody to wake them. */
export const FORGOTTEN_SLEEPERS = `shared semaphore never; shared int x;
process sleeper(i) { sem_wait(&never); }
process worker { while (true) x = 1 - x; }`;

export const NO_ICON = '<link rel="icon" href="data:,">';
export const countLoads = () => (sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1);

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).first().click();
}

/** Waits for an element with this test id to show the value. */
export function shows(page, id, value) {
  return page.getByTestId(id).filter({ hasText: value instanceof RegExp ? value : new RegExp(`^${value}$`) }).waitFor({ state: "attached" });
}

export function says(page, text) {
  return page.getByText(text).first().waitFor();
}

export async function eventually(attempt, seconds = 120) {
  for (const deadline = Date.now() + 1000 * seconds; !(await attempt()); ) {
    assert.ok(Date.now() < deadline, `it never happened: ${attempt}`);
    await new Promise((wake) => setTimeout(wake, 50));
  }
}

/** Replaces the text in the editor. */
export async function paste(page, text) {
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** Drags files or folders from the disk onto the page. */
export async function drop(page, ...paths) {
  await page.locator(".page").waitFor();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths.map((file) => path.resolve(file)), dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) await session.send("Input.dispatchDragEvent", { type, x: 100, y: 200, data });
  await session.detach();
}

export function codeLink(source) {
  return `code=${zlib.deflateRawSync(source).toString("base64url")}`;
}

export async function runAtFullSpeed(page) {
  await press(page, "Run at full speed");
  const figure = async (id) => Number(await page.getByTestId(id).textContent());
  return { entries: await figure("entries"), lost: await figure("lost-updates"), overlaps: await figure("overlaps"), wait: await figure("longest-wait") };
}

export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return { name: download.suggestedFilename(), text: fs.readFileSync(await download.path(), "utf8") };
}

/** Runs in a page before its own scripts: notes the pool's memory, and counts the workers made. */
export function watchWorkers() {
  window.workersMade = 0;
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      window.workersMade += String(args[0]).includes("threads") ? 1 : 0;
      this.addEventListener("message", ({ data }) => {
        window.poolMemory = data.memory ?? window.poolMemory;
        window.checkerBytes = data.bytes ?? window.checkerBytes;
        window.runsEnded = (window.runsEnded ?? 0) + (data.ended ? 1 : 0);
      });
    }
  };
}

/** The share of one core that the browser's pages use over half a second. */
export async function load(browser) {
  const session = await browser.newBrowserCDPSession();
  const used = async () => (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer" ? cpuTime : 0), 0);
  const first = await used();
  await new Promise((wake) => setTimeout(wake, 500));
  return ((await used()) - first) / 0.5;
}
