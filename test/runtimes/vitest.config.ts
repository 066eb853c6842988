import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/runtimes/*.check.ts"],
    globalSetup: "test/runtimes/install.ts",
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
