// From what a set of rows holds to its influence on the coefficients (Preisser 1995, 3.5 to 3.10).
import { MidrankError } from "../../error";
import { sequence } from "../../numeric/gather";
import {
  addMatrices,
  addVectors,
  dot,
  identity,
  matrixVector,
  multiply,
  quadraticForm,
  type Rows,
  trace,
} from "../../numeric/matrix";
import { invertLower, invertSymmetric } from "../../numeric/solve";
import { withArena } from "../../wasm/arena";
import type { Fitted } from "../fit";
import { Solver } from "../gee/solver";
import { clusterOfRows, restrictLayout } from "../layout";
import { LEAST_REMAINDER } from "../scores";
import type { Loss, RowLoss } from "./losses";

/** How much the coefficients depend on a row, a cluster or a set of rows. The arrays have an entry for each term. */
export interface DeletionInfluence {
  /** The change in the coefficients, in the metric of the fit's information, over p phi. Infinite if `dfbeta` is `null`. */
  readonly cooksDistance: number;
  /** The same in the metric of the information that remains. */
  readonly studentizedDistance: number;
  /** The estimate less the estimate without these rows; `null` if the other rows do not determine it. */
  readonly dfbeta: readonly number[] | null;
  /** `dfbeta` over the model-based standard errors. */
  readonly dfbetas: readonly number[] | null;
  /** `dfbeta` over the model-based standard errors without these rows. */
  readonly studentizedDfbetas: readonly number[] | null;
}

const unbounded = (): DeletionInfluence => ({
  cooksDistance: Infinity,
  studentizedDistance: Infinity,
  dfbeta: null,
  dfbetas: null,
  studentizedDfbetas: null,
});

/** The change in the coordinates from a full refit; `null` if that fails. Left out, one step is taken instead. */
type Refitted = readonly number[] | null | undefined;

/** Measures losses that are given in the basis where H is the identity. */
export class Gauge {
  /** From that basis to the coefficients, and to it from the design's. */
  private readonly transform: number[][];
  private readonly whitening: number[][];
  private readonly variances: number[];

  constructor(
    transform: Rows,
    root: Rows,
    private readonly phi: number,
  ) {
    this.transform = multiply(transform, root);
    this.whitening = invertLower(root);
    this.variances = this.transform.map((row) => dot(row, row));
  }

  /** By a rank-one update, in O(p^2). */
  ofRow({ direction, residual }: RowLoss, refitted: Refitted): DeletionInfluence {
    const remainder = 1 - dot(direction, direction);
    if (remainder < LEAST_REMAINDER || refitted === null) return unbounded();
    const change = refitted ? matrixVector(this.whitening, refitted) : direction.map((v) => (v * residual) / remainder);
    const variances = matrixVector(this.transform, direction).map((v, j) => this.variances[j] + (v * v) / remainder);
    return this.report(change, dot(change, change) - dot(change, direction) ** 2, variances);
  }

  ofSet({ information, score }: Loss, refitted: Refitted): DeletionInfluence {
    const remaining = addMatrices(identity(score.length), information, -1);
    const inverse = invertSymmetric(remaining);
    if (!inverse || trace(inverse) * LEAST_REMAINDER > 1 || refitted === null) return unbounded();
    const change = refitted ? matrixVector(this.whitening, refitted) : matrixVector(inverse, score);
    const variances = this.transform.map((row) => quadraticForm(inverse, row));
    return this.report(change, quadraticForm(remaining, change), variances);
  }

  private report(change: number[], remainingLength: number, remainingVariances: number[]): DeletionInfluence {
    const { phi } = this;
    const dfbeta = matrixVector(this.transform, change);
    return {
      cooksDistance: dot(change, change) / (change.length * phi),
      studentizedDistance: remainingLength / (change.length * phi),
      dfbeta,
      dfbetas: dfbeta.map((value, j) => value / Math.sqrt(phi * this.variances[j])),
      studentizedDfbetas: dfbeta.map((value, j) => value / Math.sqrt(phi * remainingVariances[j])),
    };
  }
}

/** Refits without some sorted rows, on the same columns and occasions. `triangle` is that of the full design. */
export function refitter(
  { problem, solution }: Fitted,
  basis: { triangle: Rows; transform: Rows },
): (rows: Int32Array) => Refitted {
  const clusters = clusterOfRows(problem.layout);
  const coefficients = matrixVector(basis.transform, solution.coordinates);
  return (rows) => {
    const deleted = new Set(rows);
    const kept = sequence(clusters.length).filter((row) => !deleted.has(row));
    if (kept.length < coefficients.length) return null;
    const reduced = {
      ...problem,
      layout: restrictLayout(problem.layout, clusters, kept),
      order: kept.map((row) => problem.order[row]),
    };
    try {
      return withArena((arena) => {
        const solver = new Solver(arena, reduced);
        const { triangle, transform } = solver.equations.basis;
        const { coordinates, outcome } = solver.solve({
          start: matrixVector(triangle, coefficients),
          near: solution.nuisance,
        });
        const change = addVectors(coefficients, matrixVector(transform, coordinates), -1);
        return outcome === "converged" ? matrixVector(basis.triangle, change) : null;
      });
    } catch (error) {
      if (error instanceof MidrankError && error.code !== "internal" && error.code !== "limit-exceeded") return null;
      throw error;
    }
  };
}
