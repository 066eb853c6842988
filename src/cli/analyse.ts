// midrank <command> "<formula>" <file>: read, fit, perhaps bootstrap, print.

import { csvOptions } from "../csv/options";
import { type CsvTable, openCsv } from "../csv/read";
import { quote } from "../data/messages";
import { type AnySchema, readOptions, type Settings } from "../data/options";
import type { Data } from "../data/shapes";
import { bootstrap } from "../resampling/bootstrap";
import { bootstrapOptions } from "../resampling/schemes/options";
import { tableOptions } from "../results/estimates";
import { once } from "../results/internals";
import type { Fit, Result } from "../results/types";
import { type Command, kebabCase } from "./command";
import { checkDrawing, draw, drawingOptions } from "./drawing";
import { inFlags, inLines, usageError } from "./failure";
import { checkOutput, readInput } from "./files";
import { deriveFlags, type Flag, type Options, readArguments } from "./flags";
import type { Host } from "./host";
import { asIntervals, asJson, deliver, hasTable, outputOptions } from "./output";
import { withProgressBar } from "./progress";

const programOptions = () => ({ ...outputOptions(), ...drawingOptions(), bootstrap: bootstrapOptions().replicates });

type ProgramSettings = Partial<Settings<typeof programOptions>>;

const without = (schema: AnySchema, ...names: string[]): AnySchema =>
  Object.fromEntries(Object.entries(schema).filter(([name]) => !names.includes(name)));

/** A command's own flags, and those that all commands share. */
export function flagsOf(method: AnySchema): Flag[] {
  return deriveFlags({
    program: programOptions(),
    method,
    table: tableOptions(),
    bootstrap: without(bootstrapOptions(), "replicates", "plan"),
    csv: without(csvOptions(), "columns"),
  });
}

/** The file in the shape of an Arquero table, so that only the columns in use are typed and checked. */
function asData({ names, lines, column }: CsvTable): Data {
  const columns = new Map(names.map((name) => [name, once(() => column(name))]));
  return { numRows: () => lines.length, columnNames: () => names, array: (name: string) => columns.get(name)?.() };
}

export async function analyse(name: string, command: Command, words: readonly string[], host: Host): Promise<void> {
  const schema = command.options();
  const { positionals, options } = readArguments(words, flagsOf(schema), name);
  const [formula, path] = readPositionals(name, positionals);
  const program: ProgramSettings = options.program;
  if (program.bootstrap === undefined) refuseBootstrapFlags(options);
  if (program.output !== undefined) checkOutput(program.output, [path]);
  await checkDrawing(program, path);

  const onNote = (note: string): unknown => host.stderr.write(`midrank: note: ${inFlags(note)}\n`);
  const table = openCsv(await readInput(path, host), readOptions(name, { ...options.csv, onNote }, csvOptions));
  try {
    const result = await withProgressBar(host, name, (onProgress) =>
      command.run(formula, asData(table), { ...options.method, onProgress: schema.onProgress && onProgress } as never),
    );
    const { content, subject = result } = await report(name, result, options, host);
    deliver(content, program, host);
    await draw(subject, program, options.table.level);
  } catch (error) {
    throw inLines(error, table.lines);
  }
}

function readPositionals(name: string, positionals: readonly string[]): [formula: string, path: string] {
  const [formula, path] = positionals;
  if (positionals.length === 2 && formula.includes("~")) return [formula, path];
  const usage = `midrank ${name} "y ~ x" data.csv`;
  if (positionals.length > 2)
    throw usageError(
      `Found ${positionals.length} arguments, not a formula and a file. Put the formula in quotes: ${usage}`,
    );
  if (formula?.includes("~")) throw usageError(`The file is missing. Name one, or - for standard input: ${usage}`);
  throw usageError(
    `${formula === undefined ? "The formula is missing" : `${quote(formula)} is not a formula`}. It comes before the file: ${usage}`,
  );
}

function refuseBootstrapFlags({ bootstrap: given, method, table }: Options): void {
  const isUsed = (option: string): boolean => option in table || (option === "seed" && option in method);
  const unused = Object.keys(given).find((option) => !isUsed(option));
  if (unused)
    throw usageError(`--${kebabCase(unused)} is a flag of the bootstrap here. Add --bootstrap N, or leave it out.`);
}

interface Report {
  readonly content: string;
  /** What to plot, if not the fit itself. */
  readonly subject?: Result;
}

async function report(name: string, result: Result, options: Options, host: Host): Promise<Report> {
  const { json, bootstrap: replicates, plotKind }: ProgramSettings = options.program;
  const unused = Object.keys(options.table).find((option) => !(option in options.method));
  if (!hasTable(result)) {
    const flag = replicates === undefined ? unused : "bootstrap";
    if (flag) throw usageError(`--${flag} needs a model with coefficients, which ${name} does not give.`);
    return { content: json ? asJson(result) : result.summary() };
  }
  const text = (): string => [result.summary(), ...(unused ? [asIntervals(result, options.table)] : [])].join("\n\n");
  if (replicates === undefined) return { content: json ? asJson(result, options.table) : text() };

  if (options.table.exponentiate)
    throw usageError("--exponentiate does not apply to a bootstrap. Leave one of them out.");
  const resample = await withProgressBar(host, "bootstrap", (onProgress) =>
    bootstrap(result as Fit, { ...options.bootstrap, replicates, onProgress }),
  );
  const subject = !plotKind || plotKind === "distribution" || plotKind === "coefficients" ? resample : result;
  // A part is for `merge` to read, and may be too short to have a table.
  if (options.bootstrap.range) return { content: JSON.stringify(resample), subject };
  return { content: json ? asJson(resample) : `${text()}\n\n${resample.summary()}`, subject };
}
