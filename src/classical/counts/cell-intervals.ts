import { type LevelOptions, levelOptions } from "../../data/common-options";
import { describeValue } from "../../data/messages";
import { choice, custom, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { normalUpperQuantile } from "../../numeric/distributions/normal";
import { formatPercent } from "../../results/printing/numbers";
import { buildTable } from "../../results/table";
import type { Table } from "../../results/types";
import { shareVariance } from "./proportion";
import { type Counts, type CountTable, readCounts, requireOccupied } from "./read";

/** A cell of some counts: its zero-based index in row order, or `[row, column]`. */
export type CellIndex = number | readonly [number, number];

/** Options of `cellIntervals`. */
export interface CellIntervalOptions extends LevelOptions {
  /** Differences to estimate, each the first cell less the second. Default: every cell by itself. */
  readonly pairs?: readonly (readonly [CellIndex, CellIndex])[];
  /** Whether the whole table is one sample (`"multinomial"`, the default) or each row is (`"rows"`). */
  readonly sampling?: "multinomial" | "rows";
  /** With `"bonferroni"` the intervals hold together at `level`. Default `"none"`. */
  readonly adjust?: "none" | "bonferroni";
}

/** The probability of a cell, or the difference of two. */
export interface CellInterval {
  /** The cell, unless `pairs` was given. */
  readonly cell?: CellIndex;
  /** The two cells, if `pairs` was given. */
  readonly pair?: readonly [CellIndex, CellIndex];
  /** The observed share, or difference of shares. */
  readonly estimate: number;
  /** Its standard error. */
  readonly standardError: number;
  /** The lower confidence limit. */
  readonly lower: number;
  /** The upper confidence limit. */
  readonly upper: number;
}

const isPairOf = (value: unknown, isMember: (member: unknown) => boolean): boolean =>
  Array.isArray(value) && value.length === 2 && isMember(value[0]) && isMember(value[1]);
const isCell = (value: unknown): boolean => Number.isInteger(value) || isPairOf(value, Number.isInteger);

const cellIntervalOptions = () =>
  ({
    ...levelOptions(),
    pairs: custom<[CellIndex, CellIndex][]>(
      "an array of [cell, cell], where a cell is an index or [row, column]",
      (value) => Array.isArray(value) && value.length > 0 && Array.from(value).every((pair) => isPairOf(pair, isCell)),
    ),
    sampling: choice(["multinomial", "rows"]).default("multinomial"),
    adjust: choice(["none", "bonferroni"]).default("none"),
  }) satisfies Schema<CellIntervalOptions>;

/** A cell's share p of the n counts of its sample. */
interface Share {
  readonly place: number;
  readonly sample: number;
  readonly p: number;
  readonly n: number;
}

function shareOf({ rows, rowTotals, total }: CountTable, cell: CellIndex, byRow: boolean): Share {
  const width = rows[0].length;
  const [row, column] = typeof cell === "number" ? [Math.floor(cell / width), cell % width] : cell;
  const count = rows[row]?.[column];
  if (count === undefined) {
    const message = `Option "pairs" of cellIntervals names cell ${describeValue(cell)}, outside the ${rows.length} x ${width} counts. Cells count from 0.`;
    throw new MidrankError("invalid-option", message);
  }
  const n = byRow ? rowTotals[row] : total;
  return { place: row * width + column, sample: byRow ? row : 0, p: count / n, n };
}

function differenceVariance(first: Share, second: Share): number {
  if (first.place === second.place)
    throw new MidrankError(
      "invalid-option",
      'Option "pairs" of cellIntervals pairs a cell with itself. Name two cells.',
    );
  const covariance = first.sample === second.sample ? (-first.p * second.p) / first.n : 0;
  return shareVariance(first.p, first.n) + shareVariance(second.p, second.n) - 2 * covariance;
}

/**
 * Wald intervals for the probabilities of the cells of a table or for their differences, which show
 * where a chi-square test found its departure (Kloke and McKean 2015, section 2.7).
 *
 * @example
 * ```ts
 * cellIntervals([315, 108, 101, 32], { adjust: "bonferroni" }).rows;
 * cellIntervals([[20, 40], [35, 30]], { sampling: "rows", pairs: [[[0, 0], [1, 0]]] }).rows;
 * ```
 */
export function cellIntervals(counts: Counts, options?: CellIntervalOptions): Table<CellInterval> {
  const { pairs, sampling, adjust, level } = readOptions("cellIntervals", options, cellIntervalOptions);
  const table = readCounts("cellIntervals", counts);
  if (sampling === "rows") requireOccupied(table.rowTotals, "Row");
  const share = (cell: CellIndex): Share => shareOf(table, cell, sampling === "rows");
  const cells = table.rows.flatMap((row, i) => row.map((_, j): CellIndex => (table.isVector ? j : [i, j])));
  const z = normalUpperQuantile((1 - level) / 2 / (adjust === "bonferroni" ? (pairs ?? cells).length : 1));
  const limits = (estimate: number, variance: number, least: number): CellInterval => {
    const standardError = Math.sqrt(variance);
    return {
      estimate,
      standardError,
      lower: Math.max(least, estimate - z * standardError),
      upper: Math.min(1, estimate + z * standardError),
    };
  };
  const ofCell = (cell: CellIndex): CellInterval => {
    const { p, n } = share(cell);
    return { cell, ...limits(p, shareVariance(p, n), 0) };
  };
  const ofPair = (pair: readonly [CellIndex, CellIndex]): CellInterval => {
    const [first, second] = pair.map(share);
    return { pair: structuredClone(pair), ...limits(first.p - second.p, differenceVariance(first, second), -1) };
  };
  const title = `${formatPercent(level)} ${adjust === "bonferroni" ? "Bonferroni " : ""}intervals for ${pairs ? "differences of " : ""}cell probabilities`;
  return buildTable<Table<CellInterval>>(
    { kind: "cellIntervals", rows: pairs ? pairs.map(ofPair) : cells.map(ofCell) },
    { title },
  );
}
