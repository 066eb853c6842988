import { type DataOptions, dataOptions } from "../../data/common-options";
import { boolean, type Schema } from "../../data/options";
import { emptiedLevelWarnings } from "../../formula/emptied-levels";
import { coefficientNames } from "../../formula/model";
import { type ModelCall, prepare, readModelCall } from "../../formula/prepare";
import { resampling } from "../../replicates/handle";
import { buildFit } from "../../results/fit";
import type { RegressionFit } from "../../results/types";
import { regressionOf } from "../../subsets/units";
import { checkDesign, errorsAt, fittedValues, wholeDesign } from "../regression-model";
import { type SubsetOptions, subsetOptions, subsetSize, userRows } from "../subset-options";
import { estimateLts } from "./estimate";
import { ltsEstimator } from "./estimator";

/** Options of `lts`. */
export interface LtsOptions extends SubsetOptions, DataOptions {
  /** Returns least squares on the rows that are not `outliers`, which is far more efficient. Default false. */
  readonly reweight?: boolean;
}

/** Least trimmed squares before any reweighting. */
export interface RawLts {
  /** The least-squares coefficients of `subset`. */
  readonly coefficients: readonly number[];
  /** The sum of its squared residuals. */
  readonly objective: number;
  /** The error scale that the objective implies for normal errors. It is too small in small samples. */
  readonly scale: number;
  /** The rows that fit best, ascending. */
  readonly subset: readonly number[];
}

/** A least trimmed squares fit. */
export interface LtsFit extends RegressionFit {
  /** The scale behind the covariance: the raw one, or with `reweight` that of least squares. */
  readonly scale: number;
  /** The rows more than 2.24 raw scales from the raw fit, ascending. */
  readonly outliers: readonly number[];
  /** The fit before any reweighting. */
  readonly raw: RawLts;
}

export const ltsOptions = () =>
  ({ ...subsetOptions(), reweight: boolean().default(false), ...dataOptions() }) satisfies Schema<LtsOptions>;

/**
 * Least trimmed squares (Rousseeuw 1984): the coefficients that minimise the sum of the `size`
 * smallest squared residuals, by the concentration steps of Rousseeuw and Van Driessen (2006).
 * Almost half of the rows may be wrong, in y or in x, at the price of low efficiency.
 *
 * @example
 * ```ts
 * const x = [1, 2, 3, 4, 5, 6, 7, 8, 30, 31];
 * const fit = lts("y ~ x", { x, y: [2.1, 3.9, 6.2, 7.8, 10.1, 12.2, 13.8, 16.1, 3, 2] });
 * console.log(fit.coefficients, fit.outliers);
 * ```
 */
export function lts(...call: ModelCall<LtsOptions>): LtsFit {
  const { source, settings } = readModelCall("lts", call, ltsOptions);
  const model = prepare(source, settings, { offset: true });
  const transform = checkDesign("lts", model);
  const { n, names, kept, dropped } = model;
  const { starts, seed, reweight } = settings;
  const size = subsetSize("lts", n, transform.length, settings.size);
  const problem = { ...regressionOf(model), names, size, starts, seed, reweight };

  const { coefficients, covariance, residuals, scale, df, raw, outliers } = estimateLts(problem, transform);
  const exact = `${n - outliers.length} of the ${n} rows are fitted exactly, so the scale and the standard errors are 0.`;
  return buildFit<LtsFit>(
    {
      kind: "lts",
      terms: coefficientNames(model),
      ...{ coefficients, covariance, df, n, dropped, scale, residuals },
      fitted: fittedValues(model.y, residuals),
      outliers: userRows(kept, outliers),
      raw: Object.freeze({
        coefficients: raw.coefficients,
        objective: raw.objective,
        scale: raw.scale,
        subset: userRows(kept, raw.subset),
      }),
      warnings: [...emptiedLevelWarnings(model), ...(raw.objective === 0 ? [exact] : [])],
    },
    {
      title: reweight ? "Reweighted least trimmed squares" : "Least trimmed squares",
      model,
      predictor: {},
      summary: (fit) => ({
        lines: [
          { Scale: scale, df, "subset size": size, "trimmed sum of squares": raw.objective },
          { "Outlying rows": outliers.length > 0 ? fit.outliers : "none" },
        ],
      }),
      attach: [
        resampling(() => ({
          estimator: ltsEstimator,
          problem,
          rows: n,
          design: () => wholeDesign(problem),
          errors: () => errorsAt(problem, coefficients),
          hasMedian: true,
        })),
      ],
    },
  );
}
