import { dataOptions } from "../../../data/common-options";
import { choice, column, refuseUnused, type Schema } from "../../../data/options";
import { groupsOf, numbersOf } from "../../../data/parts";
import type { ColumnOption } from "../../../data/shapes";
import { MidrankError } from "../../../error";
import { requireTerms } from "../../../formula/model";
import { type ModelCallWithOptions, prepare, readModelCall } from "../../../formula/prepare";
import { OWN_RANK_TESTS } from "../../../linear/hypotheses/own-tests";
import { estimateRankFit } from "../../../linear/rank-regression/estimate";
import { rankFitOptions } from "../../../linear/rank-regression/options";
import { adapt, linearProblem, sharedParts } from "../../../linear/rank-regression/report";
import type { RankFitOptions } from "../../../linear/rank-regression/types";
import { tauOptions } from "../../../linear/scale/scales";
import { resampling } from "../../../replicates/handle";
import { buildFit } from "../../../results/fit";
import { provide } from "../../../results/internals";
import { lazy } from "../../../results/result";
import { arrange } from "../../layout";
import { requireTwoClusters } from "../clusters";
import { type ClusteredRankFit, type ClusteredRankOptions, RANK_CLUSTERS, refuseTest } from "../fit";
import { fewClustersWarning } from "../sandwich";
import { type JointVariance, requireCommonOccasions } from "./covariance";
import { estimateJointFit, type JointProblem, jointRankEstimator, jointStudentized, refitJoint } from "./estimate";

/** Options of `jointRankRegression`. */
export interface JointRankOptions extends ClusteredRankOptions, Pick<RankFitOptions, "scores"> {
  /** The column that says which cluster each row belongs to: its name, or an array. Rows may come in any order. */
  readonly cluster: ColumnOption;
  /**
   * `"sandwich"` (default) allows any dependence within clusters, but needs many. `"exchangeable"` assumes one
   * correlation for all pairs. `"empirical"` estimates one for each pair of occasions, which all clusters must share.
   */
  readonly variance?: JointVariance;
  /** For `"empirical"`: a numeric column of occasions. Default: the order of a cluster's rows in the data. */
  readonly time?: ColumnOption;
}

/** The result of `jointRankRegression`. */
export interface JointRankFit extends ClusteredRankFit {
  /** The scale of the intercept's standard error. */
  readonly tauS: number;
  /** The correlation of the residuals' scores within clusters. */
  readonly scoreCorrelation: number;
}

export const jointRankOptions = () =>
  ({
    cluster: column().required(),
    variance: choice(["sandwich", "exchangeable", "empirical"]).default("sandwich"),
    time: column(),
    scores: rankFitOptions().scores,
    ...tauOptions(),
    ...dataOptions(),
  }) satisfies Schema<JointRankOptions>;

const CALLER = "jointRankRegression";
const DEPENDENT = "a joint ranking, whose rows are not independent";

function exchangeableDf(n: number, slopes: number): number {
  if (n > slopes + 2) return n - slopes - 2;
  const message = `With variance: "exchangeable" this model needs at least ${slopes + 3} rows, but has ${n}. Add rows or remove terms.`;
  throw new MidrankError("too-few-observations", message);
}

/**
 * Rank regression for clustered data (Kloke, McKean and Rashid 2009). All rows are ranked together, so the coefficients
 * are those of `rankRegression`; their covariance allows for dependence within clusters. Covariates may vary within
 * clusters or between them. Test with `waldTest`.
 *
 * @example
 * ```ts
 * const data = {
 *   litter: ["a", "a", "a", "b", "b", "b", "c", "c", "c", "d", "d", "d"],
 *   dose: [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2],
 *   gain: [5.1, 6.3, 6.9, 7.2, 8.0, 9.4, 4.4, 5.2, 19, 6.1, 7.3, 7.8],
 * };
 * console.log(jointRankRegression("gain ~ dose", data, { cluster: "litter", variance: "exchangeable" }).summary());
 * ```
 */
export function jointRankRegression(...call: ModelCallWithOptions<JointRankOptions>): JointRankFit {
  const { source, settings, given } = readModelCall<JointRankOptions, typeof jointRankOptions>(
    CALLER,
    call,
    jointRankOptions,
  );
  const { variance } = settings;
  if (variance !== "empirical") refuseUnused(CALLER, given, ["time"], 'with variance: "empirical"');
  const extras = { cluster: groupsOf(settings.cluster), time: numbersOf(settings.time) };
  const model = prepare(source, settings, { offset: true, extras });
  requireTerms(model);
  const { cluster: groups, time } = model.extras;
  const arrangement = arrange(model.n, groups, time);
  requireTwoClusters(CALLER, arrangement.layout);
  if (variance === "empirical") requireCommonOccasions(arrangement.layout);
  const linear = linearProblem(model, { ...settings, intercept: "median" });
  const { scores } = settings.scores === "adaptive" ? adapt(estimateRankFit(linear)).estimate.problem : linear;
  const problem: JointProblem = { ...linear, ...arrangement, scores, variance };

  const estimate = estimateJointFit(problem);

  const { covariance, dispersion, scoreCorrelation, slopes, tau } = estimate;
  const { fields, setup } = sharedParts(model, estimate);
  const [clusters, isSandwich] = [groups.count, variance !== "exchangeable"];
  const df = isSandwich ? clusters : exchangeableDf(model.n, slopes);
  return buildFit<JointRankFit>(
    {
      ...fields,
      ...{ kind: CALLER, covariance, df, dispersion, clusters, scoreCorrelation },
      studentizedResiduals: lazy(() => jointStudentized(problem, estimate)),
      warnings: [
        // This fit has no other intercept to suggest.
        ...fields.warnings.map((warning) => warning.replace(/ Try intercept:.*/, "")),
        ...(isSandwich ? fewClustersWarning(clusters, slopes, "exchangeable") : []),
      ],
    },
    {
      ...setup,
      title: "Rank regression for clustered data (joint ranking)",
      summary: (fit) => ({
        lines: [
          { Scores: fit.scores, tau, "correlation of scores": scoreCorrelation },
          { Clusters: clusters, largest: groups.largest },
          { "Standard errors": variance, df },
        ],
      }),
      attach: [
        resampling(() => ({
          estimator: jointRankEstimator,
          problem,
          rows: model.n,
          clusters: groups.codes,
          hasMedian: true,
        })),
        provide(RANK_CLUSTERS, () => ({
          ...{ model, groups, covariance, df, values: fields.residuals },
          refit: (drawn) => refitJoint(problem, drawn),
        })),
        provide(OWN_RANK_TESTS, () => ({
          drop: refuseTest("dropTest", DEPENDENT),
          aligned: refuseTest("alignedRankTest", DEPENDENT),
        })),
      ],
    },
  );
}
