import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Test files share no state but the arena, and importing the library once saves most of the run.
    isolate: false,
    maxWorkers: "100%",
    // No test asserts a time: this only ends a hang.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
