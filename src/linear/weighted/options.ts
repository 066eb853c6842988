import { type SeedOptions, seedOptions } from "../../data/common-options";
import {
  callback,
  choice,
  either,
  numbers,
  positive,
  probability,
  type Schema,
  type Settings,
} from "../../data/options";
import type { Sample } from "../../data/shapes";
import { type DistanceMethod, distancesOption, rowValues } from "../../subsets/distances";

/** The pair weights that have names. */
export type PairWeightName = "none" | "theil" | "gr" | "hbr" | "bad-leverage";

/** The weight of the pair of rows i < j, numbered as in the data. */
export type PairWeightFunction = (i: number, j: number) => number;

/** Which theory gives a weighted Wilcoxon fit its covariance. */
export type PairVariance = "mallows" | "schweppe";

/** Options of a weighted Wilcoxon fit, which minimises the sum over pairs of b_ij |e_i - e_j|. */
export interface PairWeightOptions extends SeedOptions {
  /**
   * The b_ij. `"gr"` weights down every leverage point, `"hbr"` and `"bad-leverage"` those that also
   * have large initial residuals, and `"theil"` is one over the distance between the two rows. An
   * array h gives h_i h_j. Default `"none"`.
   */
  readonly weights?: PairWeightName | Sample | PairWeightFunction;
  /** The source of robust distances, or one for each row, not squared. Default `"mcd"`. */
  readonly distances?: DistanceMethod | Sample;
  /** The initial fit of `"hbr"` and `"bad-leverage"`, by name or as coefficients. Default `"lts"`. */
  readonly initial?: "lts" | "lms" | ArrayLike<number>;
  /** The chi-square probability beyond which a distance counts as large. Default 0.95. */
  readonly weightTuning?: number;
  /** The power of the distance by which `"gr"` and `"bad-leverage"` weights fall. Default 2. */
  readonly exponent?: number;
  /** The constant c of `"hbr"`; a larger one weights fewer pairs down. By default it comes from the data. */
  readonly tuning?: number;
  /** `"mallows"` if the weights depend on x alone, `"schweppe"` if on y too, as those of `"hbr"` and `"bad-leverage"` do. */
  readonly variance?: PairVariance;
}

/** What weights add to a fit. */
export interface PairWeightFields {
  /** With weights: each row's mean weight with the other rows. */
  readonly rowWeights?: Float64Array;
  /** With weights: each row's influence on the slopes. Computed on first access. */
  readonly influence?: readonly (readonly number[])[];
  /** The robust distances, where the weights use them. */
  readonly distances?: Float64Array;
  /** The residuals of the initial fit over their MAD, where the weights use them. */
  readonly initialResiduals?: Float64Array;
  /** The constant c of HBR weights; `null` if the initial fit is exact for most rows. */
  readonly tuning?: number | null;
}

export const pairWeightOptions = () =>
  ({
    weights: either(
      choice(["none", "theil", "gr", "hbr", "bad-leverage"]),
      rowValues(),
      callback<PairWeightFunction>(),
    ).default("none"),
    distances: distancesOption(),
    initial: either(choice(["lts", "lms"]), numbers()).default("lts"),
    weightTuning: probability().default(0.95),
    exponent: positive().default(2),
    tuning: positive(),
    variance: choice(["mallows", "schweppe"]),
    ...seedOptions(),
  }) satisfies Schema<PairWeightOptions>;

export type PairWeightSettings = Settings<typeof pairWeightOptions>;

/** The options that mean nothing without `weights`. */
export const WEIGHT_DETAILS = ["distances", "initial", "weightTuning", "exponent", "tuning", "variance"] as const;
