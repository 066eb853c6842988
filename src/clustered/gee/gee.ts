import { choice, column, integer, matrix, number, refuseUnused, type Schema, type Settings } from "../../data/options";
import type { ColumnOption, MatrixLike } from "../../data/shapes";
import { type ModelCallWithOptions, readModelCall } from "../../formula/prepare";
import { buildFit } from "../../results/fit";
import type { Details } from "../../results/printing/summary";
import type { CorrelationName, CorrelationSpec } from "../correlation/correlation";
import type { MomentsName } from "../correlation/moments";
import { checkStructure, correlationMatrix, correlationNames, reportedAlpha } from "../correlation/structures";
import { estimate, type GlmOptions, glmOptionsWith, type QuasiLikelihoodFit } from "../fit";
import { clusterCount, largestCluster, typicalGap, unsort } from "../layout";
import { type PreparedMeans, prepareMeans } from "../prepare";
import type { GeeProblem } from "../problem";
import { checkResistance, type ResistanceOptions, resistanceOptions } from "../resistant/options";
import { VARIANCES } from "./covariance";
import type { Solver } from "./solver";

/** Options of `gee`. */
export interface GeeOptions extends GlmOptions, ResistanceOptions {
  /** The column that says which cluster each row belongs to: its name, or an array. Rows may come in any order. */
  readonly cluster: ColumnOption;
  /** The working correlation. Default `"independence"`. */
  readonly correlation?: CorrelationName;
  /** For `"m-dependent"`: the longest lag that is correlated. Default 1. */
  readonly lags?: number;
  /** For `"fixed"`: the correlation matrix, with a row for each occasion. */
  readonly workingCorrelation?: readonly ArrayLike<number>[] | MatrixLike;
  /** The estimators of phi and alpha. Default `"prentice"`; a resistant fit always uses `"liang-zeger"`. */
  readonly moments?: MomentsName;
  /** The degrees of freedom of the table's t, such as clusters less coefficients. Default `Infinity`, the normal. */
  readonly df?: number;
}

/** The result of `gee`. */
export interface GeeFit extends QuasiLikelihoodFit {
  /** The parameters of the working correlation; empty if it has none. */
  readonly alpha: readonly number[];
  /** The working correlation by occasion or, if exchangeable, of the largest cluster. Absent above 100 rows. */
  readonly workingCorrelation?: readonly (readonly number[])[];
  /** The number of clusters. */
  readonly clusters: number;
  /** A resistant fit's weight for each row. */
  readonly robustnessWeights?: Float64Array;
  /** A resistant fit's tuning constant. */
  readonly tuning?: number;
}

export const geeOptions = () =>
  ({
    ...glmOptionsWith("sandwich"),
    cluster: column().required(),
    correlation: choice(correlationNames()).default("independence"),
    lags: integer({ min: 1 }).default(1),
    workingCorrelation: matrix(),
    moments: choice(["prentice", "liang-zeger"]).default("prentice"),
    df: number({ above: 0, infinite: true }).default(Infinity),
    ...resistanceOptions(),
  }) satisfies Schema<GeeOptions>;

function poseProblem(prepared: PreparedMeans, settings: Settings<typeof geeOptions>): GeeProblem {
  const { design, response, order, layout } = prepared;
  const {
    correlation: name,
    lags,
    variance,
    tolerance,
    maxIterations,
    resistant,
    downweight,
    weightFunction,
    tuning,
  } = settings;
  const gap = name === "continuous-ar1" ? typicalGap(layout) : undefined;
  const correlation: CorrelationSpec = { name, lags, matrix: settings.workingCorrelation, gap };
  const hasPairs = largestCluster(layout) > 1;
  if (hasPairs) checkStructure(correlation, prepared, prepared.model);
  const problem: GeeProblem = {
    ...{ design, response, order, layout, variance, tolerance, maxIterations },
    correlation: hasPairs ? correlation : { name: "independence" },
    moments: resistant === "none" ? settings.moments : "liang-zeger",
    phi: settings.phi === "estimate" ? undefined : settings.phi,
    resistance: resistant === "none" ? undefined : { resistant, downweight, weightFunction, tuning },
  };
  checkResistance(problem);
  return problem;
}

