import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { blocksIn, examplesOf, filesUnder, load, runExample } from "./examples";

// Each title begins with its file, so `vitest run test/docs -t docs/linear.md` runs one page.
const pages = [...["README.md"].filter((file) => existsSync(file)), ...filesUnder("docs", ".md")];
for (const file of pages) {
  for (const { line, code } of examplesOf(file)) test(`${file}:${line} runs`, () => runExample(code));
}

for (const file of filesUnder("src", ".ts")) {
  const entry = /^src\/(csv|plot)\//.exec(file)?.[1];
  for (const { line, code } of examplesOf(file)) {
    test(`${file}:${line} runs`, async () =>
      runExample(code, { ...(await load("midrank")), ...(entry && (await load(`midrank/${entry}`))) }));
  }
}

describe("the runner of examples", () => {
  const fence = "```";

  test("finds ts blocks in Markdown and in comments, and leaves js blocks alone", () => {
    const text = `${fence}js\na\n${fence}\n${fence}ts\nb\n${fence}\n/**\n * ${fence}ts\n * c * d\n * ${fence}\n */`;
    expect(blocksIn(text)).toEqual([
      { line: 4, code: "b\n" },
      { line: 8, code: " c * d\n" },
    ]);
  });

  test("fails when an example throws, even after an await", () =>
    expect(runExample("const n: number = await 1; throw new Error(String(n));")).rejects.toThrow("1"));

  test("fails when an example imports a name that is not exported", () =>
    expect(runExample('import { MidrankError as E, absent } from "midrank";')).rejects.toThrow("export absent"));
});
