import type { Task } from "../../replicates/task";
import type { Arena } from "../../wasm/arena";
import type { I32s } from "../../wasm/blocks";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { FitInput } from "./input";
import type { Sets } from "./laws";
import { Refitter } from "./refitter";
import { Stepper } from "./stepper";
import { type Subsets, setUpSubsets } from "./subsets";

export interface DeletionInput extends FitInput {
  readonly subsets: Subsets;
  /** The rows of each unit, if units are clusters. */
  readonly members?: Sets;
  /** The coefficients without each unit, if the fit supplies them. */
  readonly known?: readonly (readonly number[])[];
}

/** A function that sets the step for deleting the first `size` units of `subset`, and returns its log determinant or NaN. */
function deletionStep(arena: Arena, stepper: Stepper, subset: I32s, members?: Sets): (size: number) => number {
  if (!members) return (size) => stepper.delete(subset, size);
  const rows = arena.i32(stepper.rows);
  return (size) => {
    let count = 0;
    for (let i = 0; i < size; i++) {
      const unit = subset.get(i);
      for (let at = members.offsets[unit]; at < members.offsets[unit + 1]; at++) rows.set(count++, members.order[at]);
    }
    return stepper.delete(rows, count);
  };
}

/** Jackknife replicates. A single step costs nothing for the rows that stay. */
export const deletionTask: Task<DeletionInput> = {
  name: "deletion",
  setUp(arena, input) {
    const { unitCount, basis, solver, known } = input;
    const [subset, weights] = [arena.i32(unitCount), arena.f64(unitCount)];
    const choose = setUpSubsets(arena, input.subsets, subset);
    const refitter = new Refitter(arena, input);
    const stepper = basis && new Stepper(arena, input, basis);
    const begin = stepper && deletionStep(arena, stepper, subset, input.members);
    return (index, output) => {
      const { size, logWeight } = choose(index);
      const logDeterminant = begin?.(size) ?? 0;
      if (Number.isNaN(logDeterminant)) return false;
      if (refitter.refits || solver.steps > 1) {
        resamplingKernels().fillDeletion(weights, unitCount, 1, subset, size);
        refitter.spread(weights);
      }
      const stepped = solver.steps > 0 ? stepper?.run(refitter.weights) : known?.[subset.get(0)];
      return refitter.finish(output, stepped, logDeterminant + logWeight);
    };
  },
};
