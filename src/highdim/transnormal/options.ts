import {
  type IterationOptions,
  type MissingOptions,
  missingOptions,
  type ProgressOptions,
  progressOptions,
  type SeedOptions,
  seedOptions,
} from "../../data/common-options";
import {
  choice,
  either,
  integer,
  numbers,
  probability,
  refuseUnused,
  type Schema,
  type Settings,
} from "../../data/options";
import { type FoldOptions, foldOptions, penaltySpec } from "../cross-validation";
import { DEFAULT_FLOOR, methodSpec, normSpec, solverOptions } from "./input";
import type { RankCorrelationMethod } from "./rank-correlations";
import type { MatrixNorm } from "./structures/projection";
import type { CorrelationStructure } from "./structures/structures";

/** How the latent correlation matrix is estimated. The default `tolerance` is 1e-8, or 1e-6 in the max norm. */
export interface TransnormalOptions
  extends MissingOptions,
    FoldOptions,
    IterationOptions,
    SeedOptions,
    ProgressOptions {
  /** Default `"spearman"`. */
  readonly method?: RankCorrelationMethod;
  /** Default `"sparse"`. */
  readonly structure?: CorrelationStructure;
  /** The penalty of the two sparse structures, or values to choose from. Default: a grid of 20. */
  readonly lambda?: number | ArrayLike<number>;
  /** The number of predecessors of `"banded"`, or values to choose from. Default: 0 to min(p - 1, n/4, 30). */
  readonly bandwidth?: number | ArrayLike<number>;
  /** How nearness is measured if the matrix must be made positive definite. Default `"max"` for `"banded"`, and otherwise `"frobenius"`. */
  readonly projection?: MatrixNorm;
  /** The least eigenvalue that a matrix may have without being repaired, between 0 and 1. Default 1e-4. */
  readonly minEigenvalue?: number;
}

export const transnormalOptions = () =>
  ({
    method: methodSpec(),
    structure: choice(["sparse", "banded", "sparse-precision", "none"]).default("sparse"),
    lambda: penaltySpec(),
    bandwidth: either(integer({ min: 0 }), numbers({ min: 0, whole: true })),
    ...foldOptions(),
    projection: normSpec(),
    minEigenvalue: probability().default(DEFAULT_FLOOR),
    ...missingOptions(),
    ...solverOptions(),
    ...seedOptions(),
    ...progressOptions(),
  }) satisfies Schema<TransnormalOptions>;

export type TransnormalSettings = Settings<typeof transnormalOptions>;

export function checkTuning(
  caller: string,
  given: TransnormalOptions | undefined,
  { structure }: TransnormalSettings,
): void {
  if (structure !== "banded") refuseUnused(caller, given, ["bandwidth"], 'with structure: "banded"');
  if (!structure.startsWith("sparse"))
    refuseUnused(caller, given, ["lambda"], 'with structure: "sparse" or "sparse-precision"');
}
