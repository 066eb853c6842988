import type { Rows } from "../../numeric/matrix";
import { Random } from "../../replicates/random";
import type { Task } from "../../replicates/task";
import { scoreTable } from "../../scores/table";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { estimateTau, Resolution } from "../scale/scales";
import { workingDesign } from "../working/design";
import { scoreSolver, workingFit } from "../working/fit";
import type { LinearProblem } from "../working/problem";
import { dispersionDrop, dropStatistic } from "./drop";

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
    const [{ q, slopes }, scores] = [workingDesign(shared, problem), scoreTable(shared, problem.scores, n)];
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
        const full = workingFit(arena, q, y, "median", scoreSolver(q, y, scores));
        const tau = estimateTau(full.ordering.sorted, scores, slopes, problem, new Resolution(y));
        output[0] =
          tau > 0
            ? dropStatistic(dispersionDrop({ ...full, q, y, scores }, basis), slopes - basis.length, tau)
            : Infinity;
        return full.converged;
      });
  },
};
