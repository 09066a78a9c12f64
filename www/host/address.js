// The URL's fragment, which holds the page's state.

// Browsers refuse more than about 100 changes of history in 30 seconds, so past a burst the changes are spaced out.
const BURST = 60;
const SPACING_MS = 400;

let allowance = BURST;
let spent = 0;
/** @type {string | null} */
let waiting = null;
let timer = 0;

/** @returns {string} */
export function fragment() {
  waiting = null;
  return location.hash.slice(1);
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
  waiting = text;
  allowance = Math.min(BURST, allowance + (performance.now() - spent) / 1000);
  spent = performance.now();
  if (allowance >= 1 && text.length < 5000) {
    allowance -= 1;
    flushFragment();
  } else {
    timer ||= window.setTimeout(flushFragment, SPACING_MS);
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
  try {
    if (text !== location.hash.slice(1)) history[method](null, "", `#${text}`);
  } catch {
    // A sandboxed frame may not change its address; the page works on without.
  }
}
