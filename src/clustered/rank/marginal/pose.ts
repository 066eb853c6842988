// From the options of rankGlm and rankGee to a problem, with all that they refuse.
import { listNames, quote } from "../../../data/messages";
import { requireCoefficients } from "../../../data/option-lengths";
import { isGiven, refuseTogether, refuseUnused, type Settings } from "../../../data/options";
import { MidrankError } from "../../../error";
import type { Source } from "../../../formula/prepare";
import { WEIGHT_DETAILS } from "../../../linear/weighted/options";
import { requirePlainWilcoxon } from "../../../linear/weighted/report";
import { chooseWeighting, type Weighting } from "../../../linear/weighted/weighting";
import { startingTangent } from "../../../nonlinear/predictor/predictor";
import { type NonlinearModel, prepareNonlinear } from "../../../nonlinear/predictor/prepare";
import { isConstant } from "../../../numeric/extremes";
import { matrixVector } from "../../../numeric/matrix";
import { orthonormalize } from "../../../numeric/orthonormal";
import { scoreRecipe } from "../../../scores/scores";
import { pilotFit } from "../../../subsets/regression";
import { withArena } from "../../../wasm/arena";
import { checkStructure, parametersOf } from "../../correlation/structures";
import { largestCluster, typicalGap, unsort } from "../../layout";
import { type PreparedMeans, prepareMeans } from "../../prepare";
import { Clusters, requireTwoClusters } from "../clusters";
import { withinBasis } from "../within/estimate";
import { Iteration } from "./iteration";
import type { RankGeeOptions, rankGeeOptions } from "./options";
import type { CorrelationEstimator, MarginalProblem, RankCorrelation, RankCorrelationName } from "./problem";

type GeeSettings = Settings<typeof rankGeeOptions>;
export type MarginalSettings = Omit<GeeSettings, "cluster"> & Partial<Pick<GeeSettings, "cluster">>;

export interface Posed {
  readonly prepared: PreparedMeans;
  readonly problem: MarginalProblem;
  readonly weighting?: Weighting;
  readonly nonlinear?: NonlinearModel;
}

/** The estimators of each structure that has a choice, its default first. */
const ESTIMATORS: Readonly<Partial<Record<RankCorrelationName, readonly CorrelationEstimator[]>>> = {
  exchangeable: ["median-mad", "hodges-lehmann"],
  ar1: ["pooled", "cluster-median"],
};

function checkOptions(caller: string, settings: MarginalSettings, given: Partial<RankGeeOptions> | undefined): void {
  const { correlation, correlationEstimator, weights, variance = "model" } = settings;
  if (correlation !== "fixed") refuseUnused(caller, given, ["workingCorrelation"], 'with correlation: "fixed"');
  if (correlation === "fixed" || correlation === "independence") {
    refuseUnused(caller, given, ["alpha"], "with a correlation that has a parameter");
  }
  refuseTogether(caller, given, ["alpha", "correlationEstimator"]);
  if (correlationEstimator && !ESTIMATORS[correlation]?.includes(correlationEstimator)) {
    const fitting = ESTIMATORS.ar1?.includes(correlationEstimator) ? "ar1" : "exchangeable";
    refuseUnused(
      caller,
      given,
      ["correlationEstimator"],
      `with correlation: "${fitting}" when it is "${correlationEstimator}"`,
    );
  }
  const details = WEIGHT_DETAILS.filter((name) => name !== "variance");
  if (!isGiven(given, "weights")) refuseUnused(caller, given, details, 'with "weights"');
  if (weights === "none") return;
  requirePlainWilcoxon(caller, { ...settings, caseWeights: undefined });
  if (variance !== "model") {
    throw new MidrankError(
      "invalid-option",
      `With "weights", ${caller} offers only variance: "model". Leave "variance" out, or use bootstrap.`,
    );
  }
}

function requireRankable(caller: string, { model: { y, responseName } }: PreparedMeans): void {
  const other = y.find((value) => value !== y[0]);
  if (other === undefined || y.some((value) => value !== y[0] && value !== other)) return;
  throw new MidrankError(
    "invalid-data",
    `The response ${quote(responseName)} has only two values, so the ranks of its residuals say little, and ${caller} would be biased. Use gee with option "resistant".`,
  );
}

function requireVariationWithin({ design: { n, columns, names }, layout, order }: PreparedMeans): void {
  const constant = withArena((arena) => {
    // Without an intercept, the columns of a factor add up to 1 whatever the clusters.
    const { aliased } = orthonormalize(arena, arena.matrixFrom(columns), n, { center: true });
    return withinBasis(arena, new Clusters(arena, layout), columns, order).aliased.filter((j) => !aliased.includes(j));
  });
  if (constant.length === 0) return;
  throw new MidrankError(
    "invalid-option",
    `Within clusters, ${listNames(constant.map((j) => names[j]))} is constant or determined by the other columns, so variance: "within-sandwich" would erase its standard error. Use "sandwich".`,
  );
}

