// Keys, timers, downloads and scrolling.

import { flushFragment, fragment, keepFragment, recoverFragment } from "./address.js";
import { emit, setListener } from "./events.js";
import { onDrop } from "./files.js";

/** @param {import("./events.js").Listener} listener */
export function listen(listener) {
  setListener(listener);
  recoverFragment();
  addEventListener("popstate", () => emit("navigated", fragment()));
  addEventListener("resize", () => emit("refresh"));
  addEventListener("storage", () => emit("refresh"));
  addEventListener("beforeunload", keepFragment);
  addEventListener("pagehide", keepFragment);
  addEventListener("click", (event) => event.target instanceof Element && event.target.closest("a") && flushFragment());
  // The user may be on the way to copy the address.
  addEventListener("blur", flushFragment);
  addEventListener("keydown", onKey);
  addEventListener("pointerdown", (event) => closeMenus(event.target));
  addEventListener("focusin", (event) => closeMenus(event.target));
  document.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", onDrop, { capture: true });
  document.addEventListener("visibilitychange", () => document.hidden && emit("hidden"));
}

/** @param {EventTarget | null} except */
function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!(except instanceof Node && menu.contains(except))) menu.removeAttribute("open");
  }
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const element = event.target instanceof Element ? event.target : document.body;
  if (event.key === "Escape") {
    element.closest("details.menu")?.querySelector("summary")?.focus();
    closeMenus(null);
  }
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
  if (!document.querySelector(".mode-step") || element.closest(".editor, input:not([type=range])")) return;
  const arrow = /^Arrow(Left|Right)$/.test(event.key) && !element.closest("input, select, .scroll");
  const space = event.key === " " && element === document.body;
  if (/^[0-7]$/.test(event.key) || arrow || space) {
    event.preventDefault();
    emit("key", event.key);
  }
}

let alarm = 0;

/** @param {number} millis */
export function wake(millis) {
  clearTimeout(alarm);
  if (millis > 0) alarm = window.setTimeout(() => emit("tick"), millis);
}

const REFRESH_MS = 200;
let isRefreshDue = false;

export function refreshSoon() {
  if (isRefreshDue) return;
  isRefreshDue = true;
  setTimeout(() => {
    isRefreshDue = false;
    emit("refresh");
  }, REFRESH_MS);
}

/** @returns {number} */
export function width() {
  return innerWidth;
}

/** @returns {number | undefined} */
export function cores() {
  // Safari, and every browser on iOS, reports 4 or 8 whatever the machine has.
  const isWebKit = navigator.vendor === "Apple Computer, Inc.";
  return isWebKit ? undefined : navigator.hardwareConcurrency;
}

/** @param {string} text */
export function copy(text) {
  const button = document.activeElement;
  const byHand = () => button?.parentElement?.querySelector("input")?.select();
  const confirm = () => {
    button?.classList.add("copied");
    setTimeout(() => button?.classList.remove("copied"), 1500);
  };
  if (navigator.clipboard) navigator.clipboard.writeText(text).then(confirm, byHand);
  else byHand();
}

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/**
 * `scrollIntoView` would also scroll a page that embeds this one.
 * @param {string} selector
 */
export function reveal(selector) {
  requestAnimationFrame(() => {
    for (const element of document.querySelectorAll(selector)) {
      const panel = element.closest(".listing, .scroll");
      if (!panel) continue;
      const [inner, outer] = [element.getBoundingClientRect(), panel.getBoundingClientRect()];
      if (inner.top < outer.top + 28 || inner.bottom > outer.bottom) {
        panel.scrollTop += inner.top - outer.top - outer.height / 2;
      }
      if (element.matches("mark")) revealAcross(inner, panel);
    }
  });
}

/**
 * Real code is indented further than a listing is wide. Scrolls as little as shows the mark, or else its start.
 * @param {DOMRect} mark
 * @param {Element} listing
 */
function revealAcross(mark, listing) {
  const left = listing.querySelector(".number")?.getBoundingClientRect().right ?? 0;
  const right = listing.getBoundingClientRect().left + listing.clientWidth;
  const MARGIN = 8;
  listing.scrollLeft += Math.min(mark.right + MARGIN - right, mark.left - MARGIN - left);
}

/**
 * @param {Event} event
 * @param {string} name
 * @returns {string | undefined}
 */
export function target(event, name) {
  const element = event.target instanceof Element ? event.target.closest(`[data-${name}]`) : null;
  return element?.getAttribute(`data-${name}`) ?? undefined;
}

/**
 * @param {Event} event
 * @returns {string}
 */
export function value(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}
