import { type MissingOptions, missingOptions } from "../../data/common-options";
import { choice, either, integer, matrix, readArgument, readOptions, type Schema } from "../../data/options";
import type { Data, NumericRows } from "../../data/shapes";
import { readTable } from "../../data/table";
import { matrixVector } from "../../numeric/matrix";
import { provide, type Slot } from "../../results/internals";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { withArena } from "../../wasm/arena";
import {
  type Columns,
  centered,
  mapRows,
  meansOf,
  requireIndependent,
  rowsFrom,
  STANDARDIZATIONS,
  type Standardization,
  sampleCovariance,
  standardizer,
} from "../columns";
import { gridColumns, makeGrid, rankAt } from "./grid";
import { pairingWith, valuesByRow } from "./pairing";
import { type CenterOutwardScores, centerOutwardScores, gridScores, scoresName } from "./scores";

/** The grid to which rows are sent. By default both counts are chosen to leave fewest points at the origin. */
export interface GridOptions {
  /** The number of spheres, and so the greatest rank. */
  readonly radii?: number;
  /** The number of points on each sphere, or their directions as rows, of any length. */
  readonly directions?: number | readonly (readonly number[])[];
}

export const gridOptions = () =>
  ({ radii: integer({ min: 1 }), directions: either(integer({ min: 1 }), matrix()) }) satisfies Schema<GridOptions>;

/** Options of `centerOutwardRanks`. */
export interface CenterOutwardOptions extends GridOptions, MissingOptions {
  /** The score function. Default `"wilcoxon"`. */
  readonly scores?: CenterOutwardScores;
  /** A linear map of the rows before they are ranked. Default `"none"`. */
  readonly standardize?: Standardization;
}

/** Multivariate ranks and signs, with an entry for each row used. */
export interface MultivariateRanks extends Result {
  /** How far out each row lies. Identical rows share their mean rank. */
  readonly ranks: Float64Array;
  /** Each row's direction: a unit vector, or zeros at the centre. Identical rows share their mean sign. */
  readonly signs: readonly (readonly number[])[];
  /** The empirical distribution function at each row, a point in the unit ball. */
  readonly distribution: readonly (readonly number[])[];
  /** The number of rows used. */
  readonly n: number;
  /** The zero-based rows that were left out. */
  readonly dropped: readonly number[];
}

/** The result of `centerOutwardRanks`. */
export interface CenterOutwardRanks extends MultivariateRanks {
  /** Each row's sign times J(rank / (radii + 1)). */
  readonly scores: readonly (readonly number[])[];
  /** Each row's index in `grid`: a permutation, even under ties. */
  readonly assignment: Float64Array;
  /** The points, sphere by sphere from the innermost, and then the origins. */
  readonly grid: readonly (readonly number[])[];
  /** The number of spheres. */
  readonly radii: number;
  /** The number of points on each sphere. */
  readonly directions: number;
  /** The number of points at the origin. */
  readonly origins: number;
  /** The total squared distance from the standardized rows to their points, which no other pairing beats. */
  readonly cost: number;
  /** Reasons for caution. */
  readonly warnings: readonly string[];
  /** The rows of the data that were sent to one sphere, in the grid's order: an empirical quantile contour. */
  contour(rank: number): number[];
}

/** What was ranked, for plots: the columns on the rows used, and those rows' indices in the data. */
export const RANKED_DATA: Slot<{ names: readonly string[]; columns: Columns; kept: Int32Array }> = {
  name: "ranked data",
};

const rankOptions = () =>
  ({
    ...missingOptions(),
    ...gridOptions(),
    scores: centerOutwardScores().default("wilcoxon"),
    standardize: choice(STANDARDIZATIONS).default("none"),
  }) satisfies Schema<CenterOutwardOptions>;

/** The standardized rows are `rows` plus `shift`. Keeping the two apart preserves the digits of data far from zero. */
function standardized(
  columns: Columns,
  names: readonly string[],
  kind: Standardization,
): { rows: Columns; shift: number[] } {
  if (kind === "none") return { rows: columns, shift: columns.map(() => 0) };
  if (kind === "whiten") requireIndependent(columns, names);
  else for (const [a, column] of columns.entries()) requireIndependent([column], [names[a]]);
  const map = standardizer(kind, sampleCovariance(columns));
  return { rows: mapRows(map, centered(columns)), shift: matrixVector(map, meansOf(columns)) };
}

function transportCost(rows: Columns, shift: readonly number[], points: Columns, assignment: Int32Array): number {
  let cost = 0;
  for (const [a, column] of rows.entries()) {
    for (let i = 0; i < column.length; i++) cost += (column[i] + shift[a] - points[a][assignment[i]]) ** 2;
  }
  return cost;
}

/**
 * Center-outward ranks and signs (Hallin, La Vecchia and Liu 2022). The rows are paired with a regular grid in the unit
 * ball so that the total squared distance is least. A row's rank is the number of its point's sphere, and its sign that
 * point's direction. For independent rows from any continuous distribution, all pairings are equally likely.
 *
 * The pairing is exact, and needs memory in proportion to the data.
 *
 * @param x Rows of numbers, one array, or a table, of which the numeric columns are used.
 * @example
 * ```ts
 * const x = Array.from({ length: 60 }, (_, i) => [Math.sin(i) * i, Math.cos(3 * i)]);
 * const { ranks, radii, contour } = centerOutwardRanks(x, { standardize: "scale" });
 * console.log(ranks[0], contour(radii)); // the first row's rank, and the outermost rows
 * ```
 */
export function centerOutwardRanks(x: NumericRows | Data, options?: CenterOutwardOptions): CenterOutwardRanks {
  const settings = readOptions("centerOutwardRanks", options, rankOptions);
  const { n, columns, names, kept, dropped } = readTable(x, settings);
  const grid = makeGrid(n, columns.length, settings);
  const scores = gridScores(grid, settings.scores);
  const { rows, shift } = standardized(columns, names, settings.standardize);

  const pairing = withArena((arena) => pairingWith(arena, grid)(rows));

  const { assignment } = pairing;
  const { radii, origins, warnings } = grid;
  const points = gridColumns(grid, (radius) => radius);
  const byRow = (values: Columns): number[][] => rowsFrom(values.map((column) => valuesByRow(pairing, column)));
  const contour = (rank: number): number[] => {
    readArgument("contour", "rank", rank, integer({ min: 0, max: radii }));
    const members = Array.from(assignment.keys()).filter((i) => rankAt(grid, assignment[i]) === rank);
    return members.sort((i, k) => assignment[i] - assignment[k]).map((i) => kept[i]);
  };
  return buildResult<CenterOutwardRanks>(
    {
      kind: "centerOutwardRanks",
      ranks: valuesByRow(
        pairing,
        assignment.map((_, point) => rankAt(grid, point)),
      ),
      signs: byRow(gridColumns(grid, () => 1)),
      distribution: byRow(points),
      scores: byRow(scores),
      assignment: Float64Array.from(assignment),
      grid: rowsFrom(points),
      radii,
      directions: grid.directions.length,
      origins,
      cost: transportCost(rows, shift, points, assignment),
      n,
      dropped,
      warnings,
      contour,
    },
    {
      title: "Center-outward ranks and signs",
      summary: ({ directions, cost }) => ({
        lines: [
          { Columns: names },
          { Radii: radii, directions, origins },
          { Scores: scoresName(settings.scores), standardization: settings.standardize, "transport cost": cost },
        ],
      }),
      attach: [provide(RANKED_DATA, () => ({ names, columns, kept }))],
    },
  );
}
