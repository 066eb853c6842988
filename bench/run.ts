import { readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { loadSuite } from "./harness/benchmark";
import { type Row, runBenchmark } from "./harness/compare";
import { footer, markdownTable, sizeText, textTable } from "./harness/report";
import { startupReport } from "./startup";

const USAGE = `Times the built package (npm run build) beside its peers.

npm run bench -- [filter...] [options]

  filter           a suite's name, any part of "suite: benchmark", or "startup" for bundle size and start-up time
  --max-n N        leave out larger sizes
  --no-peers       time only our side
  --json FILE      also write the measurements
  --markdown FILE  also write the table`;

const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    "max-n": { type: "string" },
    "no-peers": { type: "boolean" },
    json: { type: "string" },
    markdown: { type: "string" },
    help: { type: "boolean" },
  },
});

async function measureAll(): Promise<Row[]> {
  const suites = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
  const fragments = filters.filter((filter) => !suites.includes(filter)).map((filter) => filter.toLowerCase());
  const selection = { maxN: Number(options["max-n"] ?? Infinity), peers: !options["no-peers"] };
  const rows: Row[] = [];
  for (const suite of suites.sort()) {
    const whole = filters.length === 0 || filters.includes(suite);
    if (!whole && fragments.length === 0) continue;
    for (const [index, definition] of (await loadSuite(suite)).entries()) {
      const title = `${suite}: ${definition.name}`;
      if (!whole && !fragments.some((fragment) => title.toLowerCase().includes(fragment))) continue;
      for (const row of runBenchmark(suite, index, definition, selection)) {
        if (process.stderr.isTTY) console.error(`measured ${title}, ${sizeText(row.size)}`);
        rows.push(row);
      }
    }
  }
  return rows;
}

function report(rows: readonly Row[]): void {
  const machine = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`;
  console.log(`${textTable(rows)}\n\n${footer(rows)}\n${machine}`);
  if (options.json) writeFileSync(options.json, `${JSON.stringify({ machine, rows }, null, 2)}\n`);
  if (options.markdown) writeFileSync(options.markdown, markdownTable(rows));
}

if (options.help) {
  console.log(USAGE);
} else if (filters.length === 1 && filters[0] === "startup") {
  console.log(startupReport());
} else {
  const rows = await measureAll();
  if (rows.length > 0) report(rows);
  else console.error(`No benchmark matches.\n\n${USAGE}`);
  if (filters.length === 0 || filters.includes("startup")) console.log(`\n${startupReport()}`);
  if (rows.length === 0 || rows.some((row) => "failure" in row.ours)) process.exitCode = 1;
}
