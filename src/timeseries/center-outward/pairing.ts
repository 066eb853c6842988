// The optimal transport of rows to a grid. This file prepares the kernel's input; assembly/timeseries has the method.
import { MidrankError } from "../../error";
import { largestMagnitude } from "../../numeric/extremes";
import { median, order, sorted } from "../../numeric/order-statistics";
import type { Arena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { timeseriesKernels } from "../../wasm/generated/timeseries";
import type { Columns } from "../columns";
import { type DistinctRows, distinctRows } from "./distinct-rows";
import { type Grid, gridColumns } from "./grid";

export interface Pairing {
  /** Each row's point. */
  readonly assignment: Int32Array;
  readonly distinct: DistinctRows;
}

/**
 * Pairs the rows of these columns with the grid so that the total squared distance is least. A call starts from the
 * prices and pairs of the last one that was not a `trial`, and so is quick when the rows have moved little since.
 */
export type Pair = (columns: Columns, options?: { readonly trial: boolean }) => Pairing;

/** Shifts and a common scale leave the pairing alone. These keep the bulk of the rows precise, whatever the outliers. */
interface Units {
  readonly center: readonly number[];
  readonly scale: number;
}

/** Keeps the squares of scaled rows finite. */
const WIDEST_RANGE = 1e100;

function unitsOf(columns: Columns): Units {
  const center = columns.map((column) => median(column));
  const sizes = new Float64Array(columns[0].length);
  for (const [a, column] of columns.entries()) {
    for (let i = 0; i < sizes.length; i++) sizes[i] = Math.max(sizes[i], Math.abs(column[i] - center[a]));
  }
  const positive = sorted(sizes.filter((size) => size > 0));
  if (positive.length === 0) return { center, scale: 1 };
  return { center, scale: Math.max(positive[positive.length >> 1], positive[positive.length - 1] / WIDEST_RANGE) };
}

/** The distinct rows in these units, one after another. */
function scaledRows(columns: Columns, { order, offsets }: DistinctRows, units: Units): Float64Array {
  const [count, d] = [offsets.length - 1, columns.length];
  const rows = new Float64Array(count * d);
  for (const [a, column] of columns.entries()) {
    for (let k = 0; k < count; k++) {
      const value = (column[order[offsets[k]]] - units.center[a]) / units.scale;
      if (!(Math.abs(value) < 10 * WIDEST_RANGE))
        throw new MidrankError("degenerate", "The rows are too large to rank. Rescale them.");
      rows[k * d + a] = value;
    }
  }
  return rows;
}

/** Rows beyond FAR times the typical size are first paired as if they lay at about NEAR. */
const FAR = 1000;
const NEAR = 30;

/**
 * The rows with the far ones drawn in, if there are any. In an auction a far row would push prices to its own scale, and
 * all the other rows would bid against each other on the long way down. Augmenting paths move only the prices that must move.
 */
function drawnIn(rows: Float64Array, d: number): Float64Array | undefined {
  if (largestMagnitude(rows) <= FAR) return undefined;
  const near = rows.slice();
  for (let start = 0; start < rows.length; start += d) {
    const row = near.subarray(start, start + d);
    const size = largestMagnitude(row);
    if (size > NEAR) for (let a = 0; a < d; a++) row[a] *= NEAR / size;
  }
  return near;
}

/** The prices that spherical data would have: their slope at a radius is that quantile of the rows' lengths. */
function startingPrices(grid: Grid, columns: Columns, { center, scale }: Units): Float64Array {
  const squares = new Float64Array(grid.n);
  for (const [a, column] of columns.entries()) {
    for (let i = 0; i < grid.n; i++) {
      const value = (column[i] - center[a]) / scale;
      squares[i] += value * value;
    }
  }
  const [ascending, count] = [sorted(squares), grid.directions.length];
  const prices = new Float64Array(grid.n);
  for (let j = 0, price = 0; j < grid.radii; j++) {
    price += Math.min(Math.sqrt(ascending[grid.origins + j * count]), NEAR) / (grid.radii + 1);
    prices.fill(price, j * count, (j + 1) * count);
  }
  return prices;
}

function pairOnLine(grid: Grid): Pair {
  const points = order(gridColumns(grid, (radius) => radius)[0]);
  return (columns) => {
    const distinct = distinctRows(columns);
    const assignment = new Int32Array(grid.n);
    for (let at = 0; at < grid.n; at++) assignment[distinct.order[at]] = points[at];
    return { assignment, distinct };
  };
}

/** Deals each distinct row's points to its copies. */
function dealPoints(owners: Int32Array, { order, offsets }: DistinctRows): Int32Array {
  const assignment = new Int32Array(owners.length);
  const next = offsets.slice();
  for (let point = 0; point < owners.length; point++) assignment[order[next[owners[point]]++]] = point;
  return assignment;
}

/** The distinct row that holds each point, if every row keeps its point. */
function ownersUnder(assignment: Int32Array, { order, offsets }: DistinctRows): Int32Array {
  const owners = new Int32Array(assignment.length);
  for (let k = 0; k + 1 < offsets.length; k++) {
    for (let at = offsets[k]; at < offsets[k + 1]; at++) owners[assignment[order[at]]] = k;
  }
  return owners;
}

/** The function lasts as long as the arena. */
export function pairingWith(arena: Arena, grid: Grid): Pair {
  const { n, d } = grid;
  if (d === 1) return pairOnLine(grid);
  const kernels = timeseriesKernels();
  const work = arena.bytes(kernels.assignmentBytes(n, d));
  const points = arena.matrixFrom(gridColumns(grid, (radius) => radius));
  kernels.arrangeGrid(points, n, d, work, arena.bytes(coreKernels().orderingBytes(n)));
  // The kernel has its own copy of the grid, so the rows can take its place.
  const [rows, copies, prices, owners] = [points, arena.i32(n), arena.f64(n), arena.i32(n)];
  let last: { units: Units; prices: Float64Array; assignment: Int32Array } | undefined;
  return (columns, options) => {
    const distinct = distinctRows(columns);
    const units = last?.units ?? unitsOf(columns);
    const scaled = scaledRows(columns, distinct, units);
    const near = drawnIn(scaled, d);
    const assign = (values: Float64Array, patient: boolean): void =>
      kernels.assignToGrid(rows.write(values), copies, distinct.offsets.length - 1, prices, owners, patient, work);
    copies.write(distinct.offsets.slice(1).map((end, k) => end - distinct.offsets[k]));
    prices.write(last?.prices ?? startingPrices(grid, columns, units));
    if (last) owners.write(ownersUnder(last.assignment, distinct));
    else owners.fill(-1);
    if (near && !last) assign(near, false);
    // The paths of far rows leave their rounding errors in the prices of the others, which a second pass repairs.
    if (near) assign(scaled, true);
    assign(scaled, near !== undefined);
    const assignment = dealPoints(owners.read(), distinct);
    if (!options?.trial) last = { units, prices: prices.read(), assignment };
    return { assignment, distinct };
  };
}

/** Carries a value of the points over to the rows. Identical rows share the mean of theirs, as midranks do. */
export function valuesByRow({ assignment, distinct }: Pairing, byPoint: ArrayLike<number>): Float64Array {
  const { order, offsets } = distinct;
  const values = new Float64Array(order.length);
  for (let k = 0; k + 1 < offsets.length; k++) {
    let total = 0;
    for (let at = offsets[k]; at < offsets[k + 1]; at++) total += byPoint[assignment[order[at]]];
    for (let at = offsets[k]; at < offsets[k + 1]; at++) values[order[at]] = total / (offsets[k + 1] - offsets[k]);
  }
  return values;
}
