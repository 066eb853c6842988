// Writes the reference from the TSDoc, and fails if a public name or field has none, or a function has no example.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readApi } from "./api/read";
import { gapsIn, referencePages } from "./api/reference";

const FOLDER = "build/reference";

const api = readApi();
rmSync(FOLDER, { recursive: true, force: true });
for (const [path, text] of referencePages(api)) {
  mkdirSync(dirname(join(FOLDER, path)), { recursive: true });
  writeFileSync(join(FOLDER, path), text);
}
console.log(`Wrote ${FOLDER}/index.md`);

for (const gap of gapsIn(api)) {
  console.error(gap);
  process.exitCode = 1;
}
