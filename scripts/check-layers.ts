// Fails when a folder of src/ imports one that comes after it, or reaches for what is not its own.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";

const LAYERS = [
  "error",
  "wasm",
  "numeric",
  "data",
  "formula",
  "solver",
  "results",
  "scores",
  "replicates",
  "subsets",
  "linear",
  "classical",
  "anova",
  "robust",
  "nonlinear",
  "clustered",
  "survival",
  "timeseries",
  "highdim",
  "resampling",
  "restoring",
  "worker",
  "first",
  "index",
  "plot",
  "csv",
  "cli",
];

const layerOf = (path: string): string => path.split(sep)[1].replace(/\.ts$/, "");

function fault(file: string, specifier: string): string | undefined {
  const layer = layerOf(file);
  if (specifier.startsWith("node:") && layer !== "cli") return "only cli may import from Node";
  if (!specifier.startsWith(".")) return undefined;
  const target = join(dirname(file), specifier);
  if (target === join("src", "wasm", "heap") && layer !== "wasm") return "only wasm may see the memory";
  if (target.startsWith(`src${sep}`) && LAYERS.indexOf(layerOf(target)) > LAYERS.indexOf(layer)) {
    return `${layer} comes before ${layerOf(target)}`;
  }
  return undefined;
}

const files = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts") && !name.includes("generated"))
  .map((name) => join("src", name));
const faults = files.flatMap((file) => {
  if (!LAYERS.includes(layerOf(file))) return [`${file}: its folder is not among the layers`];
  const imports = readFileSync(file, "utf8").matchAll(/(?:^(?:import|export|\}) [^";\n]*from |import\()"([^"]+)"/gm);
  return [...imports].flatMap(([, specifier]) => {
    const reason = fault(file, specifier);
    return reason ? [`${file} imports ${specifier}: ${reason}`] : [];
  });
});
for (const line of faults) console.error(line);
process.exitCode = faults.length > 0 ? 1 : 0;
