// Options are declared, not checked by hand. A schema lists what each option of a function accepts;
// `readOptions` checks a call against it, and the command line derives its flags from it.
//
//   const fitOptions = () =>
//     ({
//       variance: choice(["model", "sandwich"]).default("model"),
//       cluster: column().required(),
//       tuning: positive(),
//     }) satisfies Schema<FitOptions>;
//   const settings = readOptions("fit", options, fitOptions);
import { MidrankError } from "../error";
import { checkSize } from "./limits";
import { describeValue, listNames, quote, suggestion } from "./messages";
import { allAre, type ColumnOption, isList, isMatrixLike, isRecord } from "./shapes";

export type OptionKind =
  | "choice"
  | "number"
  | "boolean"
  | "text"
  | "names"
  | "column"
  | "numbers"
  | "matrix"
  | "record"
  | "callback"
  | "custom"
  | "either";

/** What the command line and the error messages know of an option. */
export interface OptionFacts {
  readonly kind: OptionKind;
  /** Completes the sentence "Option x must be ...". */
  readonly expected: string;
  /** The allowed values of a choice. */
  readonly values?: readonly (string | number)[];
  /** The alternatives of `either`, or the one spec of a record's values. */
  readonly members?: readonly OptionSpec<unknown>[];
  readonly fallback?: unknown;
  readonly isRequired?: boolean;
}

/** What one option accepts. `Value` includes `undefined` until the option has a default or is required. */
export class OptionSpec<Value> {
  readonly facts: OptionFacts;
  /** The setting for a given value, or `undefined` when the value is not allowed. */
  readonly read: (value: unknown) => Value | undefined;

  constructor(facts: OptionFacts, read: (value: unknown) => Value | undefined) {
    this.facts = facts;
    this.read = read;
  }

  /** The same option, taking `fallback` when it is left out. */
  default(fallback: NonNullable<Value>): OptionSpec<NonNullable<Value>> {
    return new OptionSpec({ ...this.facts, fallback }, (value) => this.read(value) ?? undefined);
  }

  /** The same option, which may not be left out. */
  required(): OptionSpec<NonNullable<Value>> {
    return new OptionSpec({ ...this.facts, isRequired: true }, (value) => this.read(value) ?? undefined);
  }
}

type Optional<Value> = OptionSpec<Value | undefined>;
type ValueOf<Spec> = Spec extends OptionSpec<infer Value> ? Value : never;

/** The specs of any function. */
export type AnySchema = Readonly<Record<string, OptionSpec<unknown>>>;

/** A spec for every key of a public options interface, and no other: write `({ ... }) satisfies Schema<Options>`. */
export type Schema<Options> = { readonly [Name in keyof Required<Options>]: OptionSpec<Options[Name]> };

/** The checked options, with defaults filled in: `Settings<typeof fitOptions>`. */
export type Settings<Make extends () => AnySchema> = {
  readonly [Name in keyof ReturnType<Make>]: ValueOf<ReturnType<Make>[Name]>;
};

const schemas = /* @__PURE__ */ new WeakMap<() => AnySchema, ReadonlyMap<string, OptionSpec<unknown>>>();

function specsOf(schema: () => AnySchema): ReadonlyMap<string, OptionSpec<unknown>> {
  const specs = schemas.get(schema) ?? new Map(Object.entries(schema()));
  schemas.set(schema, specs);
  return specs;
}

/** Checks `given` against a schema, which is built once, and fills in the defaults. `undefined` means left out. */
export function readOptions<Make extends () => AnySchema>(
  caller: string,
  given: unknown,
  schema: Make,
): Settings<Make> {
  const options = given === undefined ? {} : given;
  if (!isRecord(options)) {
    throw new MidrankError(
      "invalid-option",
      `The options of ${caller} must be an object, not ${describeValue(given)}.`,
    );
  }
  const specs = specsOf(schema);
  for (const name of Object.keys(options)) {
    if (specs.has(name) || options[name] === undefined) continue;
    const names = [...specs.keys()];
    const valid = names.length > 0 ? `Its options are ${names.map(quote).join(", ")}.` : "It takes none.";
    throw new MidrankError(
      "invalid-option",
      `${caller} has no option ${quote(name)}.${suggestion(name, names)} ${valid}`,
    );
  }
  const settings: Record<string, unknown> = {};
  for (const [name, spec] of specs) settings[name] = readValue(`Option "${name}" of ${caller}`, options[name], spec);
  return settings as Settings<Make>;
}

