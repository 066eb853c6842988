import { MidrankError } from "../../../error";
import { takeRows } from "../../../numeric/gather";
import { diagonal, makeVector, type Rows, submatrix, transpose } from "../../../numeric/matrix";
import { cholesky, invertSymmetric } from "../../../numeric/solve";
import { gram, multiplyTall, scaleRows } from "../../../numeric/tall";
import { type Arena, withArena } from "../../../wasm/arena";
import type { F64s, I32s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import type { Whitening } from "../../correlation/correlation";
import { inflatedScores, normalize, sumByCluster } from "../../scores";
import type { SingleIndexProblem } from "../problem";
import { FORMS } from "./correlation";

/** M and U. */
export interface Sums {
  readonly information: number[][];
  readonly score: number[];
}

export interface Uncertainty {
  /** Of the slopes and of a step along the direction's tangents. */
  readonly covariance: number[][];
  /** psi: a row for each cluster, column-major. */
  readonly influence: Float64Array;
}

/** The kernel's logarithm lets a seed give the same replicates in every engine. */
function logDeterminant(matrix: Rows): number {
  const root = cholesky(matrix);
  return root ? diagonal(root).reduce((total, pivot) => total + 2 * coreKernels().portableLog(pivot), 0) : Number.NaN;
}

/** The sums of L_i' R_i^-1 L_i and of L_i' R_i^-1 e_i. Its methods take the columns of L followed by e, and leave them alone. */
export class Equations {
  readonly correlation: Whitening;
  private readonly n: number;
  private readonly size: number;
  private readonly offsets: I32s;
  private readonly factors: F64s;
  private readonly whitened: F64s;
  private readonly design: F64s;
  private readonly residuals: F64s;
  private readonly scores: F64s;
  private readonly clusterMasses?: F64s;
  private readonly inverseRoots?: F64s;

  constructor(
    arena: Arena,
    private readonly problem: SingleIndexProblem,
    variances: Float64Array,
  ) {
    const { z, x, layout, correlation, gap, masses } = problem;
    const [n, size] = [variances.length, z.length + x.length - 1];
    this.n = n;
    this.size = size;
    this.correlation = FORMS[correlation].setUp(arena, layout, gap);
    this.offsets = arena.i32From(layout.offsets);
    // The errors of an exact fit may all be 0.
    this.factors = arena.f64From(
      variances.map((variance, i) => Math.sqrt(masses?.[i] ?? 1) / Math.sqrt(Math.max(variance, 1e-60))),
    );
    this.clusterMasses = masses && arena.f64From(takeRows(masses, layout.offsets.subarray(0, -1)));
    this.inverseRoots = masses && arena.f64From(masses.map((mass) => 1 / Math.sqrt(mass)));
    this.whitened = arena.f64(n * (size + 1));
    this.design = this.whitened.part(0, n * size);
    this.residuals = this.whitened.column(size, n);
    this.scores = arena.f64((layout.offsets.length - 1) * size);
  }

  sums(columns: F64s): Sums {
    const { n, size, whitened } = this;
    this.correlation.whiten(scaleRows(whitened, columns, this.factors));
    const products = gram(whitened, n);
    return {
      information: submatrix(
        products,
        makeVector(size, (j) => j),
      ),
      score: products[size].slice(0, size),
    };
  }

  /** M. It leaves in `whitened` the rows of one copy of each cluster, whatever its mass. */
  private informationOf(columns: F64s): number[][] {
    const { information } = this.sums(columns);
    if (this.inverseRoots) scaleRows(this.whitened, this.whitened, this.inverseRoots);
    return information;
  }

  /** The log determinant of the sandwich under these parameters; `Infinity` if it has none. */
  generalizedVariance(columns: F64s, parameters: readonly number[]): number {
    const { scores, design, residuals, offsets } = this;
    this.correlation.set(parameters);
    const information = this.informationOf(columns);
    const middle = gram(sumByCluster(scores, design, residuals, offsets), offsets.length - 1, this.clusterMasses);
    const value = logDeterminant(middle) - 2 * logDeterminant(information);
    return Number.isNaN(value) ? Infinity : value;
  }

  uncertainty(columns: F64s): Uncertainty {
    const { n, size, design, residuals, offsets, scores } = this;
    if (size === 0) return { covariance: [], influence: new Float64Array() };
    const bread = invertSymmetric(this.informationOf(columns));
    if (!bread) {
      const message =
        "The fit's information matrix is singular: the link is flat, or the terms cannot be told apart from it. Use fewer terms, or a larger bandwidth.";
      throw new MidrankError("singular", message);
    }
    const { variance } = this.problem;
    return withArena((arena) => {
      const influence = arena.f64(scores.length);
      if (variance === "mancl-derouen") {
        const normalized = normalize(arena, { n, size, z: design, a: design }, bread);
        multiplyTall(influence, inflatedScores(arena, normalized, residuals, offsets, 1), transpose(normalized.root));
      } else multiplyTall(influence, sumByCluster(scores, design, residuals, offsets), bread);
      return {
        covariance: variance === "model" ? bread : gram(influence, offsets.length - 1, this.clusterMasses),
        influence: influence.read(),
      };
    });
  }
}
