// From the text after a flag to the value that an option takes.
import type { OptionFacts, OptionKind, OptionSpec } from "../data/options";

interface Syntax {
  /** What --help shows after the flag. */
  placeholder(facts: OptionFacts): string;
  /** The values that the text may stand for, the likeliest first. */
  readings(text: string, facts: OptionFacts): unknown[];
}

const toNumber = (text: string): number =>
  text.trim() ? Number(text.replace(/^(-?)inf(inity)?$/i, "$1Infinity")) : Number.NaN;
const toNumbers = (text: string): number[] => text.split(/[,:]/).map(toNumber);

function fromJson(text: string): unknown[] {
  try {
    return [JSON.parse(text)];
  } catch {
    return [];
  }
}

/** "a=1,b=2", or for values that are lists "group=low,high,site=b,a". */
function toRecord(text: string, { members = [] }: OptionFacts): unknown[] {
  const pairs = text.split(/,(?=[^,]*=)/).map((pair) => /^([^=]+)=(.*)$/s.exec(pair));
  const entries = pairs.flatMap((pair) => (pair ? [[pair[1].trim(), readValue(pair[2], members[0])]] : []));
  return entries.length === pairs.length ? [Object.fromEntries(entries)] : [];
}

/** A name would take any text, so it is tried last. */
const isAnyText = ({ facts }: OptionSpec<unknown>): number => Number(facts.kind === "column" || facts.kind === "text");

const SYNTAX: Readonly<Record<OptionKind, Syntax>> = {
  choice: {
    placeholder: () => "NAME",
    readings: (text, { values = [] }) => values.filter((value) => String(value) === text),
  },
  number: { placeholder: () => "N", readings: (text) => [toNumber(text)] },
  boolean: { placeholder: () => "", readings: fromJson },
  text: { placeholder: () => "TEXT", readings: (text) => [text] },
  column: { placeholder: () => "COLUMN", readings: (text) => [text] },
  names: {
    placeholder: () => "A,B",
    readings: (text) => [...fromJson(text).filter(Array.isArray), text.split(",").map((name) => name.trim())],
  },
  numbers: { placeholder: () => "N,N", readings: (text) => [toNumbers(text), ...fromJson(text)] },
  matrix: { placeholder: () => '"N,N;N,N"', readings: (text) => [text.split(";").map(toNumbers), ...fromJson(text)] },
  record: {
    placeholder: ({ members = [] }) => `KEY=${placeholderOf(members[0].facts)}`,
    readings: (text, facts) => [...fromJson(text), ...toRecord(text, facts)],
  },
  callback: { placeholder: () => "", readings: () => [] },
  custom: {
    placeholder: () => "JSON",
    readings: (text) => [...fromJson(text), ...[toNumbers(text)].filter((list) => !list.includes(Number.NaN)), text],
  },
  either: {
    placeholder: () => "VALUE",
    readings: (text, { members = [] }) =>
      members.toSorted((a, b) => isAnyText(a) - isAnyText(b)).map((member) => readValue(text, member)),
  },
};

export function placeholderOf(facts: OptionFacts): string {
  return SYNTAX[facts.kind].placeholder(facts);
}

/** The first reading of `text` that the option accepts, if there is one. */
export function readValue(text: string, spec: OptionSpec<unknown>): unknown {
  const readings = SYNTAX[spec.facts.kind].readings(text, spec.facts);
  return readings.find((value) => value !== undefined && spec.read(value) !== undefined);
}

/** An object with methods, such as a score function, shows them in its description as "phi(u)". */
const isTypable = ({ kind, expected }: OptionFacts): boolean =>
  kind !== "callback" && !(kind === "custom" && /\w\(\w\)/.test(expected));

/** What an option takes, leaving out what cannot be typed. */
export function describeSyntax({ kind, expected, members = [] }: OptionFacts): string {
  if (kind === "column") return "a column of the file";
  if (kind === "record") return `KEY=VALUE pairs, each value ${describeSyntax(members[0].facts)}`;
  if (kind !== "either") return expected.replace(/\ban array of\b/g, "a list of");
  const typable = members.map(({ facts }) => facts).filter(isTypable);
  return typable.map(describeSyntax).join(", or ");
}
