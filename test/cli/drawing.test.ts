import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { midrank } from "./session";

const folder = mkdtempSync(join(tmpdir(), "midrank-"));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (...flags) => midrank(["rank-regression", "y ~ x", "-", ...flags]);

async function drawn(name, ...flags) {
  const path = join(folder, name);
  expect(await run("--plot", path, ...flags)).toMatchObject({ status: 0, out: expect.stringContaining("Estimate") });
  return readFileSync(path, "utf8");
}

test("--plot writes SVG, and the summary is still printed", async () =>
  expect(await drawn("fit.svg")).toMatch(/^<svg.*Least squares/));

test("--plot-kind chooses the picture, and a .json file gets its specification", async () =>
  expect(JSON.parse(await drawn("qq.json", "--plot-kind", "qq")).description).toContain("Q-Q"));

test("with --bootstrap the replicates are drawn, unless the kind is one of the fit's", async () => {
  const flags = ["--bootstrap", "50", "--workers", "0"];
  expect(await drawn("draws.json", ...flags)).toContain("50 replicates");
  expect(await drawn("own.json", ...flags, "--plot-kind", "residuals")).toContain("Studentized residual");
});

test.each([
  [["--plot-kind", "qq"], "Add --plot"],
  [["--plot", join(folder, "a.png")], "must end in .svg"],
  [["--plot", join(folder, "a.json"), "--output", join(folder, "a.json")], "the same file"],
  [["--plot", join(folder, "a.json"), "--plot-kind", "path"], 'Its kinds are "fit"'],
])("%j is a fault of usage", async (flags, message) =>
  expect(await run(...flags)).toMatchObject({ status: 2, err: expect.stringContaining(message) }),
);
