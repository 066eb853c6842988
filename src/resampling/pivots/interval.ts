import { type ClusterOptions, clusterOptions, type LevelOptions, levelOptions } from "../../data/common-options";
import { choice, readArgument, readOptions, type Schema, type Settings, text } from "../../data/options";
import { MidrankError } from "../../error";
import type { ReplicatePlan } from "../../replicates/plan";
import { planOption } from "../../replicates/plan";
import { throwIfAborted } from "../../replicates/progress";
import { type ReplicateOptions, replicateOptions, runReplicates } from "../../replicates/run";
import { eachYielding } from "../../replicates/yielding";
import { blueprintOf } from "../../results/blueprint";
import { formatNumber, formatPercent } from "../../results/printing/numbers";
import { criticalValue } from "../../results/reference";
import { buildResult } from "../../results/result";
import type { Fit, Result } from "../../results/types";
import { Histogram } from "../intervals";
import { PIVOTS } from "../schemes/options";
import { readSubject, requireSmooth } from "../subject";
import { rightSidesTask } from "../tasks/right-sides";
import { positionOf } from "../term";
import type { Pivot } from "../types";
import { corrected, EQUATIONS, studentized } from "./equations";
import { Inverse, REACH } from "./inverse";
import { type Point, Profile } from "./profile";
import { rightSides } from "./scheme";

/** Options of `estimatingFunctionInterval`. */
export interface EstimatingFunctionOptions extends LevelOptions, ClusterOptions, ReplicateOptions {
  /** Default `"ftci"`, which corrects normal quantiles for the skewness at the fit. It and `"nm1"` to `"nm3"` draw nothing. */
  readonly pivot?: "ftci" | Pivot;
  /** For the pivots that resample: the count of each unit in each replicate, in place of the generator. */
  readonly plan?: ReplicatePlan;
}

/** The studentized estimating function at one value of the coefficient; `null` where the other equations have no solution. */
export interface EstimatingFunctionPoint {
  /** The value at which the coefficient is held. */
  readonly value: number;
  /** T. */
  readonly statistic: number | null;
  /** T corrected for skewness. */
  readonly corrected: number | null;
}

/** A confidence interval from inverting an estimating function. */
export interface EstimatingFunctionInterval extends Result {
  /** The fit's coefficient. */
  readonly estimate: number;
  /** The limits. One that is not reached within 20 standard errors is infinite. */
  readonly interval: readonly [number, number];
  /** The two right sides of the pivot's equation, ascending. The upper gives the lower limit. */
  readonly criticalValues: readonly [number, number];
  /** Of the units' estimating functions at the fit. */
  readonly skewness: number;
  /** Whether the pivot's left side strictly decreases along `curve`. */
  readonly monotone: boolean;
  /** 61 points over the estimate plus or minus 3 sandwich standard errors. */
  readonly curve: readonly EstimatingFunctionPoint[];
  /** Reasons for caution. */
  readonly warnings: readonly string[];
}

const CALLER = "estimatingFunctionInterval";
const [CURVE_STEPS, CURVE_STEP] = [30, 0.1];

const intervalOptions = () =>
  ({
    pivot: choice(["ftci", ...PIVOTS]).default("ftci"),
    ...levelOptions(),
    ...clusterOptions(),
    ...replicateOptions(2000),
    plan: planOption(),
  }) satisfies Schema<EstimatingFunctionOptions>;

/** The two right sides, in either order, and the number of resamples that had none. */
async function criticalValues(
  profile: Profile,
  settings: Settings<typeof intervalOptions>,
): Promise<{ values: number[]; failed: number }> {
  const { pivot, level } = settings;
  const equation = EQUATIONS[pivot];
  if ("normal" in equation) {
    const z = criticalValue(level, Infinity);
    return { values: [-z, z].map((deviate) => equation.normal(deviate, profile.atFit.scores)), failed: 0 };
  }
  const { input, total } = rightSides(pivot as Pivot, [profile], settings);
  const { values, succeeded } = await runReplicates(rightSidesTask, input, { to: total, width: 1 }, settings);
  const usable = values.filter((_, s) => succeeded[s]);
  if (usable.length < 2) {
    throw new MidrankError(
      "too-few-observations",
      `${CALLER} has fewer than two resamples that vary. Use pivot: "ftci".`,
    );
  }
  const histogram = new Histogram(usable);
  return {
    values: [(1 - level) / 2, (1 + level) / 2].map((p) => histogram.quantile(p)),
    failed: total - usable.length,
  };
}

