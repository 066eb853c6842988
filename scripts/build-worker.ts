// Bundles src/worker into a string, so that the pool needs no file to be hosted.
import { mkdirSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";

const FOLDER = "src/replicates/generated";

const moduleText = (source: string): string => `// Generated from src/worker by npm run build:kernels.
export const workerSource: string = ${JSON.stringify(source)};
`;

/** A file that holds a task may also import the pool, and the worker must not come to contain itself. */
const withoutItself: Plugin = {
  name: "without-itself",
  setup(bundler) {
    bundler.onResolve({ filter: /generated\/worker$/ }, ({ path }) => ({ path, namespace: "empty" }));
    bundler.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: moduleText(""), loader: "ts" }));
  },
};

export async function buildWorker(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: ["src/worker/entry.ts"],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2023",
    legalComments: "none",
    plugins: [withoutItself],
    write: false,
  });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/worker.ts`, moduleText(outputFiles[0].text));
}
