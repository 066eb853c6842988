// Flags, derived from option schemas, and the reading of a command's arguments against them.
import { quote, suggestion } from "../data/messages";
import type { AnySchema, OptionSpec } from "../data/options";
import { kebabCase } from "./command";
import { usageError } from "./failure";
import { describeSyntax, readValue } from "./values";

/** Who receives an option: the method, its table, the bootstrap, the CSV reader, or the command line itself. */
export type Receiver = "method" | "table" | "bootstrap" | "csv" | "program";

export interface Flag {
  /** Without the two dashes. */
  readonly name: string;
  readonly receiver: Receiver;
  readonly option: string;
  readonly spec: OptionSpec<unknown>;
}

export type Options = Readonly<Record<Receiver, Record<string, unknown>>>;

/** Options that mean one thing for a whole run, and so go to every receiver that has them. */
const SHARED = ["seed", "level"];
/** Kinds of flag that may be repeated to add to a list. */
const CUMULATIVE = ["names", "numbers", "record"];

/** The flags of several schemas. A name that an earlier receiver has taken gets the later one's as a prefix. */
export function deriveFlags(schemas: Partial<Record<Receiver, AnySchema>>): Flag[] {
  const flags: Flag[] = [];
  for (const [receiver, schema] of Object.entries(schemas) as [Receiver, AnySchema][]) {
    for (const [option, spec] of Object.entries(schema)) {
      if (spec.facts.kind === "callback") continue;
      const plain = kebabCase(option);
      const isTaken = !SHARED.includes(option) && flags.some(({ name }) => name === plain);
      flags.push({ name: isTaken ? `${receiver}-${plain}` : plain, receiver, option, spec });
    }
  }
  return flags;
}

export interface Arguments {
  readonly positionals: readonly string[];
  readonly options: Options;
}

/** Reads `--name value`, `--name=value`, `--switch` and `--no-switch`. After `--`, nothing is a flag. */
export function readArguments(words: readonly string[], flags: readonly Flag[], command: string): Arguments {
  const positionals: string[] = [];
  const texts = new Map<Flag, string>();
  const queue = [...words];
  for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
    if (word === "--") positionals.push(...queue.splice(0));
    else if (!/^--|^-[a-z]+$/i.test(word)) positionals.push(word);
    else {
      const [matched, text] = takeFlag(word, queue, flags, command);
      for (const flag of matched) texts.set(flag, joinRepeats(flag, texts.get(flag), text));
    }
  }
  const options: Options = { method: {}, table: {}, bootstrap: {}, csv: {}, program: {} };
  for (const [{ name, receiver, option, spec }, text] of texts) {
    options[receiver][option] = readValue(text, spec);
    if (options[receiver][option] === undefined)
      throw usageError(`--${name} must be ${describeSyntax(spec.facts)}, not ${quote(text)}.`);
  }
  const absent = flags.find((flag) => flag.spec.facts.isRequired && !texts.has(flag));
  if (absent) throw usageError(`${command} needs --${absent.name}: ${describeSyntax(absent.spec.facts)}.`);
  return { positionals, options };
}

/** The flags that `word` names, and their text, which may be the next word of the queue. */
function takeFlag(word: string, queue: string[], flags: readonly Flag[], command: string): [Flag[], string] {
  const equals = word.includes("=") ? word.indexOf("=") : word.length;
  const [typed, inline] = [word.slice(0, equals), equals < word.length ? word.slice(equals + 1) : undefined];
  const isSwitch = ({ spec }: Flag): boolean => spec.facts.kind === "boolean";
  const matched = flags.filter((flag) =>
    [`--${flag.name}`, `--${flag.receiver}-${kebabCase(flag.option)}`].includes(typed),
  );
  const negated = flags.filter((flag) => isSwitch(flag) && word === `--no-${flag.name}`);
  if (negated.length > 0) return [negated, "false"];
  if (matched.length === 0) {
    const hint = suggestion(
      typed,
      flags.map(({ name }) => `--${name}`),
    );
    throw usageError(`${command} has no flag ${typed}.${hint} See: midrank ${command} --help`);
  }
  if (inline !== undefined) return [matched, inline];
  if (isSwitch(matched[0])) return [matched, (/^(true|false)$/.test(queue[0]) && queue.shift()) || "true"];
  const text = queue.shift();
  if (text === undefined || /^--[a-z]/.test(text))
    throw usageError(`${typed} needs a value: ${describeSyntax(matched[0].spec.facts)}.`);
  return [matched, text];
}

function joinRepeats({ name, spec }: Flag, earlier: string | undefined, text: string): string {
  if (earlier === undefined) return text;
  if (CUMULATIVE.includes(spec.facts.kind)) return `${earlier},${text}`;
  throw usageError(`--${name} is given twice.`);
}