/** Checks a positional argument by a spec: `readArgument("forecast", "horizon", horizon, integer({ min: 1 }))`. */
export function readArgument<Value>(
  caller: string,
  name: string,
  value: unknown,
  spec: OptionSpec<Value>,
): NonNullable<Value> {
  const setting = value === undefined ? (spec.facts.fallback as Value) : spec.read(value);
  if (setting !== undefined && setting !== null) return setting;
  const message = `Argument "${name}" of ${caller} must be ${spec.facts.expected}, not ${describeValue(value)}.`;
  throw new MidrankError("invalid-argument", message);
}

function readValue(subject: string, value: unknown, { facts, read }: OptionSpec<unknown>): unknown {
  if (value === undefined) {
    if (facts.isRequired) throw new MidrankError("invalid-option", `${subject} is required: ${facts.expected}.`);
    return facts.fallback;
  }
  const setting = read(value);
  if (setting !== undefined) return setting;
  throw new MidrankError("invalid-option", `${subject} must be ${facts.expected}, not ${describeValue(value)}.`);
}

/** Whether the user set an option, as opposed to its taking the default. Pass the user's object, not the settings. */
export function isGiven<Options extends object>(given: Options | undefined, name: keyof Options): boolean {
  return given?.[name] !== undefined;
}

/** Refuses a call that sets more than one of `names`. */
export function refuseTogether<Options extends object>(
  caller: string,
  given: Options | undefined,
  names: readonly (keyof Options & string)[],
): void {
  const set = names.filter((name) => isGiven(given, name));
  if (set.length < 2) return;
  throw new MidrankError("invalid-option", `Options ${listNames(set)} of ${caller} exclude each other. Give only one.`);
}

/** Refuses any of `names`, which would have no effect. `condition` completes "applies only ...": `'with weights: "hbr"'`. */
export function refuseUnused<Options extends object>(
  caller: string,
  given: Options | undefined,
  names: readonly (keyof Options & string)[],
  condition: string,
): void {
  const unused = names.find((name) => isGiven(given, name));
  if (unused === undefined) return;
  throw new MidrankError("invalid-option", `Option "${unused}" of ${caller} applies only ${condition}.`);
}

function guarded<Value>(facts: OptionFacts, accepts: (value: unknown) => boolean): Optional<Value> {
  return new OptionSpec(facts, (value) => (accepts(value) ? (value as Value) : undefined));
}

/** One of a few strings or numbers. */
export function choice<const Value extends string | number>(values: readonly Value[]): Optional<Value> {
  const listed = values.map((value) => JSON.stringify(value)).join(", ");
  const expected = values.length > 1 ? `one of ${listed}` : listed;
  return guarded({ kind: "choice", expected, values }, (value) => values.includes(value as Value));
}

/** Bounds on a number: `min` and `max` are allowed, `above` and `below` are not. */
export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  /** Only whole numbers. */
  readonly whole?: boolean;
  /** Also `Infinity` and `-Infinity`, where the other bounds admit them. */
  readonly infinite?: boolean;
}

/** Whether `value` is a number within `bounds`. */
export function isWithin(value: unknown, { min, max, above, below, whole, infinite }: Bounds): value is number {
  if (typeof value !== "number" || Number.isNaN(value)) return false;
  if (Number.isFinite(value) ? whole && !Number.isSafeInteger(value) : !infinite) return false;
  const isHighEnough = value >= (min ?? value) && (above === undefined || value > above);
  return isHighEnough && value <= (max ?? value) && (below === undefined || value < below);
}

/** Bounds in words: "whole numbers of at least 1". */
export function describeBounds(
  noun: "number" | "numbers",
  { min, max, above, below, whole, infinite }: Bounds,
): string {
  const limits = Object.entries({ "at least": min, above, "at most": max, below })
    .filter(([, limit]) => limit !== undefined)
    .map(([words, limit]) => `${words} ${limit}`);
  const adjective = whole ? "whole " : limits.length === 0 && !infinite ? "finite " : "";
  const range = limits.length > 0 ? ` ${limits.join(" and ")}`.replace(/^ at/, " of at") : "";
  return `${adjective}${noun}${range}${infinite ? ", or Infinity" : ""}`;
}

/** A finite number within bounds. */
export function number(bounds: Bounds = {}): Optional<number> {
  return guarded({ kind: "number", expected: `a ${describeBounds("number", bounds)}` }, (value) =>
    isWithin(value, bounds),
  );
}

/** A whole number within bounds. `{ min: 1, infinite: true }` is a count of steps or `Infinity`. */
export function integer(bounds: Bounds = {}): Optional<number> {
  return number({ ...bounds, whole: true });
}

