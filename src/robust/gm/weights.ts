import { MidrankError } from "../../error";
import type { Model } from "../../formula/model";
import { designBasis, FULL_LEVERAGE } from "../../numeric/design-basis";
import { type DistanceMethod, robustDistances } from "../../subsets/distances";
import type { Columns } from "../../subsets/standardize";
import { withArena } from "../../wasm/arena";
import { coreKernels } from "../../wasm/generated/core";
import { SHAPES, type Tuning, tuneWeights } from "./efficiency";
import type { GmWeights } from "./types";

export interface WeightSettings extends Tuning {
  /** The columns that distances cover. */
  readonly columns: Columns;
  readonly distances: DistanceMethod | Float64Array;
  readonly seed: number;
}

export interface LeverageWeights {
  readonly weights: Float64Array;
  readonly weightTuning?: number | null;
  readonly distances?: Float64Array;
  readonly warnings?: readonly string[];
}

type Rule = (model: Model, settings: WeightSettings) => LeverageWeights;

const unitWeights = (n: number): Float64Array => new Float64Array(n).fill(1);

function byDistance(shape: keyof typeof SHAPES, finish: (weight: number) => number): Rule {
  return ({ n }, settings) => {
    const q = settings.columns.length;
    if (q === 0) return { weights: unitWeights(n), weightTuning: null };
    const weightTuning = tuneWeights(q, shape, settings);
    const { distances, warnings } = robustDistances(settings.columns, n, settings.distances, settings.seed);
    const { weight } = SHAPES[shape].at(q, weightTuning);
    return {
      weights: distances.map((distance) => finish(weight(distance * distance))),
      weightTuning,
      distances,
      warnings,
    };
  };
}

function byHatValue(weight: (hat: number) => number): Rule {
  return (model) =>
    withArena((arena) => {
      const { q, transform } = designBasis(arena, model);
      const hat = arena.f64(model.n);
      coreKernels().rowSquaredNorms(hat, q, model.n, transform.length);
      return { weights: hat.read().map((h) => (h < FULL_LEVERAGE ? weight(h) : 0)) };
    });
}

const rules = (): Readonly<Record<GmWeights, Rule>> => ({
  smooth: byDistance("smooth", (weight) => weight),
  cutoff: byDistance("cutoff", (weight) => weight),
  "root-cutoff": byDistance("cutoff", Math.sqrt),
  hat: byHatValue((h) => Math.sqrt(1 - h)),
  welsch: byHatValue((h) => (1 - h) / Math.sqrt(h)),
  none: ({ n }) => ({ weights: unitWeights(n) }),
});

function unusableWeight(row: number, weight: number): MidrankError {
  const cause = "A row that alone determines a coefficient does this.";
  const message = `Row ${row} has leverage weight ${weight}, but each must be positive and finite. ${cause} Remove the row, or choose other "weights".`;
  return new MidrankError("degenerate", message);
}

/** The leverage weights by name, or the user's own, brought to mean 1. */
export function leverageWeights(
  model: Model,
  choice: GmWeights | Float64Array,
  settings: WeightSettings,
): LeverageWeights {
  const made = typeof choice === "string" ? rules()[choice](model, settings) : { weights: choice };
  const { weights } = made;
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    if (!(weights[i] > 0 && weights[i] < Infinity)) throw unusableWeight(model.kept[i], weights[i]);
    total += weights[i];
  }
  const factor = weights.length / total;
  return factor === 1 ? made : { ...made, weights: weights.map((weight) => weight * factor) };
}
