// Writes measurements (npm run bench -- --json FILE) into docs/performance.md and its chart.
import { readFileSync, writeFileSync } from "node:fs";
import { type Bar, ratioChart } from "./harness/chart";
import type { Row } from "./harness/compare";
import { markdownTable } from "./harness/report";

const PAGE = "docs/performance.md";
const HEADING = "## All measurements";

/** The chart's bars: a benchmark's name, its size and the start of its peer's name. */
const HEADLINES: readonly (readonly [name: string, n: number, peer: string])[] = [
  ["rankRegression", 1e4, "summary(lm"],
  ["rankRegression", 1e6, "summary(lm"],
  ["rankRegression", 1e4, "Rfit"],
  ["rankSumTest with its interval", 1e4, ""],
  ["rankAnova, 2 x 3 x 4", 12e3, ""],
  ["HBR with standard errors", 2e3, ""],
  ["gee, exchangeable", 1e5, ""],
  ["coxRegression, with its concordance", 1e5, ""],
  ["rankAft, smoothed Gehan with standard errors", 2e3, ""],
  ["pairs bootstrap of rankRegression", 1e3, ""],
  ["rankLasso, one penalty", 1e3, ""],
  ["centerOutwardRanks", 3e3, ""],
];

const runs: { machine: string; rows: Row[] }[] = process.argv
  .slice(2)
  .map((file) => JSON.parse(readFileSync(file, "utf8")));
if (runs.length === 0) throw new Error("Name the JSON files that npm run bench -- --json FILE wrote.");
const rows = runs.flatMap((run) => run.rows);

const bars = HEADLINES.map(([name, n, peerName]): Bar => {
  const row = rows.find((candidate) => candidate.name === name && candidate.size.n === n);
  const peer = row?.peers.find((candidate) => candidate.name.startsWith(peerName));
  if (peer?.ratio === undefined) throw new Error(`${name} was not measured beside ${peerName} at n = ${n}.`);
  return { label: `${name.split(",")[0]}, n = ${n.toLocaleString("en-US")}`, peer: peer.name, ratio: peer.ratio };
});
writeFileSync("docs/speed.svg", ratioChart(bars));

const [prose] = readFileSync(PAGE, "utf8").split(HEADING);
writeFileSync(PAGE, `${prose}${HEADING}\n\n${runs[0].machine}.\n\n${markdownTable(rows)}`);
