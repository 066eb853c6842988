import { describeValue } from "../../data/messages";
import {
  boolean,
  choice,
  column,
  either,
  integer,
  numbers,
  positive,
  type Schema,
  type Settings,
} from "../../data/options";
import { MidrankError } from "../../error";
import { type PlanRule, readPlan } from "../../replicates/plan";
import { resampleOptions } from "../options";
import type { Draw } from "../tasks/laws";
import type { BootstrapOptions } from "../types";

export const WILD = ["rademacher", "mammen", "normal", "residuals"] as const;
export const EXCHANGEABLE = ["bayesian", "gamma", "multinomial", "double", "urn", "delete"] as const;
export const SMOOTH = ["poisson", "normal", "laplace", "uniform", "shifted-gamma", "exponential"] as const;
export const PIVOTS = ["efb", "ftcb", "ftp", "nm1", "nm2", "nm3", "raw"] as const;

export const bootstrapOptions = () =>
  ({
    scheme: choice([
      "pairs",
      "weighted-pairs",
      "residual",
      "wild",
      "balanced",
      "exchangeable",
      "smooth",
      "smooth-model",
      "estimating-function",
    ]),
    distribution: either(choice([...new Set([...WILD, ...EXCHANGEABLE, ...SMOOTH])]), numbers()),
    shape: positive(),
    delete: integer({ min: 1 }),
    strata: column(),
    center: choice(["mean", "estimate"]),
    dfCorrection: boolean().default(false),
    information: choice(["resampled", "fixed"]),
    pivot: choice(PIVOTS),
    ...resampleOptions(2000, "percentile"),
  }) satisfies Schema<BootstrapOptions>;

export type BootstrapSettings = Settings<typeof bootstrapOptions>;

/** The `distribution` of a scheme that offers these, by default the first. */
export function readDistribution<Name extends string>(
  { distribution, scheme }: BootstrapSettings,
  names: readonly Name[],
): Name {
  const name = names.find((candidate) => candidate === (distribution ?? candidate));
  if (name) return name;
  const valid = names.map((candidate) => `"${candidate}"`).join(", ");
  const message = `With scheme "${scheme}", option "distribution" must be one of ${valid}, not ${describeValue(distribution)}.`;
  throw new MidrankError("invalid-option", message);
}

/** The scheme's own law, or the user's plan in its place; and the number of replicates. */
export function drawOrPlan(
  { plan, seed, replicates }: Pick<BootstrapSettings, "plan" | "seed" | "replicates">,
  own: Omit<Draw, "seed">,
  rule: PlanRule,
): { draw: Draw; total: number } {
  if (!plan) return { draw: { ...own, seed }, total: replicates };
  return { draw: { law: "plan", size: own.size, seed: 0, values: readPlan(plan, own.size, rule) }, total: plan.length };
}
