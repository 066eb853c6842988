// Profile least squares: for a direction the slopes are linear least squares, which leaves a search on the sphere.
import { addMatrices, addVectors, dot, identity, makeVector, norm, trace, transpose } from "../../../numeric/matrix";
import { solveSymmetric } from "../../../numeric/solve";
import { crossVector, gram } from "../../../numeric/tall";
import type { Arena } from "../../../wasm/arena";
import type { F64s } from "../../../wasm/blocks";
import { coreKernels } from "../../../wasm/generated/core";
import type { SingleIndexProblem } from "../problem";
import { normalized, type Position, tangentsOf, turned } from "../standardized";
import { regressFirst, type Surface } from "./surface";

const DIFFERENCE = 1e-5;
/** How many of the plain directions are refined, besides that of least squares. */
const REFINED = 3;
const MAX_DAMPINGS = 30;

interface Trial extends Position {
  readonly loss: number;
}

export interface Minimum extends Trial {
  readonly iterations: number;
  readonly converged: boolean;
}

export class ProfileSearch {
  private readonly residuals: F64s;
  private readonly spare: F64s;
  private readonly jacobian: F64s;

  constructor(
    arena: Arena,
    private readonly surface: Surface,
    private readonly problem: SingleIndexProblem,
  ) {
    this.residuals = arena.f64(surface.n);
    this.spare = arena.f64(surface.n);
    this.jacobian = arena.f64(surface.n * (problem.x.length - 1));
  }

  /** The best of the local minima near least squares, and near the best axes and sums and differences of two axes. */
  search(bandwidth: number): Minimum {
    const { data, n, units } = this.surface;
    const axes = transpose(units.index.backward).map(normalized);
    const pairs = axes.flatMap((axis, j) =>
      axes.slice(0, j).flatMap((other) => [1, -1].map((sign) => normalized(addVectors(other, axis, sign)))),
    );
    const linear = regressFirst(data, n).slice(-axes.length);
    const [first, ...plain] = [norm(linear) > 0 ? normalized(linear) : axes[0], ...axes, ...pairs].map((direction) =>
      this.evaluate(direction, bandwidth),
    );
    const best = [first, ...plain].sort((a, b) => a.loss - b.loss).slice(0, REFINED);
    return [...new Set([first, ...best])]
      .map(({ direction }) => this.descend(direction, bandwidth))
      .reduce((least, minimum) => (minimum.loss < least.loss ? minimum : least));
  }

  /** A local minimum, by the method of Levenberg and Marquardt. */
  descend(start: readonly number[], bandwidth: number): Minimum {
    const { tolerance, maxIterations } = this.problem;
    let current = this.evaluate(start, bandwidth);
    if (start.length === 1) return { ...current, iterations: 0, converged: true };
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      const next = this.improve(current, bandwidth);
      const moved = norm(addVectors(next.direction, current.direction, -1));
      current = next;
      if (next.loss === 0 || moved < tolerance) return { ...current, iterations, converged: true };
    }
    return { ...current, iterations: maxIterations, converged: false };
  }

  private evaluate(direction: readonly number[], bandwidth: number): Trial {
    const { residuals } = this;
    const slopes = this.surface.profile(direction, bandwidth, residuals);
    return { slopes, direction, loss: coreKernels().compensatedDot(residuals, residuals, residuals.length) };
  }

  /** One step, or `from` itself if none lowers the loss. `residuals` are those of `from`, and then of the step. */
  private improve(from: Trial, bandwidth: number): Trial {
    const { surface, jacobian, residuals } = this;
    const tangents = tangentsOf(from.direction);
    this.differentiate(from.direction, tangents, bandwidth);
    const [curvature, gradient] = [gram(jacobian, surface.n), crossVector(jacobian, residuals)];
    const along = (step: readonly number[], share: number): Trial =>
      this.evaluate(
        turned(
          from.direction,
          tangents,
          step.map((value) => -share * value),
        ),
        bandwidth,
      );
    let damping = 0;
    for (let attempt = 0; attempt < MAX_DAMPINGS; attempt++) {
      const step = solveSymmetric(addMatrices(curvature, identity(gradient.length), damping), gradient);
      damping = 10 * damping || 0.1 * trace(curvature);
      if (!step) continue;
      if (norm(step) < this.problem.tolerance) break;
      const trial = along(step, 1);
      if (!(trial.loss < from.loss)) continue;
      // With large residuals J'J misjudges the curvature, and a parabola along the step saves many iterations.
      const fall = dot(step, gradient);
      const share = fall / Math.max(trial.loss - from.loss + 2 * fall, fall / 8);
      if (Math.abs(share - 1) < 0.25) return trial;
      this.spare.copyFrom(residuals);
      const vertex = along(step, share);
      if (vertex.loss < trial.loss) return vertex;
      residuals.copyFrom(this.spare);
      return trial;
    }
    return from;
  }

  /** By central differences. The L of the estimating equations is only close to this, and leads to another point. */
  private differentiate(direction: readonly number[], tangents: number[][], bandwidth: number): void {
    const { surface, jacobian, spare } = this;
    const [n, free] = [surface.n, direction.length - 1];
    for (let j = 0; j < free; j++) {
      const moved = (by: number): number[] =>
        turned(
          direction,
          tangents,
          makeVector(free, (k) => (k === j ? by : 0)),
        );
      surface.profile(moved(DIFFERENCE), bandwidth, jacobian.column(j, n));
      surface.profile(moved(-DIFFERENCE), bandwidth, spare);
      coreKernels().addMultiple(jacobian.column(j, n), spare, n, -1);
    }
    coreKernels().shiftAndScale(jacobian, jacobian, jacobian.length, 0, 1 / (2 * DIFFERENCE));
  }
}
