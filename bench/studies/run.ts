import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { alignedLines, markdownLines } from "../harness/report";
import type { Entry } from "./harness/entry";
import { runJobs } from "./harness/pool";
import { loadOutcomes, saveOutcomes } from "./harness/store";
import type { Outcome, Study } from "./harness/study";
import { TABLES } from "./tables";

const USAGE = `Runs simulations on the built package (npm run build).

npm run studies -- [filter...] [options]

  filter           a table (${Object.keys(TABLES).join(", ")}), or any part of a study's name
  --samples N      draw N samples for each study, instead of its own count
  --processes N    default: one for each core
  --resume         keep the samples of earlier runs, and draw only those missing
  --write          also rewrite the tables of docs/validity.md, from every study's stored samples`;

const PAGE = new URL("../../docs/validity.md", import.meta.url);

const { values: options, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    samples: { type: "string" },
    processes: { type: "string" },
    resume: { type: "boolean" },
    write: { type: "boolean" },
    help: { type: "boolean" },
  },
});

function stop(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(1);
}

function countOption(name: "samples" | "processes", least: number): number | undefined {
  if (options[name] === undefined) return undefined;
  const count = Number(options[name]);
  return Number.isInteger(count) && count >= least ? count : stop(`--${name} takes a whole number from ${least}.`);
}

function isChosen(table: string, { studies }: Entry): boolean {
  const matches = (filter: string): boolean =>
    filter in TABLES ? filter === table : studies.some(({ name }) => name.toLowerCase().includes(filter.toLowerCase()));
  return filters.length === 0 || filters.some(matches);
}

const linesOf = (entries: readonly Entry[], outcomesOf: (study: Study) => readonly Outcome[]): string[][] => [
  [...entries[0].header],
  ...entries.flatMap((entry) => entry.lines(outcomesOf)),
];

/** Replaces what stands between `<!-- name -->` and `<!-- end -->`. A short trial run never reaches the page. */
function writePage(): void {
  const complete = (study: Study): Outcome[] => {
    const outcomes = loadOutcomes(study);
    if (outcomes.length >= study.samples) return outcomes.slice(0, study.samples);
    return stop(`"${study.name}" has ${outcomes.length} of its ${study.samples} samples. Run it before --write.`);
  };
  let page = readFileSync(PAGE, "utf8");
  for (const [table, entries] of Object.entries(TABLES)) {
    const block = new RegExp(`(?<=<!-- ${table} -->\n)[^]*?(?=<!-- end -->)`);
    if (!block.test(page)) stop(`docs/validity.md has no place for the table "${table}".`);
    page = page.replace(block, () => `\n${markdownLines(linesOf(entries, complete))}\n`);
  }
  writeFileSync(PAGE, page);
}

async function runChosen(): Promise<void> {
  const samples = countOption("samples", 2);
  const samplesOf = (study: Study): number => samples ?? study.samples;
  const tables = Object.entries(TABLES)
    .map(([table, entries]) => ({ table, entries: entries.filter((entry) => isChosen(table, entry)) }))
    .filter(({ entries }) => entries.length > 0);
  if (tables.length === 0) stop("No study matches.");
  const jobs = tables
    .flatMap(({ entries }) => entries.flatMap((entry) => entry.studies))
    .map((study) => ({ study, known: options.resume ? loadOutcomes(study) : [], samples: samplesOf(study) }));
  await runJobs(jobs, countOption("processes", 1) ?? availableParallelism(), (study, outcomes, seconds) => {
    saveOutcomes(study, outcomes);
    console.error(`${seconds.toFixed(2).padStart(7)} s  ${study.name}`);
  });
  for (const { table, entries } of tables) {
    const lines = linesOf(entries, (study) => loadOutcomes(study).slice(0, samplesOf(study)));
    console.log(`\n${table}\n${alignedLines(lines)}`);
  }
  if (options.write) writePage();
}

if (options.help) console.log(USAGE);
else await runChosen();
