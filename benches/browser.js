// The browser figures of docs/figures.md. Run it with `cargo xtask bench`; after that,
// `node benches/browser.js redraw stop` repeats only the parts named.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import zlib from "node:zlib";
import { FORGOTTEN_SLEEPERS, codeLink, drop, launch, press, says, serve, shows, watchWorkers } from "../tests/browser/support.js";

const browser = await launch();
const site = await serve();
const lockstep = (...args) => execFileSync("target/release/lockstep", args, { encoding: "utf8" });
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
const median = (values) => quantile(values, 0.5);
const build = (root) => fs.readdirSync(root).find((name) => name.startsWith("build-"));

async function inPage(fragment, work, host = site) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block" });
  context.setDefaultTimeout(300_000);
  await context.addInitScript(watchWorkers);
  const page = await context.newPage();
  await page.goto(`${host.url}#${fragment}`);
  await page.locator(".page").waitFor();
  const result = await work(page);
  await context.close();
  return result;
}

/** Milliseconds from a change of link until its verdicts are on the page. */
function answerTime(page, fragment) {
  return page.evaluate(async (fragment) => {
    const answered = () => new Promise((done) => {
      const look = () => document.querySelector(".sheet .title .note") && done();
      new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
      look();
    });
    await answered();
    // The page has settled, as it has by the time that a student chooses something.
    await new Promise((wake) => setTimeout(wake, 500));
    const start = performance.now();
    await new Promise((done) => {
      addEventListener("hashchange", done, { once: true });
      location.hash = `${fragment}&mode=check`;
    });
    await answered();
    return performance.now() - start;
  }, fragment);
}

const fresh = (fragment) => inPage("algorithm=no-lock&n=2&mode=check", (page) => answerTime(page, fragment));

async function size() {
  site.requests.length = 0;
  await inPage("", (page) => shows(page, "verdict-progress", "holds"));
  const bytes = [...new Set(site.requests)].reduce((sum, name) => sum + zlib.gzipSync(fs.readFileSync(`dist/${name}`)).length, 0);
  console.log(`first load: ${(bytes / 1000).toFixed(0)} KB gzipped (target 600)`);
}

async function redraw() {
  const schedule = Array.from({ length: 10_000 }, (_, step) => (step * step * 31 + (step >> 3)) % 97 % 8).join(",");
  const redraws = await inPage(`algorithm=bounded-waiting&n=8&schedule=${schedule}`, async (page) => {
    await shows(page, "verdict-progress", "holds");
    return page.evaluate(async () => {
      const time = async (act) => {
        await new Promise(requestAnimationFrame);
        const [before, start] = [document.querySelector(".count").textContent, performance.now()];
        act();
        while (document.querySelector(".count").textContent === before) await Promise.resolve();
        document.body.getBoundingClientRect();
        return performance.now() - start;
      };
      const [steps, jumps, slider] = [[], [], document.querySelector(".scrub")];
      for (let round = 0; round < 200; round++) steps.push(await time(() => dispatchEvent(new KeyboardEvent("keydown", { key: String(round % 8) }))));
      const jump = (to) => Object.assign(slider, { value: to }).dispatchEvent(new Event("input", { bubbles: true }));
      for (let round = 1; round <= 200; round++) jumps.push(await time(() => jump((round * 7919) % 10_000)));
      return [steps, jumps];
    });
  });
  const [step, jump] = redraws.map((times) => quantile(times, 0.95).toFixed(1));
  console.log(`redraw at the 95th percentile, 8 processes, 10,000 steps in: step ${step} ms, jump ${jump} ms (target 16)`);
}

async function large() {
  const onOneCore = { env: { ...process.env, RAYON_NUM_THREADS: "1" } };
  for (const [name, n] of [["bounded-waiting", 7], ["bounded-waiting", 8], ["eisenberg-mcguire", 5]]) {
    const native = [];
    const inBrowser = [];
    for (let round = 0; round < 5; round++) {
      const start = performance.now();
      execFileSync("target/release/lockstep", ["check", name, "-n", String(n)], onOneCore);
      native.push(performance.now() - start);
      inBrowser.push(await fresh(`algorithm=${name}&n=${n}`));
    }
    const ratio = median(inBrowser) / median(native);
    console.log(`${name}, n = ${n}: ${median(inBrowser).toFixed(0)} ms against ${median(native).toFixed(0)} ms on one native core: ${ratio.toFixed(2)} times (target 2)`);
  }

  await inPage("algorithm=no-lock&n=2&mode=check", async (page) => {
    const millis = await answerTime(page, "algorithm=bounded-waiting&n=8");
    await says(page, "at most 7 turns");
    await page.waitForFunction(() => window.checkerBytes > 1e7);
    const megabytes = (await page.evaluate(() => window.checkerBytes)) / 1e6;
    console.log(`the ring of 8: ${(millis / 1000).toFixed(2)} s (target 1.5), in ${megabytes.toFixed(0)} MB (target 100)`);
  });
}

