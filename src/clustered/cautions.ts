// What is refused before a GLM or a GEE is fitted, and what is warned about afterwards.
import { listNames } from "../data/messages";
import { MidrankError } from "../error";
import { coefficientNames } from "../formula/model";
import { matrixVector, norm, transpose } from "../numeric/matrix";
import { FAMILIES } from "./families";
import type { Equations } from "./gee/equations";
import type { Solution, Solver } from "./gee/solver";
import { clusterCount, type Layout } from "./layout";
import type { GeeProblem } from "./problem";

/** Below this many clusters the plain sandwich is noticeably too small (Mancl and DeRouen 2001). */
export const FEW_CLUSTERS = 40;

/** `way` is what else to try. */
export const exhaustedWarning = (maxIterations: number, way: string): string =>
  `The fit did not converge within "maxIterations", ${maxIterations}. Raise that, or try ${way}.`;

export const stalledWarning = (iterations: number, way: string): string =>
  `The fit did not converge: after ${iterations} iterations no step could improve it. Try ${way}.`;

export const smallSandwichWarning = (clusters: number, way = 'Use variance: "mancl-derouen".'): string =>
  `With only ${clusters} clusters the sandwich standard errors tend to be too small. ${way}`;

function isBalanced({ offsets, occasions }: Layout): boolean {
  const size = offsets[1];
  return offsets.every((start, c) => start === c * size) && occasions.every((at, i) => at === occasions[i % size]);
}

export function checkVariance({ variance, layout, resistance }: GeeProblem): void {
  if (variance === "model") return;
  if (clusterCount(layout) < 2) {
    const message = `variance: "${variance}" needs at least two clusters, but there is one. Check "cluster", or use variance: "model".`;
    throw new MidrankError("too-few-observations", message);
  }
  if (resistance && variance !== "sandwich") {
    throw new MidrankError(
      "invalid-option",
      `A resistant fit has no "${variance}" variance. Use "sandwich" or "model".`,
    );
  }
  if (variance === "pan" && !isBalanced(layout)) {
    const message = 'variance: "pan" needs the same occasions in every cluster. Use "mancl-derouen" for these data.';
    throw new MidrankError("invalid-data", message);
  }
}

/** The terms that carry the next step, each measured by how far it moves the linear predictor about its mean. */
function growingTerms({ basis, problem }: Equations, { step }: Solution): string[] {
  const terms = coefficientNames(problem.design);
  const spreads = transpose(basis.triangle.slice(Number(problem.design.intercept)));
  const moves = matrixVector(basis.transform, step).map((change, j) => {
    const spread = spreads[j] ?? [];
    return Math.abs(change) * norm(spread);
  });
  const growing = terms.filter((_, j) => moves[j] > 1e-4 * norm(step));
  return growing.length > 0 ? growing : terms.slice(0, 1);
}

function convergenceWarning({ equations, problem }: Solver, solution: Solution): string | undefined {
  const { family, link } = problem.response;
  const ends = family === "binomial" ? "probabilities are 0 or 1" : "means are 0";
  if (solution.outcome === "separated") {
    return `The data show separation: some fitted ${ends}, while the coefficients of ${listNames(growingTerms(equations, solution))} keep growing, so they have no finite estimates. Remove those terms, or merge sparse levels.`;
  }
  if (equations.means.distanceToEdge("boundary") < 1e-8) {
    return `Some fitted ${ends}: the estimate lies at the boundary of what the ${link} link allows, and its standard errors do not hold. Use the ${FAMILIES[family].defaultLink} link.`;
  }
  if (solution.outcome === "converged") return undefined;
  const simpler = problem.correlation.name === "independence" ? "another link" : "a simpler correlation";
  return solution.outcome === "exhausted"
    ? exhaustedWarning(problem.maxIterations, simpler)
    : stalledWarning(solution.iterations, `"start", ${simpler} or fewer terms`);
}

function clusterWarning({ clusters, size, problem }: Equations): string | undefined {
  if (problem.variance === "model") return undefined;
  if (clusters <= size) {
    return `There are too few clusters, ${clusters} for ${size} coefficients, so the sandwich covariance is singular and the standard errors are too small. Use fewer terms, or variance: "model".`;
  }
  if (clusters >= FEW_CLUSTERS || problem.variance !== "sandwich") return undefined;
  const corrected = `Use variance: "mancl-derouen" with df: ${clusters - size}.`;
  return smallSandwichWarning(clusters, problem.resistance ? "Check them with the bootstrap." : corrected);
}

export function fitWarnings(solver: Solver, solution: Solution): string[] {
  const { equations, problem } = solver;
  const { resistance, response, correlation } = problem;
  const { phi } = solution.nuisance;
  const isExact = problem.phi === undefined && phi * equations.n <= equations.means.roundingSquares();
  const isOverdispersed = resistance?.resistant === "schweppe" && FAMILIES[response.family].isCount && phi > 2;
  return [
    convergenceWarning(solver, solution),
    isExact && "The model fits exactly, so the standard errors are rounding error and the tests have no meaning.",
    solution.isShrunk &&
      `The estimated ${correlation.name} correlation was not positive definite, or not possible for these means, and has been shrunk towards 0. Try another structure.`,
    clusterWarning(equations),
    isOverdispersed &&
      `phi is ${phi.toPrecision(3)}, but the Schweppe correction assumes ${response.family} counts without overdispersion, so the estimates may be biased. Consider resistant: "mallows".`,
  ].filter((warning) => typeof warning === "string");
}
