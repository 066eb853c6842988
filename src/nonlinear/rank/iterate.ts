// Finds a point where the step is zero. Full steps can diverge, or alternate for ever between two vertices of the
// linearised dispersion, so they are damped.
import { firstNotFinite } from "../../data/vector";
import { addVectors, dot } from "../../numeric/matrix";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { type Tangent, tangentAt } from "../predictor/predictor";
import { type Outcome, type Path, residualsOf } from "../regression";
import { meritOf, objectiveOf } from "./objective";
import { type RankCurveProblem, roundingOf } from "./problem";
import { type Step, stepFrom } from "./step";

type History = (readonly number[])[];

const MAX_HALVINGS = 30;
/**
 * In a strongly curved model even damped steps can cycle. After this many, a model with a level turns to its objective,
 * and any other looks harder for reversals and waits for a long run without one before it lengthens its steps.
 */
const PATIENCE = 50;
const LONG_RUN = 8;

const areOpposed = (first: Float64Array, second: Float64Array): boolean =>
  withArena((arena) => coreKernels().dotProduct(arena.f64From(first), arena.f64From(second), first.length) < 0);

/** The point a share of the way along a step and its residuals, if the model is finite there. */
function along({ predictor, rootWeights }: RankCurveProblem, step: Step, share: number) {
  const tangent = tangentAt(predictor, addVectors(step.tangent.theta, step.change, share));
  const residuals = residualsOf(step.residuals, residualsOf(tangent.values, step.tangent.values, rootWeights));
  return firstNotFinite(residuals) < 0 ? { tangent, residuals } : undefined;
}

/** A move that is long beside the residuals must prove itself by the merit. */
function searchLine(problem: RankCurveProblem, step: Step, damping: number): Tangent | undefined {
  const { length, spread } = step;
  let merit: number | undefined;
  for (let halvings = 0, share = damping; halvings <= MAX_HALVINGS; halvings++, share /= 2) {
    const trial = along(problem, step, share);
    if (!trial) continue;
    if (length <= 3 * spread || share * length <= spread) return trial.tangent;
    merit ??= meritOf(problem, step.residuals);
    if (meritOf(problem, trial.residuals) < merit) return trial.tangent;
  }
  return undefined;
}

/** The dispersion is blind to the level, which the last step may have left a little off. */
function centered(problem: RankCurveProblem, tangent: Tangent): Tangent {
  const step = stepFrom(problem, tangent, 0);
  const moved = step && along(problem, step, 1)?.tangent;
  return moved && stepFrom(problem, moved, 0) ? moved : tangent;
}

/** Descends to a minimum of the dispersion that lies between vertices, by steps confined to a box. */
function trustRegion(problem: RankCurveProblem, last: Step, history: History): Path {
  let [best, radius, isBlocked] = [last.tangent, last.length, false];
  let step = stepFrom(problem, best, radius);
  while (step && radius > problem.tolerance * last.spread) {
    const objective = objectiveOf(problem, step.residuals);
    const predicted = objective - objectiveOf(problem, residualsOf(step.residuals, step.move));
    if (!(predicted > 4 * Number.EPSILON * objective) || radius < Number.EPSILON * last.length) break;
    if (history.length >= problem.maxIterations) return { tangent: best, history, outcome: "exhausted" };
    const trial = along(problem, step, 1);
    const fall = trial ? objective - objectiveOf(problem, trial.residuals) : -Infinity;
    const wider = radius * (fall > (3 * predicted) / 4 ? 2 : fall >= predicted / 4 ? 1 : 0.25);
    const next = trial && fall > 0 ? stepFrom(problem, trial.tangent, wider) : undefined;
    isBlocked ||= fall > 0 && !next;
    radius = next ? wider : radius / 4;
    if (next) {
      best = next.tangent;
      history.push(best.theta);
    }
    step = next ?? stepFrom(problem, best, radius);
  }
  const tangent = centered(problem, best);
  // The correction of the level belongs to the last step.
  history[history.length - 1] = tangent.theta;
  return { tangent, history, outcome: step && !isBlocked ? "converged" : "degenerate" };
}

/** Compares the changes of the parameters, each weighted by its column of the Jacobian. */
function turnsBack({ change, tangent }: Step, previous: Step): boolean {
  const sizes = tangent.jacobian.map((column) => dot(column, column));
  return change.reduce((sum, value, j) => sum + value * previous.change[j] * sizes[j], 0) < 0;
}

/** Across a jump the steps may differ greatly in length, and only halving the move itself closes in on it. */
const afterReversal = (damping: number, step: Step, next: Step, isSlow: boolean): number =>
  isSlow ? Math.min(1, (damping * step.length) / (2 * next.length)) : damping / 2;

/** Iterates from `start`. `undefined` if there is no step from there. */
export function iterateRankSteps(problem: RankCurveProblem, start: Tangent): Path | undefined {
  const { y, tolerance, maxIterations } = problem;
  const first = stepFrom(problem, start);
  if (!first) return undefined;
  const root = Math.sqrt(y.length);
  const rounding = root * roundingOf(problem);
  const history: History = [];
  let [step, damping, run] = [first, 1, 0];
  const stop = (outcome: Outcome): Path => ({ tangent: step.tangent, history, outcome });

  while (damping * step.length > root * tolerance * step.spread && step.length > rounding) {
    if (history.length >= maxIterations) return stop("exhausted");
    const isSlow = history.length >= PATIENCE;
    if (isSlow && step.hasLevel) return trustRegion(problem, step, history);
    const tangent = searchLine(problem, step, damping);
    if (!tangent) return stop("stalled");
    const next = stepFrom(problem, tangent);
    if (!next) return stop("degenerate");
    run = areOpposed(next.move, step.move) || (isSlow && turnsBack(next, step)) ? 0 : run + 1;
    if (run === 0) damping = afterReversal(damping, step, next, isSlow);
    else if (!isSlow || run >= LONG_RUN) damping = Math.min(1, 1.2 * damping);
    step = next;
    history.push(tangent.theta);
  }
  const isBetweenVertices = step.length > Math.max(rounding, 100 * root * tolerance * step.spread);
  // Without a level there is no objective to descend, and the damped point stands.
  return isBetweenVertices && step.hasLevel ? trustRegion(problem, step, history) : stop("converged");
}
