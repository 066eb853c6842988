// The Gauss-Newton step of a rank fit (Kloke and McKean 2015, section 7.7).
import { MidrankError } from "../../error";
import { PairedDesign } from "../../linear/weighted/paired-design";
import { type SlopeSolver, workingFit } from "../../linear/working/fit";
import { type LinearProblem, type Loaded, loadProblem } from "../../linear/working/problem";
import { locateReplicate, replicateTransform, takeReplicate } from "../../linear/working/resampled";
import { matrixVector } from "../../numeric/matrix";
import { minimizeDispersion } from "../../scores/dispersion";
import { scoreIntegral } from "../../scores/oracles";
import { scoreTable } from "../../scores/table";
import { minimize, type RankSolution } from "../../solver/minimize";
import { type Arena, withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { linearKernels } from "../../wasm/generated/linear";
import { solverKernels } from "../../wasm/generated/solver";
import type { Tangent } from "../predictor/predictor";
import { oracleOf } from "./objective";
import { linearized, type RankCurveProblem } from "./problem";

/** Vectors of rows are on the working scale, with any case weights multiplied in. */
export interface Step {
  /** Where the step starts. */
  readonly tangent: Tangent;
  /** The residuals there. Gross ones are pulled in: they keep their ranks, and no longer round away the others. */
  readonly residuals: Float64Array;
  /** The change of the parameters, and the change of the linearised model with its length. */
  readonly change: number[];
  readonly move: Float64Array;
  readonly length: number;
  /** The median absolute residual of the working fit. */
  readonly spread: number;
  /** The Jacobian spans the constant. */
  readonly hasLevel: boolean;
}

/** A residual is gross if it exceeds the usual residuals and the step by this factor. */
const GROSS = 1e4;

function slopeSolver(arena: Arena, problem: RankCurveProblem, { q, y, slopes }: Loaded, bound?: number): SlopeSolver {
  const { scores, weights, masses } = problem;
  const [n, start, sizes] = [y.length, new Array<number>(slopes).fill(0), masses && arena.f64From(masses)];
  if (bound === 0) return () => ({ coordinates: start, widths: start, converged: true, iterations: 0 });
  if (bound !== undefined) {
    const oracle = oracleOf(arena, problem, n);
    return (ordering) => minimize({ q, y, oracle, start, bound, ordering });
  }
  if (weights) {
    const design = new PairedDesign(arena, q, n, weights.pairs, sizes);
    return (ordering) => design.solve(y, { start, ordering });
  }
  const table = sizes ? scoreIntegral(arena, scores) : scoreTable(arena, scores, n);
  return (ordering): RankSolution => minimizeDispersion({ q, y, scores: table, sizes, start, ordering });
}

function solveStep(
  problem: RankCurveProblem,
  linear: LinearProblem,
  tangent: Tangent,
  bound?: number,
): Step | undefined {
  return withArena((arena) => {
    const [core, { n, columns }, loaded] = [coreKernels(), linear, loadProblem(arena, linear)];
    const fit = workingFit(arena, loaded.q, loaded.y, problem.location, slopeSolver(arena, problem, loaded, bound));
    const replicate = problem.masses && takeReplicate(arena, loaded, arena.f64From(problem.masses));
    if (problem.masses && !replicate) return undefined;
    const level = replicate ? locateReplicate(arena, replicate, fit.coordinates, problem.location).level : fit.level;
    const transform = replicate ? replicateTransform(loaded, replicate) : loaded.transform;
    const change = matrixVector(transform, [level, ...fit.coordinates]);
    const [move, work] = [arena.f64(n), arena.f64(n)];
    core.multiplyVector(move, arena.matrixFrom(columns), n, columns.length, arena.f64From(change));
    const length = Math.sqrt(core.dotProduct(move, move, n));
    if (!Number.isFinite(length)) return undefined;
    linearKernels().writeMagnitudes(fit.residuals, fit.residuals, n);
    const spread = core.medianOf(fit.residuals, n, work);
    linearKernels().writeMagnitudes(fit.residuals, loaded.y, n);
    const limit = GROSS * (core.medianOf(fit.residuals, n, work) + spread + length);
    solverKernels().clipResponses(work, loaded.y, n, 0, limit);
    return {
      tangent,
      residuals: work.read(),
      change,
      move: move.read(),
      length,
      spread,
      hasLevel: loaded.slopes < columns.length,
    };
  });
}

/** The step from a point, with its slopes in Q's coordinates within any `bound`. `undefined` where there is none. */
export function stepFrom(problem: RankCurveProblem, tangent: Tangent, bound?: number): Step | undefined {
  const linear = linearized(problem, tangent);
  try {
    return linear && solveStep(problem, linear, tangent, bound);
  } catch (error) {
    if (error instanceof MidrankError && error.code === "singular") return undefined;
    throw error;
  }
}
