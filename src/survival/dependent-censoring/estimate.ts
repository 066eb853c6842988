// Both steps on plain numbers, for the fit and for its replicates.
import { listNames } from "../../data/messages";
import { MidrankError } from "../../error";
import type { Columns } from "../../numeric/design-basis";
import { sequence, takeRows } from "../../numeric/gather";
import { blockDiagonal } from "../../numeric/matrix";
import { orthonormalize, requireFullRank } from "../../numeric/orthonormal";
import type { Estimator } from "../../replicates/estimator";
import { type FactoredCovariance, fullCovariance } from "../../results/covariance";
import { type Arena, withArena } from "../../wasm/arena";
import { type Maximized, sumOfSquares, VARIANCES } from "./covariance";
import { estimateFirstStage } from "./first-stage";
import { Likelihood, type Outcome } from "./likelihood";
import { CONTROL, type Problem } from "./problem";
import { type Maximum, maximize } from "./profile";

export interface Inference {
  /** Of the coefficients, followed by those of the first stage. */
  readonly joint: FactoredCovariance;
  /** The first stage's own, which is always a sandwich. */
  readonly ofFirstStage?: FactoredCovariance;
}

export interface Estimate extends Maximum {
  readonly coefficients: number[];
  readonly event: Outcome;
  readonly censoring: Outcome;
  readonly residuals: Float64Array;
  readonly control?: Float64Array;
  readonly firstStageCoefficients?: number[];
}

const rowsWhere = (n: number, isWanted: (row: number) => boolean): Int32Array => sequence(n).filter(isWanted);

const designAt = (design: Columns, rows: Int32Array): Columns => ({
  ...design,
  n: rows.length,
  columns: design.columns.map((column) => takeRows(column, rows)),
});

/** Each outcome's parameters are finite only if its own rows determine them. */
function requireIdentified(design: Columns, { y, status }: Problem): void {
  const { n, columns, names, intercept } = design;
  const p = columns.length + Number(intercept);
  const groups = ["censored rows", "events"].map((label, kind) => ({
    label,
    rows: rowsWhere(n, (row) => status[row] === kind),
  }));
  const triangleOf = (columns: Columns) =>
    withArena((arena) => orthonormalize(arena, arena.matrixFrom(columns.columns), columns.n, { center: intercept }));
  for (const { label, rows } of groups) {
    if (rows.length > p) continue;
    throw new MidrankError(
      "too-few-observations",
      `The model has ${p} coefficients for each outcome, and needs more ${label} than that, but there are ${rows.length}. Use fewer terms, or rankAft.`,
    );
  }
  for (const { label, rows } of groups) {
    const { aliased } = triangleOf(designAt({ ...design, columns: [...columns, y] }, rows));
    if (aliased.length === 0) continue;
    requireFullRank(triangleOf(design), names);
    if (aliased[0] === columns.length) {
      throw new MidrankError(
        "degenerate",
        `The times of the ${label} are all equal, or follow exactly from the covariates, so they cannot be normal. If all censoring is at the end of the study, use rankAft.`,
      );
    }
    const lost = listNames(aliased.flatMap((j) => names[j] ?? []));
    throw new MidrankError(
      "singular",
      `Among the ${label}, ${lost} is constant or a combination of other columns, so its coefficient is infinite. Merge levels, or remove it.`,
    );
  }
}

function inferBothSteps(arena: Arena, problem: Problem, maximized: Maximized, outcomes: readonly Outcome[]): Inference {
  const { likelihood, isFree, first } = maximized;
  const inner = VARIANCES[problem.variance](arena, maximized);
  const rows = blockDiagonal([
    ...outcomes.map(({ jacobian }) => jacobian),
    isFree ? [[1]] : [],
    first?.transform ?? [],
  ]);
  // The event's sigma moves down to join the other, and a correlation at the boundary gets a row of zeros.
  const { width } = likelihood;
  const held = problem.correlation === "estimate" && !isFree ? [inner.map(() => 0)] : [];
  const transform = [
    ...rows.slice(0, width - 1),
    ...rows.slice(width, 2 * width - 1),
    rows[width - 1],
    rows[2 * width - 1],
    ...held,
    ...rows.slice(2 * width),
  ];
  return {
    joint: { transform, inner },
    ofFirstStage: first && {
      transform: first.transform,
      inner: sumOfSquares(arena, first.influence, likelihood.weights),
    },
  };
}

/** The weights are positive, and count as frequencies. Call `infer` before the arena closes. */
export function estimateBothSteps(
  arena: Arena,
  problem: Problem,
  weights: Float64Array,
): { estimate: Estimate; infer(): Inference } {
  const first = problem.firstStage && estimateFirstStage(arena, problem.firstStage, weights);
  const control = first?.controls.values.read() ?? problem.control;
  const { columns, names } = problem.design;
  const design = control
    ? { ...problem.design, columns: [...columns, control], names: [...names, CONTROL] }
    : problem.design;
  requireIdentified(design, problem);

  const likelihood = new Likelihood(arena, design, problem.y, problem.status, weights);
  const maximum = maximize(likelihood, problem);
  const { parameters, correlation, isBoundary } = maximum.best;
  likelihood.moveTo(parameters, correlation);

  const [event, censoring] = [0, 1].map((side) => likelihood.outcome(parameters, side));
  const isEstimated = problem.correlation === "estimate";
  const estimate = {
    ...maximum,
    coefficients: [
      ...event.coefficients,
      ...censoring.coefficients,
      event.sigma,
      censoring.sigma,
      ...(isEstimated ? [correlation] : []),
    ],
    event,
    censoring,
    residuals: likelihood.eventResiduals(parameters),
    control,
    firstStageCoefficients: first?.coefficients,
  };
  const maximized = { likelihood, parameters, isFree: isEstimated && !isBoundary, first };
  return { estimate, infer: () => inferBothSteps(arena, problem, maximized, [event, censoring]) };
}

/** The covariance of the first `count` coefficients. */
export const leading = ({ transform, inner }: FactoredCovariance, count: number): FactoredCovariance => ({
  transform: transform.slice(0, count),
  inner,
});

function problemAt(problem: Problem, rows: Int32Array): Problem {
  const { y, status, design, control, firstStage } = problem;
  return {
    ...problem,
    y: takeRows(y, rows),
    status: rows.map((row) => status[row]),
    design: designAt(design, rows),
    control: control && takeRows(control, rows),
    firstStage: firstStage && {
      ...firstStage,
      z: takeRows(firstStage.z, rows),
      design: designAt(firstStage.design, rows),
    },
  };
}

/** A replicate repeats both steps and the whole grid. One that ends at the boundary is kept: dropping it would narrow the intervals. */
export const dependentCensoringEstimator: Estimator<Problem> = {
  name: "dependentCensoringAft",
  setUp: (_, problem) => (request) =>
    withArena((arena) => {
      const weights = request.weights.read();
      const rows = rowsWhere(weights.length, (row) => weights[row] > 0);
      const { estimate, infer } = estimateBothSteps(arena, problemAt(problem, rows), takeRows(weights, rows));
      const { coefficients, isSolved, best } = estimate;
      if (!isSolved) return undefined;
      if (!request.covariance || best.isBoundary) return { coefficients };
      return {
        coefficients,
        covariance: fullCovariance(leading(infer().joint, coefficients.length)).map((row) => Array.from(row)),
      };
    }),
};
