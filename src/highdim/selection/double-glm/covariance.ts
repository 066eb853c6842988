import { makeMatrix } from "../../../numeric/matrix";
import type { FactoredCovariance } from "../../../results/covariance";
import { withArena } from "../../../wasm/arena";
import { infiniteCovariance, type SelectionVariance, sandwichCovariance } from "../covariance";
import { currentScale, type Minimum } from "./descent";
import type { DoubleModel } from "./model";

/** Of all the coefficients, factored through the free entries of gamma. The model is left evaluated at the minimum. */
export function jointCovariance(
  model: DoubleModel,
  { gamma, penalties }: Minimum,
  variance: SelectionVariance,
): FactoredCovariance {
  const { loss, shares, estimable, intercept } = model.problem;
  const free = estimable.filter((j) => gamma[j] !== 0 || penalties[j] === 0);
  const ridge = free.map((j) => (variance === "penalized" && penalties[j] > 0 ? penalties[j] / Math.abs(gamma[j]) : 0));
  model.evaluate(gamma);
  const fit = {
    loss,
    shares,
    ridge,
    residuals: model.residuals.read(),
    scale: currentScale(model, free.length),
    spent: free.length,
  };
  const inner = withArena((arena) => sandwichCovariance({ ...fit, gradients: model.gradients(arena, free) }));
  if (!inner) return infiniteCovariance(gamma.length, free);
  const transform = makeMatrix(gamma.length, free.length, (j, place) => {
    const l = free[place];
    if (l === j) return 1 / model.scales[l];
    return intercept && j === 0 && l < model.meanCount ? -model.centers[l] / model.scales[l] : 0;
  });
  return { transform, inner };
}
