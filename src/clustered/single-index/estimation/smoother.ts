import { Ordering, quantile } from "../../../numeric/order-statistics";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s, I32s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { semiparametricKernels } from "../../../wasm/generated/semiparametric";
import { clusterCount, clusterOfRows, type Layout } from "../../layout";
import type { SmoothingKernel } from "../options";
import type { SingleIndexProblem } from "../problem";

const POWERS: Readonly<Record<SmoothingKernel, number>> = { epanechnikov: 1, biweight: 2, triweight: 3 };
/** A wider window changes no digit, and powers of distances measured in it would underflow. */
const WIDEST = 1e12;
/** The share of the rows at each end that cross-validation leaves out, and the default grid of the link too. */
export const TAIL = 0.025;

const cellWidth = (columns: number): number => columns + 2 - (columns % 2);

/** Local lines, a row for each point. */
export interface Lines {
  /** The smooth of each column. */
  readonly levels: F64s;
  /** The derivative of the first. */
  readonly slopes: F64s;
}

/** Local linear smoothing against a variable of standard deviation 1, in O(n) for any bandwidth. */
export class Smoother {
  private readonly kernels = semiparametricKernels();
  private readonly n: number;
  private readonly layout: Layout;
  private readonly power: number;
  private readonly weights: F64s;
  private readonly ordering: Ordering;
  /** The distinct values, with the weighted sums of their rows. */
  private readonly values: F64s;
  private readonly cells: F64s;
  private readonly cellOfRow: I32s;
  private readonly lines: F64s;
  private readonly moments: F64s;
  private readonly work: F64s;
  private distinct = 0;
  private columns = 0;

  constructor(
    arena: Arena,
    problem: Pick<SingleIndexProblem, "layout" | "kernel" | "weighting" | "masses">,
    mostColumns: number,
  ) {
    const { offsets, occasions } = problem.layout;
    const [n, width] = [occasions.length, cellWidth(mostColumns)];
    const weights = new Float64Array(n).fill(1);
    for (let c = 1; c < offsets.length && problem.weighting === "cluster"; c++) {
      weights.fill(1 / (offsets[c] - offsets[c - 1]), offsets[c - 1], offsets[c]);
    }
    for (const [row, mass] of problem.masses?.entries() ?? []) weights[row] *= mass;
    this.n = n;
    this.layout = problem.layout;
    this.power = POWERS[problem.kernel];
    this.weights = arena.f64From(weights);
    this.ordering = new Ordering(arena, n);
    this.values = arena.f64(n);
    this.cells = arena.f64(n * width);
    this.cellOfRow = arena.i32(n);
    this.lines = arena.f64(n * width);
    this.moments = arena.f64(n * (2 * width + 4));
    this.work = arena.f64(9 * width + 10);
    coreKernels().writeIdentityOrder(this.ordering.order, n);
  }

  /** Takes the variable, and the columns to smooth against it. It is quicker if the variable has barely moved. */
  load(variable: F64s, columns: F64s): this {
    const { n, weights, values, cells, cellOfRow } = this;
    const { order, sorted, work } = this.ordering;
    const count = columns.length / n;
    coreKernels().reorderValues(variable, n, order, sorted, work);
    this.columns = count;
    this.distinct = this.kernels.mergeRows(
      sorted,
      order,
      n,
      weights,
      columns,
      count,
      cellWidth(count),
      values,
      cells,
      cellOfRow,
    );
    return this;
  }

  /** Writes the line at each row's own value. */
  smooth(bandwidth: number, target: Lines): void {
    this.fit(this.values.part(0, this.distinct), this.cellOfRow, bandwidth, this.lines, this.moments, target);
  }

