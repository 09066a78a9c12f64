// The CodeMirror editor. Tab is left to the browser, so the keyboard is never trapped.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { c, clike, cpp, java } from "@codemirror/legacy-modes/mode/clike";
import { python } from "@codemirror/legacy-modes/mode/python";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { redirectEditorStyles } from "./editor-styles.js";

/** @typedef {{ from: number, to: number, message: string, fixes: string[] }} Problem */
/** @typedef {(name: string, text: string) => void} Emit */

const KEYWORDS = `shared private process processes const enum atomic critical while do for if else switch case break continue
  return goto true false bool boolean int void repeat until loop forever begin end then await and or not var`;

const listing = clike({ name: "lock", keywords: Object.fromEntries(KEYWORDS.split(/\s+/).map((word) => [word, true])) });
/** @type {Record<string, import("@codemirror/language").StreamParser<unknown>>} */
const MODES = { listing, c, cpp, java, python };
const language = new Compartment();
const colours = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.comment, class: "comment" },
]);
const fromPage = Annotation.define();

/** @type {EditorView | null} */
let view = null;
let shown = "";
let shownNotation = "";

/**
 * @param {HTMLElement} parent
 * @param {string} text
 * @param {string} notation
 * @param {Problem} problem
 * @param {Emit} emit
 */
export function show(parent, text, notation, problem, emit) {
  view ??= create(text, emit);
  if (view.state.doc.toString() !== text) {
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, annotations: fromPage.of(true) });
    shown = "";
  }
  if (notation !== shownNotation) {
    shownNotation = notation;
    view.dispatch({ effects: language.reconfigure(StreamLanguage.define(MODES[notation])) });
  }
  if (view.dom.parentElement !== parent) {
    parent.append(view.dom);
    if (document.activeElement?.closest(".code")) view.focus();
  }
  const key = JSON.stringify(problem);
  if (key === shown) return;
  shown = key;
  const actions = problem.fixes.map((label, at) => ({ name: label.replaceAll("`", ""), apply: () => emit("fix", String(at)) }));
  const found = { from: problem.from, to: problem.to, message: problem.message, actions };
  view.dispatch(setDiagnostics(view.state, problem.message ? [{ ...found, severity: "error" }] : []));
}

/**
 * @param {string} doc
 * @param {Emit} emit
 * @returns {EditorView}
 */
function create(doc, emit) {
  redirectEditorStyles();
  const report = EditorView.updateListener.of((update) => {
    if (update.docChanged && !update.transactions.some((change) => change.annotation(fromPage))) {
      emit("typed", update.state.doc.toString());
    }
  });
  const extensions = [
    lineNumbers(),
    history(),
    bracketMatching(),
    language.of([]),
    syntaxHighlighting(colours),
    keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    EditorView.contentAttributes.of({ "aria-label": "Code", tabindex: "0" }),
    report,
  ];
  return new EditorView({ doc, extensions });
}
