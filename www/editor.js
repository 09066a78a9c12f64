// The CodeMirror editor. Tab is left to the browser, so the keyboard is never trapped.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { c, clike, cpp, java } from "@codemirror/legacy-modes/mode/clike";
import { python } from "@codemirror/legacy-modes/mode/python";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { redirectEditorStyles } from "./editor-styles.js";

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

/** One editor serves the whole visit, so that its history of undoing outlasts Done. */
const view = create();
/** @type {(text: string) => void} */
let onTyped = () => {};
/** @type {(index: number) => void} */
let onFix = () => {};
let shownProblem = "";
let shownNotation = "";

/**
 * @param {HTMLElement} parent
 * @param {typeof onTyped} typed
 * @param {typeof onFix} fix
 */
export function attach(parent, typed, fix) {
  onTyped = typed;
  onFix = fix;
  parent.append(view.dom);
}

export function focus() {
  view.focus();
}

/**
 * @param {string} text
 * @param {string} notation
 */
export function show(text, notation) {
  if (view.state.doc.toString() !== text) {
    // Undoing the first text would leave an empty editor.
    const annotations = [fromPage.of(true), Transaction.addToHistory.of(shownNotation !== "")];
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, annotations });
    shownProblem = "";
  }
  if (notation !== shownNotation) {
    shownNotation = notation;
    view.dispatch({ effects: language.reconfigure(StreamLanguage.define(MODES[notation])) });
  }
}

/**
 * Underlines a stretch of the text, in UTF-16 units.
 * @param {number} from
 * @param {number} to
 * @param {string | undefined} message with none, nothing is underlined
 * @param {string[]} fixes
 */
export function underline(from, to, message, fixes) {
  const problem = JSON.stringify([from, to, message, fixes]);
  if (problem === shownProblem) return;
  shownProblem = problem;
  const actions = fixes.map((name, index) => ({ name, apply: () => onFix(index) }));
  view.dispatch(setDiagnostics(view.state, message ? [{ from, to, message, actions, severity: "error" }] : []));
}

/** @returns {EditorView} */
function create() {
  redirectEditorStyles();
  const report = EditorView.updateListener.of((update) => {
    if (update.docChanged && !update.transactions.some((change) => change.annotation(fromPage))) {
      onTyped(update.state.doc.toString());
    }
  });
  const extensions = [
    lineNumbers(),
    history(),
    placeholder("Paste or type your lock here."),
    bracketMatching(),
    language.of([]),
    syntaxHighlighting(colours),
    keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    EditorView.contentAttributes.of({ "aria-label": "Code", tabindex: "0" }),
    report,
  ];
  return new EditorView({ extensions });
}
