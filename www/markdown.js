// Lessons as HTML. HTML inside a lesson stays text, and no image is fetched.

import MarkdownIt from "markdown-it";

const parser = new MarkdownIt({ html: false }).disable("image");

/**
 * @param {{ attrs: unknown, attrGet: (name: string) => unknown }[]} tokens
 * @param {number} at
 * @param {object} options
 * @param {Record<string, unknown> | undefined} lesson
 * @param {{ renderToken: Function }} renderer
 */
parser.renderer.rules.link_open = (tokens, at, options, lesson, renderer) => {
  const link = tokens[at];
  const href = String(link.attrGet("href") ?? "");
  // A title on a link into the page states a claim for the tests to check.
  if (href.startsWith("#")) link.attrs = [["href", href.includes("lesson=") ? href : `${href}&lesson=${encodeURIComponent(String(lesson?.name))}`]];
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
