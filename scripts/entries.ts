import { existsSync } from "node:fs";

/** The source of each entry point, by its file's name in dist/. */
export const ENTRIES: Record<string, string> = {
  index: "src/index.ts",
  csv: "src/csv/index.ts",
  ...(existsSync("src/plot/index.ts") && { plot: "src/plot/index.ts" }),
};

export const specifierOf = (entry: string): string => (entry === "index" ? "midrank" : `midrank/${entry}`);
