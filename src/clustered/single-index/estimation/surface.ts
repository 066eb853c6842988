import { makeVector, matrixVector, type Rows, submatrix } from "../../../numeric/matrix";
import { solveSymmetric } from "../../../numeric/solve";
import { pseudoInverse } from "../../../numeric/spectral";
import { gram, multiplyTall, scaleRows } from "../../../numeric/tall";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import type { SingleIndexProblem } from "../problem";
import { type Position, reweighAxes, standardize, standardizeColumns, type Units } from "../standardized";
import { Smoother } from "./smoother";

/** Least squares of the first of some columns on the others. Aliased ones share their coefficient. */
export function regressFirst(columns: F64s, n: number): number[] {
  const products = gram(columns, n);
  const others = makeVector(products.length - 1, (j) => j + 1);
  const [square, right] = [submatrix(products, others), products[0].slice(1)];
  return solveSymmetric(square, right) ?? matrixVector(pseudoInverse(square), right);
}

/** The standardized model inside an arena: its residuals and their derivatives, with the link smoothed out. */
export class Surface {
  readonly n: number;
  /** The number of free parameters, d + p - 1. */
  readonly size: number;
  readonly units: Units;
  readonly smoother: Smoother;
  /** y, Z and X, side by side. */
  readonly data: F64s;
  /** These two are those of the last position visited: u, and y - Z beta. */
  readonly index: F64s;
  readonly partial: F64s;
  private readonly z: F64s;
  private readonly x: F64s;
  /** `partial`, Z and X. */
  private readonly adjusted: F64s;
  private readonly levels: F64s;
  private readonly slopes: F64s;
  private readonly vector: F64s;
  /** Of the masses. */
  private readonly roots?: F64s;

  constructor(arena: Arena, problem: SingleIndexProblem) {
    const { y, z, x, names, masses } = problem;
    const [n, d] = [y.length, z.length];
    this.n = n;
    this.size = d + x.length - 1;
    this.data = arena.matrixFrom([y, ...z, ...x]);
    this.z = this.data.part(n, n * d);
    this.x = this.data.part(n * (1 + d));
    const linear = standardizeColumns(arena, this.z, n, names);
    const index = standardizeColumns(arena, this.x, n, names.slice(d));
    this.units = {
      response: standardize(this.data.column(0, n)),
      linear,
      index: masses ? reweighAxes(arena, this.x, index, masses) : index,
    };
    this.roots = masses && arena.f64From(masses.map(Math.sqrt));
    this.smoother = new Smoother(arena, problem, this.size + 2);
    this.adjusted = arena.f64(this.data.length).copyFrom(this.data);
    this.partial = this.adjusted.column(0, n);
    this.levels = arena.f64(this.data.length);
    this.index = arena.f64(n);
    this.slopes = arena.f64(n);
    this.vector = arena.f64(this.size + 1);
  }

  /** Sets `index` and `partial`, and loads the smoother with `partial`, Z and X. */
  moveTo({ slopes, direction }: Position): this {
    const { n, data, z, partial, vector } = this;
    coreKernels().addProduct(partial, data, z, n, slopes.length, vector.write(slopes), -1);
    this.load(direction, this.adjusted);
    return this;
  }

  /** Writes the residuals of the best slopes for this direction, times the roots of any masses, and returns those slopes. */
  profile(direction: readonly number[], bandwidth: number, residuals: F64s): number[] {
    const { n, vector } = this;
    const columns = this.data.part(0, n + this.z.length);
    this.load(direction, columns);
    const rough = this.roughen(columns, bandwidth);
    if (this.roots) scaleRows(rough, rough, this.roots);
    const slopes = regressFirst(rough, n);
    coreKernels().addProduct(residuals, rough, rough.part(n), n, slopes.length, vector.write(slopes), -1);
    return slopes;
  }

  /** Writes the columns of L = (Z - SZ, eta' (X - SX) tangents), and then the residuals. */
  linearize(position: Position, tangents: Rows, bandwidth: number, target: F64s): F64s {
    const { n, z, size } = this.moveTo(position);
    const rough = this.roughen(this.adjusted, bandwidth);
    const turns = target.part(z.length, n * size - z.length);
    target.copyFrom(rough.part(n, z.length));
    scaleRows(turns, multiplyTall(turns, rough.part(n + z.length), tangents), this.slopes);
    target.column(size, n).copyFrom(rough.column(0, n));
    return target;
  }

  private load(direction: readonly number[], columns: F64s): void {
    coreKernels().multiplyVector(this.index, this.x, this.n, direction.length, this.vector.write(direction));
    this.smoother.load(this.index, columns);
  }

  /** (I - S) times the columns that were loaded. */
  private roughen(columns: F64s, bandwidth: number): F64s {
    const levels = this.levels.part(0, columns.length);
    this.smoother.smooth(bandwidth, { levels, slopes: this.slopes });
    coreKernels().shiftAndScale(levels, levels, levels.length, 0, -1);
    coreKernels().addMultiple(levels, columns, levels.length, 1);
    return levels;
  }
}
