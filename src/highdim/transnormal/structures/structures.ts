// The ways of regularising a rank correlation matrix R. Each can estimate, and can score a grid on a fold.
import { geometricGrid } from "../../cross-validation";
import { inverseOf, largestOffDiagonal, offDiagonalSum, type Square, squaredDistance, traceOfProduct } from "../square";
import {
  type Band,
  bandCoefficients,
  bandCorrelation,
  bandPrecision,
  bandScore,
  widenBands,
  widestFeasible,
} from "./banded";
import { type Control, type Effort, NO_EFFORT } from "./control";
import { precisionSolver } from "./precision";
import { type MatrixNorm, type Projection, project } from "./projection";
import { sparseSolver } from "./sparse";

/** What is assumed of the latent correlations: that they are sparse, their precision banded or sparse, or nothing. */
export type CorrelationStructure = "sparse" | "banded" | "sparse-precision" | "none";

/** A non-zero entry of a sparse matrix, above its diagonal. */
export interface CorrelationEdge<Variable = string> {
  /** The earlier variable. */
  readonly from: Variable;
  /** The later one. */
  readonly to: Variable;
  /** Their correlation or, for a sparse precision, their partial correlation. */
  readonly value: number;
}

export interface Regularized extends Effort {
  readonly correlation: Square;
  readonly precision: Square;
  readonly projected: boolean;
  readonly objective?: number;
  readonly edges?: readonly CorrelationEdge<number>[];
  readonly cholesky?: { readonly coefficients: number[][]; readonly variances: number[] };
}

export interface Regularizing extends Control {
  readonly norm: MatrixNorm;
}

/** The R of some rows. Entries more than `band` from the diagonal may be left 0. */
export type Correlations = (band?: number) => Square;

export interface FoldScore {
  readonly score: number;
  readonly converged: boolean;
}

export interface Structure {
  readonly defaultNorm: MatrixNorm;
  estimate(r: Square, value: number, control: Regularizing): Regularized;
  readonly tuning?: {
    readonly option: "lambda" | "bandwidth";
    /** Simplest model first. */
    grid(r: Square, n: number): number[];
    /** A score for each value of the grid, in turn. */
    scores(
      training: Correlations,
      test: Correlations,
      grid: readonly number[],
      control: Regularizing,
    ): Iterable<FoldScore>;
  };
}

const penaltyGrid = (r: Square, n: number): number[] =>
  geometricGrid(largestOffDiagonal(r), r.size > n / 2 ? 0.05 : 0.01, 20);

function edgesOf(
  { size, values }: Square,
  value: (entry: number, from: number, to: number) => number,
): CorrelationEdge<number>[] {
  const edges: CorrelationEdge<number>[] = [];
  for (let from = 0; from < size; from++) {
    for (let to = from + 1; to < size; to++) {
      const entry = values[from * size + to];
      if (entry !== 0) edges.push({ from, to, value: value(entry, from, to) });
    }
  }
  return edges;
}

const none = (): Structure => ({
  defaultNorm: "frobenius",
  estimate(r, _, control) {
    const { matrix, projected, iterations, converged } = project(r, control.norm, control);
    return { correlation: matrix, precision: inverseOf(matrix).inverse, projected, iterations, converged };
  },
});

const sparse = (): Structure => ({
  defaultNorm: "frobenius",
  estimate(r, lambda, control) {
    const { matrix, iterations, converged } = sparseSolver(r, control)(lambda);
    const objective = squaredDistance(matrix, r) / 2 + lambda * offDiagonalSum(matrix);
    const edges = edgesOf(matrix, (entry) => entry);
    return {
      correlation: matrix,
      precision: inverseOf(matrix).inverse,
      projected: false,
      objective,
      edges,
      iterations,
      converged,
    };
  },
  tuning: {
    option: "lambda",
    grid: penaltyGrid,
    *scores(training, test, grid, control) {
      const [solve, held] = [sparseSolver(training(), control), test()];
      for (const lambda of grid) {
        const { matrix, converged } = solve(lambda);
        yield { score: squaredDistance(matrix, held), converged };
      }
    },
  },
});

const sparsePrecision = (): Structure => ({
  defaultNorm: "frobenius",
  estimate(r, lambda, control) {
    const repaired = project(r, control.norm, control);
    const { correlation, precision, logDeterminant, iterations, converged } = precisionSolver(
      repaired.matrix,
      control,
    )(lambda);
    const root = (j: number): number => Math.sqrt(precision.values[j * (r.size + 1)]);
    return {
      correlation,
      precision,
      projected: repaired.projected,
      objective: traceOfProduct(repaired.matrix, precision) - logDeterminant + lambda * offDiagonalSum(precision),
      edges: edgesOf(precision, (entry, from, to) => -entry / (root(from) * root(to))),
      iterations: repaired.iterations + iterations,
      converged: repaired.converged && converged,
    };
  },
  tuning: {
    option: "lambda",
    grid: penaltyGrid,
    *scores(training, test, grid, control) {
      const repaired = project(training(), control.norm, control);
      const [solve, held] = [precisionSolver(repaired.matrix, control), test()];
      for (const lambda of grid) {
        const { precision, logDeterminant, converged } = solve(lambda);
        yield { score: traceOfProduct(precision, held) - logDeterminant, converged: converged && repaired.converged };
      }
    },
  },
});

/** The band at each of the ascending bandwidths: of R while its diagonal blocks are feasible, and then of its projection. */
function* bandsAt(
  correlations: Correlations,
  grid: readonly number[],
  control: Regularizing,
): Generator<[Band, Omit<Projection, "distance">]> {
  const widest = grid[grid.length - 1];
  const raw = { matrix: correlations(widest), projected: false, ...NO_EFFORT };
  const feasible = widestFeasible(raw.matrix, widest, control.floor);
  for (const band of widenBands(raw.matrix, feasible)) if (grid.includes(band.bandwidth)) yield [band, raw];
  if (feasible === widest) return;
  const repaired = project(correlations(), control.norm, control);
  for (const band of widenBands(repaired.matrix, widest)) {
    if (band.bandwidth > feasible && grid.includes(band.bandwidth)) yield [band, repaired];
  }
}

const banded = (): Structure => ({
  defaultNorm: "max",
  estimate(r, bandwidth, control) {
    const [[band, { matrix, projected, iterations, converged }]] = bandsAt(() => r, [bandwidth], control);
    const cholesky = { coefficients: bandCoefficients(band), variances: Array.from(band.variances) };
    return {
      correlation: bandCorrelation(band, matrix),
      precision: bandPrecision(band),
      projected,
      cholesky,
      iterations,
      converged,
    };
  },
  tuning: {
    option: "bandwidth",
    grid: (r, n) => Array.from({ length: Math.min(r.size - 1, Math.floor(n / 4), 30) + 1 }, (_, k) => k),
    *scores(training, test, grid, control) {
      const held = test(grid[grid.length - 1]);
      for (const [band, { converged }] of bandsAt(training, grid, control))
        yield { score: bandScore(band, held), converged };
    },
  },
});

export const STRUCTURES: Readonly<Record<CorrelationStructure, () => Structure>> = {
  sparse,
  banded,
  "sparse-precision": sparsePrecision,
  none,
};
