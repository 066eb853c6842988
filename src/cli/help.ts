import { flagsOf } from "./analyse";
import { type Command, kebabCase } from "./command";
import type { Flag, Receiver } from "./flags";
import { describeSyntax, placeholderOf } from "./values";

const WIDTH = 100;
const INDENT = 30;

/** The flags that every command shares say what they are for; a method's own say what they take. */
const PURPOSES: Readonly<Record<string, string>> = {
  "program json": "print JSON instead of text",
  "program output": "write to this file, whole or not at all",
  "program plot": "draw the result in this .svg file, or write its Vega-Lite specification to a .json file",
  "program plotKind": "which picture, such as residuals, qq or coefficients; by default the natural one",
  "program bootstrap": "bootstrap the fit with N replicates",
  "table level": "add confidence intervals at this level, such as 0.95",
  "table exponentiate": "add the coefficients as ratios, with their intervals",
  "bootstrap range": "compute only these replicates (TO excluded) and print them for merge",
  "bootstrap workers": "the number of threads besides the main one",
  "csv delimiter": 'the character between fields: "," ";" "|" " " or tab',
  "csv decimal": 'the decimal mark: "." or ","',
  "csv encoding": "the file's encoding, such as windows-1250",
  "csv header": "whether the first row names the columns; without, they are column1, column2, ...",
  "csv skip": "the number of lines above the header",
  "csv skipLines": "lines to leave out, counted from 1",
  "csv missingValues": "further spellings of a missing value",
  "csv defaultMissing": "whether NA, N/A, NULL and the like are missing; they are by default",
  "csv textColumns": "columns that are factors, whatever they look like",
  "csv totals": 'a row of totals is an "error" (default), or "drop" or "keep" it',
};

const PLACEHOLDERS: Readonly<Record<string, string>> = {
  range: "FROM:TO",
  output: "FILE",
  plot: "FILE",
  plotKind: "KIND",
};

const HEADINGS: readonly [heading: string, receivers: readonly Receiver[]][] = [
  ["Options", ["method"]],
  ["Output", ["program", "table"]],
  ["With --bootstrap N", ["bootstrap"]],
  ["Reading the file", ["csv"]],
];

function entry(term: string, meaning: string): string {
  const lines = meaning.match(new RegExp(`\\S.{0,${WIDTH - INDENT - 1}}(?= |$)|\\S+`, "g")) ?? [];
  const gap = `\n${" ".repeat(INDENT)}`;
  return (term.length > INDENT - 4 ? `  ${term}${gap}` : `  ${term}`.padEnd(INDENT)) + lines.join(gap);
}

function flagEntry({ name, receiver, option, spec: { facts } }: Flag): string {
  const { fallback, isRequired, kind } = facts;
  const status = isRequired ? "; required" : fallback === undefined ? "" : `; default ${fallback}`;
  const meaning = PURPOSES[`${receiver} ${option}`] ?? `${describeSyntax(facts)}${status}`;
  const placeholder = PLACEHOLDERS[option] ?? placeholderOf(facts);
  return entry(
    kind === "boolean" && fallback !== false && receiver !== "program" ? `--[no-]${name}` : `--${name} ${placeholder}`,
    meaning,
  );
}

function flagSections(flags: readonly Flag[]): string[] {
  const distinct = flags.filter((flag) => flags.find(({ name }) => name === flag.name) === flag);
  return HEADINGS.flatMap(([heading, receivers]) => {
    const entries = distinct.filter(({ receiver }) => receivers.includes(receiver)).map(flagEntry);
    return entries.length > 0 ? [`${heading}:\n${entries.join("\n")}`] : [];
  });
}

const forShell = (word: string): string => (/^[\w.,:=-]+$/.test(word) ? word : `"${word}"`);

export function generalHelp(commands: Readonly<Record<string, Command>>): string {
  const listed = Object.entries(commands).map(([name, { about }]) => entry(kebabCase(name), about));
  const shared = flagsOf({}).filter(({ receiver }) => receiver !== "bootstrap");
  return [
    "Rank-based and robust statistics on a CSV file.",
    `Usage:
  midrank <command> "<formula>" <file, or - for standard input> [flags]
  midrank <command> --help
  midrank --version`,
    `Examples:
  midrank rank-regression "y ~ x + group" data.csv
  midrank rank-regression "log(y) ~ x * group" data.csv --scores normal --json
  cat data.csv | midrank least-squares "y ~ ." - --bootstrap 2000 --scheme wild`,
    `Commands:\n${[...listed, entry("merge", "Joins the parts of a bootstrap that were run with --range")].join("\n")}`,
    ...flagSections(shared),
    "Exit status: 0 done; 1 the file or its data cannot be used; 2 the command is wrong; 70 a fault in midrank.",
  ].join("\n\n");
}

export function commandHelp(name: string, { about, options, example: [formula, ...flags] }: Command): string {
  return [
    `${about}.`,
    `Usage:\n  midrank ${name} "<formula>" <file, or - for standard input> [flags]`,
    `Example:\n  midrank ${[name, formula, "data.csv", ...flags].map(forShell).join(" ")}`,
    ...flagSections(flagsOf(options())),
  ].join("\n\n");
}

export const MERGE_HELP = `Joins the parts of a bootstrap. The result is that of one run, bit for bit.

Usage:
  midrank merge <part>... [--json] [--output FILE]

Example:
  midrank rank-regression "y ~ x" data.csv --bootstrap 2000 --range 0:1000 --output a.json
  midrank rank-regression "y ~ x" data.csv --bootstrap 2000 --range 1000:2000 --output b.json
  midrank merge a.json b.json`;
