// How residuals enter the equations: as they are, or downweighted (src/clustered/resistant).
import { MidrankError } from "../../error";
import { isConstant } from "../../numeric/extremes";
import { scaleMatrix } from "../../numeric/matrix";
import { scaleRows } from "../../numeric/tall";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import type { MomentsName } from "../correlation/moments";
import type { Nuisance } from "../problem";
import type { Equations } from "./equations";

export interface Weighting {
  /** u, which takes the place of r. */
  readonly residuals: F64s;
  /** Brings u and its moments up to date with the means. */
  weigh(nuisance: Nuisance): void;
  estimatePhi(): number;
  estimateParameters(phi: number, near: readonly number[]): readonly number[];
  /** The nearest parameters that the weighting itself can work with. */
  admit?(parameters: readonly number[]): readonly number[];
  /** G Z, G being the slope of u in r. */
  slopedDesign(): F64s;
  /** The covariance of the estimating function if the model is right. */
  modelMiddle(phi: number): number[][];
}

/** The moment estimator of the correlation from `residuals`, whose products are scaled by those of `factors`. */
export function parameterEstimator(
  arena: Arena,
  { n, size, frequencies, correlation, problem }: Equations,
  { name, residuals, factors }: { name: MomentsName; residuals: F64s; factors: F64s },
): Weighting["estimateParameters"] {
  if (problem.correlation.name === "independence") return () => [];
  const [products, squares] = [arena.f64(n), arena.f64(n)];
  return (phi, near) => {
    scaleRows(products, residuals, factors);
    scaleRows(squares, factors, factors);
    return correlation.estimate({ name, residuals, factors, products, squares, frequencies, phi, terms: size }, near);
  };
}

export function meanSquare(equations: Equations, residuals: F64s, divisor: number): number {
  if (divisor > 0) return equations.sum(residuals, residuals) / divisor;
  const { phi, correlation, resistance } = equations.problem;
  if (phi !== undefined && correlation.name === "independence") return phi;
  const way = resistance ? 'Raise "tuning", or use fewer terms.' : 'Use fewer terms, or give "phi".';
  throw new MidrankError("too-few-observations", `No degrees of freedom are left to estimate phi. ${way}`);
}

export function ordinaryWeighting(arena: Arena, equations: Equations): Weighting {
  const { means, problem, n, size } = equations;
  const { residuals, weights } = means;
  const isPrentice = problem.moments === "prentice";
  const factors = arena.f64(n).fill(1);
  const estimate = parameterEstimator(arena, equations, { name: problem.moments, residuals, factors });
  const isUneven = isPrentice && !isConstant(equations.weights);
  return {
    residuals,
    weigh: () => undefined,
    estimatePhi: () => meanSquare(equations, residuals, equations.rowTotal - (isPrentice ? 0 : size)),
    estimateParameters(phi, near) {
      if (isUneven) {
        const average = equations.sum(weights, factors.fill(1)) / equations.rowTotal;
        for (let i = 0; i < n; i++) factors.set(i, Math.sqrt(weights.get(i) / average));
      }
      return estimate(phi, near);
    },
    slopedDesign: () => equations.z,
    modelMiddle: (phi) => scaleMatrix(equations.product(equations.a, equations.z), phi),
  };
}
