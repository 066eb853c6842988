// The one place where a result is put together. Fits, tests and tables add to what is here.
import { MidrankError } from "../error";
import { attachInternals, once, type Provision, provide, type Slot } from "./internals";
import { inspectKey, literal, preview } from "./printing/inspect";
import {
  type Details,
  joinText,
  renderDetails,
  renderHeading,
  renderRowCount,
  renderWarnings,
} from "./printing/summary";
import { toPlain } from "./saving/plain";
import type { Result } from "./types";

export class Lazy<Value> {
  constructor(
    readonly compute: () => Value,
    readonly saved: boolean,
  ) {}
}

/**
 * A field that is computed on first access. Printing never computes it, and the JSON leaves it out
 * unless it is `saved`, which suits a figure that is cheap and cannot fail.
 */
export const lazy = <Value>(compute: () => Value, { saved = false } = {}): Lazy<Value> =>
  new Lazy(once(compute), saved);

/** The fields and methods of a result, less those that its builder supplies. An `undefined` field is left absent. */
export type Fields<Built, Supplied extends PropertyKey = never> = {
  readonly [Name in keyof Built as Exclude<Name, Supplied | "summary">]: Built[Name] | Lazy<Built[Name]>;
};

export interface Setup<Built> {
  /** The first line of the summary. */
  readonly title: string;
  readonly formula?: string;
  /** The level of the intervals that the result holds. */
  readonly level?: number;
  /** The rest of it. Warnings are added at the end. */
  readonly summary?: (result: Built) => Details;
  readonly attach?: readonly Provision[];
}

/** What a plot says of a result that is not a fit. The last three are a test's, or an interval's. */
export interface Caption {
  readonly title: string;
  readonly formula?: string;
  readonly level?: number;
  readonly parameter?: string;
  readonly nullValue?: number;
}

export const CAPTION: Slot<Caption> = { name: "caption" };

/** Arrays up to this length are copied and frozen. Freezing boxes every number, which longer ones cannot afford. */
const MAX_FROZEN = 2000;

function hasNaN(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return Number.isNaN(value);
  if (value instanceof Float64Array) {
    for (let i = 0; i < value.length; i++) if (Number.isNaN(value[i])) return true;
    return false;
  }
  if (Array.isArray(value)) return value.some(hasNaN);
  // A result within a result has been checked, and has fields that must stay uncomputed.
  if ("toJSON" in value || ArrayBuffer.isView(value)) return false;
  // A table may have a million rows, so nothing is allocated for one.
  for (const name in value) if (hasNaN((value as Record<string, unknown>)[name])) return true;
  return false;
}

/** A copy, because the array may be the user's. Records stay writable: plotting libraries tag their rows. */
const frozen = (value: unknown): unknown =>
  Array.isArray(value) && value.length <= MAX_FROZEN ? Object.freeze(value.map(frozen)) : value;

const uncomputable = (name: string, kind: unknown): MidrankError =>
  new MidrankError(
    "degenerate",
    `${kind} could not compute "${name}" for these data. Look for constant, nearly aliased or extremely large columns.`,
  );

export function refuseNaN(value: unknown, name: string, kind: unknown): void {
  if (hasNaN(value)) throw uncomputable(name, kind);
}

const hasInfinity = (value: unknown): boolean =>
  Array.isArray(value) ? value.some(hasInfinity) : value === Infinity || value === -Infinity;

/** Coefficients are always finite, and their errors are unless a warning says why not. Otherwise a sum has overflowed. */
export function refuseOverflow(fields: Readonly<Record<string, unknown>>): void {
  const isExplained = Array.isArray(fields.warnings) && fields.warnings.length > 0;
  const names = isExplained ? ["coefficients"] : ["coefficients", "standardErrors", "standardError", "covariance"];
  const name = names.find((name) => hasInfinity(fields[name]));
  if (name !== undefined) throw uncomputable(name, fields.kind);
}

