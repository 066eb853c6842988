// What the built package costs before it has done much: the bytes of a page, and the time of a short script.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const MAX_PAGE_KB = 130;
const MAX_START_RATIO = 2;
const RUNS = 31;
/** Inside the package, so that "midrank" resolves through its exports. */
const FOLDER = "build/startup";

const FIT = `import { rankRegression } from "midrank";
const x = Array.from({ length: 100 }, (_, i) => Math.sin(i));
const z = x.map((_, i) => Math.cos(i * i));
const y = x.map((value, i) => value + z[i] + Math.sin(7 * i * i));
rankRegression("y ~ x + z", { x, y, z }).table();
`;

/** Not through process.stdout, whose set-up would be added to both sides and flatter the ratio. */
const REPORT = 'process.getBuiltinModule("fs").writeSync(1, JSON.stringify(process.cpuUsage()));';

const verdict = (holds: boolean): string => (holds ? "met" : "MISSED");
const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

function pageKilobytes(contents: string): number {
  const stdin = { contents, resolveDir: "." };
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, write: false, logLevel: "error" });
  return gzipSync(outputFiles[0].contents).length / 1e3;
}

/** Milliseconds of CPU time, on all threads, and of wall time. */
function timeScript(file: string): { cpu: number; wall: number } {
  // Settings such as NODE_EXTRA_CA_CERTS slow every start, which would flatter the ratio too.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));
  const start = performance.now();
  const { user, system } = JSON.parse(execFileSync(process.execPath, [file], { env, encoding: "utf8" }));
  return { cpu: (user + system) / 1e3, wall: performance.now() - start };
}

function startLines(): string[] {
  mkdirSync(FOLDER, { recursive: true });
  const [emptyFile, fitFile] = [`${FOLDER}/empty.mjs`, `${FOLDER}/fit.mjs`];
  writeFileSync(emptyFile, REPORT);
  writeFileSync(fitFile, FIT + REPORT);
  // In turns, so that a change of load falls on both.
  const runs = Array.from({ length: RUNS }, () => [timeScript(emptyFile), timeScript(fitFile)]);
  return (["cpu", "wall"] as const).map((clock) => {
    const [empty, fit] = [0, 1].map((side) => median(runs.map((run) => run[side][clock])));
    const times = `${fit.toFixed(0)} ms of ${clock === "cpu" ? "CPU" : "wall"} time, an empty script ${empty.toFixed(0)} ms`;
    const bound = `${(fit / empty).toFixed(2)} <= ${MAX_START_RATIO} ${verdict(fit / empty <= MAX_START_RATIO)}`;
    return `A Node script that imports midrank and fits 100 rows: ${times}; ratio ${bound}`;
  });
}

export function startupReport(): string {
  const [page, whole] = [FIT, 'import * as all from "midrank"; console.log(all);'].map(pageKilobytes);
  return [
    `A page that imports rankRegression: ${page.toFixed(1)} KB gzipped <= ${MAX_PAGE_KB} ${verdict(page <= MAX_PAGE_KB)}`,
    `A page that imports everything, the worker included: ${whole.toFixed(1)} KB gzipped`,
    ...startLines(),
  ].join("\n");
}
