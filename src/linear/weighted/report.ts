// From a prepared model to the fields of a weighted Wilcoxon fit.

import { requireCoefficients } from "../../data/option-lengths";
import { MidrankError } from "../../error";
import { emptiedLevelWarnings } from "../../formula/emptied-levels";
import { coefficientNames, type Model } from "../../formula/model";
import { resampling } from "../../replicates/handle";
import { buildEstimates } from "../../results/estimates";
import { once, provide } from "../../results/internals";
import { lazy } from "../../results/result";
import { describeTest } from "../../results/test";
import type { Estimates } from "../../results/types";
import { type WaldTest, waldTest } from "../../results/wald";
import { pilotFit } from "../../subsets/regression";
import { withArena } from "../../wasm/arena";
import { leveragesOf } from "../rank-regression/diagnostics";
import { RANK_ESTIMATE } from "../rank-regression/estimate";
import {
  linearProblem,
  type RankFitParts,
  type RankFitSettings,
  rankHandle,
  sharedParts,
} from "../rank-regression/report";
import { estimateOn, loadAnchored, type WeightedEstimate, withPairedDesign } from "./estimate";
import { weightedWilcoxonEstimator } from "./estimator";
import { influenceOf, weightedStudentized } from "./inference";
import type { PairWeightSettings } from "./options";
import { PairedDesign } from "./paired-design";
import { chooseWeighting, varianceWarnings } from "./weighting";

/** Up to this many rows, a dispersion that needs every pair is cheap enough to be saved with the fit. */
const SAVED_ROWS = 5000;

/** Refuses the options that weights exclude. */
export function requirePlainWilcoxon(
  caller: string,
  settings: RankFitSettings & { caseWeights?: unknown; errorCovariance?: unknown },
): void {
  const others = {
    scores: settings.scores === "wilcoxon" ? undefined : settings.scores,
    caseWeights: settings.caseWeights,
    errorCovariance: settings.errorCovariance,
  };
  const [name] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
  if (name === undefined) return;
  const other = name === "scores" ? `"scores" other than "wilcoxon"` : `"${name}"`;
  throw new MidrankError(
    "invalid-option",
    `Option "weights" of ${caller} cannot be used with ${other}. Leave one of them out.`,
  );
}

/** The Wald test of all slopes, or `null` if they have no covariance to test against. */
function overallWald(
  { slopes, tau, coefficients, covariance, df }: WeightedEstimate,
  terms: string[],
): WaldTest | null {
  if (slopes === 0 || tau === 0) return null;
  try {
    return waldTest(
      buildEstimates<Estimates>({ kind: "rankRegression", terms, coefficients, covariance, df }, { title: "Slopes" }),
    );
  } catch (error) {
    if (error instanceof MidrankError && error.code === "singular") return null;
    throw error;
  }
}

/** As `rankFitParts`, for settings whose `weights` are not "none". */
export function weightedFitParts(model: Model, settings: RankFitSettings & PairWeightSettings): RankFitParts {
  const { initial, seed } = settings;
  const [plain, terms] = [linearProblem(model, settings), coefficientNames(model)];
  if (typeof initial !== "string") requireCoefficients("initial", initial, terms);
  let start: number[] | undefined;

  const { estimate, weighting, sums } = withArena((arena) => {
    // Loading comes first, so that aliased columns are named before a search meets them.
    const loaded = loadAnchored(arena, plain);
    const weighting = chooseWeighting({ ...model, y: plain.y }, settings, () => {
      const pilot = pilotFit(plain, initial, seed);
      if (typeof initial === "string") start = pilot.coefficients;
      return pilot.residuals;
    });
    const problem = { ...plain, pairs: weighting.pairs, variance: weighting.variance };
    const design = new PairedDesign(arena, loaded.q, model.n, problem.pairs);
    const estimate = estimateOn(arena, problem, design, loaded, start);
    const sums = design.totals && {
      dispersion: design.dispersion(arena.f64From(estimate.residuals)),
      rowWeights: design.rowWeights(),
    };
    return { estimate, weighting, sums };
  });

  const { problem, tau, df, covariance, residuals } = estimate;
  const { distances, initialResiduals, tuning, rule, label, variance } = weighting;
  const shared = sharedParts(model, estimate);
  const leverages = once(() => leveragesOf(estimate).leverages);
  const slopeRows = estimate.transform.slice(Number(model.intercept)).map((row) => row.slice(1));
  const allPairs = (): number =>
    withPairedDesign(problem, (design, _, arena) => design.dispersion(arena.f64From(residuals)));
  return {
    estimate,
    fields: {
      ...shared.fields,
      ...{ covariance, distances, initialResiduals, tuning },
      warnings: [
        ...emptiedLevelWarnings(model),
        ...weighting.warnings,
        ...shared.fields.warnings,
        ...varianceWarnings(weighting, settings, model.n, estimate.slopes),
      ],
      dispersion: sums?.dispersion ?? lazy(allPairs, { saved: model.n <= SAVED_ROWS }),
      rowWeights: sums?.rowWeights ?? lazy(() => withPairedDesign(problem, (design) => design.rowWeights())),
      rSquared: null,
      overall: lazy(() => overallWald(estimate, terms), { saved: true }),
      leverages: lazy(() => leverages().slice()),
      studentizedResiduals: lazy(() =>
        withPairedDesign(problem, (design) => weightedStudentized(design, estimate, problem.location, leverages())),
      ),
      influence: lazy(() => withPairedDesign(problem, (design) => influenceOf(design, estimate, slopeRows))),
    },
    setup: {
      ...shared.setup,
      title: "Weighted Wilcoxon regression",
      summary: (fit) => ({
        lines: [
          { Weights: label, variance, tau, "Residual df": df },
          fit.overall !== null && `Overall Wald test: ${describeTest(fit.overall)}`,
        ],
      }),
      attach: [
        provide(RANK_ESTIMATE, () => estimate),
        resampling(() => ({
          ...rankHandle(estimate),
          estimator: weightedWilcoxonEstimator,
          problem: { ...problem, rule, initial, seed },
        })),
      ],
    },
  };
}
