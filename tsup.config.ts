import { defineConfig } from "tsup";

export default defineConfig({
  entry: { index: "src/index.ts" },
  format: ["esm", "cjs"],
  target: "es2023",
  clean: true,
  publicDir: "build/public",
  dts: { compilerOptions: { ignoreDeprecations: "6.0" } },
});
