import { callback, readArgument } from "../data/options";
import { blueprintOf } from "../results/blueprint";
import { covarianceOf } from "../results/covariance";
import { buildEstimates } from "../results/estimates";
import { requireEstimates } from "../results/fit";
import type { Estimates } from "../results/types";
import { jacobianAtFit, readStatistic } from "./statistic";
import type { CoefficientStatistic } from "./types";

/**
 * Standard errors of a smooth function g of a fit's coefficients: the covariance is J C J', where C is the fit's and J
 * the derivative of g, found numerically (Wu 1986, eq. 4.5). The table uses the fit's own t or normal distribution.
 *
 * @example
 * ```ts
 * const data = { x: [1, 2, 3, 4, 5, 6, 7, 8], y: [3.4, 6.9, 8.6, 11.3, 11.1, 12.4, 11.0, 10.3] };
 * const fit = leastSquares("y ~ x + I(x^2)", data);
 * deltaMethod(fit, ([, linear, square]) => ({ peak: -linear / (2 * square) })).table();
 * ```
 */
export function deltaMethod(fit: Estimates, statistic: CoefficientStatistic): Estimates {
  requireEstimates("deltaMethod", fit);
  const g = readArgument(
    "deltaMethod",
    "statistic",
    statistic,
    callback<CoefficientStatistic>("a function of the coefficients"),
  );
  const target = readStatistic("deltaMethod", g, fit.coefficients);
  const blueprint = blueprintOf(fit);
  const covariance = covarianceOf(jacobianAtFit("deltaMethod", target, fit), blueprint?.covariance ?? fit.covariance);
  return buildEstimates(
    { kind: "deltaMethod", terms: target.terms, coefficients: target.estimate, covariance, df: fit.df },
    { title: "Delta method", formula: blueprint?.formula },
  );
}
