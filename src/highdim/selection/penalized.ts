import { diagonal, matrixVector } from "../../numeric/matrix";
import { orthonormalize } from "../../numeric/orthonormal";
import { withArena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { selectionKernels } from "../../wasm/generated/selection";
import type { RowLoss } from "./loss";

export interface Stopping {
  readonly tolerance: number;
  /** Newton steps for one convex problem. */
  readonly maxIterations: number;
}

/** Minimise L(residuals - x (b - start)) + sum penalties_j |b_j| + (b - start)' quadratic (b - start)/2. */
export interface PenalizedProblem {
  readonly loss: RowLoss;
  /** Column-major, with columns of about unit size. */
  readonly x: F64s;
  readonly residuals: F64s;
  readonly start: readonly number[];
  readonly penalties: readonly number[];
  readonly quadratic?: F64s;
  /** The size of a typical residual, to which the tolerance is relative. */
  readonly unit: number;
  /** The loss's multipliers: zeros or those of a like problem, replaced by this one's. */
  readonly multipliers: F64s;
  /** Whether the start and multipliers are close, so that the method's coarse rounds can be skipped. */
  readonly isWarm: boolean;
}

export interface PenalizedSolution {
  readonly coefficients: number[];
  readonly iterations: number;
  readonly converged: boolean;
}

const WARM_RATE = 5;

function minimizeDirectly(problem: PenalizedProblem, { tolerance, maxIterations }: Stopping): PenalizedSolution {
  const { loss, x, quadratic, unit, multipliers } = problem;
  const [n, k] = [problem.residuals.length, problem.start.length];
  return withArena((arena) => {
    const kernels = selectionKernels();
    const scaled = (values: F64s, factor: number): F64s => {
      const copy = arena.f64(values.length);
      coreKernels().addMultiple(copy, values, values.length, factor);
      return copy;
    };
    const b = arena.f64From(problem.start.map((value) => value / unit));
    const steps = kernels.minimizePenalized(
      loss.memory,
      x,
      k,
      scaled(problem.residuals, 1 / unit),
      arena.f64From(problem.penalties),
      quadratic ? scaled(quadratic, unit) : b,
      quadratic !== undefined,
      b,
      multipliers,
      problem.isWarm ? WARM_RATE : 1,
      tolerance,
      maxIterations,
      arena.bytes(kernels.penalizedBytes(n, k)),
    );
    return {
      coefficients: b.toArray().map((value) => value * unit),
      iterations: steps < 0 ? -1 - steps : steps,
      converged: steps >= 0,
    };
  });
}

/** A column that keeps less than this of its size, after the earlier ones, slows the method and blunts its stopping rule. */
const NEARLY_ALIASED = 0.03;

/** Without any penalty the basis is free to choose, and nearly aliased columns are solved for in an orthonormal one. */
export function minimizePenalized(problem: PenalizedProblem, stopping: Stopping): PenalizedSolution {
  const { x, start, penalties, quadratic } = problem;
  if (quadratic || penalties.some((penalty) => penalty > 0)) return minimizeDirectly(problem, stopping);
  const n = problem.residuals.length;
  const root = Math.sqrt(n);
  const solution = withArena((arena) => {
    const { q, r, inverse, aliased } = orthonormalize(arena, arena.f64(x.length).copyFrom(x), n, { center: false });
    if (aliased.length > 0 || diagonal(r).every((kept) => Math.abs(kept) > NEARLY_ALIASED * root)) return undefined;
    coreKernels().shiftAndScale(q, q, q.length, 0, root);
    const found = minimizeDirectly(
      { ...problem, x: q, start: matrixVector(r, start).map((value) => value / root) },
      stopping,
    );
    return { ...found, coefficients: matrixVector(inverse, found.coefficients).map((value) => value * root) };
  });
  return solution ?? minimizeDirectly(problem, stopping);
}
