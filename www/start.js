// Starts the page, or says why it cannot. This is a classic script, which runs in places where a module does not: from
// a file, and on a host that gives scripts the wrong type. If even this does not run, index.html has a message.

import { flawIn, whyNotLoaded } from "./diagnosis.js";

const SLOW_MS = 15_000;
const SCRIPT = /** @type {HTMLScriptElement} */ (document.currentScript).src;

/** Its message is a clause for the user. */
class CannotStart extends Error {}

say("Loading…");
const slow = setTimeout(() => say("Lockstep has not arrived yet. The connection is slow, or the server has stopped answering. Wait, or reload."), SLOW_MS);
start()
  .catch(report)
  .finally(() => clearTimeout(slow));

async function start() {
  if (location.protocol === "file:") {
    return say("Lockstep cannot run when opened as a file. Put this folder on any web server, or run “python3 -m http.server” in it and open the address that it prints.");
  }
  if (typeof WebAssembly !== "object") return say("Lockstep needs WebAssembly, which this browser has turned off.");
  // WebKit may run a deferred script before the style sheet has come.
  if (!isStyled()) await documentLoaded();
  if (!isStyled()) await explain(["style.css"]);

  const scripts = Promise.all([import("./host.js"), import("./page.js")]).catch((error) => explain(["page.js", "host.js"], error));
  const [[host, page], module] = await Promise.all([scripts, compile("page_bg.wasm")]);
  await page.default({ module_or_path: module });
  host.useModule(module);
  page.showPage();
  host.keepOffline();
}

/** @returns {boolean} */
function isStyled() {
  return getComputedStyle(document.documentElement).getPropertyValue("--ground") !== "";
}

/** @returns {Promise<void>} */
async function documentLoaded() {
  if (document.readyState === "complete") return;
  await new Promise((done) => addEventListener("load", done, { once: true }));
}

/**
 * @param {string} name
 * @returns {Promise<WebAssembly.Module>}
 */
async function compile(name) {
  const response = await fetch(address(name)).catch((error) => explain([name], error));
  const flaw = flawIn(response, name);
  if (flaw) throw new CannotStart(flaw);
  // Some hosts do not know wasm's media type, which streaming insists on.
  const streams = response.headers.get("Content-Type") === "application/wasm";
  try {
    return await (streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer()));
  } catch (error) {
    const isForbidden = /CSP|Content.Security.Policy/i.test(String(error));
    if (isForbidden) throw new CannotStart("the server's Content-Security-Policy forbids WebAssembly; its script-src must allow 'wasm-unsafe-eval'");
    throw new CannotStart(`${name} is damaged, or this browser is too old for it (${error})`);
  }
}

/**
 * @param {string[]} names the files of which one has failed
 * @param {unknown} [error]
 * @returns {Promise<never>}
 */
async function explain(names, error) {
  throw new CannotStart(await whyNotLoaded(names.map(address), error));
}

/**
 * @param {string} name
 * @returns {string}
 */
function address(name) {
  return new URL(name, SCRIPT).href;
}

/** @param {unknown} error */
function report(error) {
  const cause = error instanceof CannotStart ? error.message : String(error);
  say(`Lockstep could not start: ${cause}. If reloading does not help, show this message to whoever hosts the page.`);
}

/** @param {string} text */
function say(text) {
  document.getElementById("no-script")?.remove();
  document.getElementById("loading")?.replaceChildren(text);
}
