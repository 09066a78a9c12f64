// Which images a lesson may show. These tests need no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { imageFilesIn } from "../../www/lesson-images.js";
import { render } from "../../www/markdown.js";

const LESSONS = new URL("../../lessons/", import.meta.url).href;

test("an image comes from the lessons' folder", () => {
  const addresses = {
    "ring.png": "ring.png",
    "./figures/ring.png?v=2": "figures/ring.png",
    "figures\\ring.png": "figures/ring.png",
    "<the ring é.png>": "the%20ring%20%C3%A9.png",
    "%252e%252e/ring.png": "%252e%252e/ring.png",
    ".%09./ring.png": ".%09./ring.png",
  };
  for (const [source, address] of Object.entries(addresses)) {
    assert.equal(render(`![The "ring"](${source})`, "ring"), `<p><img src="${LESSONS}${address}" alt="The &quot;ring&quot;"></p>\n`);
  }
});

test("an image with no alt text has its file's name for one", () => {
  assert.match(render("![](ring.png)", "ring"), /alt="ring.png"/);
});

test("any other image is text that says why, and is not kept", () => {
  const reasons = {
    "web address": ["https://example.org/a.png", "HTTP:a.png", "//example.org/a.png", "%5C%5Cexample.org/a.png", "%2F/example.org/a.png"],
    "written into the lesson": ["data:image/png;base64,AAAA", "data:image/svg+xml,x"],
    "stay there": ["../a.png", "a/../../a.png", "%2e%2E/a.png", "..%2fa.png", "..\\a.png", "..%5Ca.png", "/a.png", "file:///a.png", "C:\\a.png", "javascript:x"],
    "names no file": ["", "#top", "./"],
  };
  for (const [reason, sources] of Object.entries(reasons)) {
    for (const source of sources) {
      const lesson = `![a <b> ring](${source})`;
      assert.match(render(lesson, "ring"), new RegExp(`^<p><em [^>]*>The image “a &lt;b&gt; ring” is not shown: [^<]*${reason}[^<]*</em></p>`), source);
      assert.deepEqual(imageFilesIn(lesson), []);
    }
  }
});

test("a link that would run a script stays text", () => {
  for (const lesson of ["[x](javascript:run())", "<JavaScript:run()>", "[x][y]\n\n[y]: data:text/html,x", "[x](java&#115;cript:run())"]) {
    assert.doesNotMatch(render(lesson, "ring"), /<\/?a/);
  }
  assert.equal(render("[x](#n=2)", "ring"), '<p><a href="#n=2&amp;lesson=ring">x</a></p>\n');
});

test("the images to keep are those of the text and of its challenges", () => {
  const text = "![a](a.png) ![b][b] ![a](./a.png) `![no](code.png)` [no](link.png)\n\n[b]: figures/b.png\n\n";
  assert.deepEqual(imageFilesIn(`${text}\`\`\`challenge\nafter: See\n  ![c](c.png)\n\`\`\`\n`), ["a.png", "figures/b.png", "c.png"]);
});