async function catalogue() {
  const entries = lockstep("list").trim().split("\n").map((line) => ({ name: line.split(" ")[0], times: [] }));
  for (let round = 0; round < 3; round++) {
    for (const { name, times } of entries) times.push(await fresh(`algorithm=${name}`));
  }
  const slowest = (group) => group
    .toSorted((a, b) => median(b.times) - median(a.times))
    .slice(0, 3)
    .map(({ name, times }) => `${name} ${median(times).toFixed(0)} ms (worst ${Math.max(...times).toFixed(0)})`)
    .join(", ");
  const isOnSleeping = ({ name }) => fs.readFileSync(`algorithms/${name}.lock`, "utf8").startsWith("// Sleeping:");
  console.log(`slowest catalogue entries on spinning, medians of 3: ${slowest(entries.filter((entry) => !isOnSleeping(entry)))} (target 200)`);
  console.log(`slowest catalogue entries on sleeping, medians of 3: ${slowest(entries.filter(isOnSleeping))} (target 500)`);
  for (const fragment of ["algorithm=bounded-waiting&n=3&memory=tso", "algorithm=peterson-barriers&memory=weak"]) {
    console.log(`${fragment}: ${(await fresh(fragment)).toFixed(0)} ms (target 1000)`);
  }
}

/** From the click to the answer, in a newly loaded page, so the reader's module has yet to be fetched. */
async function advice() {
  const slipped = (name, right, wrong) => `n=2&${codeLink(fs.readFileSync(`algorithms/${name}.lock`, "utf8").replace(right, wrong))}`;
  const proof = (name, n, target) => ({ title: `proof of ${name}, n = ${n}`, fragment: `algorithm=${name}&n=${n}`, button: "Why?", answer: ".proof .ending", target });
  const repair = (name, right, wrong) => ({ title: `repair of ${name}, n = 2`, fragment: slipped(name, right, wrong), button: "Suggest a repair", answer: ".diff", target: 1000 });
  const cases = [
    ...["test-and-set", "peterson", "dekker", "bounded-waiting", "filter", "eisenberg-mcguire"].map((name) => proof(name, 2, 1000)),
    proof("bounded-waiting", 3, 5000),
    proof("bounded-waiting", 4),
    proof("eisenberg-mcguire", 3),
    proof("filter", 3),
    repair("test-and-set", "while (test", "if (test"),
    repair("peterson", "turn = j", "turn = i"),
    repair("dekker", "while (flag[j])", "if (flag[j])"),
    repair("bounded-waiting", "key = true", "key = false"),
    repair("bakery", "while (choosing[j]);", ""),
    repair("eisenberg-mcguire", "flag[i] = active", "flag[i] = wants"),
  ];
  for (const { title, fragment, button, answer, target } of cases) {
    const times = [];
    for (let round = 0; round < 3; round++) times.push(await inPage(`${fragment}&mode=check`, (page) => adviceTime(page, button, answer)));
    console.log(`${title}, median of 3: ${median(times).toFixed(0)} ms${target ? ` (target ${target})` : ""}`);
  }
}

function adviceTime(page, name, answer) {
  const time = (button, answer) => new Promise((done) => {
    const start = performance.now();
    new MutationObserver(() => document.querySelector(answer) && done(performance.now() - start)).observe(document.body, { childList: true, subtree: true });
    button.click();
  });
  return page.getByRole("button", { name }).first().evaluate(time, answer);
}

async function reading() {
  // The ring lock as a bare body, with its entry and exit code repeated to the length wanted.
  const ring = fs.readFileSync("tests/data/notations/bare-body.txt", "utf8").trim().split("\n");
  const round = ring.slice(1, -1).filter((line) => !line.includes("//"));
  const listing = (lines) => ["do {", ...Array(Math.ceil(lines / round.length)).fill(round).flat(), "critical section", ring.at(-1)].join("\n");
  const [cold, long, short] = await inPage("", (page) =>
    page.evaluate(async ([module, texts]) => {
      const { compiles } = await import(module);
      return texts.map((text) => Array.from({ length: 31 }, () => {
        const start = performance.now();
        if (!compiles(text)) throw new Error("the listing does not compile");
        return performance.now() - start;
      }));
    }, [`./${build("dist")}/page.js`, [listing(100), listing(1000), listing(100)]]),
  ).then((samples) => samples.map(median));
  console.log(`reading 100 lines: ${short.toFixed(1)} ms (target 5), ${cold.toFixed(1)} ms before the browser has optimised the code; 1,000 lines: ${(long / short).toFixed(1)} times as long`);
}

