import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";
import { ENTRIES } from "./scripts/entries";

/** The published entry of ml-matrix is CommonJS, from which a bundler can drop nothing. */
const MATRIX_SOURCE = resolve("node_modules/ml-matrix/src/index.js");

const shared: Options = {
  target: "es2023",
  // The entries share their chunks, so that there is one MidrankError class.
  splitting: true,
  removeNodeProtocol: false,
  // Names stay, since users see them in stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
};

/** For bundlers, Deno, Bun and plain pages. A page cannot resolve a bare import, so the dependencies are inside. */
const modules: Options = {
  ...shared,
  format: "esm",
  // As an entry, ml-matrix gets a chunk of its own, which a bundler drops where it is not used.
  entry: { ...ENTRIES, cli: "src/cli/main.ts", "chunks/matrix": MATRIX_SOURCE },
  dts: { entry: ENTRIES, compilerOptions: { ignoreDeprecations: "6.0", noCheck: true } },
  noExternal: ["ml-matrix", "papaparse"],
  esbuildOptions(options) {
    options.alias = { "ml-matrix": MATRIX_SOURCE };
    options.chunkNames = "chunks/[name]-[hash]";
  },
  publicDir: "build/public",
  metafile: true,
};

/** For Node, behind the entries that scripts/node-entries.ts writes. */
const commonJs: Options = {
  ...shared,
  format: "cjs",
  entry: { ...ENTRIES, first: "src/first.ts" },
  outDir: "dist/node",
  noExternal: ["ml-matrix"],
  esbuildPlugins: [
    {
      name: "lazy-matrix",
      setup: (build) => build.onResolve({ filter: /^ml-matrix$/ }, () => ({ path: "./matrix.cjs", external: true })),
    },
  ],
  // With this, Rollup links the chunks. Without it, tsup rewrites every ?. and ?? as a slow call.
  treeshake: true,
};

export default defineConfig([modules, commonJs]);
