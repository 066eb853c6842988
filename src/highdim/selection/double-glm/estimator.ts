import { takeRows } from "../../../numeric/gather";
import type { Estimator } from "../../../replicates/estimator";
import { fullCovariance } from "../../../results/covariance";
import { withArena } from "../../../wasm/arena";
import { isInfinite, type SelectionVariance } from "../covariance";
import { sharesOnRows } from "../loss";
import { resampledRows } from "../resampled-rows";
import { jointCovariance } from "./covariance";
import { adaptiveFits, type Lambdas } from "./descent";
import { DoubleModel, type DoubleProblem } from "./model";

/** A fit to repeat. The penalties stay, while the initial fit, from `start`, and the selection are made anew. */
export interface DoubleRefit extends DoubleProblem, Lambdas {
  readonly variance: SelectionVariance;
}

export const rankDoubleGlmEstimator: Estimator<DoubleRefit> = {
  name: "rankDoubleGlm",
  setUp: (_, fit) => (request) =>
    withArena((arena) => {
      const { rows, weights } = resampledRows(request);
      const take = (values: Float64Array): Float64Array => takeRows(values, rows);
      const model = new DoubleModel(arena, {
        ...fit,
        meanColumns: fit.meanColumns.map(take),
        dispersionColumns: fit.dispersionColumns.map(take),
        response: take(fit.response),
        offset: take(fit.offset),
        shares: sharesOnRows(fit.shares, rows, weights),
        masses: weights && take(weights),
      });
      if (!model.isDetermined()) return undefined;
      const fits = adaptiveFits(model);
      const minimum = fits.at(fit);
      if (!fits.initial.converged || !minimum.converged) return undefined;
      const coefficients = model.coefficientsOf(minimum.gamma).slice(0, model.meanCount);
      if (!request.covariance) return { coefficients };
      const { transform, inner } = jointCovariance(model, minimum, fit.variance);
      const covariance = { transform: transform.slice(0, model.meanCount), inner };
      return isInfinite(covariance)
        ? undefined
        : { coefficients, covariance: fullCovariance(covariance).map((row) => Array.from(row)) };
    }),
};
