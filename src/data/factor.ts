// Factors, and the grouping of rows into clusters or strata.
import { MidrankError } from "../error";
import type { Levels } from "./common-options";
import { describeValue, listNames } from "./messages";
import type { Vector } from "./vector";

/** A group's value in the user's data. An integer too long for a double is given as a string. */
export type Label = string | number | boolean;

/** A column as levels that all occur, and the level of each row. */
export interface Factor {
  /** The distinct values: sorted (strings by code unit, `false` first), or in the order that the user gave. */
  readonly labels: readonly Label[];
  /** The labels as strings. */
  readonly levels: readonly string[];
  /** For each row, its index in `labels`. */
  readonly codes: Int32Array;
}

/** A factor with its rows sorted by level: group k is `order[offsets[k]]` to `order[offsets[k + 1] - 1]`. */
export interface Groups extends Factor {
  readonly count: number;
  /** Positions of the rows, group by group, and within a group in the data's order. */
  readonly order: Int32Array;
  /** `count + 1` boundaries in `order`. */
  readonly offsets: Int32Array;
  /** The size of the largest group. */
  readonly largest: number;
}

/** What a factor's levels must meet. */
export interface LevelRule {
  /** Starts an error's sentence: `Column "group"`. */
  readonly subject: string;
  /** The order that the user gave. */
  readonly order?: Levels[string];
  /** Sees the number of levels before they are sorted, and may throw. */
  readonly checkCount?: (count: number) => void;
}

/** The factor of a vector without missing values. */
export function toFactor(vector: Vector, { subject, order, checkCount }: LevelRule): Factor {
  const sorted = vector.kind === "numeric" ? numericLevels(vector.values, checkCount) : codedLevels(vector, checkCount);
  const factor = { ...sorted, levels: sorted.labels.map(String) };
  return order ? reorder(factor, order.map(String), subject) : factor;
}

type Coding = Pick<Factor, "labels" | "codes">;

const FEW = 64;

/** The distinct values, if they are few: a column of treatment arms is not worth sorting whole. */
function fewDistinct(values: Float64Array): Float64Array | undefined {
  const found = new Float64Array(FEW);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    let at = 0;
    while (at < count && found[at] !== values[i]) at++;
    if (at < count) continue;
    if (count === FEW) return undefined;
    found[count++] = values[i];
  }
  return found.subarray(0, count);
}

function numericLevels(values: Float64Array, checkCount: LevelRule["checkCount"]): Coding {
  // Identifiers nearly always come in order, and then need neither sorting nor searching.
  let ascending = 1;
  while (ascending < values.length && values[ascending - 1] <= values[ascending]) ascending++;
  const isSorted = ascending >= values.length;
  const sorted = isSorted ? values.slice() : (fewDistinct(values) ?? values.slice()).sort();
  let count = 0;
  // Adding 0 turns -0 into 0.
  for (let i = 0; i < sorted.length; i++)
    if (count === 0 || sorted[i] !== sorted[count - 1]) sorted[count++] = sorted[i] + 0;
  checkCount?.(count);
  const codes = new Int32Array(values.length);
  const labels = new Array<number>(count);
  for (let k = 0; k < count; k++) labels[k] = sorted[k];
  for (let i = 0, code = 0; i < values.length; i++) {
    if (sorted[code] !== values[i]) code = isSorted ? code + 1 : search(sorted, count, values[i]);
    codes[i] = code;
  }
  return { labels, codes };
}

/** The index of `value` among the first `count` entries of `sorted`. */
function search(sorted: Float64Array, count: number, value: number): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function codedLevels(
  { labels, codes }: Exclude<Vector, { kind: "numeric" }>,
  checkCount: LevelRule["checkCount"],
): Coding {
  const occurs = new Uint8Array(labels.length);
  for (let i = 0; i < codes.length; i++) occurs[codes[i]] = 1;
  const used = labels.map((_, code) => code).filter((code) => occurs[code]);
  checkCount?.(used.length);
  used.sort((a, b) => (labels[a] < labels[b] ? -1 : 1));
  const plain = used.map((code) => labels[code]).map((label) => (typeof label === "bigint" ? String(label) : label));
  return { labels: plain, codes: recode(codes, used, labels.length) };
}

/** Replaces each code by its position in `sequence`. */
function recode(codes: Int32Array, sequence: readonly number[], count: number): Int32Array {
  const position = new Int32Array(count);
  for (let k = 0; k < sequence.length; k++) position[sequence[k]] = k;
  const recoded = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) recoded[i] = position[codes[i]];
  return recoded;
}

function reorder({ labels, levels, codes }: Factor, order: readonly string[], subject: string): Factor {
  const rank = new Map(order.map((level, k) => [level, k]));
  if (rank.size < order.length) {
    throw new MidrankError("invalid-option", `${subject} has a level twice in option "levels": ${listNames(order)}.`);
  }
  const unlisted = labels.find((label) => !rank.has(String(label)));
  if (unlisted !== undefined) {
    throw new MidrankError(
      "invalid-option",
      `${subject} holds ${describeValue(unlisted)}, which option "levels" does not list (${listNames(order)}). List every level.`,
    );
  }
  const sequence = levels.map((_, k) => k).sort((a, b) => Number(rank.get(levels[a])) - Number(rank.get(levels[b])));
  return {
    labels: sequence.map((k) => labels[k]),
    levels: sequence.map((k) => levels[k]),
    codes: recode(codes, sequence, levels.length),
  };
}

/** Sorts the rows by their codes, which lie in [0, count). O(n), stable. */
export function groupCodes(codes: Int32Array, count: number): Pick<Groups, "count" | "order" | "offsets" | "largest"> {
  const offsets = new Int32Array(count + 1);
  for (let i = 0; i < codes.length; i++) offsets[codes[i] + 1]++;
  let largest = 0;
  for (let k = 0; k < count; k++) {
    largest = Math.max(largest, offsets[k + 1]);
    offsets[k + 1] += offsets[k];
  }
  const next = offsets.slice(0, count);
  const order = new Int32Array(codes.length);
  for (let i = 0; i < codes.length; i++) order[next[codes[i]]++] = i;
  return { count, order, offsets, largest };
}

/** The factor with its rows sorted by level. */
export function groupRows(factor: Factor): Groups {
  return { ...factor, ...groupCodes(factor.codes, factor.levels.length) };
}

/** The values of each group, in the order of the levels. */
export function splitByGroup(values: ArrayLike<number>, { count, order, offsets }: Groups): Float64Array[] {
  return Array.from({ length: count }, (_, k) => {
    const sample = new Float64Array(offsets[k + 1] - offsets[k]);
    for (let i = 0; i < sample.length; i++) sample[i] = values[order[offsets[k] + i]];
    return sample;
  });
}
