// What glm and gee have in common: their options, the estimate, and the fields of their fits.
import { type IterationOptions, iterationOptions } from "../data/common-options";
import { describeValue } from "../data/messages";
import { requireLength } from "../data/option-lengths";
import { choice, either, numbers, positive, type Schema } from "../data/options";
import { MidrankError } from "../error";
import { matrixVector } from "../numeric/matrix";
import { resampling } from "../replicates/handle";
import type { FactoredCovariance } from "../results/covariance";
import type { FitFields, FitSetup } from "../results/fit";
import { internalOf, type Provision, provide, type Slot } from "../results/internals";
import type { LinkName } from "../results/links";
import { type Lazy, lazy } from "../results/result";
import type { RegressionFit } from "../results/types";
import { type Arena, withArena } from "../wasm/arena";
import { coreKernels } from "../wasm/generated/core";
import { checkVariance, fitWarnings } from "./cautions";
import type { FamilyName } from "./families";
import { coordinateCovariance } from "./gee/covariance";
import { geeEstimator, resistantGeeEstimator } from "./gee/estimator";
import { type Solution, Solver } from "./gee/solver";
import { unsort } from "./layout";
import { type MeanModelOptions, meanModelOptions, type PreparedMeans } from "./prepare";
import type { GeeProblem, GeeVariance } from "./problem";

/** Options of `glm`. Those of `gee` add to them. */
export interface GlmOptions extends MeanModelOptions, IterationOptions {
  /** The factor of the variance: known, or `"estimate"`. Default: 1 for a binomial or Poisson `glm`, else estimated. */
  readonly phi?: "estimate" | number;
  /** The covariance estimator. Default `"model"` for `glm`, `"sandwich"` for `gee`. */
  readonly variance?: GeeVariance;
  /** The coefficients at which the iteration begins. */
  readonly start?: ArrayLike<number>;
}

export const glmOptionsWith = (variance: GeeVariance) =>
  ({
    ...meanModelOptions(),
    phi: either(choice(["estimate"]), positive()),
    variance: choice(["model", "sandwich", "mancl-derouen", "kauermann-carroll", "pan"]).default(variance),
    start: numbers(),
    ...iterationOptions(1e-10, 200),
  }) satisfies Schema<GlmOptions>;

/** The fields that the results of `glm` and `gee` share. `fitted` holds the means. */
export interface QuasiLikelihoodFit extends RegressionFit {
  /** The family. */
  readonly family: FamilyName;
  /** The link. */
  readonly link: LinkName;
  /** The factor of the variance, known or estimated. */
  readonly phi: number;
  /** The link of each fitted value, any offset included. */
  readonly linearPredictor: Float64Array;
  /** The residuals over the roots of v(mu) / weight; not divided by the root of phi. */
  readonly pearsonResiduals: Float64Array;
  /** The signed roots of the rows' parts of the deviance. */
  readonly devianceResiduals: Float64Array;
}

/** All that is needed to return to a fit's solution. */
export interface Fitted {
  readonly prepared: PreparedMeans;
  readonly problem: GeeProblem;
  readonly solution: Solution;
}

export const FITTED: Slot<Fitted> = { name: "quasi-likelihood fit" };

export function fittedOf(caller: string, fit: unknown): Fitted {
  const fitted = internalOf(fit, FITTED);
  if (fitted) return fitted;
  const kind = typeof fit === "object" && fit !== null && "kind" in fit ? fit.kind : undefined;
  const given =
    kind === "glm" || kind === "gee" ? "a saved one, which has no data" : kind ? `one of ${kind}` : describeValue(fit);
  throw new MidrankError("invalid-argument", `${caller} needs a fit of glm or gee, not ${given}.`);
}

/** A solver that stands at the fit's solution. */
export const reopen = (arena: Arena, { problem, solution }: Fitted): Solver =>
  new Solver(arena, problem).reopen(solution);

/** Coefficients that the user gave, in the coordinates of the solver's basis. */
export function coordinatesOf({ equations }: Solver, option: string, coefficients: readonly number[]): number[] {
  return matrixVector(equations.basis.triangle, requireLength(option, coefficients, equations.size, "coefficient"));
}

/** Made out here, so that the fit does not keep the solver, and with it the memory, alive. */
const devianceResiduals = (fitted: Fitted): Lazy<Float64Array> =>
  lazy(() =>
    withArena((arena) => {
      const { means } = reopen(arena, fitted).equations;
      const parts = arena.f64(means.n);
      means.deviance(parts);
      const residuals = parts.read().map((part, i) => Math.sign(means.residuals.get(i)) * Math.sqrt(part));
      return unsort(residuals, fitted.problem.order);
    }),
  );

export interface Estimated<Own> {
  readonly solution: Solution;
  readonly fields: Omit<FitFields<QuasiLikelihoodFit>, "kind" | "df" | "predict">;
  readonly setup: Pick<FitSetup<QuasiLikelihoodFit>, "model" | "predictor" | "attach">;
  readonly own: Own;
}

/** Solves the problem. `readOwn` takes what else the caller wants from the solver, before its memory is released. */
export function estimate<Own>(
  prepared: PreparedMeans,
  problem: GeeProblem,
  start: readonly number[] | undefined,
  readOwn: (solver: Solver) => Own,
): Estimated<Own> {
  checkVariance(problem);
  const { model, terms, groups } = prepared;
  const { order, response } = problem;
  const { family, link } = response;
  return withArena((arena) => {
    const solver = new Solver(arena, problem);
    const solution = solver.solve({ start: start && coordinatesOf(solver, "start", start) });
    const { means, basis } = solver.equations;
    const covariance: FactoredCovariance = {
      transform: basis.transform,
      inner: coordinateCovariance(solver, solution),
    };
    const { spare } = solver.equations;
    coreKernels().addMultiple(spare.copyFrom(means.y), means.means, means.n, -1);
    const state = { prepared, problem, solution };
    const fields = {
      terms,
      coefficients: matrixVector(basis.transform, solution.coordinates),
      covariance,
      n: model.n,
      dropped: model.dropped,
      family,
      link,
      phi: problem.phi ?? solution.nuisance.phi,
      fitted: unsort(means.means.read(), order),
      residuals: unsort(spare.read(), order),
      linearPredictor: unsort(means.linear.read(), order),
      pearsonResiduals: unsort(means.residuals.read(), order),
      devianceResiduals: devianceResiduals(state),
      converged: solution.outcome === "converged",
      iterations: solution.iterations,
      warnings: fitWarnings(solver, solution),
    };
    const setup = { model, predictor: { link }, attach: attachments(state, groups?.codes) };
    return { solution, fields, setup, own: readOwn(solver) };
  });
}

function attachments(fitted: Fitted, clusters?: Int32Array): Provision[] {
  const { problem, solution } = fitted;
  const estimator = problem.resistance ? resistantGeeEstimator : geeEstimator;
  const rows = problem.order.length;
  const handle = resampling(() => ({
    estimator,
    problem: { ...problem, nuisance: solution.nuisance },
    rows,
    clusters,
  }));
  return [provide(FITTED, () => fitted), handle];
}
