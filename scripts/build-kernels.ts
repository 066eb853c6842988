// Compiles each folder of assembly/ that has an index.ts into a WebAssembly module, and writes it
// with its types to src/wasm/generated. With --merged, also joins them into midrank.wasm.
// The worker embeds the kernels, so it is bundled here too.
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { PAGE_BYTES, STATIC_BYTES } from "../src/wasm/layout";
import { buildWorker } from "./build-worker";
import { bindingsSource, exportedKernels, sourcesOf } from "./kernel-bindings";
import { binaryen, Compiler, FEATURES } from "./tools";

const CACHE = "node_modules/.cache/midrank";

/** The modules share one memory, so each keeps its constant tables in a slot of its own. */
const SLOTS = [
  "core",
  "random",
  "solver",
  "linear",
  "smoothing",
  "classical",
  "subsets",
  "weighted",
  "robust",
  "nonlinear",
  "clustered",
  "survival",
  "timeseries",
  "highdim",
  "selection",
  "transnormal",
  "resampling",
  "semiparametric",
  "censoring",
];
const SLOT_BYTES = 32 * 1024;

/** These seldom call log or exp, and take the versions without tables: the tables are 14 KB of a gzipped page. */
const WITHOUT_TABLES = ["random", "subsets"];

/** Makes a file once for each distinct input, and returns its path. */
async function cached(inputs: readonly string[], make: (path: string) => Promise<void>): Promise<string> {
  const path = join(CACHE, `${createHash("sha256").update(inputs.join("\0")).digest("hex")}.wasm`);
  if (!existsSync(path)) {
    const draft = `${path}.${process.pid}`;
    await make(draft);
    renameSync(draft, path);
  }
  return path;
}

async function compile(name: string, compiler: Compiler): Promise<string> {
  const slot = SLOTS.indexOf(name);
  // Slot 0 stays empty, so that no table lies at the null address.
  const base = (slot + 1) * SLOT_BYTES;
  if (slot < 0 || base + SLOT_BYTES > STATIC_BYTES) throw new Error(`assembly/${name} needs an entry in SLOTS`);
  const entry = `assembly/${name}/index.ts`;
  const args = [entry, "--memoryBase", `${base}`, "--lowMemoryLimit", `${base + SLOT_BYTES}`];
  if (WITHOUT_TABLES.includes(name)) args.push("--shrinkLevel", "1");
  const tools = ["assemblyscript", "binaryen"].map((tool) => `node_modules/${tool}/package.json`);
  const texts = ["asconfig.json", ...tools, ...sourcesOf(entry)].map((file) => readFileSync(file, "utf8"));
  return cached([...args, ...FEATURES, ...texts], async (path) => {
    await compiler.run([...args, "--outFile", `${path}.wasm`]);
    await binaryen("wasm-opt", ["-O3", `${path}.wasm`, "-o", path]);
    rmSync(`${path}.wasm`);
  });
}

/**
 * wasm-merge would keep each module's import of the memory as a memory of its own. A module named "env" satisfies
 * them all with one, which it imports in turn.
 */
async function merge(pathsAndNames: readonly string[], path: string): Promise<void> {
  const env = `${path}.wat`;
  writeFileSync(env, `(module (memory (export "memory") (import "host" "memory") ${STATIC_BYTES / PAGE_BYTES}))`);
  await binaryen("wasm-merge", ["--enable-multimemory", env, "env", ...pathsAndNames, "-o", path]);
  rmSync(env);
}

/** Compiles the modules, one on each core. */
async function compileAll(names: readonly string[]): Promise<string[]> {
  const paths: string[] = [];
  const waiting = names.entries();
  const work = async (): Promise<void> => {
    const compiler = new Compiler();
    for (const [index, name] of waiting) paths[index] = await compile(name, compiler);
    compiler.close();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return paths;
}

const names = readdirSync("assembly").filter((name) => existsSync(`assembly/${name}/index.ts`));
for (const folder of [CACHE, "src/wasm/generated", "build/public"]) mkdirSync(folder, { recursive: true });

const owners = new Map<string, string>();
const modules = (await compileAll(names)).map((path, index) => [path, names[index]]);
for (const [path, name] of modules) {
  const kernels = exportedKernels(`assembly/${name}/index.ts`);
  for (const kernel of kernels) {
    if (owners.has(kernel.name)) throw new Error(`${owners.get(kernel.name)} and ${name} both export ${kernel.name}`);
    owners.set(kernel.name, name);
  }
  writeFileSync(`src/wasm/generated/${name}.ts`, bindingsSource(name, kernels, readFileSync(path)));
}

await buildWorker();

if (process.argv.includes("--merged")) {
  const merged = await cached(modules.flat(), (path) => merge(modules.flat(), path));
  copyFileSync(merged, "build/public/midrank.wasm");
}
