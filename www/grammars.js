// Parses with tree-sitter's npm builds, as src/lang/source/grammars.rs does with its crates.

import { Language, Parser } from "web-tree-sitter";
import { download } from "./download.js";

/**
 * Each node, and then all that is inside it. src/bin/reader.rs reads this.
 * @typedef {object} FlatTree
 * @property {string[]} names of kinds and fields
 * @property {Int32Array} nodes for each: kind, field or -1, start, end, descendants, is named, is missing
 */
const NODE_SIZE = 7;
const DESCENDANTS = 4;

/** @type {Record<string, string>} */
const TITLES = { c: "C", cpp: "C++", java: "Java", python: "Python" };

export class Grammars {
  /** @type {Map<string, Parser>} */
  #parsers = new Map();

  /**
   * The reader cannot wait for a download. So a parse whose grammar is not here yet fails, and leaves its language
   * here, for the worker to load before it asks again.
   * @type {string | null}
   */
  missing = null;

  /** @param {string} language */
  async load(language) {
    const what = `the grammar of ${TITLES[language]}`;
    if (this.#parsers.size === 0) {
      await download("web-tree-sitter.wasm", what, (bytes) => Parser.init({ wasmBinary: bytes.buffer }));
    }
    const grammar = await download(`tree-sitter-${language}.wasm`, what, (bytes) => Language.load(bytes));
    this.#parsers.set(language, new Parser().setLanguage(grammar));
    this.missing = null;
  }

  /**
   * @param {string} language
   * @param {string} text
   * @param {number} reports how many reports of progress to allow
   * @returns {FlatTree | undefined}
   */
  parse(language, text, reports) {
    const parser = this.#parsers.get(language);
    if (!parser) {
      this.missing = language;
      return undefined;
    }
    let left = reports;
    // A parser that was stopped would otherwise go on with its last text.
    parser.reset();
    const tree = parser.parse(text, null, { progressCallback: () => --left < 0 });
    if (!tree) return undefined;
    const cursor = tree.walk();
    const flat = flatten(cursor);
    cursor.delete();
    tree.delete();
    return flat;
  }
}

/**
 * @param {import("web-tree-sitter").TreeCursor} cursor
 * @returns {FlatTree}
 */
function flatten(cursor) {
  /** @type {Map<string, number>} */
  const names = new Map();
  /** @param {string} name */
  const number = (name) => {
    if (!names.has(name)) names.set(name, names.size);
    return /** @type {number} */ (names.get(name));
  };
  /** @type {number[]} */
  const nodes = [];
  /** @type {number[]} Where the nodes that the cursor is inside start. */
  const open = [];
  for (;;) {
    open.push(nodes.length);
    const field = cursor.currentFieldName;
    nodes.push(number(cursor.nodeType), field ? number(field) : -1, cursor.startIndex, cursor.endIndex, 0);
    nodes.push(Number(cursor.nodeIsNamed), Number(cursor.nodeIsMissing));
    if (cursor.gotoFirstChild()) continue;
    for (let closed = open.pop(); closed !== undefined; closed = open.pop()) {
      nodes[closed + DESCENDANTS] = (nodes.length - closed) / NODE_SIZE - 1;
      if (cursor.gotoNextSibling()) break;
      if (!cursor.gotoParent()) return { names: [...names.keys()], nodes: Int32Array.from(nodes) };
    }
  }
}
