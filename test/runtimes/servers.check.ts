import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, inject, onTestFinished, test } from "vitest";
import { install, newProject, run, tool } from "./commands";

const { folder, reference } = inject("installed");
const RUNTIMES = {
  Node: ["node"],
  "Deno, without permissions,": [tool("deno"), "run", "--no-prompt", "--no-lock"],
  Bun: [tool("bun"), "--no-install"],
};
const output = (...command) => JSON.parse(run(folder, ...command));

// That each program returns also shows that no idle worker keeps a process alive. In Node, the second run reuses one.
test("Node's threads, and merged ranges, give the bits of the calling thread", () => {
  const same = { digest: reference.alone, workersAnswered: true };
  expect(reference.byWorkers).toEqual([same, same]);
  expect(reference.merged).toBe(reference.alone);
  expect(new Set(reference.schemes).size).toBe(reference.schemes.length);
});

test("require gives the bits of import", () => expect(output("node", "main.cjs")).toEqual(reference));

describe.each(Object.entries(RUNTIMES))("%s", (name, command) => {
  if (name !== "Node") test("gives Node's bits", () => expect(output(...command, "main.js")).toEqual(reference));

  test("has one library behind all entry points, with its functions under their own names", () => {
    const names = ["rankRegression", "rankSumTest", "MidrankError"];
    expect(output(...command, "entries.js")).toEqual({
      foreign: [],
      names,
      slope: expect.closeTo(2, 9),
      withoutVega: "unavailable",
    });
  });
});

// It installs every development dependency and builds from nothing, which takes minutes.
test.runIf(process.env.GIT_INSTALL)(
  "the last commit, installed from its git URL, gives the same bits",
  () => {
    const project = newProject();
    onTestFinished(() => rmSync(project, { recursive: true }));
    install(project, `git+${pathToFileURL(process.cwd())}#${run(".", "git", "rev-parse", "HEAD").trim()}`);
    expect(JSON.parse(run(project, "node", "main.js"))).toEqual(reference);
  },
  900_000,
);
