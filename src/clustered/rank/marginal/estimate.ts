// A rank GLM or GEE on plain numbers. All inference comes from the last step's working fit.
import { MidrankError } from "../../../error";
import { requireResidualDf } from "../../../linear/rank-regression/checks";
import { completeEstimate, type RankEstimate } from "../../../linear/rank-regression/estimate";
import { rankRegressionEstimator } from "../../../linear/rank-regression/estimator";
import { plainCovariance } from "../../../linear/rank-regression/report";
import { estimateWeightedFit, type WeightedEstimate } from "../../../linear/weighted/estimate";
import { weightedWilcoxonEstimator } from "../../../linear/weighted/estimator";
import { scoreSolver } from "../../../linear/working/fit";
import { loadProblem } from "../../../linear/working/problem";
import { takeRows } from "../../../numeric/gather";
import { matrixVector, multiply, scaleMatrix } from "../../../numeric/matrix";
import { gram } from "../../../numeric/tall";
import type { Estimate, Estimator, RefitRequest } from "../../../replicates/estimator";
import { repeatedRows } from "../../../replicates/repeated-rows";
import type { FactoredCovariance } from "../../../results/covariance";
import { scoreTable } from "../../../scores/table";
import { withArena } from "../../../wasm/arena";
import { coreKernels } from "../../../wasm/generated/core";
import { unsort } from "../../layout";
import { Clusters, codesOf, type Drawn, presentIn } from "../clusters";
import { asEstimate } from "../fit";
import { clusterCorrection, scoreResiduals } from "../sandwich";
import { type Ending, Iteration, type WorkingSolution, type WorkingSolver } from "./iteration";
import { type MarginalProblem, problemAt } from "./problem";

type Working = RankEstimate | WeightedEstimate;

export interface MarginalEstimate extends Omit<Ending<Working>, "solution" | "coordinates"> {
  readonly terms: readonly string[];
  readonly coefficients: number[];
  readonly converged: boolean;
  /** The last working fit, with its rows sorted and its maps leading to and from the model's coefficients. */
  readonly working: Working;
  readonly modelCovariance: FactoredCovariance;
  readonly covariance: FactoredCovariance;
  readonly df: number;
  readonly fitted: Float64Array;
  readonly linearPredictor: Float64Array;
  readonly pearsonResiduals: Float64Array;
}

const solveWorking: WorkingSolver<Working> = (working, start, weighting) => {
  if (weighting) return estimateWeightedFit({ ...working, ...weighting }, start);
  requireResidualDf(working.n, working.columns.length - 1);
  return withArena((arena) => {
    const [loaded, table] = [loadProblem(arena, working), scoreTable(arena, working.scores, working.n)];
    requireResidualDf(working.n, loaded.slopes);
    const solver = scoreSolver(loaded.q, loaded.y, table, matrixVector(loaded.embedding, start).slice(1));
    return completeEstimate(arena, working, loaded, table, solver);
  });
};

/** The number of coefficients other than an intercept. One parameter of a curve is taken to set its level. */
export const slopeCount = ({ predictor: { names, curve } }: MarginalProblem): number =>
  names.length + (curve ? curve.terms.length - 1 : 0);

/** The covariance of the working level and slopes, from the scatter of the clusters' shares in them. */
function sandwichOf(problem: MarginalProblem, working: RankEstimate): number[][] {
  return withArena((arena) => {
    const [{ q, y }, clusters] = [loadProblem(arena, working.problem), new Clusters(arena, problem.layout)];
    const [{ n, count }, isWithin] = [clusters, problem.variance === "within-sandwich"];
    const { scores, signs } = scoreResiduals(arena, working, arena.f64From(working.residuals), y);
    const slopes = clusters.sums(arena, q, isWithin ? clusters.center(scores) : scores);
    const shares = arena.f64(count + slopes.length);
    coreKernels().shiftAndScale(shares, clusters.sums(arena, signs), count, 0, working.tauS / n);
    coreKernels().shiftAndScale(shares.part(count), slopes, slopes.length, 0, working.tau);
    return scaleMatrix(gram(shares, count), isWithin ? 1 : clusterCorrection(count, slopeCount(problem)));
  });
}

