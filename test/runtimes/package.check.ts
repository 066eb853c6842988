import { copyFileSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, inject, test } from "vitest";
import { version } from "../../package.json";
import { run, tool } from "./commands";

const { folder, tarball } = inject("installed");

test("publint has nothing to say", () => {
  expect(run(folder, tool("publint"), "run", "--strict", tarball)).toContain("All good");
});

test("are-the-types-wrong finds no problem", () => {
  expect(run(folder, tool("attw"), tarball, "--exclude-entrypoints", "midrank.wasm")).toContain("No problems found");
});

test("the declarations type a program, as an ES module and as CommonJS, and are themselves sound", () => {
  copyFileSync(join(folder, "typed.ts"), join(folder, "typed.cts"));
  const options = ["--noEmit", "--strict", "--module", "node16", "--target", "es2023", "--skipDefaultLibCheck"];
  expect(run(folder, resolve("node_modules/.bin/tsc"), ...options, "typed.ts", "typed.cts")).toBe("");
});

test("the midrank command fits and bootstraps", () => {
  const midrank = (...args) => run(folder, join(folder, "node_modules/.bin/midrank"), ...args);
  expect(midrank("--version")).toContain(version);
  const file = resolve("examples/data/states.csv");
  expect(midrank("rank-regression", "income ~ graduates", file, "--bootstrap", "200", "--workers", "1")).toMatch(
    /^graduates /m,
  );
});

test("the licences of the bundled packages come with it", () => {
  const notices = readFileSync(join(folder, "node_modules/midrank/dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["assemblyscript", "ml-matrix", "papaparse"]) expect(notices).toContain(`\n${name} `);
});
