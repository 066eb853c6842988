import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { transform } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const ENTRIES = new Map([
  ["midrank", "src/index.ts"],
  ["midrank/csv", "src/csv/index.ts"],
  ["midrank/plot", "src/plot/index.ts"],
]);
const AsyncFunction = (async () => {}).constructor;

/** The files under a folder with this extension, as paths from the top of the repository. */
export const filesUnder = (folder, extension) =>
  readdirSync(ROOT, { withFileTypes: true }).some((entry) => entry.name === folder)
    ? readdirSync(join(ROOT, folder), { recursive: true })
        .map((path) => `${folder}/${path.replaceAll("\\", "/")}`)
        .filter((path) => path.endsWith(extension) && !path.includes("/generated/"))
        .sort()
    : [];

/** The fenced `ts` blocks of Markdown, or of the comments in TypeScript, each with the line where it opens. */
export function blocksIn(text) {
  return [...text.matchAll(/^([ \t]*(?:\* )?)```(?:ts|typescript)[ \t]*\r?\n([\s\S]*?)^[ \t*]*```/gm)].map((match) => ({
    line: text.slice(0, match.index).split("\n").length,
    code: match[1].includes("*") ? match[2].replace(/^[ \t]*\*/gm, "") : match[2],
  }));
}

export const examplesOf = (file) => blocksIn(readFileSync(join(ROOT, file), "utf8"));

/** Imports a module as an example would, with the package's own entries taken from the sources. */
export const load = (specifier) =>
  import(/* @vite-ignore */ ENTRIES.has(specifier) ? join(ROOT, ENTRIES.get(specifier)) : specifier);

/** As a static import does, refuses a name that the module lacks. */
async function loadStrictly(specifier) {
  return new Proxy(await load(specifier), {
    get(module, name) {
      if (name !== "then" && !(name in module)) throw new Error(`"${specifier}" does not export ${String(name)}`);
      return module[name];
    },
  });
}

function importToBinding(_, clause, specifier) {
  const module = `await $load(${specifier})`;
  if (clause.startsWith("* as ")) return `const ${clause.slice(5)} = ${module};`;
  const [, defaultName, names = ""] = /^(\w+)?,?\s*(?:\{([^}]*)\})?$/.exec(clause);
  return `const { ${defaultName ? `default: ${defaultName},` : ""} ${names.replaceAll(" as ", ": ")} } = ${module};`;
}

/** Runs an example with a silent console and the names of `scope` defined. */
export async function runExample(source, scope = {}) {
  const { code } = await transform(source, {
    loader: "ts",
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
  const body = code.replace(/^import ([^;"]+?) from ("[^"]+");/gm, importToBinding);
  const names = { ...scope, console: new Proxy({}, { get: () => () => {} }), $load: loadStrictly };
  // The inner block lets an example reuse a name of the scope.
  await AsyncFunction(...Object.keys(names), `"use strict"; {\n${body}\n}`)(...Object.values(names));
}
