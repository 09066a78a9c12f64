// The reader recurses, and a worker's stack is far smaller than the command line's.

import assert from "node:assert/strict";
import { test } from "node:test";
import { commandLine, handIn, lockstep } from "./class.js";
import { NESTED } from "./nested.js";
import { codeLink, drop, fixture, saved, says } from "./support.js";

const world = fixture();

/** Past every limit on depth. A shape that is still read here does not nest. */
const BEYOND = 600;

/** Found by halving, so that the test follows the limits. */
function deepest({ ending, text }) {
  const replay = ["replay", "-", "--schedule", "0", "--as", ending === "py" ? "python" : ending];
  const isRead = (depth) => lockstep(replay, { input: text(depth) }).status === 0;
  if (isRead(BEYOND)) return BEYOND;
  let read = 0;
  let refused = BEYOND;
  while (refused - read > 1) {
    const depth = Math.floor((read + refused) / 2);
    if (isRead(depth)) read = depth;
    else refused = depth;
  }
  return read;
}

for (const ending of ["c", "cpp", "java", "py"]) {
  test(`.${ending} files at and past the deepest nesting get the command line's rows`, async (t) => {
    const files = {};
    for (const nested of NESTED.filter((nested) => nested.ending === ending)) {
      const limit = deepest(nested);
      assert.ok(limit > 1, `${nested.shape} is refused for more than its depth`);
      for (const depth of [limit, limit + 1, BEYOND]) files[`${nested.shape}-${depth}.${ending}`] = nested.text(depth);
    }
    const folder = handIn(t, files);
    const page = await world.open(t);
    await drop(page, folder);
    assert.equal((await saved(page, "Save as CSV")).text, commandLine(folder));
  });

  test(`a .${ending} file of 10,000 brackets is refused at its line`, async (t) => {
    const { text } = NESTED.find((nested) => nested.ending === ending && nested.shape === "brackets");
    // A link that names no notation is also tried as a listing, on the page's own stack.
    const page = await world.open(t, codeLink(text(10_000)));
    await says(page, /^Line \d+, column \d+: the nesting here is deeper than the limit/);
  });
}
