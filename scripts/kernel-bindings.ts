// Reads the kernels' signatures from their AssemblyScript, so that TypeScript checks every call.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Kernel {
  readonly name: string;
  /** The kernel as a member of a TypeScript interface, with its comment. */
  readonly declaration: string;
  /** A member that calls the instance's export, with each block replaced by its address. */
  readonly wrapper: string;
}

const TYPES: Readonly<Record<string, string>> = {
  F64s: "F64s",
  I32s: "I32s",
  Bytes: "Bytes",
  f64: "number",
  i32: "number",
  u32: "number",
  void: "void",
};

const BLOCKS = ["Bytes", "F64s", "I32s"];

const resolve = (from: string, specifier: string): string => `${join(dirname(from), specifier)}.ts`;

/** The file and all that it imports. */
export function sourcesOf(entry: string): string[] {
  const files = new Set([entry]);
  for (const file of files) {
    for (const [, specifier] of readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)"/g)) {
      files.add(resolve(file, specifier));
    }
  }
  return [...files];
}

function declare(name: string, file: string): Kernel {
  const comment = String.raw`(/\*\*(?:(?!\*/)[^])*\*/\s*)?`;
  const signature = String.raw`export function ${name}\(([^)]*)\): (\w+)`;
  const match = new RegExp(comment + signature).exec(readFileSync(file, "utf8"));
  if (!match) throw new Error(`${file} has no exported function ${name}`);
  const [, doc = "", parameters, result] = match;
  const translate = (type: string, bool: string): string => {
    const translated = type === "bool" ? bool : TYPES[type];
    if (!translated) throw new Error(`${name} in ${file}: ${type} cannot cross the boundary`);
    return translated;
  };
  const pairs = [...parameters.matchAll(/(\w+): (\w+)/g)];
  const list = pairs.map(([, key, type]) => `${key}: ${translate(type, "boolean")}`);
  const passed = pairs.map(([, , type], i) => (BLOCKS.includes(type) ? `a${i}["address"]` : `a${i}`));
  return {
    name,
    declaration: `${doc}${name}(${list.join(", ")}): ${translate(result, "0 | 1")};`,
    wrapper: `${name}: (${pairs.map((_, i) => `a${i}`).join(", ")}) => raw.${name}(${passed.join(", ")}),`,
  };
}

/** The kernels that an index lists, as `export { a, b } from "./file"`. */
export function exportedKernels(entry: string): Kernel[] {
  const lists = readFileSync(entry, "utf8").matchAll(/export \{([^}]*)\} from "([^"]*)"/g);
  return [...lists].flatMap(([, names, specifier]) =>
    (names.match(/\w+/g) ?? []).map((name) => declare(name, resolve(entry, specifier))),
  );
}

export function bindingsSource(name: string, kernels: readonly Kernel[], wasm: Buffer): string {
  const members = kernels.map((kernel) => kernel.declaration).join("\n");
  const blocks = BLOCKS.filter((type) => members.includes(`: ${type}`));
  return `// Generated from assembly/${name} by npm run build:kernels.
import type { ${blocks.join(", ")} } from "../blocks";
import { type KernelModule, kernelsOf } from "../modules";

export interface Kernels {
${members}
}

const ${name}Module: KernelModule<Kernels> = {
name: "${name}",
base64: "${wasm.toString("base64")}",
bind: (raw) => ({
${kernels.map((kernel) => kernel.wrapper).join("\n")}
}),
};

export const ${name}Kernels = (): Kernels => kernelsOf(${name}Module);
`;
}
