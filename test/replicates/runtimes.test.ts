import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";

/** The binary that npm installed for this platform, whether or not it ran the package's install script. */
const binary = (scope, path) =>
  readdirSync(join("node_modules", scope))
    .flatMap((name) => ["", ".exe"].map((suffix) => join("node_modules", scope, name, path + suffix)))
    .find(existsSync);

const folder = mkdtempSync(join(tmpdir(), "midrank-"));
const script = join(folder, "draws.mjs");
const output = (command, ...args) =>
  JSON.parse(execFileSync(command, [...args, script], { encoding: "utf8", timeout: 100_000 }));

let reference;
beforeAll(() => {
  buildSync({
    entryPoints: ["test/replicates/fixtures/draws.ts"],
    bundle: true,
    format: "esm",
    outfile: script,
    platform: "neutral",
    mainFields: ["module", "main"],
  });
  reference = output(process.execPath);
});
afterAll(() => rmSync(folder, { recursive: true }));

// That each program returns also shows that no idle worker keeps a process alive. In Node, the second run reuses one.
test("Node's threads, and ranges, give the bits of the calling thread", () => {
  expect(reference.byWorkers).toEqual([reference.alone, reference.alone]);
  expect(reference.merged).toBe(reference.alone);
  expect(reference.workersComputed).toEqual([true, true]);
});

test("Deno, without permissions, gives Node's bits", () => {
  expect(output(binary("@deno", "deno"), "run", "--no-config")).toEqual(reference);
});

test("Bun gives Node's bits", () => {
  expect(output(binary("@oven", "bin/bun"))).toEqual(reference);
});
