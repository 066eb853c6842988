import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder } from "./examples";

const withoutBlocks = (text) => text.replace(/^\s*```[\s\S]*?^\s*```/gm, "");

/** The anchors that GitHub makes of the headings. A repeated one gets a number. */
function anchorsIn(text) {
  const slugs = [...withoutBlocks(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

function brokenLinks(file, text) {
  const prose = withoutBlocks(text).replace(/`[^`\n]*`/g, "code");
  const targets = [...prose.matchAll(/(?:\]\(|\b(?:src|href)=")([^)"\s]+)/g)].map(([, target]) => target);
  return targets.filter((target) => {
    if (/^[a-z]+:/.test(target)) return false;
    const [path, anchor] = target.split("#");
    const linked = join(dirname(file), path);
    if (!existsSync(linked)) return true;
    return anchor !== undefined && !anchorsIn(path ? readFileSync(linked, "utf8") : text).includes(anchor);
  });
}

test.each([...["README.md"].filter(existsSync), ...filesUnder("docs", ".md")])("the links of %s resolve", (file) => {
  expect(brokenLinks(file, readFileSync(file, "utf8"))).toEqual([]);
});

test("a missing file or heading is found, and code is no link", () => {
  const text = '# What "x" is\n[a](#what-x-is) [b](#absent) [c](absent.md) [d](linear.md#absent) `f[0](x)`';
  expect(brokenLinks("docs/page.md", text)).toEqual(["#absent", "absent.md", "linear.md#absent"]);
});
