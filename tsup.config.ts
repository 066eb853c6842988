import { defineConfig } from "tsup";

export default defineConfig({
  entry: { index: "src/index.ts", csv: "src/csv/index.ts" },
  // The entries share their chunks in CommonJS too, so that there is one MidrankError class.
  splitting: true,
  format: ["esm", "cjs"],
  target: "es2023",
  clean: true,
  publicDir: "build/public",
  dts: { compilerOptions: { ignoreDeprecations: "6.0" } },
});