function readResistance({ downweighting, weighting, problem }: Solver): Pick<GeeFit, "robustnessWeights" | "tuning"> {
  if (!downweighting) return {};
  const weights = weighting === downweighting ? downweighting.weights : downweighting.weights.fill(1);
  return { robustnessWeights: unsort(weights.read(), problem.order), tuning: downweighting.tuning() };
}

function describe(fit: GeeFit, { correlation, phi, variance, layout, resistance }: GeeProblem): Details {
  const lowWeights = fit.robustnessWeights?.filter((weight) => weight < 0.5).length;
  return {
    lines: [
      { Family: fit.family, link: fit.link, [phi === undefined ? "phi (estimated)" : "phi (fixed)"]: fit.phi },
      { "Working correlation": correlation.name, alpha: fit.alpha.length > 0 ? fit.alpha : undefined },
      { Clusters: fit.clusters, largest: largestCluster(layout) },
      {
        "Standard errors": VARIANCES[variance].label,
        df: fit.df < Infinity ? fit.df : undefined,
        iterations: fit.iterations,
      },
      resistance && {
        Resistance: `${resistance.resistant} by ${resistance.downweight}`,
        weights: resistance.weightFunction,
        tuning: fit.tuning,
        "rows weighted below 0.5": lowWeights,
      },
    ],
  };
}

/**
 * Generalized estimating equations (Liang and Zeger 1986): a generalized linear model for the mean of clustered
 * responses, solved under a working correlation. The estimate is consistent, and the sandwich covariance valid, even if
 * that correlation is wrong. `resistant` downweights rows of high leverage or with large residuals (Preisser 1995).
 *
 * @example
 * ```ts
 * const visits = {
 *   patient: ["a", "a", "a", "b", "b", "c", "c", "c", "d", "d", "d", "e", "e", "e"],
 *   week: [0, 1, 2, 0, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2],
 *   attacks: [9, 7, 4, 3, 2, 12, 7, 8, 5, 6, 1, 6, 3, 3],
 * };
 * const options = { cluster: "patient", time: "week", family: "poisson", correlation: "ar1" } as const;
 * const fit = gee("attacks ~ week", visits, { ...options, variance: "mancl-derouen" });
 * console.log(fit.summary());
 * ```
 */
export function gee(...call: ModelCallWithOptions<GeeOptions>): GeeFit {
  const { source, settings, given } = readModelCall<GeeOptions, typeof geeOptions>("gee", call, geeOptions);
  if (settings.correlation !== "m-dependent") refuseUnused("gee", given, ["lags"], 'with correlation: "m-dependent"');
  if (settings.correlation !== "fixed") refuseUnused("gee", given, ["workingCorrelation"], 'with correlation: "fixed"');
  if (settings.resistant === "none")
    refuseUnused("gee", given, ["downweight", "weightFunction", "tuning"], 'with "resistant"');
  const prepared = prepareMeans(source, settings);
  const problem = poseProblem(prepared, settings);

  const { solution, fields, setup, own } = estimate(prepared, problem, settings.start, readResistance);

  const { correlation, layout } = problem;
  const { parameters } = solution.nuisance;
  const noPairs = "Every cluster has one row, so there is no correlation to estimate. Independence was fitted instead.";
  return buildFit<GeeFit>(
    {
      kind: "gee",
      ...fields,
      df: settings.df,
      alpha: reportedAlpha(correlation, parameters),
      workingCorrelation: correlationMatrix(correlation, layout, parameters),
      clusters: clusterCount(layout),
      ...own,
      warnings: [...(fields.warnings ?? []), ...(correlation.name === settings.correlation ? [] : [noPairs])],
    },
    {
      ...setup,
      title: `${problem.resistance ? "Resistant generalized" : "Generalized"} estimating equations`,
      summary: (fit) => describe(fit, problem),
    },
  );
}
