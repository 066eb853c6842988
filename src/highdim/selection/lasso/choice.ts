// The choice of lambda: by an information criterion along a path, by cross-validation, or by simulation.
import type { Groups } from "../../../data/factor";
import { listNames } from "../../../data/messages";
import { MidrankError } from "../../../error";
import { portableLog } from "../../../numeric/special";
import { convergenceWarnings } from "../../../results/warnings";
import { averageFolds, chooseByRule, descending, splitRows, stepReporter } from "../../cross-validation";
import { CRITERIA, defaultBicFactor, firstNearMinimum } from "../criteria";
import type { LassoSettings } from "./options";
import { defaultPath, followPath, type GridShape, type PathPoint, pivotalLambda, scoreFold } from "./path";
import { fitPilot, type LassoProblem, type Penalty, type Pilot, penaltyOf } from "./penalty";
import type { LinearSolver } from "./solver";
import type { LassoPathPoint } from "./types";

export interface Choice {
  readonly pilot: Pilot;
  readonly penalty: Penalty;
  readonly path: readonly PathPoint[];
  readonly scores: readonly Pick<LassoPathPoint, "criterion" | "standardError">[];
  readonly place: number;
  readonly warnings: readonly string[];
}

/** Without a penalty, only a design of full rank has one answer. */
export function requireDetermined(solver: LinearSolver, names: readonly string[]): void {
  const aliased = listNames(solver.aliased().map((j) => names[j]));
  if (!aliased) return;
  throw new MidrankError(
    "singular",
    `With lambda 0 the fit is not determined, since other columns explain ${aliased}. Give a positive lambda.`,
  );
}

function gridShape({ pathLength, lambdaRatio, maxTerms }: LassoSettings, n: number, p: number): GridShape {
  const isWide = p > n / 2;
  return {
    length: pathLength,
    ratio: lambdaRatio ?? (isWide ? 0.05 : 0.001),
    maxTerms: maxTerms ?? (isWide ? Math.ceil(n / portableLog(n)) : p),
  };
}

export function chooseLambda(
  problem: LassoProblem,
  solver: LinearSolver,
  names: readonly string[],
  labels: Groups | undefined,
  settings: LassoSettings,
): Choice {
  const { criterion } = settings;
  const [n, p] = [problem.response.length, names.length];
  const given = settings.lambda === undefined ? undefined : descending("lambda", settings.lambda);
  if (given?.includes(0)) requireDetermined(solver, names);
  const splits =
    criterion === "cross-validation" ? splitRows(n, labels ?? Number(settings.folds), settings.seed, 2) : [];
  const length = given?.length ?? settings.pathLength;
  const step = stepReporter(settings, criterion === "pivotal" ? settings.replicates + 1 : length * (splits.length + 1));
  const pilot = fitPilot(problem, solver);
  const penalty = penaltyOf(problem, solver, pilot);

  const grid = criterion === "pivotal" ? [pivotalLambda(solver, penalty, settings, step)] : given;
  const path = grid
    ? followPath(solver, penalty, grid, step)
    : defaultPath(problem, solver, penalty, gridShape(settings, n, p), step);
  const warnings = convergenceWarnings(
    pilot.converged && path.every((point) => point.converged),
    "The initial fit or a fit on the path",
  );
  const found = { pilot, penalty, path, warnings };
  if (criterion === "pivotal") return { ...found, scores: [{ criterion: null }], place: 0 };
  if (path.length < length) step((length - path.length) * (splits.length + 1));

  if (criterion === "cross-validation") {
    const lambdas = path.map((point) => point.lambda);
    const folds = splits.map((split) => scoreFold(problem, split(), lambdas, step));
    const scores = averageFolds(folds.map((fold) => fold.scores));
    warnings.push(
      ...convergenceWarnings(
        folds.every((fold) => fold.converged),
        "A fit within cross-validation",
      ),
    );
    return { ...found, scores, place: chooseByRule(scores, settings.rule, 1e-6) };
  }
  const bicFactor = settings.bicFactor ?? defaultBicFactor(p);
  const values = path.map(({ meanLoss, size }) =>
    CRITERIA[criterion]({ loss: meanLoss / pilot.scale, size, n, bicFactor }),
  );
  return { ...found, scores: values.map((value) => ({ criterion: value })), place: firstNearMinimum(values) };
}
