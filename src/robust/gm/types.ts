import {
  type DataOptions,
  dataOptions,
  type IterationOptions,
  iterationOptions,
  type SeedOptions,
  seedOptions,
} from "../../data/common-options";
import { boolean, choice, either, integer, numbers, positive, type Schema } from "../../data/options";
import type { Sample } from "../../data/shapes";
import type { RegressionFit } from "../../results/types";
import { type DistanceMethod, distancesOption, rowValues } from "../../subsets/distances";
import { type WeightTuningOptions, weightTuningOptions } from "./efficiency";
import type { GmType, GmVariance } from "./equations";
import type { PsiName } from "./psi";

/** The forms of leverage weights of a GM-estimate. */
export type GmWeights = "smooth" | "cutoff" | "root-cutoff" | "hat" | "welsch" | "none";

/** Options of `gmRegression`. */
export interface GmOptions extends WeightTuningOptions, IterationOptions, SeedOptions, DataOptions {
  /**
   * `"mallows"` (the default) weights every leverage point down, `"schweppe"` only those with large
   * residuals, and `"hill-ryan"` those with small residuals twice over.
   */
  readonly type?: GmType;
  /** The leverage weights, or a positive number for each row. `"none"` gives an M-estimate. Default `"smooth"`. */
  readonly weights?: GmWeights | Sample;
  /** The source of robust distances, or one for each row, not squared. Default `"mcd"`. */
  readonly distances?: DistanceMethod | Sample;
  /** The function that bounds each residual's pull. Default `"hampel"`. */
  readonly psi?: PsiName;
  /** Its constants. Defaults: `[1.5, 3, 8]` for Hampel's, 1.345 for Huber's, 4.685 for the bisquare. */
  readonly tuning?: number | ArrayLike<number>;
  /** Where the steps begin: a fit by name, or coefficients. Default `"lts"`. */
  readonly start?: "lts" | "lms" | "least-squares" | ArrayLike<number>;
  /** The number of Newton steps, or `Infinity` to solve the equations by reweighting. Default 3. */
  readonly steps?: number;
  /** Whether one step of weighted least squares follows the Newton steps. Default true. */
  readonly reweight?: boolean;
  /** A known error scale, which is held fixed. By default it is the median absolute residual over 0.6745. */
  readonly scale?: number;
  /**
   * The estimator of the covariance; all but `"sandwich"` and `"jackknife"` need the Mallows type. Default:
   * `"huber"` without weights, and with them `"jackknife"`, or `"adjusted-jackknife"` if the type is Mallows.
   */
  readonly variance?: GmVariance;
}

/** The values beyond which a row's diagnostics deserve a look. */
export interface GmBenchmarks {
  /** For the absolute studentized residual. */
  readonly residual: number;
  /** For the robust distance; `null` if no column has one. */
  readonly distance: number | null;
  /** For the absolute change in fit. */
  readonly changeInFit: number;
  /** For Cook's distance. */
  readonly cooksDistance: number;
}

/** A generalized M-estimate. Its diagnostics are computed on first access. */
export interface GmFit extends RegressionFit {
  /** The error scale. */
  readonly scale: number;
  /** The constant of smooth or cutoff weights; `null` if no column has a distance. */
  readonly weightTuning?: number | null;
  /** The cutoffs of the diagnostics. */
  readonly benchmarks: GmBenchmarks;
  /** The leverage weights, with mean 1. */
  readonly weights: Float64Array;
  /** The robust distances, where the weights use them. */
  readonly distances?: Float64Array;
  /** The weight of each row in a least-squares step from the fit, for its leverage and its residual together. */
  readonly robustnessWeights: Float64Array;
  /** How much each row's fitted value follows its own response. */
  readonly leverages: Float64Array;
  /** The residuals over the scale. */
  readonly standardizedResiduals: Float64Array;
  /** The residuals over their own standard errors. */
  readonly studentizedResiduals: Float64Array;
  /** The change in each fitted value when its row is deleted, in standard errors. */
  readonly changeInFit: Float64Array;
  /** The robust form of Cook's distance. */
  readonly cooksDistances: Float64Array;
  /** For each row, the coefficients after one Newton step without it. */
  readonly deleteOne: readonly (readonly number[])[];
}

export const gmRegressionOptions = () =>
  ({
    type: choice(["mallows", "schweppe", "hill-ryan"]).default("mallows"),
    weights: either(choice(["smooth", "cutoff", "root-cutoff", "hat", "welsch", "none"]), rowValues()).default(
      "smooth",
    ),
    ...weightTuningOptions(),
    distances: distancesOption(),
    psi: choice(["hampel", "huber", "bisquare"]).default("hampel"),
    tuning: either(positive(), numbers({ above: 0 })),
    start: either(choice(["lts", "lms", "least-squares"]), numbers()).default("lts"),
    steps: integer({ min: 0, infinite: true }).default(3),
    reweight: boolean().default(true),
    scale: positive(),
    variance: choice(["sandwich", "jackknife", "exchangeable", "adjusted-jackknife", "huber"]),
    ...iterationOptions(1e-10, 500),
    ...seedOptions(),
    ...dataOptions(),
  }) satisfies Schema<GmOptions>;