  /** The lines at any points. */
  smoothAt(arena: Arena, points: F64s, bandwidth: number): Lines {
    const [count, width] = [points.length, cellWidth(this.columns)];
    const { order, sorted } = new Ordering(arena, count).sort(points);
    const places = arena.i32(count);
    for (let k = 0; k < count; k++) places.set(order.get(k), k);
    const target = { levels: arena.f64(count * this.columns), slopes: arena.f64(count) };
    this.fit(sorted, places, bandwidth, arena.f64(count * width), arena.f64(count * (2 * width + 4)), target);
    return target;
  }

  private fit(points: F64s, places: I32s, bandwidth: number, lines: F64s, moments: F64s, target: Lines): void {
    const { kernels, values, cells, distinct, columns, power, work } = this;
    const [width, h] = [cellWidth(columns), Math.min(bandwidth, WIDEST)];
    kernels.fitLines(values, cells, distinct, width, points, points.length, h, power, lines, moments, work);
    kernels.spreadLines(lines, width, places, places.length, columns, target.levels, target.slopes);
  }

  /** A function that splits the smooth of `column` at a point into the clusters' parts. It reuses its result. */
  sharesOf(arena: Arena, column: F64s, bandwidth: number): (point: number) => F64s {
    const { kernels, n, values, cells, distinct, power, work } = this;
    const { order, sorted } = this.ordering;
    const [width, h] = [cellWidth(this.columns), Math.min(bandwidth, WIDEST)];
    const [rows, clusterOf] = [order.read(), clusterOfRows(this.layout)];
    const terms = arena.f64From(Float64Array.from(rows, (row) => this.weights.get(row) * column.get(row)));
    const clusters = arena.i32From(rows.map((row) => clusterOf[row]));
    const shares = arena.f64(clusterCount(this.layout));
    return (point) => {
      kernels.addClusterShares(
        shares.fill(0),
        values,
        cells,
        distinct,
        width,
        point,
        h,
        power,
        sorted,
        terms,
        clusters,
        n,
        work,
      );
      return shares;
    };
  }

  /** For each bandwidth, the weighted mean squared error of predicting `column` in each cluster from the others. */
  crossValidate(variable: F64s, column: F64s, bandwidths: readonly number[]): number[] {
    const { kernels, n, values, cells, distinct, power, layout } = this.load(variable, column);
    const [low, high] = [TAIL, 1 - TAIL].map((share) => quantile(this.ordering.sorted.read(), share));
    return withArena((arena) => {
      const [own, ownCells, observed, counted] = [n, 2 * n, n, n].map((size) => arena.f64(size));
      const [sizes, cellOfRow, links] = [distinct, n, 2 * distinct + 4].map((size) => arena.i32(size));
      const [next, clusterOf] = [layout.offsets.slice(), clusterOfRows(layout)];
      for (const row of this.ordering.order.read()) {
        const [place, cell, weight] = [next[clusterOf[row]]++, this.cellOfRow.get(row), this.weights.get(row)];
        const value = values.get(cell);
        own.set(place, value);
        ownCells.set(2 * place, weight);
        ownCells.set(2 * place + 1, weight * column.get(row));
        observed.set(place, column.get(row));
        counted.set(place, value >= low && value <= high ? weight : 0);
        cellOfRow.set(place, cell);
        sizes.set(cell, sizes.get(cell) + 1);
      }
      const [offsets, clusters] = [arena.i32From(layout.offsets), clusterCount(layout)];
      const [errors, work] = [arena.f64(n), arena.f64(10 * distinct + 8 * n + 30)];
      const core = coreKernels();
      return bandwidths.map((h) => {
        kernels.leaveClustersOut(
          values,
          cells,
          distinct,
          sizes,
          own,
          ownCells,
          cellOfRow,
          offsets,
          clusters,
          h,
          power,
          errors,
          links,
          work,
        );
        core.addMultiple(errors, observed, n, -1);
        core.multiplyEntries(errors, errors, errors, n);
        return core.dotProduct(errors, counted, n) / core.sumValues(counted, n);
      });
    });
  }
}