function correlationOf(prepared: PreparedMeans, settings: MarginalSettings): RankCorrelation {
  const [{ layout, model }, { correlation: name, alpha }] = [prepared, settings];
  const spec = {
    name,
    matrix: settings.workingCorrelation,
    gap: name === "continuous-ar1" ? typicalGap(layout) : undefined,
  };
  checkStructure(spec, prepared, model);
  if (!alpha) return { ...spec, estimator: settings.correlationEstimator ?? ESTIMATORS[name]?.[0] };
  const largest = largestCluster(layout);
  if (name === "exchangeable" ? 1 + (largest - 1) * alpha[0] < 1e-8 : name === "continuous-ar1" && alpha[0] < 0) {
    const least = name === "exchangeable" ? `above -1/${largest - 1} for clusters of ${largest} rows` : "at least 0";
    const message = `Option "alpha" is ${alpha[0]}, for which the ${name} correlation is not positive definite. It must be ${least}.`;
    throw new MidrankError("invalid-option", message);
  }
  return { ...spec, known: parametersOf(spec, alpha) };
}

/** The residuals of a resistant fit to the first step's linear model, in the order of the data. */
function initialResiduals(problem: MarginalProblem, { initial, seed }: MarginalSettings): Float64Array {
  const { working, pilot } = withArena((arena) => {
    const iteration = new Iteration(arena, problem);
    const { terms, triangle } = iteration.predictor;
    if (typeof initial !== "string") requireCoefficients("initial", initial, terms);
    return {
      working: iteration.firstModel(),
      pilot: typeof initial === "string" ? initial : matrixVector(triangle, initial),
    };
  });
  const [first, ...others] = working.columns;
  const intercept = typeof pilot === "string" && isConstant(first);
  const { residuals } = pilotFit(
    { y: working.y, intercept, columns: intercept ? others : working.columns },
    pilot,
    seed,
  );
  return unsort(residuals, problem.order);
}

/** The Jacobian at the start stands in for the design of a nonlinear predictor. */
function prepareRows(caller: string, source: Source, given: MarginalSettings): Pick<Posed, "prepared" | "nonlinear"> {
  const settings = { ...given, cluster: given.cluster };
  const { start, model, gradient } = settings;
  if (!model && !gradient && (start === undefined || Array.isArray(start)))
    return { prepared: prepareMeans(source, settings) };
  if (!start) throw new MidrankError("invalid-option", `A nonlinear model of ${caller} needs option "start".`);
  const prepared = prepareMeans(source, settings, (input, rules, needs) =>
    prepareNonlinear(input, { ...rules, start, model, gradient }, needs),
  );
  const nonlinear = prepared.model as NonlinearModel;
  const { n, terms } = nonlinear.predictor;
  const columns = startingTangent(nonlinear.predictor, nonlinear.start, nonlinear.kept).jacobian;
  return {
    nonlinear,
    prepared: { ...prepared, terms: [...terms], design: { n, columns, names: terms, intercept: false } },
  };
}

export function pose(
  caller: string,
  source: Source,
  settings: MarginalSettings,
  given: Partial<RankGeeOptions> | undefined,
): Posed {
  checkOptions(caller, settings, given);
  const { prepared, nonlinear } = prepareRows(caller, source, settings);
  const { design, response, order, layout, groups, model } = prepared;
  const { tauQuantile, tauCutoff, tolerance, maxIterations, steps, weights } = settings;
  const { variance = weights === "none" ? "sandwich" : "model" } = settings;
  requireRankable(caller, prepared);
  if (groups) requireTwoClusters(caller, layout);
  if (variance === "within-sandwich") requireVariationWithin(prepared);
  const problem: MarginalProblem = {
    ...{ response, order, layout, variance, tauQuantile, tauCutoff, tolerance, maxIterations, steps },
    start: settings.start && Object.values(settings.start),
    predictor: nonlinear ? { ...design, columns: [], names: [], curve: nonlinear.predictor } : design,
    correlation: correlationOf(prepared, settings),
    scores: scoreRecipe(settings.scores),
    location: settings.intercept,
  };
  if (weights === "none") return { prepared, nonlinear, problem };
  const weighting = chooseWeighting({ ...model, columns: design.columns }, { ...settings, variance: undefined }, () =>
    initialResiduals(problem, settings),
  );
  return {
    prepared,
    nonlinear,
    weighting,
    problem: { ...problem, weighting: { pairs: weighting.pairs, variance: weighting.variance } },
  };
}
