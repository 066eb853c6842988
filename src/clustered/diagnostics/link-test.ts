// Pregibon's (1980) test of a link, by a constructed covariate; for rank fits, Cucos (2002, section 4.3).
import { describeValue } from "../../data/messages";
import { choice, readOptions, type Schema } from "../../data/options";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { INTERCEPT } from "../../formula/model";
import { median } from "../../numeric/order-statistics";
import { buildFit, type FitFields, MODEL } from "../../results/fit";
import { internalOf, type Slot } from "../../results/internals";
import { LINKS, type LinkName, linkNames } from "../../results/links";
import type { Fit } from "../../results/types";
import { type WaldTest, waldTest } from "../../results/wald";
import { estimate, FITTED, type QuasiLikelihoodFit } from "../fit";

/** Options of `linkTest`. */
export interface LinkTestOptions {
  /** A rival link. By default the test looks for any curvature, with the square of the linear predictor. */
  readonly link?: LinkName;
}

/** Refits a model with one more covariate, beginning at its estimate. */
type Extend = (
  name: string,
  values: Float64Array,
) => Pick<FitFields<Fit>, "terms" | "coefficients" | "covariance" | "df" | "converged">;

export const EXTENSIBLE: Slot<Extend> = { name: "extensible mean model" };

type MeanFit = Fit & Pick<QuasiLikelihoodFit, "link" | "linearPredictor" | "fitted">;

const linkTestOptions = () => ({ link: choice(linkNames()) }) satisfies Schema<LinkTestOptions>;

function extenderOf(fit: Fit): Extend {
  const [own, fitted] = [internalOf(fit, EXTENSIBLE), internalOf(fit, FITTED)];
  if (own) return own;
  if (!fitted) {
    const given = isRecord(fit) && fit.kind ? `this one of ${fit.kind}` : describeValue(fit);
    const message = `linkTest needs a fit of glm, gee, rankGlm or rankGee that has its data, not ${given}.`;
    throw new MidrankError("invalid-argument", message);
  }
  return (name, values) => {
    const { prepared, problem } = fitted;
    const design = {
      ...problem.design,
      columns: [...problem.design.columns, values],
      names: [...problem.design.names, name],
    };
    const larger = { ...prepared, design, terms: [...prepared.terms, name] };
    const { fields } = estimate(larger, { ...problem, design }, [...fit.coefficients, 0], () => undefined);
    return { ...fields, df: fit.kind === "glm" ? fit.df - 1 : fit.df };
  };
}

function squaredPredictor(fit: MeanFit): Float64Array {
  // If the model spans the constant and its linear predictor, a shift changes nothing but the rounding.
  const isSpanned = fit.terms[0] === INTERCEPT && !internalOf(fit, MODEL)?.offset;
  const center = isSpanned ? median(fit.linearPredictor) : 0;
  return fit.linearPredictor.map((value) => (value - center) * (value - center));
}

function rivalPredictor(fit: MeanFit, link: LinkName): Float64Array {
  const refuse = (fault: string): never => {
    throw new MidrankError(
      "invalid-option",
      `The rival link "${link}" of linkTest ${fault}. Choose another, or leave it out.`,
    );
  };
  if (link === fit.link) refuse("is the fit's own");
  const values = fit.fitted.map((mean) => LINKS[link].linear(mean));
  const outside = values.findIndex((value) => !Number.isFinite(value));
  return outside < 0 ? values : refuse(`has no value at the fitted mean ${fit.fitted[outside]}`);
}

/**
 * Tests the link of a `glm`, `gee`, `rankGlm` or `rankGee` fit (Pregibon 1980; Cucos 2002). The square of the linear
 * predictor, or a rival link of the fitted means, is added as a covariate; the result is that term's Wald test.
 *
 * @example
 * ```ts
 * const data = { x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], y: [3, 5, 6, 10, 13, 21, 29, 44, 61, 90] };
 * linkTest(glm("y ~ x", data, { family: "gamma", link: "identity" }), { link: "log" }).pValue;
 * ```
 */
export function linkTest(fit: Fit, options?: LinkTestOptions): WaldTest {
  const extend = extenderOf(fit);
  const { link } = readOptions("linkTest", options, linkTestOptions);
  const name = link ? `${link} link of the fitted means` : "squared linear predictor";
  const values = link ? rivalPredictor(fit as MeanFit, link) : squaredPredictor(fit as MeanFit);
  try {
    const { terms, coefficients, covariance, df, converged } = extend(name, values);
    const fields = { kind: fit.kind, terms, coefficients, covariance, df, converged, n: fit.n };
    return waldTest(buildFit(fields, { title: "Link test", formula: internalOf(fit, MODEL)?.formula }), [name]);
  } catch (error) {
    if (!(error instanceof MidrankError && error.code === "singular")) throw error;
    const message = `linkTest cannot tell the ${name} from the model's terms. A model with a mean for every group fits alike under any link.`;
    throw new MidrankError("singular", message, { cause: error });
  }
}
