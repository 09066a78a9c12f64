// Registers the service worker, which keeps the site for offline use and adds the headers that threads need.

import { findFlaw } from "../diagnosis.js";
import { asset } from "./assets.js";

let touched = false;
/** Whether the service worker may yet turn threads on. */
let hopeful = true;
/** What kept the service worker from loading, if the host is at fault. */
let workerFlaw = "";

/** Whether Real threads is on screen. */
let wanted = false;
/** @type {(obstacle: string | undefined) => void} */
let report = () => {};
let beforeReload = () => {};

const SETUP_MS = 15_000;

/**
 * @param {(obstacle: string | undefined) => void} onObstacle hears why there can be no threads here
 * @param {() => void} onReload
 */
export function watchThreads(onObstacle, onReload) {
  report = onObstacle;
  beforeReload = onReload;
}

/** @param {boolean} isWanted */
export async function wantThreads(isWanted) {
  wanted = isWanted;
  if (!wanted) return;
  report(obstacle());
  if (crossOriginIsolated || !isSecureContext || !hopeful || reloadedBefore) return;
  setTimeout(() => hopeful && !navigator.serviceWorker?.controller && giveUp(), SETUP_MS);
  await register();
  if (navigator.serviceWorker?.controller) isolate();
}

export function keepOffline() {
  const used = () => {
    touched = true;
    register();
  };
  for (const name of ["pointerdown", "keydown", "dragenter"]) addEventListener(name, used, { once: true, capture: true });
  // An embedded page stays idle until it is used.
  if (window === top) register();
}

let registered = false;

async function register() {
  if (registered) return;
  registered = true;
  try {
    // While this lock is held, the service worker keeps this build's files for the parts that load late.
    navigator.locks?.request(asset("."), { mode: "shared" }, () => new Promise(() => {})).catch(() => {});
    navigator.serviceWorker.addEventListener("controllerchange", isolate);
    const registration = await navigator.serviceWorker.register(asset("../service-worker.js"), { updateViaCache: "none" });
    const installing = registration.installing;
    installing?.addEventListener("statechange", () => installing.state === "redundant" && giveUp());
    if (!installing) isolate();
  } catch {
    workerFlaw = (await findFlaw(asset("../service-worker.js"))) ?? "";
    giveUp();
  }
}

function giveUp() {
  hopeful = false;
  report(obstacle());
}

/** Reloads under the service worker: at once if the user has done nothing yet, or else when threads are wanted. */
function isolate() {
  if (crossOriginIsolated || !hopeful || (!wanted && (touched || window !== top))) return;
  beforeReload();
  // The mark lives in this entry of the history, so one reload can never lead to another.
  if (history.state?.reloaded || reloadedBefore) return giveUp();
  history.replaceState({ reloaded: true }, "");
  location.reload();
}

const reloadedBefore = typeof history === "object" && Boolean(history.state?.reloaded);

/** @returns {string | undefined} */
function obstacle() {
  if (crossOriginIsolated) {
    return typeof SharedArrayBuffer === "function" ? undefined : "This browser has `SharedArrayBuffer` turned off, and threads need it. Turn it on, or use another browser.";
  }
  if (!isSecureContext) return "Threads need a secure address. Open this page over https, or from `localhost`.";
  if (hopeful && !reloadedBefore) return "Threads need this page to be cross-origin isolated. It is setting that up, and will reload once.";
  if (workerFlaw) return `Threads need the site's service worker, which could not be loaded: ${workerFlaw}.`;
  if (window !== top) return "This browser does not isolate a page inside another site, so threads cannot run here. They can in a tab of their own.";
  return "Threads need this page to be cross-origin isolated, and it is not. Allow service workers (a private window may not), or have the server send `Cross-Origin-Opener-Policy: same-origin` and `Cross-Origin-Embedder-Policy: require-corp`.";
}
