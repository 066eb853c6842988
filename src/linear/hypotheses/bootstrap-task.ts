import type { Rows } from "../../numeric/matrix";
import { Random } from "../../replicates/random";
import type { Task } from "../../replicates/task";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { estimateTau, Resolution } from "../scale/scales";
import { workingFit } from "../working/fit";
import type { LinearProblem } from "../working/problem";
import { comparisonOf, dropStatistic } from "./drop";

export interface BootstrapDropInput {
  readonly problem: LinearProblem;
  readonly residuals: Float64Array;
  /** The reduced model. */
  readonly basis: Rows;
  readonly seed: number;
  /** For each replicate, the position of the residual that each row takes. */
  readonly plan?: Rows;
}

/** The drop test's F on a response of resampled residuals alone, for which the null hypothesis holds. */
export const bootstrapDropTask: Task<BootstrapDropInput> = {
  name: "bootstrapDropTest",
  setUp(shared, { problem, residuals, basis, seed, plan }) {
    const { n } = problem;
    const { q, scores, eigenvalues, solver, drop } = comparisonOf(shared, problem, basis);
    const slopes = q.length / n;
    const [pool, y, positions, random] = [
      shared.f64From(residuals),
      shared.f64(n),
      shared.i32(n),
      new Random(shared, seed),
    ];
    return (index, output) =>
      withArena((arena) => {
        if (plan) positions.write(plan[index]);
        else random.restart(index).fillIntegers(positions, n);
        coreKernels().gatherValues(y, pool, positions, n);
        const full = workingFit(arena, q, y, "median", solver(y));
        const tau = estimateTau(full.ordering.sorted, scores, slopes, problem, new Resolution(y));
        output[0] = tau > 0 ? dropStatistic(drop(y, full), slopes - basis.length, tau, eigenvalues) : Infinity;
        return full.converged;
      });
  },
};