const COMPUTED = /* @__PURE__ */ Symbol("lazy fields");
const getters = /* @__PURE__ */ new Map<string, () => unknown>();

/** One getter serves every result. V8 keeps getters among its old objects, where a closure would hold a fit's data until a full collection. */
function getterOf(name: string): () => unknown {
  function get(this: { [COMPUTED]: Map<string, () => unknown> }): unknown {
    return this[COMPUTED].get(name)?.();
  }
  if (!getters.has(name)) getters.set(name, get);
  return getters.get(name) ?? get;
}

/** Makes the read-only object. `extraJson` adds to what `JSON.stringify` writes. */
export function assemble<Built>(fields: object, attach: readonly Provision[] = [], extraJson?: () => object): Built {
  const result: Record<string, unknown> = {};
  const entries: [string, unknown][] = Object.entries(fields).filter(([, value]) => value !== undefined);
  const seal = (name: string, value: unknown): unknown => {
    refuseNaN(value, name, Reflect.get(fields, "kind") ?? "midrank");
    return frozen(value);
  };
  const lazyFields = new Map<string, boolean>();
  const computed = new Map<string, () => unknown>();
  Object.defineProperty(result, COMPUTED, { value: computed });
  for (const [name, value] of entries) {
    if (value instanceof Lazy) {
      lazyFields.set(name, value.saved);
      computed.set(
        name,
        once(() => seal(name, value.compute())),
      );
      Object.defineProperty(result, name, { enumerable: true, get: getterOf(name) });
    } else if (typeof value === "function") Object.defineProperty(result, name, { value });
    else result[name] = seal(name, value);
  }
  if ("kind" in fields) refuseOverflow(fields);
  const toJSON = (): unknown => {
    const names = Object.keys(result).filter((name) => lazyFields.get(name) ?? true);
    return toPlain({ ...Object.fromEntries(names.map((name) => [name, result[name]])), ...extraJson?.() });
  };
  const shown = (name: string): unknown => (lazyFields.has(name) ? literal("[on demand]") : preview(result[name]));
  const inspect = (): object => Object.fromEntries(Object.keys(result).map((name) => [name, shown(name)]));
  Object.defineProperties(result, { toJSON: { value: toJSON }, [inspectKey()]: { value: inspect } });
  attachInternals(result, attach);
  return Object.freeze(result) as Built;
}

/** A result without `kind` or summary, such as a prediction: read-only, free of NaN, and fit to print and save. */
export const buildRecord = <Built extends object>(fields: Fields<Built>): Built => assemble(fields);

/** The fields that a summary reports by itself, where a result has them. */
interface Reported {
  readonly n?: number;
  readonly dropped?: readonly number[];
  readonly converged?: boolean;
  readonly warnings?: readonly string[];
}

export const renderConvergence = (converged?: boolean): string[] =>
  converged === false ? ["NOT CONVERGED: do not rely on these results. See the warnings below."] : [];

/** A result whose summary is the heading, its own `body`, the area's details and the warnings. */
export function buildWithBody<Built extends Result>(
  fields: object,
  setup: Setup<Built>,
  body: (result: Built) => readonly string[],
): Built {
  const summary = (): string => {
    const { n, dropped, converged, warnings = [] }: Result & Reported = result;
    const count = typeof n === "number" ? [renderRowCount(n, dropped)] : [];
    return joinText([
      renderConvergence(converged),
      [...renderHeading(setup.title, setup.formula), ...count],
      body(result),
      ...renderDetails(setup.summary?.(result) ?? {}),
      renderWarnings(warnings),
    ]);
  };
  const result: Built = assemble({ ...fields, summary }, [...(setup.attach ?? []), provide(CAPTION, () => setup)]);
  return result;
}

/** Any result that is not a fit, a test or a table. */
export const buildResult = <Built extends Result>(fields: Fields<Built>, setup: Setup<Built>): Built =>
  buildWithBody(fields, setup, () => []);
