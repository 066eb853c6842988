// The laws from which a replicate draws one number for each unit: weights, multipliers or residuals.
import { Random } from "../../replicates/random";
import type { Arena } from "../../wasm/arena";
import type { F64s, I32s } from "../../wasm/blocks";
import { coreKernels } from "../../wasm/generated/core";
import { resamplingKernels } from "../../wasm/generated/resampling";

/** Set g holds order[offsets[g]], ..., order[offsets[g + 1] - 1]. */
export interface Sets {
  readonly order: Int32Array;
  readonly offsets: Int32Array;
}

export interface Draw {
  readonly law: keyof typeof LAWS;
  /** The numbers in one replicate. */
  readonly size: number;
  readonly seed: number;
  /** The shape of the gamma and urn laws, or the number deleted. */
  readonly parameter?: number;
  /** The population to draw from, or the rows of a plan one after another. */
  readonly values?: Float64Array;
  readonly strata?: Sets;
}

interface Context extends Required<Omit<Draw, "strata">>, Pick<Draw, "strata"> {
  readonly arena: Arena;
  readonly random: Random;
  readonly target: F64s;
}

/** Reserves what it needs, and returns a function that fills `target` from the current stream. */
type Law = (context: Context) => (index: number) => void;

/** target = mean + spread * (target - center). */
function relocate(target: F64s, center: number, spread: number, mean: number): void {
  coreKernels().shiftAndScale(target, target, target.length, center - mean / spread, spread);
}

function divideByMean(target: F64s): void {
  relocate(target, 0, target.length / coreKernels().sumValues(target, target.length), 0);
}

function withinStrata({ arena, random, size }: Context, strata: Sets): () => I32s {
  const [drawn, order, offsets] = [arena.i32(size), arena.i32From(strata.order), arena.i32From(strata.offsets)];
  return () => {
    resamplingKernels().fillWithinStrata(random.state, drawn, order, offsets, offsets.length - 1);
    return drawn;
  };
}

const LAWS = {
  plan: ({ target, values, size }) => {
    return (index) => target.write(values.subarray(index * size, (index + 1) * size));
  },
  population: (context) => {
    const { arena, random, target, size, strata } = context;
    const population = arena.f64From(context.values);
    if (!strata) return () => random.fillResample(target, population);
    const draw = withinStrata(context, strata);
    return () => coreKernels().gatherValues(target, population, draw(), size);
  },

  // Exchangeable weights that sum to the number of units (Praestgaard and Wellner 1993).
  multinomial: (context) => {
    const { random, target, size, strata } = context;
    if (!strata) return () => random.fillCounts(target);
    const draw = withinStrata(context, strata);
    return () => resamplingKernels().tallyUnits(target, size, draw(), size);
  },
  bayesian: ({ random, target }) => {
    return () => divideByMean(random.fillExponential(target));
  },
  gamma: ({ random, target, parameter }) => {
    return () => divideByMean(random.fillGamma(target, parameter));
  },
  double: ({ arena, random, target, size }) => {
    const work = arena.i32(size);
    return () => resamplingKernels().fillDoubleCounts(random.state, target, size, work);
  },
  urn: ({ arena, random, target, size, parameter }) => {
    const work = arena.i32(size);
    return () => resamplingKernels().fillUrnCounts(random.state, target, size, parameter, work);
  },
  delete: ({ arena, random, target, size, parameter }) => {
    const [units, kept] = [arena.i32(size), size / (size - parameter)];
    return () =>
      resamplingKernels().fillDeletion(target, size, kept, random.fillPermutation(units, parameter), parameter);
  },

  // Independent weights with mean 1 and variance 1.
  poisson: ({ random, target }) => {
    return () => random.fillPoisson(target, 1);
  },
  normal: ({ random, target }) => {
    return () => relocate(random.fillNormal(target), 0, 1, 1);
  },
  laplace: ({ random, target, size }) => {
    return () => {
      resamplingKernels().fillLaplace(random.state, target, size);
      relocate(target, 0, Math.SQRT1_2, 1);
    };
  },
  uniform: ({ random, target }) => {
    return () => relocate(random.fillUniform(target), 0.5, Math.sqrt(12), 1);
  },
  "shifted-gamma": ({ random, target }) => {
    return () => relocate(random.fillGamma(target, 4), 4, 0.5, 1);
  },
  exponential: ({ random, target }) => {
    return () => random.fillExponential(target);
  },

  // Multipliers with mean 0 and variance 1.
  rademacher: ({ random, target, size }) => {
    return () => resamplingKernels().fillSigns(random.state, target, size);
  },
  mammen: ({ random, target, size }) => {
    const root = Math.sqrt(5);
    const [chance, low, high] = [(5 + root) / 10, (1 - root) / 2, (1 + root) / 2];
    return () => resamplingKernels().fillTwoPoint(random.state, target, size, chance, low, high);
  },
  "standard-normal": ({ random, target }) => {
    return () => random.fillNormal(target);
  },
  balanced: ({ target, size }) => {
    return (index) => resamplingKernels().fillBalanced(target, size, index);
  },
} satisfies Record<string, Law>;

/** A function from a replicate's index to its numbers, which it writes to one and the same block. */
export function setUpDraw(arena: Arena, draw: Draw): (index: number) => F64s {
  const [random, target] = [new Random(arena, draw.seed), arena.f64(draw.size)];
  const { parameter = 0, values = new Float64Array(0) } = draw;
  const fill: (index: number) => void = LAWS[draw.law]({ ...draw, parameter, values, arena, random, target });
  return (index) => {
    random.restart(index);
    fill(index);
    return target;
  };
}