/** Marks 200 files: the tests' programs, or those in the folder `LOCKSTEP_CLASS`, repeated. */
async function marking() {
  const FILES = 200;
  const samples = process.env.LOCKSTEP_CLASS ? filesIn(process.env.LOCKSTEP_CLASS) : paddedPrograms();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lockstep-class-"));
  let lines = 0;
  for (let student = 0; student < FILES; student++) {
    const { name, text } = samples[student % samples.length];
    lines += text.split("\n").length;
    fs.writeFileSync(path.join(folder, `${student}-${name}`), text);
  }
  const rounds = [];
  for (let round = 0; round < 3; round++) rounds.push(await inPage("marking=1", (page) => timeMarking(page, folder)));
  fs.rmSync(folder, { recursive: true });
  const seconds = (key) => median(rounds.map((round) => round[key] / 1000)).toFixed(1);
  console.log(`marking files of ${Math.round(lines / FILES)} lines, median of 3: a row for each in ${seconds("rows")} s, all searches ended in ${seconds("all")} s (target 30)`);
  console.log(`  ${rounds[0].summary}`);
}

async function timeMarking(page, folder) {
  const save = page.getByRole("button", { name: "Save as CSV" });
  const start = performance.now();
  await drop(page, folder);
  await save.or(page.getByText("Every file has a row")).waitFor();
  const rows = performance.now() - start;
  await save.waitFor({ timeout: 0 });
  return { rows, all: performance.now() - start, summary: await page.getByRole("status").textContent() };
}

function filesIn(folder) {
  const names = fs.readdirSync(folder).filter((name) => /\.(c|cpp|java|py)$/.test(name));
  return names.map((name) => ({ name, text: fs.readFileSync(path.join(folder, name), "utf8") }));
}

/** The test programs are shorter than homework, so each gets code that must be parsed, and that nothing calls. */
function paddedPrograms() {
  return filesIn("tests/data/programs").map(({ name, text }) => ({ name, text: text + filler(path.extname(name)) }));
}

function filler(ending) {
  const braced = (at) => `int spare${at}(int count) {\n  int sum = 0;\n  for (int k = 0; k < count; k++)\n    sum += k * ${at};\n  return sum;\n}\n`;
  const indented = (at) => `def spare${at}(count):\n    total = 0\n    for k in range(count):\n        total += k * ${at}\n    return total\n\n`;
  const functions = Array.from({ length: 15 }, (_, at) => (ending === ".py" ? indented(at) : braced(at))).join("");
  return ending === ".java" ? `\nclass Spare {\n${functions}}\n` : `\n${functions}`;
}

async function stop() {
  await timeStop("a deadlock of spinners", "algorithm=flag-only", "Press Stop");
  await timeStop("sleepers", `${codeLink(FORGOTTEN_SLEEPERS)}&n=4`, "so far");
}

async function timeStop(title, fragment, whenRunning) {
  const stops = await inPage(`${fragment}&mode=live`, async (page) => {
    const stops = [];
    await page.getByLabel("Length").selectOption("60 s");
    for (let round = 0; round < 7; round++) {
      await press(page, "Run at full speed");
      await says(page, whenRunning);
      stops.push(await page.evaluate(() => new Promise((done) => {
        const start = performance.now();
        new MutationObserver(() => document.querySelector(".figures") && done(performance.now() - start)).observe(document.body, { childList: true, subtree: true });
        [...document.querySelectorAll("button")].find((button) => button.textContent === "Stop").click();
      })));
    }
    return stops;
  });
  console.log(`Stop on ${title}, worst of 7: ${Math.max(...stops).toFixed(0)} ms (target 200)`);
}

async function threads() {
  console.log("\nEntries per second in Chromium: interpreted against written in Rust");
  const withBaselines = await serve({ root: "target/bench-site" });
  const rates = await inPage("algorithm=counter-race", (page) =>
    page.evaluate((module) => {
      const measure = async (module) => {
        const threads = await import(module);
        await threads.default();
        await threads.initThreadPool(2);
        const rounds = (ring, n) => Array.from({ length: 9 }, () => [true, false].map((interpreted) => threads.rate(ring, interpreted, n, 300)));
        postMessage([[false, 2], [true, 2], [false, 1], [true, 1]].map(([ring, n]) => [ring, n, rounds(ring, n)]));
      };
      const worker = new Worker(URL.createObjectURL(new Blob([`(${measure})("${new URL(module, location)}")`], { type: "text/javascript" })), { type: "module" });
      return new Promise((done) => (worker.onmessage = ({ data }) => done(data)));
    }, `${build("target/bench-site")}/threads.js`), withBaselines);
  for (const [ring, n, rounds] of rates) {
    const [ours, byHand] = [0, 1].map((at) => median(rounds.map((round) => round[at])) / 1e6);
    console.log(`${ring ? "bounded-waiting" : "test-and-set"}, ${n} thread(s): ${ours.toFixed(1)} M against ${byHand.toFixed(1)} M: ${(ours / byHand).toFixed(2)}${n === 2 ? " (target 0.5)" : ""}`);
  }
  withBaselines.close();
}

const parts = { size, redraw, large, catalogue, advice, reading, marking, stop, threads };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
console.log("\nIn Chromium");
for (const name of chosen) await parts[name]();
await browser.close();
site.close();
