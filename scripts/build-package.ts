// Writes dist/ by tsup.config.ts, and adds what tsup does not make. --no-types leaves out the declarations.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "tsup";
import { writeNodeEntries } from "./node-entries";

const METAFILE = "dist/metafile-esm.json";

/** The declarations of both formats differ only in the names of the files that they import. */
function copyDeclarations(): void {
  for (const file of readdirSync("dist").filter((name) => name.endsWith(".d.ts"))) {
    const text = readFileSync(`dist/${file}`, "utf8").replace(/('\.\/[\w-]+)\.js';$/gm, "$1.cjs';");
    writeFileSync(`dist/${file.replace(/ts$/, "cts")}`, text);
  }
}

function noticeOf(name: string): string {
  const folder = `node_modules/${name}`;
  const { version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  // The loader is published from AssemblyScript's repository, without a copy of its licence.
  const home = name === "@assemblyscript/loader" ? "node_modules/assemblyscript" : folder;
  const files = ["LICENSE", "NOTICE"].map((file) => `${home}/${file}`).filter((file) => existsSync(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no LICENSE file`);
  return [`${name} ${version} (${license})`, ...files.map((file) => readFileSync(file, "utf8").trim())].join("\n\n");
}

/** The licences of all that is bundled. The kernels contain parts of AssemblyScript's standard library. */
function writeNotices(): void {
  const inputs = Object.keys(JSON.parse(readFileSync(METAFILE, "utf8")).inputs);
  const bundled = inputs.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []);
  const notices = [...new Set([...bundled, "assemblyscript"])].sort().map(noticeOf);
  const text = ["midrank contains code from these packages.", ...notices].join(`\n\n${"-".repeat(80)}\n`);
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", `${text}\n`);
  rmSync(METAFILE);
}

rmSync("dist", { recursive: true, force: true });
await build({ silent: true, ...(process.argv.includes("--no-types") && { dts: false }) });
copyDeclarations();
writeNodeEntries();
writeNotices();
