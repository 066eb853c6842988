// What the four rank fits for clustered data share: options, fields, and what other functions read from them.
import type { DataOptions } from "../../data/common-options";
import type { Groups } from "../../data/factor";
import { listNames } from "../../data/messages";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { INTERCEPT, type Model } from "../../formula/model";
import type { RankHypothesis } from "../../linear/hypotheses/types";
import type { TauOptions } from "../../linear/scale/scales";
import { sandwich } from "../../numeric/matrix";
import type { Estimate } from "../../replicates/estimator";
import type { Covariance, FactoredCovariance } from "../../results/covariance";
import type { Hypothesis } from "../../results/hypothesis";
import type { Slot } from "../../results/internals";
import type { Fit, RegressionFit } from "../../results/types";
import type { Drawn } from "./clusters";

/** The options that all rank fits for clustered data have. */
export interface ClusteredRankOptions extends TauOptions, DataOptions {}

/** The fields that all rank fits for clustered data have. Their tables use t on `df`. */
export interface ClusteredRankFit extends RegressionFit {
  /** The name of the scores used. */
  readonly scores: string;
  /** The scale of the slopes' standard errors, in the role of sigma. */
  readonly tau: number;
  /** The minimised rank objective. */
  readonly dispersion: number;
  /** The number of clusters. */
  readonly clusters: number;
  /** Each residual over its estimated standard deviation; those beyond 2 are suspect. Computed on first access. */
  readonly studentizedResiduals: Float64Array;
}

/** What variance components and deletions need of a fit. */
export interface RankClusters {
  readonly model: Pick<Model, "formula" | "kept" | "total" | "dropped">;
  /** Absent if each row is its own cluster. */
  readonly groups?: Groups;
  /** The values whose variance components are the fit's. */
  readonly values: Float64Array;
  /** The metric of a deletion, and its degrees of freedom. */
  readonly covariance: Covariance;
  readonly df: number;
  refit(drawn: Drawn): Estimate | undefined;
}

export const RANK_CLUSTERS: Slot<RankClusters> = { name: "rank clusters" };

/** A refit as the resampling engine takes it. */
export function asEstimate(
  fit: { converged: boolean; coefficients: readonly number[]; covariance: FactoredCovariance },
  wantsCovariance: boolean,
): Estimate | undefined {
  const { converged, coefficients, covariance } = fit;
  return converged
    ? { coefficients, covariance: wantsCovariance ? sandwich(covariance.transform, covariance.inner) : undefined }
    : undefined;
}

/** A rank test that has no null law for this fit. */
export const refuseTest = (caller: string, reason: string) => (): never => {
  throw new MidrankError("invalid-argument", `${caller} is not valid for ${reason}. Use waldTest.`);
};

/** A reduced fit only names the terms to drop. Left out, they are all but the intercept. */
export function hypothesisByName(caller: string, fit: Fit, hypothesis?: RankHypothesis): Hypothesis {
  if (hypothesis === undefined) return fit.terms.filter((term) => term !== INTERCEPT);
  if (!(isRecord(hypothesis) && "coefficients" in hypothesis)) return hypothesis as Hypothesis;
  const reduced = hypothesis as unknown as Fit;
  const refuse = (fault: string): never => {
    throw new MidrankError("invalid-argument", `The reduced fit of ${caller} ${fault}.`);
  };
  if (reduced.kind !== fit.kind) refuse(`must be one of ${fit.kind}, like the full fit`);
  if (reduced.n !== fit.n || `${reduced.dropped}` !== `${fit.dropped}`) {
    refuse("has other rows. Fit both models to the same ones, or name the terms to drop");
  }
  const foreign = reduced.terms.filter((term) => !fit.terms.includes(term));
  if (foreign.length > 0) refuse(`is not nested in the full model, which comes first and lacks ${listNames(foreign)}`);
  if (reduced.terms.length === fit.terms.length) refuse("must have fewer terms than the full fit");
  return fit.terms.filter((term) => !reduced.terms.includes(term));
}
