// The covariance and diagnostics of a weighted Wilcoxon fit, in the coordinates of its design:
// Terpstra and McKean (2005) for weights fixed by x, Chang et al. (1999) for the others.
import {
  addMatrices,
  makeMatrix,
  multiply,
  outer,
  type Rows,
  sandwich,
  scaleMatrix,
  transpose,
} from "../../numeric/matrix";
import { midranks } from "../../numeric/order-statistics";
import { crossVector, gram, multiplyTall, rowForms } from "../../numeric/tall";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { studentize } from "../rank-regression/diagnostics";
import type { RankIntercept } from "../working/fit";
import type { PairVariance } from "./options";
import { dispersionFactor, type PairedDesign } from "./paired-design";

/** A working fit's residuals and scales. */
export interface Residuals {
  readonly residuals: Float64Array;
  /** Sorted neighbours this close are tied. */
  readonly tolerance: number;
  readonly tau: number;
}

/** The variance of the estimating function, over tau^2. */
const MIDDLES: Readonly<Record<PairVariance, (design: PairedDesign, fit: Residuals) => Rows>> = {
  mallows: ({ g, n }) => gram(g, n),
  schweppe: ({ g, n }, { residuals, tolerance }) =>
    withArena((arena) => {
      const scores = arena.f64From(midranks(residuals, tolerance).ranks.map((rank) => (2 * rank) / n - 1));
      const sums = crossVector(g, scores);
      coreKernels().multiplyEntries(scores, scores, scores, n);
      return scaleMatrix(addMatrices(gram(g, n, scores), outer(sums), -1 / n), (3 * n) / (n - 1));
    }),
};

/** V, the covariance of the slopes. */
export function slopeCovariance(design: PairedDesign, variance: PairVariance, fit: Residuals): number[][] {
  if (design.p === 0) return [];
  return scaleMatrix(sandwich(design.inverse, MIDDLES[variance](design, fit)), fit.tau * fit.tau);
}

export interface Studentizing extends Residuals {
  readonly tauS: number;
  readonly mad: number;
  readonly df: number;
  /** Wilcoxon's dispersion of the residuals, without weights. */
  readonly dispersion: number;
  /** V. */
  readonly slopeCovariance: Rows;
}

/** Each residual over its standard deviation, to first order. `leverages` are those of least squares. */
export function weightedStudentized(
  design: PairedDesign,
  fit: Studentizing,
  location: RankIntercept,
  leverages: Float64Array,
): Float64Array {
  const { n, p, x, g } = design;
  const { residuals, tau, tauS, mad, df, tolerance } = fit;
  const [crossed, own] = withArena((arena) => {
    const [core, centered, forms] = [coreKernels(), arena.f64(x.length), arena.f64(n)];
    for (let j = 0; j < p; j++)
      core.shiftAndScale(centered.column(j, n), x.column(j, n), n, core.sumValues(x.column(j, n), n) / n, 1);
    return [rowForms(forms, centered, design.inverse, g).read(), rowForms(forms, centered, fit.slopeCovariance).read()];
  });
  const slopeTerm = (Math.sqrt(12) * tau * fit.dispersion) / (dispersionFactor(n) * n * n);
  const magnitude = residuals.reduce((sum, residual) => sum + Math.abs(residual), 0);
  const levelTerm = location === "median" ? (2 * tauS * magnitude) / df - tauS * tauS : slopeTerm - tau * tau;
  return residuals.map((residual, i) => {
    const variance = mad * mad - levelTerm / n - slopeTerm * crossed[i] + own[i];
    const fallback = leverages[i] > 1 - 1e-10 ? 0 : mad * mad * (1 - leverages[i]);
    return studentize(residual, mad === 0 ? 0 : variance > 0 ? variance : fallback, tolerance);
  });
}

/** Each row's influence on the coefficients `transform` times the slopes. */
export function influenceOf(
  design: PairedDesign,
  { residuals, tolerance, tau }: Residuals,
  transform: Rows,
): number[][] {
  const { n, p, x, sums, inverse } = design;
  if (p === 0) return makeMatrix(n, transform.length, () => 0);
  return withArena((arena) => {
    const differences = arena.f64(x.length);
    sums.signedDifferences(x, arena.f64From(midranks(residuals, tolerance).ranks), differences);
    const map = scaleMatrix(multiply(transform, inverse), Math.sqrt(3) * n * tau);
    const values = multiplyTall(arena.f64(n * map.length), differences, transpose(map));
    return makeMatrix(n, map.length, (i, j) => values.get(j * n + i));
  });
}