export function estimateMarginalFit(problem: MarginalProblem): MarginalEstimate {
  const { order, layout, variance } = problem;
  return withArena((arena) => {
    const iteration = new Iteration(arena, problem);
    const { solution, coordinates, ...ending } = iteration.run(solveWorking);
    const [{ means }, { transform, triangle, terms }] = [iteration, iteration.predictor];
    const working = {
      ...solution,
      coefficients: matrixVector(transform, solution.coefficients),
      transform: multiply(transform, solution.transform),
      embedding: multiply(solution.embedding, triangle),
    };
    const own = "covariance" in solution ? solution.covariance : plainCovariance(solution);
    const modelCovariance = { transform: multiply(transform, own.transform), inner: own.inner };
    return {
      ...{ ...ending, terms, working, modelCovariance },
      coefficients: matrixVector(transform, coordinates),
      converged: ending.outcome === "converged" && solution.converged,
      covariance:
        variance === "model" ? modelCovariance : { transform: working.transform, inner: sandwichOf(problem, solution) },
      df: variance === "model" ? solution.df : layout.offsets.length - 1,
      fitted: unsort(means.means.read(), order),
      linearPredictor: unsort(means.linear.read(), order),
      pearsonResiduals: unsort(means.residuals.read(), order),
    };
  });
}

/** Repeats the whole procedure, since where an iteration begins has a small say in where it ends. */
export const refitMarginal = (problem: MarginalProblem, drawn: Drawn, wantsCovariance = false): Estimate | undefined =>
  asEstimate(
    estimateMarginalFit({ ...problemAt(problem, drawn), variance: wantsCovariance ? problem.variance : "model" }),
    wantsCovariance,
  );

/** Weights that are not counts go into every working fit, and into alpha. */
function refitWeighted(problem: MarginalProblem, request: RefitRequest): Estimate | undefined {
  const weights = request.weights.read();
  const drawn = presentIn(weights, codesOf(problem));
  const taken = problemAt(problem, drawn);
  const masses = takeRows(takeRows(weights, drawn.rows), taken.order);
  const solve: WorkingSolver<WorkingSolution> = (working, start, weighting) =>
    withArena((arena) => {
      const refit = weighting
        ? weightedWilcoxonEstimator.setUp(arena, { ...working, ...weighting, rule: undefined, initial: start, seed: 0 })
        : rankRegressionEstimator.setUp(arena, working);
      const fit = refit({ ...request, weights: arena.f64From(masses), start, covariance: false });
      if (fit) return { coefficients: fit.coefficients, converged: true };
      throw new MidrankError("singular", "The weighted rows do not determine the coefficients.");
    });
  return withArena((arena) => {
    const iteration = new Iteration(arena, taken, masses);
    const { coordinates, outcome } = iteration.run(solve);
    return outcome === "converged"
      ? { coefficients: matrixVector(iteration.predictor.transform, coordinates) }
      : undefined;
  });
}

export interface ResampledMarginalProblem extends MarginalProblem {
  /** The fit's working correlation parameters. */
  readonly parameters: readonly number[];
}

export const rankGeeEstimator: Estimator<ResampledMarginalProblem> = {
  name: "rankGee",
  takesSteps: true,
  setUp(_, fitted) {
    const codes = codesOf(fitted);
    const held = { ...fitted.correlation, known: fitted.parameters };
    return (request) => {
      const { areCounts, nuisance, start, steps } = request;
      const problem = {
        ...fitted,
        ...(steps < Infinity && { start, steps }),
        correlation: nuisance === "resampled" ? fitted.correlation : held,
      };
      return areCounts
        ? refitMarginal(problem, repeatedRows(request, codes), request.covariance)
        : refitWeighted(problem, request);
    };
  },
};
