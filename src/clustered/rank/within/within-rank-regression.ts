import { dataOptions } from "../../../data/common-options";
import type { Groups, Label } from "../../../data/factor";
import { quote } from "../../../data/messages";
import { column, custom, either, type Schema, type Settings } from "../../../data/options";
import { groupsOf } from "../../../data/parts";
import type { ColumnOption } from "../../../data/shapes";
import { MidrankError } from "../../../error";
import { type ModelCallWithOptions, prepare, readModelCall } from "../../../formula/prepare";
import { OWN_RANK_TESTS } from "../../../linear/hypotheses/own-tests";
import { rankFitWarnings } from "../../../linear/rank-regression/checks";
import { studentize } from "../../../linear/rank-regression/diagnostics";
import { Resolution, tauOptions } from "../../../linear/scale/scales";
import { takeRows } from "../../../numeric/gather";
import { mad } from "../../../numeric/order-statistics";
import { resampling } from "../../../replicates/handle";
import { buildFit } from "../../../results/fit";
import { provide } from "../../../results/internals";
import { lazy } from "../../../results/result";
import { type ScoreName, type Scores, scoreFunction, scoreKey, scoreRecipe, scoresSpec } from "../../../scores/scores";
import { withArena } from "../../../wasm/arena";
import { coreKernels } from "../../../wasm/generated/core";
import { arrange, unsort } from "../../layout";
import { Clusters } from "../clusters";
import { componentsOf } from "../components";
import { type ClusteredRankFit, type ClusteredRankOptions, RANK_CLUSTERS, refuseTest } from "../fit";
import { estimateWithinFit, loadWithin, refitWithin, type WithinProblem, withinRankEstimator } from "./estimate";
import { WITHIN_FIT, type WithinState, withinDropTest } from "./hypotheses";
import { linearPart, withinPredict } from "./predict";

/** Scores for each cluster, by its label. */
export type ScoresByCluster = ReadonlyMap<Label, ScoreName | Scores>;

/** Options of `withinRankRegression`. */
export interface WithinRankOptions extends ClusteredRankOptions {
  /** The column that says which cluster each row belongs to: its name, or an array. Rows may come in any order. */
  readonly cluster: ColumnOption;
  /** A score function's name or a `Scores` object, or a `Map` with one for every cluster. Default `"wilcoxon"`. */
  readonly scores?: ScoreName | Scores | ScoresByCluster;
}

const isScoreMap = (value: unknown): value is ScoresByCluster =>
  value instanceof Map && [...value.values()].every((scores) => scoresSpec().read(scores) !== undefined);

export const withinRankOptions = () =>
  ({
    cluster: column().required(),
    scores: either(scoresSpec(), custom<ScoresByCluster>("a Map from cluster labels to scores", isScoreMap)).default(
      "wilcoxon",
    ),
    ...tauOptions(),
    ...dataOptions(),
  }) satisfies Schema<WithinRankOptions>;

const CALLER = "withinRankRegression";
/** The theory lets every cluster grow. */
const LARGE_CLUSTER = 20;

function assignScores(
  given: Settings<typeof withinRankOptions>["scores"],
  { levels, codes }: Groups,
): Pick<WithinProblem, "scores" | "scoreOfRow"> {
  if (!isScoreMap(given)) return { scores: [scoreRecipe(given)], scoreOfRow: new Float64Array(codes.length) };
  const byLevel = new Map([...given].map(([label, scores]) => [String(label), scores]));
  const distinct = new Map<unknown, { position: number; scores: ScoreName | Scores }>();
  const positions = levels.map((level) => {
    const scores = byLevel.get(level);
    if (scores === undefined) {
      throw new MidrankError(
        "invalid-option",
        `Option "scores" has no entry for cluster ${quote(level)}. Give one for each.`,
      );
    }
    const key = scoreKey(scores) ?? scores;
    const entry = distinct.get(key) ?? { position: distinct.size, scores };
    distinct.set(key, entry);
    return entry.position;
  });
  return {
    scores: [...distinct.values()].map(({ scores }) => scoreRecipe(scores)),
    scoreOfRow: takeRows(positions, codes),
  };
}

function studentized(problem: WithinProblem, residuals: Float64Array): Float64Array {
  return withArena((arena) => {
    const [{ n, order }, { basis }, scale] = [problem, loadWithin(arena, problem), mad(residuals)];
    const norms = arena.f64(n);
    coreKernels().rowSquaredNorms(norms, basis.q, n, basis.rank);
    const [leverages, tolerance] = [
      unsort(norms.read(), order),
      new Resolution(arena.f64From(problem.y)).tieTolerance(scale),
    ];
    return residuals.map((residual, i) => studentize(residual, scale * scale * (1 - leverages[i]), tolerance));
  });
}

