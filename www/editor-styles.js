// CodeMirror puts its rules in a <style> element, which a Content-Security-Policy of 'self' forbids. A script may still
// add rules to a sheet that has loaded, so on every host they go into the page's own.

import { StyleModule } from "style-mod";

let isMounted = false;

/** This works only while npm gives CodeMirror and this file the same copy of style-mod, as the browser tests check. */
export function redirectEditorStyles() {
  StyleModule.mount = (_root, modules) => mount([modules].flat());
}

/**
 * They come first in the sheet, so that the page's own rules win.
 * @param {StyleModule[]} modules all that the editor has, each time
 */
function mount(modules) {
  const link = /** @type {HTMLLinkElement} */ (document.querySelector("link[rel=stylesheet]"));
  const rules = modules.map((module) => module.getRules()).join("\n");
  if (isMounted) link.sheet?.deleteRule(0);
  // A sheet takes one rule at a time, and this makes one of them all.
  link.sheet?.insertRule(`@media all { ${rules} }`, 0);
  isMounted = true;
}
