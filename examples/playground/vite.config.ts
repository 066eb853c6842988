import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const root = fileURLToPath(new URL("../..", import.meta.url));

export default defineConfig({
  base: "./",
  // The page runs the sources. In a project of your own, install midrank and leave the aliases out.
  resolve: {
    alias: [
      { find: /^midrank$/, replacement: `${root}src/index.ts` },
      { find: /^midrank\/(csv|plot)$/, replacement: `${root}src/$1/index.ts` },
    ],
  },
  cacheDir: `${root}build/vite`,
  server: { fs: { allow: [root] } },
});
