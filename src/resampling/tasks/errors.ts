import type { Task } from "../../replicates/task";
import type { Arena } from "../../wasm/arena";
import type { F64s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";
import type { FitInput } from "./input";
import { type Draw, setUpDraw } from "./laws";
import { Refitter } from "./refitter";
import { Stepper } from "./stepper";

/** Row i gets the response fitted[i] + multipliers[i] * (the number drawn for its unit). */
export interface ErrorsInput extends FitInput {
  readonly draw: Draw;
  readonly fitted: Float64Array;
  readonly multipliers: Float64Array;
  /** The multipliers times the square roots of the case weights. */
  readonly whitened: Float64Array;
}

/** The order of the least Hadamard matrix of Sylvester's kind with `units` balanced columns. */
export const balancedCount = (units: number): number => 1 << (32 - Math.clz32(units));

/** The steps of all balanced replicates, a column for each coefficient. */
function balancedSteps(arena: Arena, loadings: F64s, units: number, k: number): F64s {
  const count = balancedCount(units);
  const steps = arena.f64(count * k);
  for (let j = 0; j < k; j++) {
    steps.part(j * count + 1, units).copyFrom(loadings.column(j, units));
    resamplingKernels().walshHadamard(steps.column(j, count), count);
  }
  return steps;
}

/** A function that sets the first step, Q'e*, from a replicate's index or its draws. */
function firstStep(
  arena: Arena,
  input: ErrorsInput,
  stepper: Stepper,
  refitter: Refitter,
): (index: number, draw: (index: number) => F64s) => void {
  const { unitCount: count } = input;
  const { rows: n, size: k, step } = stepper;
  const loadings = arena.f64(count * k);
  resamplingKernels().sumByUnit(loadings, stepper.q, arena.f64From(input.whitened), n, k, refitter.units, count);
  if (input.draw.law !== "balanced") {
    return (index, draw) => coreKernels().multiplyTransposed(step, loadings, count, k, draw(index));
  }
  const steps = balancedSteps(arena, loadings, count, k);
  return (index) => {
    for (let j = 0; j < k; j++) step.set(j, steps.get((j * steps.length) / k + index));
  };
}

/** Replicates that keep the design and draw new errors: the residual, wild and balanced bootstraps. */
export const errorsTask: Task<ErrorsInput> = {
  name: "errors",
  setUp(arena, input) {
    const [core, n] = [coreKernels(), input.units.length];
    const draw = setUpDraw(arena, input.draw);
    const refitter = new Refitter(arena, input);
    const stepper = input.basis && new Stepper(arena, input, input.basis);
    const begin = stepper && firstStep(arena, input, stepper, refitter);

    /** A function that computes offset * sign + factors * draws, by row. */
    const combination = (factors: Float64Array, offset: F64s, sign: number) => {
      const [target, scale] = [arena.f64(n), arena.f64From(factors)];
      return (draws: F64s): F64s => {
        core.gatherValues(target, draws, refitter.units, n);
        core.multiplyEntries(target, target, scale, n);
        core.addMultiple(target, offset, n, sign);
        return target;
      };
    };
    const response = refitter.refits ? combination(input.multipliers, arena.f64From(input.fitted), 1) : undefined;
    const shift = stepper && input.solver.steps > 1 ? combination(input.whitened, stepper.residuals, -1) : undefined;

    return (index, output) => {
      const draws = response || shift ? draw(index) : undefined;
      begin?.(index, draws ? () => draws : draw);
      const stepped = stepper?.run(refitter.weights, draws && shift?.(draws));
      return refitter.finish(output, stepped, 0, draws && response?.(draws));
    };
  },
};
