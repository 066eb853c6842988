import type { Task } from "../../replicates/task";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { FitInput } from "./input";
import { type Draw, setUpDraw } from "./laws";
import { Refitter } from "./refitter";
import { Stepper } from "./stepper";

export interface WeightsInput extends FitInput {
  readonly draw: Draw;
}

/** The most numbers that the units' information matrices may fill. */
const MAX_PACKED = 2 ** 23;

/** A function that writes the weighted information from each unit's own, without touching the rows. */
function packedInformation(arena: Arena, stepper: Stepper, refitter: Refitter, count: number): (weights: F64s) => void {
  const { q, rows: n, size: k } = stepper;
  const entries = (k * (k + 1)) / 2;
  const [byUnit, packed] = [arena.f64(count * entries), arena.f64(entries)];
  for (let j = 0; j < k; j++) {
    const columns = byUnit.part((count * j * (j + 1)) / 2);
    resamplingKernels().sumByUnit(columns, q, q.column(j, n), n, j + 1, refitter.units, count);
  }
  return (weights) => {
    coreKernels().multiplyTransposed(packed, byUnit, count, entries, weights);
    resamplingKernels().unpackSymmetric(stepper.matrix, packed, k);
  };
}

/** A function that sets the first step for the units' weights, and returns its log determinant or NaN. */
function firstStep(arena: Arena, input: FitInput, stepper: Stepper, refitter: Refitter): (weights: F64s) => number {
  const { unitCount: count, solver } = input;
  const { q, rows: n, size: k } = stepper;
  const scores = arena.f64(count * k);
  resamplingKernels().sumByUnit(scores, q, stepper.residuals, n, k, refitter.units, count);
  const isFixed = solver.information === "fixed";
  const packs = !isFixed && count < n && count * k * k < 2 * MAX_PACKED;
  const inform = packs && packedInformation(arena, stepper, refitter, count);
  const needsRows = refitter.refits || solver.steps > 1 || !(isFixed || packs);
  return (weights) => {
    if (needsRows) refitter.spread(weights);
    coreKernels().multiplyTransposed(stepper.step, scores, count, k, weights);
    if (isFixed) return 0;
    if (inform) inform(weights);
    else coreKernels().weightedGramMatrix(stepper.matrix, q, n, k, refitter.weights);
    return stepper.solve();
  };
}

/** Replicates that weight the units: the pairs, exchangeable and smooth bootstraps. */
export const weightsTask: Task<WeightsInput> = {
  name: "weights",
  setUp(arena, input) {
    const draw = setUpDraw(arena, input.draw);
    const refitter = new Refitter(arena, input);
    if (!input.basis) {
      return (index, output) => {
        const weights = draw(index);
        if (!(coreKernels().sumValues(weights, weights.length) > 0)) return false;
        refitter.spread(weights);
        return refitter.finish(output, undefined, 0);
      };
    }
    const stepper = new Stepper(arena, input, input.basis);
    const begin = firstStep(arena, input, stepper, refitter);
    return (index, output) => {
      const logDeterminant = begin(draw(index));
      if (Number.isNaN(logDeterminant)) return false;
      const stepped = input.solver.steps > 0 ? stepper.run(refitter.weights) : undefined;
      return refitter.finish(output, stepped, logDeterminant);
    };
  },
};
