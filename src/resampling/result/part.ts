// A part is all that the summaries are computed from. Its saved form is the JSON of a resample: the public `draws` and
// `indices`, and the rest under `part`. Every later version must go on reading the earlier ones.
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import type { Rows } from "../../numeric/matrix";
import { MAX_REPLICATES } from "../../replicates/run";
import { Reader } from "../../results/saving/reader";
import { intervalKinds } from "../intervals";
import type { ResampleInterval } from "../types";

const PART_VERSION = 1;

/** The covariance is about the mean with R's divisor, about the estimate, about the mean with no divisor, or Hinkley's. */
const SPREADS = ["mean", "estimate", "ordinary", "hinkley"] as const;

/** What all parts of one run have in common. */
export interface Run {
  readonly kind: string;
  readonly title: string;
  readonly formula?: string;
  readonly terms: readonly string[];
  readonly estimate: readonly number[];
  /** The number of replicates in the whole run. */
  readonly total: number;
  readonly exact: boolean;
  readonly scaleFactor: number;
  readonly spread: (typeof SPREADS)[number];
  readonly scaling: "external" | "internal";
  readonly level: number;
  readonly interval: ResampleInterval;
  readonly units: number;
  readonly unitName: string;
  readonly df: number;
  /** Replicates are weighted by determinants. */
  readonly isWeighted: boolean;
  readonly hasPseudovalues: boolean;
  /** The replicates may have no finite variance. */
  readonly mayBeUnstable: boolean;
  /** A covariance that is known in closed form. */
  readonly covariance?: Rows;
  readonly acceleration?: readonly number[];
  /** The standard errors by the fit's own `variance`, for studentized intervals. */
  readonly ownErrors?: readonly number[];
  readonly warnings: readonly string[];
  /** What to do about failed replicates. */
  readonly advice: string;
  readonly seed: number;
  readonly dataPrint: string;
  readonly optionsPrint: string;
}

export type Range = readonly [from: number, to: number];

/** Some replicates of a run. The arrays have an entry for each usable one, in index order. */
export interface Part {
  readonly run: Run;
  /** The replicates attempted, ascending. */
  readonly ranges: readonly Range[];
  readonly indices: number[];
  readonly draws: number[][];
  /** Not normalised. */
  readonly logWeights?: number[];
  /** The statistic of the rescaled coefficients, or `null` if that is not finite. Absent where it is a linear map of the draw. */
  readonly rescaled?: (number[] | null)[];
  /** The replicate's t statistics. */
  readonly pivots?: number[][];
}

export const describeRanges = (ranges: readonly Range[]): string =>
  ranges
    .slice(0, 20)
    .map(([from, to]) => `[${from}, ${to}]`)
    .join(", ") + (ranges.length > 20 ? ` and ${ranges.length - 20} more` : "");

/** The `part` field of a resample. */
export function savedPart({ draws, indices, ...rest }: Part): { formatVersion: number } {
  return { formatVersion: PART_VERSION, ...rest };
}

const finiteRow = (row: Reader, length: number): number[] => row.items(length).map((entry) => entry.finite());

function readRun(run: Reader): Run {
  const terms = run.field("terms").texts();
  const row = (field: Reader): number[] => finiteRow(field, terms.length);
  const [acceleration, ownErrors] = ["acceleration", "ownErrors"].map((name) => run.optional(name));
  return {
    kind: run.field("kind").choice(["bootstrap", "jackknife"]),
    title: run.field("title").text(),
    formula: run.optional("formula")?.text(),
    terms,
    estimate: row(run.field("estimate")),
    total: run.field("total").integer(1, 2 * MAX_REPLICATES ** 2),
    exact: run.field("exact").boolean(),
    scaleFactor: run.field("scaleFactor").finite(0),
    spread: run.field("spread").choice(SPREADS),
    scaling: run.field("scaling").choice(["external", "internal"]),
    level: run.field("level").number("between 0 and 1", (level) => level > 0 && level < 1),
    interval: run.field("interval").choice(intervalKinds()),
    units: run.field("units").integer(2),
    unitName: run.field("unitName").text(),
    df: run.field("df").integer(1),
    isWeighted: run.field("isWeighted").boolean(),
    hasPseudovalues: run.field("hasPseudovalues").boolean(),
    mayBeUnstable: run.field("mayBeUnstable").boolean(),
    covariance: run.optional("covariance")?.items(terms.length).map(row),
    acceleration: acceleration && row(acceleration),
    ownErrors: ownErrors?.items(terms.length).map((entry) => entry.number()),
    warnings: run.field("warnings").texts(),
    advice: run.field("advice").text(),
    seed: run.field("seed").finite(),
    dataPrint: run.field("dataPrint").text(),
    optionsPrint: run.field("optionsPrint").text(),
  };
}

function readRanges(field: Reader, total: number): Range[] {
  let end = 0;
  return field.items().map((range) => {
    const [first, second] = range.items(2);
    const from = first.integer(end, total - 1);
    end = second.integer(from + 1, total);
    return [from, end];
  });
}

function readIndices(field: Reader, ranges: readonly Range[]): number[] {
  let [next, within] = [0, 0];
  return field.items().map((entry) => {
    const index = entry.integer(next);
    while (within < ranges.length && index >= ranges[within][1]) within++;
    if (!(index >= ranges[within]?.[0])) entry.refuse(`within ${describeRanges(ranges)}`);
    next = index + 1;
    return index;
  });
}

function parse(saved: unknown, name: string): unknown {
  if (typeof saved !== "string") return isRecord(saved) && typeof saved.toJSON === "function" ? saved.toJSON() : saved;
  try {
    return JSON.parse(saved);
  } catch (cause) {
    throw new MidrankError("invalid-saved-result", `${name} is not whole JSON. Compute that range again.`, { cause });
  }
}

/** Checks a resample, its JSON text, or that parsed. `name` starts the sentence of an error. */
export function readPart(given: unknown, name: string): Part {
  const value = parse(given, name);
  if (!isRecord(value) || !isRecord(value.part)) {
    throw new MidrankError(
      "invalid-saved-result",
      `${name} is not a result of bootstrap or jackknife on a fit, nor its JSON.`,
    );
  }
  const root = new Reader(value, name);
  const saved = root.field("part");
  const version = saved.field("formatVersion").integer(1);
  if (version > PART_VERSION) {
    const message = `${name} has format version ${version}, and this midrank reads up to ${PART_VERSION}. Upgrade midrank.`;
    throw new MidrankError("invalid-saved-result", message);
  }
  const run = readRun(saved.field("run"));
  const ranges = readRanges(saved.field("ranges"), run.total);
  const indices = readIndices(root.field("indices"), ranges);
  const row = (field: Reader): number[] => finiteRow(field, run.terms.length);
  const count = indices.length;
  return {
    ...{ run, ranges, indices, draws: root.field("draws").items(count).map(row) },
    logWeights: run.isWeighted ? finiteRow(saved.field("logWeights"), count) : undefined,
    rescaled: saved
      .optional("rescaled")
      ?.items(count)
      .map((entry) => (entry.value === null ? null : row(entry))),
    pivots: run.ownErrors && saved.field("pivots").items(count).map(row),
  };
}
