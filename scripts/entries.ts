/** The source of each entry point, by its file's name in dist/. Each has its block in the exports of package.json. */
export const ENTRIES = { index: "src/index.ts", csv: "src/csv/index.ts", plot: "src/plot/index.ts" };

export const specifierOf = (entry: string): string => (entry === "index" ? "midrank" : `midrank/${entry}`);
