import {
  choice,
  custom,
  either,
  number,
  numbers,
  positive,
  readArgument,
  readOptions,
  refuseUnused,
  type Schema,
  type Settings,
} from "../../data/options";
import { isRecord } from "../../data/shapes";
import { MidrankError } from "../../error";
import { normalUpperQuantile } from "../../numeric/distributions/normal";
import { buildResult } from "../../results/result";
import type { Result } from "../../results/types";
import { type ScoreName, type Scores, scoreFunction, scoreNames, scoresObject, scoresSpec } from "../../scores/scores";
import { ERROR_LAWS, type ErrorDistribution, type ErrorDistributionName } from "./error-laws";
import { scoreIntegrals } from "./score-integrals";

/** Options of `scoreEfficiency`. */
export interface ScoreEfficiencyOptions {
  /** The distribution of the errors. Default `"normal"`. */
  readonly distribution?: ErrorDistributionName | ErrorDistribution;
  /** The degrees of freedom of `"t"`. */
  readonly df?: number;
  /** The share of `"contaminated-normal"` errors that come from its second normal law. */
  readonly contamination?: number;
  /** The standard deviation of that second law. Default 3. */
  readonly scale?: number;
  /** What to compare with: `"least-squares"` (the default), or other scores. */
  readonly versus?: "least-squares" | ScoreName | Scores;
  /** Errors at which to evaluate the influence function. */
  readonly at?: ArrayLike<number>;
}

/** The result of `scoreEfficiency`. */
export interface ScoreEfficiency extends Result {
  /** The asymptotic variance of the rival over that of these scores: above 1, these need fewer observations. */
  readonly efficiency: number;
  /** The scale of a rank estimate under this distribution, the counterpart of least squares' standard deviation. */
  readonly tau: number;
  /** tau phi(F(z)) for each z in `at`, with phi standardised. */
  readonly influence?: readonly number[];
}

const isDistribution = (value: unknown): boolean =>
  isRecord(value) &&
  [value.density, value.cdf, value.quantile].every((member) => typeof member === "function") &&
  typeof value.variance === "number" &&
  value.variance > 0;

const efficiencyOptions = () =>
  ({
    distribution: either(
      choice(Object.keys(ERROR_LAWS) as ErrorDistributionName[]),
      custom<ErrorDistribution>("an object { density(x), cdf(x), quantile(u), variance }", isDistribution),
    ).default("normal"),
    df: number({ min: 0.1, infinite: true }),
    contamination: number({ min: 0, max: 1 }),
    scale: positive().default(3),
    versus: either(choice(["least-squares", ...scoreNames()]), scoresObject()).default("least-squares"),
    at: numbers(),
  }) satisfies Schema<ScoreEfficiencyOptions>;

function errorLaw(
  settings: Settings<typeof efficiencyOptions>,
  given: ScoreEfficiencyOptions | undefined,
): ErrorDistribution {
  const { distribution, df = Infinity, contamination = 0, scale } = settings;
  const shapes = [
    ["t", ["df"]],
    ["contaminated-normal", ["contamination", "scale"]],
  ] as const;
  for (const [name, options] of shapes) {
    if (distribution !== name) refuseUnused("scoreEfficiency", given, options, `to the distribution "${name}"`);
    else if (settings[options[0]] === undefined)
      throw new MidrankError("invalid-option", `The distribution "${name}" needs the option "${options[0]}".`);
  }
  return typeof distribution === "string" ? ERROR_LAWS[distribution]({ df, contamination, scale }) : distribution;
}

/** phi(F(z)). Far to the right F rounds to 1, where unbounded scores need the upper tail: by symmetry, if there is any. */
function scoreAt(scores: ScoreName | Scores, errors: ErrorDistribution, isSymmetric: boolean, z: number): number {
  if (isSymmetric && z > 0 && (scores === "normal" || scores === "log-rank")) {
    const upper = Math.max(errors.cdf(-z), Number.MIN_VALUE);
    return scores === "normal" ? normalUpperQuantile(upper) : -1 - Math.log(upper);
  }
  return scoreFunction(scores).phi(Math.max(Number.MIN_VALUE, Math.min(1 - Number.EPSILON / 2, errors.cdf(z))));
}

/**
 * The asymptotic efficiency of a rank analysis against least squares or other scores, and its influence
 * function (Kloke and McKean 2015, section 3.5). Against least squares it is the variance over tau^2.
 *
 * @example
 * ```ts
 * scoreEfficiency("wilcoxon").efficiency; // 3 / pi = 0.955
 * scoreEfficiency("wilcoxon", { distribution: "contaminated-normal", contamination: 0.1 }).efficiency; // 1.373
 * ```
 */
export function scoreEfficiency(scores: ScoreName | Scores, options?: ScoreEfficiencyOptions): ScoreEfficiency {
  const chosen = readArgument("scoreEfficiency", "scores", scores, scoresSpec());
  const settings = readOptions("scoreEfficiency", options, efficiencyOptions);
  const { distribution, versus, at } = settings;
  const errors = errorLaw(settings, options);
  const isNamed = typeof distribution === "string";

  const { tau, center, deviation } = scoreIntegrals(chosen, errors);
  const efficiency =
    (versus === "least-squares" ? errors.variance : scoreIntegrals(versus, errors).tau ** 2) / tau ** 2;
  const influence = at?.map((z) => (tau * (scoreAt(chosen, errors, isNamed, z) - center)) / deviation);
  const rival = versus === "least-squares" ? "least squares" : `${scoreFunction(versus).name} scores`;
  return buildResult<ScoreEfficiency>(
    { kind: "scoreEfficiency", efficiency, tau, influence },
    {
      title: `Efficiency of ${scoreFunction(chosen).name} scores against ${rival}, for ${isNamed ? distribution : "the given"} errors`,
      summary: () => ({
        lines: [{ Efficiency: efficiency, tau }],
        tables: [at && { rows: at.map((z, i) => ({ Error: z, Influence: influence?.[i] })) }],
      }),
    },
  );
}
