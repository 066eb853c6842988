// What the link of the mean is, as a function of the coefficients.
import { coefficientNames } from "../../../formula/model";
import {
  isFiniteTangent,
  type NonlinearPredictor,
  predictorAtRows,
  tangentAt,
} from "../../../nonlinear/predictor/predictor";
import { type Columns, type DesignBasis, designBasis } from "../../../numeric/design-basis";
import { takeRows } from "../../../numeric/gather";
import { identity } from "../../../numeric/matrix";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import { fisherScoring } from "../../glm/scoring";
import type { Means } from "../../means";

/** The linear terms, after any nonlinear `curve`. A curve has no intercept, and only a link test adds terms to it. */
export interface MeanPredictor extends Columns {
  readonly curve?: NonlinearPredictor;
}

/** A predictor inside an arena, in coordinates that are well conditioned. */
export interface LoadedPredictor extends Omit<DesignBasis, "q"> {
  readonly terms: readonly string[];
  readonly isLinear: boolean;
  /** The predictor's derivatives where the means now stand, a column for each coordinate. */
  readonly jacobian: F64s;
  /** False if a mean leaves its range. */
  moveTo(coordinates: readonly number[]): boolean;
  /** Where to begin without a start, which a nonlinear predictor always has. */
  begin(): readonly number[];
}

export const predictorAt = (predictor: MeanPredictor, rows: Int32Array): MeanPredictor => ({
  ...predictor,
  n: rows.length,
  curve: predictor.curve && predictorAtRows(predictor.curve, rows),
  columns: predictor.columns.map((values) => takeRows(values, rows)),
});

/** The predictor with one more linear term. */
export const withCovariate = (predictor: MeanPredictor, name: string, values: Float64Array): MeanPredictor => ({
  ...predictor,
  columns: [...predictor.columns, values],
  names: [...predictor.names, name],
});

function loadCurve(
  arena: Arena,
  curve: NonlinearPredictor,
  { n, columns, names }: Columns,
  means: Means,
): LoadedPredictor {
  const [terms, size] = [[...curve.terms, ...names], curve.terms.length];
  const [jacobian, slopes] = [arena.f64(n * terms.length), arena.f64(columns.length)];
  for (const [j, values] of columns.entries()) jacobian.write(values, (size + j) * n);
  return {
    ...{ terms, jacobian, isLinear: false, transform: identity(terms.length), triangle: identity(terms.length) },
    moveTo(coordinates) {
      const tangent = tangentAt(curve, coordinates.slice(0, size));
      if (!isFiniteTangent(tangent)) return false;
      for (const [j, values] of tangent.jacobian.entries()) jacobian.write(values, j * n);
      const linear = means.linear.write(tangent.values);
      coreKernels().addProduct(
        linear,
        linear,
        jacobian.part(size * n),
        n,
        columns.length,
        slopes.write(coordinates.slice(size)),
        1,
      );
      return means.update();
    },
    begin: () => terms.map(() => 0),
  };
}

export function loadPredictor(arena: Arena, predictor: MeanPredictor, means: Means): LoadedPredictor {
  if (predictor.curve) return loadCurve(arena, predictor.curve, predictor, means);
  const { q, ...maps } = designBasis(arena, predictor);
  const point = arena.f64(maps.transform.length);
  return {
    ...maps,
    terms: coefficientNames(predictor),
    isLinear: true,
    jacobian: q,
    moveTo: (coordinates) => means.moveTo(q, point.write(coordinates)),
    begin: () => fisherScoring(means, q, { tolerance: 1e-8, maxIterations: 200 }).coordinates,
  };
}