/** The profile on a grid, solved outwards from the fit. */
async function traceCurve(profile: Profile, signal?: AbortSignal): Promise<{ value: number; point?: Point }[]> {
  const grid: { value: number; point?: Point }[] = [{ value: profile.estimate, point: profile.atFit }];
  await eachYielding(CURVE_STEPS, signal, (done) => {
    const distance = (done + 1) * CURVE_STEP * profile.standardError;
    const [below, above] = profile.solving((solve) =>
      [grid[0], grid[grid.length - 1]].map(({ point }, end) => {
        const value = profile.estimate + (end === 0 ? -distance : distance);
        return { value, point: point && solve(value, point.coefficients) };
      }),
    );
    grid.unshift(below);
    grid.push(above);
  });
  return grid;
}

const finiteOrNull = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

/**
 * A confidence interval for one coefficient of a smooth fit, from its studentized estimating function, with the other
 * coefficients profiled out (Li's thesis on resampling longitudinal data, chapter 5). Unlike a Wald interval it leans
 * towards the long tail, and with few clusters it covers better. Only two equations are solved, whatever the pivot.
 *
 * @example
 * ```ts
 * const fit = leastSquares("y ~ 1", { y: [0.1, 0.3, 0.3, 0.4, 0.6, 0.8, 0.9, 1.2, 1.5, 2.2, 3.0, 4.7] });
 * const result = await estimatingFunctionInterval(fit, "(Intercept)", { level: 0.9 });
 * result.interval; // longer above the mean than below it
 * ```
 */
export async function estimatingFunctionInterval(
  fit: Fit,
  term: string,
  options?: EstimatingFunctionOptions,
): Promise<EstimatingFunctionInterval> {
  const settings = readOptions(CALLER, options, intervalOptions);
  const subject = readSubject(CALLER, fit, settings.cluster);
  const position = positionOf(CALLER, fit, readArgument(CALLER, "term", term, text("a term's name")));
  throwIfAborted(settings.signal);
  const profile = new Profile(subject, requireSmooth(subject, CALLER, "Use bootstrap instead."), position);
  const { left } = EQUATIONS[settings.pivot];

  const { values, failed } = await criticalValues(profile, settings);
  const [low, high] = values.toSorted((a, b) => a - b);
  const inverse = new Inverse(profile, left);
  const interval = [inverse.root(high), inverse.root(low)] as const;
  const grid = await traceCurve(profile, settings.signal);
  const sides = grid.map(({ point }) => (point ? left(point.scores, profile.atFit.scores) : Number.NaN));
  const monotone = sides.every((side, i) => i === 0 || side < sides[i - 1]);

  const warnings = [
    ...subject.warnings,
    failed > 0 && `${failed} resamples had the same estimating function in every unit, and are left out.`,
    !interval.every(Number.isFinite) &&
      `The pivot does not reach a critical value within ${REACH} standard errors, so that limit is infinite.`,
    !monotone &&
      "The pivot does not strictly decrease within 3 standard errors of the estimate, so the confidence set may not be an interval. See curve.",
  ].filter((warning) => typeof warning === "string");
  const curve = grid.map(({ value, point }) => ({
    value,
    statistic: finiteOrNull(point && studentized(point.scores)),
    corrected: finiteOrNull(point && corrected(point.scores)),
  }));
  const [{ estimate }, { skewness }] = [profile, profile.atFit.scores];
  const limits = `${formatPercent(settings.level)} confidence interval: ${interval.map((end) => formatNumber(end, 5)).join(" to ")}`;
  return buildResult<EstimatingFunctionInterval>(
    { kind: CALLER, estimate, interval, criticalValues: [low, high], skewness, monotone, curve, warnings },
    {
      title: `Estimating-function interval for ${fit.terms[position]}, ${settings.pivot} pivot`,
      formula: blueprintOf(fit)?.formula,
      summary: () => ({ lines: [{ Estimate: estimate, Skewness: skewness, "Critical values": [low, high] }, limits] }),
    },
  );
}
