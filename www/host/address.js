// The URL's fragment, which holds the page's state.

// Browsers refuse more than about 100 changes of history in 30 seconds, so past a burst the changes are spaced out.
const BURST = 60;
const SPACING_MS = 400;
// A long address costs the browser several frames to show, so it waits for a pause in the stepping, within reason.
const LONG = 2000;
const PATIENCE_MS = 10_000;
const UNWRITTEN = "lockstep.unwritten";

let allowance = BURST;
let spent = 0;
/** @type {string | null} */
let waiting = null;
let waitingSince = 0;
let timer = 0;
/** @type {string[]} The last few fragments that were written over. */
let replaced = [];

/** @returns {string} */
export function fragment() {
  waiting = null;
  return location.hash.slice(1);
}

/** A reload has picked its address before the page hears of it, so the latest one is kept on the side. */
export function keepFragment() {
  flushFragment();
  try {
    if (replaced.length > 0) sessionStorage.setItem(UNWRITTEN, JSON.stringify([replaced, location.hash.slice(1)]));
  } catch {
    // Storage is blocked or full, and a reload loses the latest steps.
  }
}

export function recoverFragment() {
  try {
    const [stale, fresh] = JSON.parse(sessionStorage.getItem(UNWRITTEN) ?? "[[]]");
    sessionStorage.removeItem(UNWRITTEN);
    const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    if (visit.type === "reload" && stale.includes(location.hash)) write(fresh, "replaceState");
  } catch {
    // With storage blocked, nothing was kept.
  }
}

/** @returns {string} */
export function address() {
  return location.href.split("#")[0];
}

/**
 * @param {string} text
 * @param {boolean} push whether Back should return to the state before
 */
export function setFragment(text, push) {
  if (push) {
    flushFragment();
    write(text, "pushState");
    return;
  }
  const now = performance.now();
  if (waiting === null) waitingSince = now;
  waiting = text;
  allowance = Math.min(BURST, allowance + (now - spent) / 1000);
  spent = now;
  const long = text.length >= LONG;
  if (!long && allowance >= 1) {
    allowance -= 1;
    flushFragment();
  } else if (!timer || (long && now - waitingSince < PATIENCE_MS)) {
    clearTimeout(timer);
    timer = window.setTimeout(flushFragment, SPACING_MS);
  }
}

export function flushFragment() {
  clearTimeout(timer);
  timer = 0;
  if (waiting !== null) write(waiting, "replaceState");
  waiting = null;
}

/**
 * @param {string} text
 * @param {"pushState" | "replaceState"} method
 */
function write(text, method) {
  if (text === location.hash.slice(1)) return;
  replaced = [...replaced.slice(-3), location.hash];
  try {
    history[method](null, "", `#${text}`);
  } catch {
    // A sandboxed frame may not change its address; the page works on without.
  }
}
