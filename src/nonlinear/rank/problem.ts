// A nonlinear rank fit as plain numbers, and the linear fit that stands for it near a point.
import { Resolution } from "../../linear/scale/scales";
import type { PairVariance } from "../../linear/weighted/options";
import type { PairWeights } from "../../linear/weighted/pairs/pair-weights";
import type { ResidualRules } from "../../linear/working/fit";
import type { LinearProblem } from "../../linear/working/problem";
import { dot, matrixVector, transpose } from "../../numeric/matrix";
import { orthonormalize } from "../../numeric/orthonormal";
import type { ScoreRecipe } from "../../scores/scores";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { dependentParameters, isFiniteTangent, JACOBIAN_ALIASING, type Tangent } from "../predictor/predictor";
import { type CurveProblem, residualsOf, weighted } from "../regression";

export interface RankCurveProblem extends CurveProblem, ResidualRules {
  readonly scores: ScoreRecipe;
  readonly weights?: { readonly pairs: PairWeights; readonly variance: PairVariance };
  /** How many rows each stands for, in a replicate whose weights are not counts. All positive. */
  readonly masses?: Float64Array;
}

/** The rounding error of one response, on the working scale. */
export const roundingOf = ({ y, rootWeights }: CurveProblem): number =>
  withArena((arena) => new Resolution(arena.f64From(weighted(y, rootWeights))).floor());

/**
 * The Jacobian, made to span the constant exactly if it does so within the error of a numerical derivative. The model
 * then has an additive level. `undefined` if the Jacobian itself lacks full rank.
 */
function withExactLevel(tangent: Tangent): readonly Float64Array[] | undefined {
  const n = tangent.values.length;
  const columns = [new Float64Array(n).fill(1), ...tangent.jacobian];
  return withArena((arena) => {
    const { kept, aliased, r, inverse } = orthonormalize(arena, arena.matrixFrom(columns), n, {
      center: false,
      aliasing: JACOBIAN_ALIASING,
    });
    if (aliased.length === 0) return tangent.jacobian;
    if (aliased.length > 1 || dependentParameters(tangent).length > 0) return undefined;
    const [[level], coordinates] = [aliased, transpose(r)];
    const size = (j: number): number => Math.sqrt(dot(coordinates[j], coordinates[j]));
    const [exact, other] = [arena.f64(n).fill(0), arena.f64(n)];
    for (const [at, factor] of matrixVector(inverse, coordinates[level]).entries()) {
      const matters = at === 0 || Math.abs(factor) * size(kept[at]) > JACOBIAN_ALIASING * size(level);
      if (matters) coreKernels().addMultiple(exact, other.write(columns[kept[at]]), n, factor);
    }
    return tangent.jacobian.with(level - 1, exact.read());
  });
}

/** The rank regression of y - f on the Jacobian, without an intercept. `undefined` where that is degenerate. */
export function linearized(
  problem: RankCurveProblem,
  tangent: Tangent,
): (LinearProblem & { columns: readonly Float64Array[] }) | undefined {
  if (!isFiniteTangent(tangent)) return undefined;
  const { predictor, y, rootWeights, scores, location, tauQuantile, tauCutoff } = problem;
  const columns = withExactLevel({
    ...tangent,
    jacobian: tangent.jacobian.map((column) => weighted(column, rootWeights)),
  });
  return (
    columns && {
      ...{ columns, scores, location, tauQuantile, tauCutoff },
      n: y.length,
      names: predictor.terms,
      intercept: false,
      y: residualsOf(y, tangent.values, rootWeights),
    }
  );
}
