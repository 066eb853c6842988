import { normalPValue } from "../../classical/inference";
import { groupCodes } from "../../data/factor";
import { MidrankError } from "../../error";
import { takeRows } from "../../numeric/gather";
import { order } from "../../numeric/order-statistics";
import { provide } from "../../results/internals";
import { formatPercent } from "../../results/printing/numbers";
import { lazy } from "../../results/result";
import { buildTest } from "../../results/test";
import { type Arena, withArena } from "../../wasm/arena";
import {
  COMPARED_TIMES,
  type ComparisonCall,
  type GroupedTimes,
  readComparison,
  requirePositiveTimes,
} from "../censored-input";
import {
  analyticUncertainty,
  analyticVariance,
  bootstrapUncertainty,
  LEAST_VARIANCE,
  type Uncertainty,
} from "./inference";
import { readTauOptions, type TauSettings } from "./options";
import { tauProcess } from "./process";
import { type TauProblem, TauSamples } from "./samples";
import { tailModels } from "./tails";
import type { TauTest, TauTestOptions } from "./types";

/** Above this share of undecided pairs, tau is noticeably short of its value over all time. */
const MUCH_UNRESOLVED = 0.05;

type Analysis = Uncertainty & Pick<TauTest, "estimate" | "z" | "horizon" | "tailEstimate" | "unresolved">;

/** Sorts the rows completely, so that not even the bootstrap depends on their order. */
function tauProblem(
  { time, status, groups }: GroupedTimes,
  { after, ties, censoring, design }: TauSettings,
): TauProblem {
  const byStatus = groupCodes(status, 2).order;
  const byTime = order(takeRows(time, byStatus)).map((i) => byStatus[i]);
  const rows = groupCodes(
    byTime.map((row) => groups.codes[row]),
    2,
  ).order.map((i) => byTime[i]);
  return {
    time: takeRows(time, rows),
    status: takeRows(status, rows),
    sizes: [groups.offsets[1], time.length - groups.offsets[1]],
    after,
    strict: ties === "strict",
    pooled: censoring === "pooled",
    isRandom: design === "random",
  };
}

/** The z of `tau` if the two curves are equal. */
function equalityZ(samples: TauSamples, tau: number): number {
  const variance = samples.equalityVariance();
  return variance > 0 ? tau / Math.sqrt(variance) : 0;
}

function analyse(arena: Arena, problem: TauProblem, settings: TauSettings): Analysis {
  const { restricted, tail, variance, test, nullValue, after } = settings;
  const samples = new TauSamples(arena, problem);
  const horizon = settings.horizon ?? samples.times[samples.times.length - 1];
  const beyond = tail === "none" ? undefined : tailModels()[tail](arena, samples, horizon);
  const complete = (tau: number): number | undefined => {
    const share = restricted ? samples.undecided(samples.from) - samples.undecided(samples.to) : 1;
    const rest = beyond ? beyond() : 0;
    return share > 0 && rest !== undefined ? tau / share + rest : undefined;
  };

  const tau = samples.accrue(horizon);
  if (!beyond && !samples.times.some((_, t) => t >= samples.from && t < samples.to && samples.hasEvent(t))) {
    throw new MidrankError(
      "too-few-observations",
      `No event lies in the window (${after}, ${horizon}]. Widen it with "after" or "horizon".`,
    );
  }
  const estimate = complete(tau);
  if (estimate === undefined) {
    const message = beyond
      ? `The ${tail} tail cannot be fitted: each group needs an event, and a later time. Use tail: "exponential" or "none".`
      : `No pair is decided in the window (${after}, ${horizon}], so there is nothing to divide by. Lower "after".`;
    throw new MidrankError("degenerate", message);
  }
  const [unresolved, zIfEqual] = [samples.undecided(samples.to), equalityZ(samples, tau)];
  const atNull = test === "null-variance" ? analyticVariance(samples, nullValue, false) : undefined;
  const uncertainty =
    variance === "bootstrap"
      ? bootstrapUncertainty(arena, samples, () => complete(samples.accrue(horizon)), settings)
      : analyticUncertainty(samples, tau, variance === "greenwood", settings);

  const warnings = new Set([...uncertainty.warnings, ...(atNull?.warnings ?? [])]);
  const testVariance = atNull?.variance ?? uncertainty.standardError ** 2;
  const hasNoVariance = uncertainty.standardError === 0 || testVariance < LEAST_VARIANCE;
  if (hasNoVariance) {
    warnings.add(
      "The estimate has no variance, as when the samples do not overlap. Its interval means nothing, and the p-value is that of the test of equal curves.",
    );
  }
  if (unresolved > MUCH_UNRESOLVED && settings.horizon === undefined && !restricted && !beyond) {
    warnings.add(
      `In about ${formatPercent(Number(unresolved.toFixed(2)))} of the pairs both outlast the follow-up, and tau counts none of those. Say so with "horizon", or see "restricted" and "tail".`,
    );
  }
  const z = hasNoVariance || test === "equality" ? zIfEqual : (estimate - nullValue) / Math.sqrt(testVariance);
  return {
    ...uncertainty,
    estimate,
    z,
    horizon,
    tailEstimate: beyond ? estimate - tau : 0,
    unresolved,
    warnings: [...warnings],
  };
}

