// Node spends longer parsing the whole library than starting up. So its entry loads src/first.ts, and the rest on
// demand. Only require() can do that synchronously, so `import` wraps the same CommonJS files: a process that uses
// both has one copy of the library.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { ENTRIES } from "./entries";

const load = (name: string): Record<string, unknown> => createRequire(import.meta.url)(`../dist/node/${name}.cjs`);

function lazyEntry(): string {
  const first = load("first");
  const lines = Object.entries(load("index")).map(([name, value]) => {
    if (name in first) return `exports.${name} = first.${name};`;
    if (typeof value !== "function" || /^class\b/.test(String(value))) {
      throw new Error(`${name} is no plain function, so src/first.ts must export it`);
    }
    return `exports.${name} = function ${name}(...call) { return all().${name}(...call); };`;
  });
  return `"use strict";
const first = require("./node/first.cjs");
let library;
const all = () => (library ??= require("./node/index.cjs"));
${lines.join("\n")}
`;
}

const plainEntry = (entry: string): string => `module.exports = require("./node/${entry}.cjs");\n`;

const importEntry = (entry: string): string => `import { createRequire } from "node:module";
const require = createRequire(import.meta.url);
export const { ${Object.keys(load(entry)).join(", ")} } = require("../${entry}.cjs");
`;

const LAZY_MATRIX = `let loaded;
module.exports = new Proxy({}, { get: (_, name) => (loaded ??= require("ml-matrix"))[name] });
`;

export function writeNodeEntries(): void {
  writeFileSync("dist/node/matrix.cjs", LAZY_MATRIX);
  for (const entry of Object.keys(ENTRIES)) {
    writeFileSync(`dist/${entry}.cjs`, entry === "index" ? lazyEntry() : plainEntry(entry));
    writeFileSync(`dist/node/${entry}.js`, importEntry(entry));
  }
}
