import { MidrankError } from "../../error";
import { type ModelCall, readModelCall } from "../../formula/prepare";
import { isConstant } from "../../numeric/extremes";
import { buildFit } from "../../results/fit";
import { formatNumber } from "../../results/printing/numbers";
import type { Details } from "../../results/printing/summary";
import { lazy } from "../../results/result";
import { withArena } from "../../wasm/arena";
import { clusteredKernels } from "../../wasm/generated/clustered";
import { coreKernels } from "../../wasm/generated/core";
import { FAMILIES } from "../families";
import { estimate, type GlmOptions, glmOptionsWith, type QuasiLikelihoodFit } from "../fit";
import { VARIANCES } from "../gee/covariance";
import { type MeanModel, Means } from "../means";
import { type PreparedMeans, prepareMeans } from "../prepare";
import type { GeeProblem } from "../problem";
import { fisherScoring } from "./scoring";

/** The result of `glm`. */
export interface GlmFit extends QuasiLikelihoodFit {
  /** The sum over the rows of the weight times the unit deviance. */
  readonly deviance: number;
  /** The deviance with only the offset and the intercept, if there is one; `null` if the link gives that model no means. */
  readonly nullDeviance: number | null;
  /** Akaike's criterion, as R computes it; `null` where there is no likelihood, as for counts with an estimated phi. */
  readonly aic: number | null;
}

export const glmOptions = () => glmOptionsWith("model");

function nullDeviance(response: MeanModel, intercept: boolean): number | null {
  return withArena((arena) => {
    const means = new Means(arena, response);
    const { n, y, weights, linear, offset } = means;
    const spare = arena.f64(n).fill(1 / Math.sqrt(n));
    if (!intercept) linear.copyFrom(offset);
    else if (!response.offset) {
      if (isConstant(response.y)) return 0;
      const average = coreKernels().dotProduct(y, weights, n) / coreKernels().sumValues(weights, n);
      linear.fill(clusteredKernels().applyLink(means.link, average));
    } else {
      try {
        fisherScoring(means, spare, { tolerance: 1e-8, maxIterations: 200 });
      } catch (error) {
        if (error instanceof MidrankError) return null;
        throw error;
      }
    }
    return means.update() ? means.deviance(spare) : null;
  });
}

function akaikeCriterion({ response, trials, terms }: PreparedMeans, deviance: number, phi?: number): number | null {
  const { isCount, likelihoodCriterion } = FAMILIES[response.family];
  const criterion = isCount && phi === undefined ? null : likelihoodCriterion({ ...response, trials }, deviance);
  return criterion === null ? null : criterion + 2 * terms.length;
}

function describe(fit: GlmFit, { design, phi, variance, layout }: GeeProblem): Details {
  const onDf = (deviance: number | null, lost: number): string =>
    `${deviance === null ? "NA" : formatNumber(deviance, 5)} on ${fit.n - lost} degrees of freedom`;
  const clusters = layout.offsets.length - 1;
  return {
    lines: [
      { Family: fit.family, link: fit.link, [phi === undefined ? "phi (estimated)" : "phi (fixed)"]: fit.phi },
      { "Null deviance": onDf(fit.nullDeviance, Number(design.intercept)) },
      { "Residual deviance": onDf(fit.deviance, fit.terms.length) },
      { AIC: fit.aic === null ? null : formatNumber(fit.aic, 5), iterations: fit.iterations },
      variance !== "model" && {
        "Standard errors": VARIANCES[variance].label,
        clusters: clusters < fit.n ? clusters : undefined,
      },
    ],
  };
}

/**
 * A generalized linear model (Nelder and Wedderburn 1972): link(mu) = x'b + offset, with variance phi v(mu) / weight,
 * fitted by iteratively reweighted least squares. An estimated phi gives t tests on n - p df, a known one z tests.
 *
 * A binomial response is 0 or 1, boolean, a factor of two levels (the second counts as success),
 * `cbind(successes, failures)`, or a proportion with its trials as `caseWeights`. `cluster` affects only the covariance
 * and the diagnostics.
 *
 * @example
 * ```ts
 * const trial = { dose: [1, 2, 4, 8, 16], dead: [1, 4, 9, 13, 18], alive: [19, 16, 11, 7, 2] };
 * const fit = glm("cbind(dead, alive) ~ log(dose)", trial, { family: "binomial" });
 * fit.table({ exponentiate: true }); // odds ratios
 * fit.predict([{ dose: 6 }], { interval: "confidence" });
 * ```
 */
export function glm(...call: ModelCall<GlmOptions>): GlmFit {
  const { source, settings } = readModelCall("glm", call, glmOptions);
  const prepared = prepareMeans(source, settings);
  const { design, response, order, layout, terms } = prepared;
  const {
    variance,
    tolerance,
    maxIterations,
    phi: wanted = FAMILIES[response.family].isCount ? 1 : "estimate",
  } = settings;
  const phi = wanted === "estimate" ? undefined : wanted;
  const problem: GeeProblem = {
    ...{ design, response, order, layout, phi, variance, tolerance, maxIterations },
    correlation: { name: "independence" },
    moments: "liang-zeger",
  };

  const {
    fields,
    setup,
    own: deviance,
  } = estimate(prepared, problem, settings.start, ({ equations }) => equations.means.deviance(equations.spare));

  return buildFit<GlmFit>(
    {
      kind: "glm",
      ...fields,
      df: phi === undefined ? design.n - terms.length : Infinity,
      deviance,
      nullDeviance: lazy(() => nullDeviance(response, design.intercept), { saved: true }),
      aic: lazy(() => akaikeCriterion(prepared, deviance, phi), { saved: true }),
    },
    { ...setup, title: "Generalized linear model", summary: (fit) => describe(fit, problem) },
  );
}
