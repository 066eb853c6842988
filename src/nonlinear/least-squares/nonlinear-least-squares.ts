import { dataOptions, type IterationOptions, iterationOptions } from "../../data/common-options";
import { column, type Schema } from "../../data/options";
import { numbersOf } from "../../data/parts";
import { MidrankError } from "../../error";
import { type ModelCallWithOptions, readModelCall } from "../../formula/prepare";
import { estimateLeastSquares } from "../../linear/least-squares/estimator";
import type { LeastSquaresOptions } from "../../linear/least-squares/least-squares";
import { leverageWarnings, varianceOption } from "../../linear/least-squares/variance";
import { largestMagnitude } from "../../numeric/extremes";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import { provide } from "../../results/internals";
import { formatNumber } from "../../results/printing/numbers";
import { COMPARABLE } from "../../robust/compare-fits";
import { type NonlinearOptions, nonlinearOptions } from "../predictor/options";
import { startingTangent } from "../predictor/predictor";
import { prepareNonlinear } from "../predictor/prepare";
import { comparable } from "../rank/comparable";
import { curveFields, type NonlinearFit, outcomeWarnings, residualsOf } from "../regression";
import { nonlinearLeastSquaresEstimator, tangentProblem } from "./estimator";
import { marquardt } from "./marquardt";

/** Options of `nonlinearLeastSquares`. `tolerance` is 1e-8 and `maxIterations` 200 by default. */
export interface NonlinearLeastSquaresOptions extends NonlinearOptions, LeastSquaresOptions, IterationOptions {}

/** The result of `nonlinearLeastSquares`. */
export interface NonlinearLeastSquaresFit extends NonlinearFit {
  /** The residual standard error, sigma. */
  readonly scale: number;
}

export const nonlinearLeastSquaresOptions = () =>
  ({
    ...nonlinearOptions(),
    variance: varianceOption(),
    caseWeights: column(),
    ...iterationOptions(1e-8, 200),
    ...dataOptions(),
  }) satisfies Schema<NonlinearLeastSquaresOptions>;

const EXACT_FIT = "The model fits exactly, so the standard errors are rounding error and the tests have no meaning.";

/**
 * Nonlinear regression by least squares, with the method of Levenberg (1944) and Marquardt (1963). The right side of
 * the formula is arithmetic in columns and in the parameters that `start` names. Inference is that of `leastSquares`
 * with the Jacobian at the estimate as its design. The minimum is local: another `start` may find another.
 *
 * @example
 * ```ts
 * const data = { conc: [0.02, 0.06, 0.11, 0.22, 0.56, 1.1], rate: [61, 102, 131, 156, 196, 203] };
 * const fit = nonlinearLeastSquares("rate ~ Vm * conc / (K + conc)", data, { start: { Vm: 200, K: 0.1 } });
 * console.log(fit.summary());
 * fit.predict({ conc: [0.8] }, { interval: "confidence" });
 * ```
 */
export function nonlinearLeastSquares(
  ...call: ModelCallWithOptions<NonlinearLeastSquaresOptions>
): NonlinearLeastSquaresFit {
  const { source, settings } = readModelCall("nonlinearLeastSquares", call, nonlinearLeastSquaresOptions);
  const model = prepareNonlinear(source, settings, {
    extras: { caseWeights: numbersOf(settings.caseWeights, { above: 0 }) },
  });
  const { n, y, predictor, kept } = model;
  const { caseWeights } = model.extras;
  const { variance, tolerance, maxIterations } = settings;
  const problem = { predictor, y, rootWeights: caseWeights?.map(Math.sqrt), variance, tolerance, maxIterations };

  const path = marquardt(problem, startingTangent(predictor, model.start, kept));
  if (!path)
    throw new MidrankError(
      "singular",
      'The rows that "caseWeights" favours do not determine the parameters. Make the weights less unequal.',
    );
  const { covariance, scale, leverages } = estimateLeastSquares(tangentProblem(problem, path.tangent));

  const df = n - predictor.terms.length;
  const fields = curveFields(model, path, { covariance, df, errors: { scale } });
  const rounding = 1e-13 * largestMagnitude(y);
  const isExact = fields.residuals.every((residual) => Math.abs(residual) <= rounding);
  const fitted = path.tangent.values;
  const errors = () => ({ fitted, residuals: residualsOf(y, fitted), caseWeights, center: true });
  return buildFit<NonlinearLeastSquaresFit>(
    {
      kind: "nonlinearLeastSquares",
      ...{ ...fields, scale, leverages },
      warnings: [
        ...outcomeWarnings(path.outcome),
        ...(isExact ? [EXACT_FIT] : []),
        ...leverageWarnings(leverages, variance, kept),
      ],
    },
    {
      title: "Nonlinear least squares",
      model,
      summary: (fit) => ({
        lines: [
          `Residual standard error: ${formatNumber(scale)} on ${df} degrees of freedom`,
          { Steps: fit.iterations },
          variance !== "model" && `Standard errors: ${variance.toUpperCase()}, which allow unequal variances`,
        ],
      }),
      attach: [
        resampling(() => ({ estimator: nonlinearLeastSquaresEstimator, problem, rows: n, errors })),
        provide(COMPARABLE, () => comparable(model, path)),
      ],
    },
  );
}
