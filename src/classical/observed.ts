// The data that a test keeps, for its plot.
import { type Provision, provide, type Slot } from "../results/internals";

interface Samples {
  readonly samples: readonly Float64Array[];
  readonly names: readonly string[];
}

export const SAMPLES: Slot<Samples> = { name: "samples" };

export const PAIRS: Slot<{ readonly x: Float64Array; readonly y: Float64Array }> = { name: "pairs" };

export const keepSamples = (samples: Samples["samples"], names: Samples["names"]): Provision[] => [
  provide(SAMPLES, () => ({ samples, names })),
];

/** One sample, or the differences of pairs. */
export const keepDifferences = (values: Float64Array, y: unknown): Provision[] =>
  keepSamples([values], [y === undefined ? "x" : "x - y"]);