/** A finite number above 0. */
export function positive(): Optional<number> {
  return number({ above: 0 });
}

/** A number strictly between 0 and 1. */
export function probability(): Optional<number> {
  return number({ above: 0, below: 1 });
}

/** `true` or `false`. */
export function boolean(): Optional<boolean> {
  return guarded({ kind: "boolean", expected: "true or false" }, (value) => typeof value === "boolean");
}

/** Any string, such as a formula or a term's name. */
export function text(expected = "a string"): Optional<string> {
  return guarded({ kind: "text", expected }, (value) => typeof value === "string");
}

/** One name or several; the setting is always an array. */
export function names(expected = "a name or an array of names"): Optional<readonly string[]> {
  return new OptionSpec({ kind: "names", expected }, (value) => {
    if (typeof value === "string") return [value];
    const isNames = Array.isArray(value) && allAre(value, (name) => typeof name === "string");
    return isNames ? [...value] : undefined;
  });
}

/** A column's name, or an array with an entry per row. Its entries are checked when the data are read. */
export function column(): Optional<ColumnOption> {
  const expected = "a column's name or an array with an entry for every row";
  return guarded({ kind: "column", expected }, (value) => typeof value === "string" || isList(value));
}

function readNumbers(value: unknown, bounds: Bounds): number[] | undefined {
  return isList(value) && allAre(value, (item) => isWithin(item, bounds))
    ? Array.from(value as ArrayLike<number>)
    : undefined;
}

/** An array or typed array of numbers within bounds, of a fixed `length` if one is set. The setting is a copy. */
export function numbers(bounds: Bounds & { readonly length?: number } = {}): Optional<number[]> {
  const { length } = bounds;
  const expected = `an array of ${length === undefined ? "" : `${length} `}${describeBounds("numbers", bounds)}`;
  return new OptionSpec({ kind: "numbers", expected }, (value) => {
    const copy = readNumbers(value, bounds);
    return length === undefined || copy?.length === length ? copy : undefined;
  });
}

/** Rows of finite numbers, all of one length, or an ml-matrix `Matrix`. The setting is a copy. */
export function matrix(): Optional<number[][]> {
  return new OptionSpec({ kind: "matrix", expected: "rows of finite numbers, all of one length" }, (value) => {
    if (isMatrixLike(value)) checkSize("The matrix", value.rows, value.columns);
    const given: unknown = isMatrixLike(value)
      ? Array.from({ length: value.rows }, (_, i) => Array.from({ length: value.columns }, (_, j) => value.get(i, j)))
      : value;
    if (!Array.isArray(given) || !allAre(given, isList)) return undefined;
    const rows = Array.from(given, (row) => readNumbers(row, {}));
    return rows.every((row): row is number[] => row !== undefined && row.length === rows[0]?.length) ? rows : undefined;
  });
}

/** An object with any keys, whose values each meet `member`. The setting is a copy without a prototype. */
export function record<Value>(member: OptionSpec<Value>): Optional<Readonly<Record<string, NonNullable<Value>>>> {
  const expected = `an object whose values are each ${member.facts.expected}`;
  return new OptionSpec({ kind: "record", expected, members: [member] }, (value) => {
    if (!isRecord(value) || value instanceof Map) return undefined;
    const copy: Record<string, NonNullable<Value>> = Object.create(null);
    for (const [key, item] of Object.entries(value)) {
      const setting = member.read(item);
      if (setting === undefined || setting === null) return undefined;
      copy[key] = setting;
    }
    return copy;
  });
}

/** A function: `callback<(done: number, total: number) => void>()`. The command line has no flag for it. */
export function callback<Value extends (...parameters: never[]) => unknown>(expected = "a function"): Optional<Value> {
  return guarded({ kind: "callback", expected }, (value) => typeof value === "function");
}

/** Whatever `accepts` allows. The command line takes it as JSON. */
export function custom<Value>(expected: string, accepts: (value: unknown) => boolean): Optional<Value> {
  return guarded({ kind: "custom", expected }, accepts);
}

/** The first of several specs that allows the value. */
export function either<Members extends readonly OptionSpec<unknown>[]>(
  ...members: Members
): Optional<ValueOf<Members[number]>> {
  const expected = members.map((member) => member.facts.expected).join(", or ");
  return new OptionSpec({ kind: "either", expected, members }, (value) => {
    for (const member of members) {
      const setting = member.read(value);
      if (setting !== undefined) return setting as ValueOf<Members[number]>;
    }
    return undefined;
  });
}
