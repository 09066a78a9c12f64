// The images that a lesson names, and which of them may be fetched. The page shows them, and the service worker keeps them.

import MarkdownIt from "markdown-it";

/** @typedef {{ file: string } | { refusal: string }} Image its path in `lessons/`, or why it is not fetched, as a clause */

const parser = new MarkdownIt({ html: false });

/**
 * @param {string} source as a lesson gives it, which may be percent-encoded
 * @returns {Image}
 */
export function imageAt(source) {
  const path = decoded(source.split(/[?#]/)[0]).replaceAll("\\", "/");
  if (/^data:/i.test(path)) return { refusal: "it is written into the lesson, and must be a file in the lessons folder" };
  if (/^(https?:|\/\/)/i.test(path)) return { refusal: "it has a web address, and must be a file in the lessons folder" };
  const parts = path.split("/").filter((part) => part !== "" && part !== ".");
  const isAbsolute = /^([a-z][a-z\d+.-]*:|\/)/i.test(path);
  if (isAbsolute || parts.includes("..")) return { refusal: "its path must start in the lessons folder, and stay there" };
  if (parts.length === 0) return { refusal: "it names no file" };
  return { file: parts.join("/") };
}

/**
 * @param {string} lesson its text
 * @returns {string[]} paths in `lessons/`
 */
export function imageFilesIn(lesson) {
  const blocks = parser.parse(lesson, {}).flatMap((block) => {
    // The sentences of a challenge are Markdown too.
    const isChallenge = block.type === "fence" && block.info.trim() === "challenge";
    return isChallenge ? parser.parseInline(block.content, {}) : [block];
  });
  const tokens = blocks.flatMap((block) => block.children ?? []).filter((token) => token.type === "image");
  const images = tokens.map((token) => imageAt(String(token.attrGet("src"))));
  return [...new Set(images.flatMap((image) => ("file" in image ? [image.file] : [])))];
}

/**
 * @param {string} text
 * @returns {string}
 */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
