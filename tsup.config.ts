import { defineConfig } from "tsup";

const library = { index: "src/index.ts", csv: "src/csv/index.ts" };

export default defineConfig({
  entry: { ...library, cli: "src/cli/main.ts" },
  // The entries share their chunks in CommonJS too, so that there is one MidrankError class.
  splitting: true,
  format: ["esm", "cjs"],
  target: "es2023",
  clean: true,
  publicDir: "build/public",
  dts: { entry: library, compilerOptions: { ignoreDeprecations: "6.0" } },
});
