// Lessons as HTML. HTML inside a lesson stays text, and an image is fetched only from the lessons' own folder.

import MarkdownIt from "markdown-it";
import { addressOf } from "./lesson-files.js";
import { imageAt } from "./lesson-images.js";

/** @typedef {import("markdown-it").RendererRule} Rule */

const parser = new MarkdownIt({ html: false });
const { escapeHtml } = parser.utils;

// The parser would leave an image at a `file:` or `data:` address as bare Markdown, with no word on why. So it accepts
// every address, and the rules below judge them.
const isSafeLink = parser.validateLink.bind(parser);
parser.validateLink = () => true;

/** @type {Rule} */
parser.renderer.rules.link_open = (tokens, at, options, lesson, renderer) => {
  const link = tokens[at];
  const href = String(link.attrGet("href") ?? "");
  if (!isSafeLink(href)) return "[";
  // A title on a link into the page states a claim for the tests to check.
  if (href.startsWith("#")) link.attrs = [["href", href.includes("lesson=") ? href : `${href}&lesson=${encodeURIComponent(String(lesson?.name))}`]];
  return renderer.renderToken(tokens, at, options);
};

/** @type {Rule} */
parser.renderer.rules.link_close = (tokens, at) => {
  const link = tokens.slice(0, at).findLast((token) => token.type === "link_open" && token.level === tokens[at].level);
  const href = String(link?.attrGet("href") ?? "");
  return isSafeLink(href) ? "</a>" : `](${escapeHtml(href)})`;
};

/** @type {Rule} */
parser.renderer.rules.image = (tokens, at, options, lesson, renderer) => {
  const token = tokens[at];
  const alt = renderer.renderInlineAsText(token.children ?? [], options, lesson);
  const image = imageAt(String(token.attrGet("src")));
  if ("refusal" in image) {
    const subject = alt ? `The image “${escapeHtml(alt)}”` : "An image";
    return `<em class="refused-image">${subject} is not shown: ${image.refusal}.</em>`;
  }
  token.attrSet("src", addressOf(image.file, new URL("..", import.meta.url)));
  // A browser shows nothing at all for a missing image whose alt text is empty.
  token.attrSet("alt", alt || image.file);
  return renderer.renderToken(tokens, at, options);
};

parser.renderer.rules.heading_open = () => "<h4>";
parser.renderer.rules.heading_close = () => "</h4>";

/** @type {Map<string, string>} */
const rendered = new Map();

/**
 * @param {string} text
 * @param {string} name the lesson's
 * @returns {string}
 */
export function render(text, name) {
  const key = `${name}\n${text}`;
  const html = rendered.get(key) ?? parser.render(text, { name });
  rendered.set(key, html);
  return html;
}
