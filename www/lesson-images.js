// The images that a lesson names, and which of them may be fetched. The page shows them, and the service worker keeps them.

/** @typedef {{ file: string } | { refusal: string }} Image its path in `lessons/`, or why it is not fetched, as a clause */

const DESTINATION = String.raw`\s*(?:<([^>\n]*)>|((?:[^\s()]|\([^\s()]*\))+))`;
const CODE = "`[^`\\n]+`";
/** `![alt](destination)`, and the `[name]: destination` that `![alt][name]` refers to. Code matches with no destination. */
const NAMED = new RegExp(String.raw`${CODE}|(?:!\[[^\]]*\]\(|^ *\[[^\]]+\]:)${DESTINATION}`, "gm");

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
 * A pattern, and not the Markdown parser, which would make the service worker ten times as large. A file too many does
 * no harm, and one too few is kept once it has been shown.
 * @param {string} lesson its text
 * @returns {string[]} paths in `lessons/`
 */
export function imageFilesIn(lesson) {
  const images = [...lesson.matchAll(NAMED)].map(([, bracketed, bare]) => imageAt(bracketed ?? bare ?? ""));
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
