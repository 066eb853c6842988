// What the link of the mean is, as a function of the coefficients.
import { takeRows } from "../../../data/vector";
import { coefficientNames } from "../../../formula/model";
import { type Columns, type DesignBasis, designBasis } from "../../../numeric/design-basis";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { fisherScoring } from "../../glm/scoring";
import type { Means } from "../../means";

export type MeanPredictor = Columns;

/** A predictor inside an arena, in coordinates that are well conditioned. */
export interface LoadedPredictor extends Omit<DesignBasis, "q"> {
  readonly terms: readonly string[];
  readonly isLinear: boolean;
  /** The predictor's derivatives where the means now stand, a column for each coordinate. */
  readonly jacobian: F64s;
  /** False if a mean leaves its range. */
  moveTo(coordinates: readonly number[]): boolean;
  /** Where to begin without a start. */
  begin(): readonly number[];
}

export const predictorAt = (predictor: MeanPredictor, rows: Int32Array): MeanPredictor => ({
  ...predictor,
  n: rows.length,
  columns: predictor.columns.map((values) => takeRows(values, rows)),
});

/** The predictor with one more linear term. */
export const withCovariate = (predictor: MeanPredictor, name: string, values: Float64Array): MeanPredictor => ({
  ...predictor,
  columns: [...predictor.columns, values],
  names: [...predictor.names, name],
});

export function loadPredictor(arena: Arena, predictor: MeanPredictor, means: Means): LoadedPredictor {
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