function cautions({ problem, estimate }: WithinState, clusters: number): string[] {
  const { n, names, tauQuantile } = problem;
  // The shared warnings expect a level before the slopes, with a scale of its own.
  const transform = estimate.covariance.transform.map((row) => [0, ...Array.from(row)]);
  const warnings = rankFitWarnings({ ...estimate, transform, tauS: estimate.tau }, names, n, tauQuantile);
  const small = `The clusters have fewer than ${LARGE_CLUSTER} rows on average, but the standard errors of separate rankings assume large ones. Consider jointRankRegression.`;
  return n < LARGE_CLUSTER * clusters ? [...warnings, small] : warnings;
}

/**
 * Rank regression that ranks each cluster on its own, and minimises the sum of their dispersions (Rashid, McKean and
 * Kloke 2012). The clusters' effects drop out, whether fixed or random, so there is no intercept and every covariate must
 * vary within clusters. It suits a few large clusters, such as the centres of a trial.
 *
 * @example
 * ```ts
 * const centre = ["a", "a", "a", "a", "a", "a", "b", "b", "b", "b", "b", "b"];
 * const dose = [1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6];
 * const gain = [2.1, 2.8, 4.3, 4.9, 6.2, 6.8, 11.2, 12.1, 12.7, 14.3, 35, 16.1];
 * const fit = withinRankRegression("gain ~ dose", { centre, dose, gain }, { cluster: "centre" });
 * fit.predict([{ centre: "b", dose: 7 }]).fitted;
 * ```
 */
export function withinRankRegression(...call: ModelCallWithOptions<WithinRankOptions>): ClusteredRankFit {
  const { source, settings } = readModelCall<WithinRankOptions, typeof withinRankOptions>(
    CALLER,
    call,
    withinRankOptions,
  );
  const model = prepare(source, settings, {
    offset: true,
    intercept: "absorbed",
    extras: { cluster: groupsOf(settings.cluster) },
  });
  const [{ n, columns, names, offset, dropped }, groups] = [model, model.extras.cluster];
  if (columns.length === 0) {
    throw new MidrankError(
      "invalid-formula",
      `${CALLER} has no intercept, so it needs a term. For the clusters' effects alone use varianceComponents.`,
    );
  }
  const df = n - groups.count - columns.length;
  if (df < 1) {
    const message = `${n} rows in ${groups.count} clusters leave no degrees of freedom for ${columns.length} slopes. Use jointRankRegression.`;
    throw new MidrankError("too-few-observations", message);
  }
  const problem: WithinProblem = {
    ...{ n, columns, names, intercept: false, tauQuantile: settings.tauQuantile, tauCutoff: settings.tauCutoff },
    ...arrange(n, groups),
    ...assignScores(settings.scores, groups),
    y: offset ? model.y.map((value, i) => value - offset[i]) : model.y,
  };

  const estimate = estimateWithinFit(problem);

  const { coefficients, covariance, dispersion, tau, converged, iterations } = estimate;
  const linear = linearPart(n, model, coefficients);
  const values = model.y.map((value, i) => value - linear[i]);
  const { effects } = withArena((arena) =>
    componentsOf(new Clusters(arena, problem.layout), arena.f64From(takeRows(values, problem.order)), "median-mad"),
  );
  const residuals = values.map((value, i) => value - effects[groups.codes[i]]);
  const [state, isMixed] = [{ problem, estimate, levels: groups.levels }, problem.scores.length > 1];
  const cluster = typeof settings.cluster === "string" && model.formula !== undefined ? settings.cluster : undefined;
  const predictor = { recipe: model.recipe, cluster, levels: groups.levels, effects };
  return buildFit<ClusteredRankFit>(
    {
      kind: CALLER,
      ...{ terms: names, coefficients, covariance, df, n, dropped, converged, iterations, tau, dispersion, residuals },
      scores: isMixed ? "by cluster" : scoreFunction(problem.scores[0]).name,
      clusters: groups.count,
      fitted: linear.map((value, i) => value + effects[groups.codes[i]]),
      studentizedResiduals: lazy(() => studentized(problem, residuals)),
      warnings: cautions(state, groups.count),
      predict: withinPredict(coefficients, predictor),
    },
    {
      model,
      ownPredictor: () => predictor,
      title: "Rank regression within clusters (separate rankings)",
      summary: (fit) => ({
        lines: [
          { Scores: fit.scores, tau, "Residual df": df },
          { Clusters: groups.count, largest: groups.largest },
        ],
      }),
      attach: [
        provide(WITHIN_FIT, () => state),
        resampling(() => ({ estimator: withinRankEstimator, problem, rows: n, clusters: groups.codes })),
        provide(RANK_CLUSTERS, () => ({
          model,
          groups,
          covariance,
          df,
          values,
          refit: (drawn) => refitWithin(problem, drawn),
        })),
        provide(OWN_RANK_TESTS, () => ({
          drop: isMixed
            ? refuseTest("dropTest", "scores that differ by cluster")
            : (fit, hypothesis) => withinDropTest(state, fit, hypothesis),
          aligned: refuseTest("alignedRankTest", "separate rankings"),
        })),
      ],
    },
  );
}