/**
 * Kendall's tau between two censored samples (Tai, Wang and Wells): the chance that a member of the second group
 * outlives one of the first, less the chance of the reverse. Pairs are weighted by the inverse chance that neither is
 * censored first, so that the estimate does not depend on the censoring, and it needs no proportional hazards.
 * With samples, x plays the second group.
 *
 * @example
 * ```ts
 * const treated = { time: [4, 9, 11, 14, 16, 20], status: [0, 1, 1, 1, 0, 1] };
 * const control = { time: [3, 5, 5, 8, 12, 15], status: [1, 1, 0, 1, 1, 1] };
 * const test = tauTest(treated, control);
 * console.log(test.estimate, test.interval);
 * ```
 */
export function tauTest(...call: ComparisonCall<TauTestOptions>): TauTest {
  const settings = readTauOptions(call[2]);
  const { tail, restricted, variance, test, alternative, nullValue, level, after } = settings;
  const input = readComparison("tauTest", call, settings, "two");
  if (tail !== "none" && tail !== "logistic") {
    requirePositiveTimes(input.time, input.kept, `tail: "${tail}"`, 'Use tail: "logistic", or shift the times.');
  }
  const problem = tauProblem(input, settings);
  const analysis = withArena((arena) => analyse(arena, problem, settings));

  const { z, horizon, unresolved, tailEstimate } = analysis;
  const [first, second] = input.groups.levels;
  return buildTest<TauTest>(
    {
      kind: "tauTest",
      method: `${restricted ? "Restricted " : ""}Kendall's tau for two censored samples${tail === "none" ? "" : `, ${tail} tail`}`,
      statistic: z,
      pValue: normalPValue(z, alternative),
      alternative,
      comparison: `${second} - ${first}`,
      ...analysis,
      n: input.n,
      dropped: input.dropped,
      sizes: problem.sizes,
      process: lazy(() => tauProcess(problem, horizon, variance === "greenwood", level), { saved: true }),
    },
    {
      statisticName: "z",
      parameter: "coefficient tau",
      nullValue,
      level,
      formula: input.formula,
      attach: [provide(COMPARED_TIMES, () => input)],
      summary: () => ({
        lines: [
          {
            After: after > -Infinity ? after : undefined,
            Horizon: horizon,
            "Pairs beyond it": unresolved,
            Tail: tail === "none" ? undefined : tailEstimate,
          },
          { Variance: variance, Test: test },
        ],
        notes: [`A positive tau means longer survival in ${second} than in ${first}.`],
      }),
    },
  );
}
