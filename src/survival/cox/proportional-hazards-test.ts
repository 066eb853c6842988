import { choice, readOptions, type Schema } from "../../data/options";
import { MidrankError } from "../../error";
import { chiSquareUpper } from "../../numeric/distributions/gamma";
import { largestMagnitude } from "../../numeric/extremes";
import { addMatrices, matrixVector, sandwich, transpose } from "../../numeric/matrix";
import { countBelow } from "../../numeric/search";
import { inverseQuadraticForm } from "../../numeric/solve";
import { mean } from "../../numeric/sums";
import { internalOf, type Slot } from "../../results/internals";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { unconvergedFitWarnings } from "../../results/warnings";
import { withArena } from "../../wasm/arena";
import { type CensoredRows, curveOf } from "../curves/curve";
import type { CoxSolution } from "./diagnostics";
import { PartialLikelihood } from "./likelihood";
import type { CoxFit } from "./types";

/** Options of `proportionalHazardsTest`. */
export interface ProportionalHazardsOptions {
  /** The function of time along which a coefficient may drift: one less the pooled survival curve (the default), the time, or its log. */
  readonly transform?: "kaplan-meier" | "identity" | "log";
}

/** The test of one coefficient's drift. */
export interface ProportionalHazardsRow {
  /** The coefficient's name. */
  readonly term: string;
  /** The chi-square. */
  readonly statistic: number;
  /** 1. */
  readonly df: number;
  /** Its p-value. */
  readonly pValue: number;
}

/** The test that no coefficient drifts. */
export interface ProportionalHazardsTest extends Test {
  /** The number of coefficients. */
  readonly df: number;
  /** A test for each coefficient. */
  readonly rows: readonly ProportionalHazardsRow[];
}

/** What the test needs of a fit. */
export const COX: Slot<{ readonly solution: CoxSolution; readonly times: CensoredRows; readonly formula?: string }> = {
  name: "cox",
};

const proportionalHazardsOptions = () =>
  ({
    transform: choice(["kaplan-meier", "identity", "log"]).default("kaplan-meier"),
  }) satisfies Schema<ProportionalHazardsOptions>;

const TRANSFORMS: Record<
  NonNullable<ProportionalHazardsOptions["transform"]>,
  (rows: CensoredRows) => (time: number) => number
> = {
  "kaplan-meier": (rows) => {
    const { times, survival } = curveOf(rows);
    return (time) => 1 - survival[countBelow(times, time)];
  },
  identity: () => (time) => time,
  log: () => (time) => {
    if (time > 0) return Math.log(time);
    throw new MidrankError(
      "invalid-data",
      `An event lies at time ${time}, which has no logarithm. Use transform: "kaplan-meier".`,
    );
  },
};

/** The transform at each slot, centred over the events and at most 1 in size. Neither changes the test. */
function driftOf(
  { problem: { slotTimes, exits, status } }: CoxSolution,
  transform: (time: number) => number,
): Float64Array {
  const values = slotTimes.map((time) => (time === -Infinity ? 0 : transform(time)));
  const atEvents = Float64Array.from(
    exits.filter((_, i) => status[i] > 0),
    (slot) => values[slot],
  );
  const center = mean(atEvents);
  const size = largestMagnitude(atEvents.map((value) => value - center)) || 1;
  return values.map((value, slot) => (slotTimes[slot] === -Infinity ? 0 : (value - center) / size));
}

/**
 * Tests a Cox fit for hazard ratios that change with time (Grambsch and Therneau 1994): the score test for adding
 * each covariate times a function of time. It gives one test of all the coefficients, and one of each in `rows`.
 *
 * @example
 * ```ts
 * const patients = { days: [5, 8, 12, 15, 21, 26, 30, 41], died: [1, 1, 0, 1, 1, 1, 0, 1], age: [71, 58, 66, 74, 49, 63, 52, 55] };
 * const fit = coxRegression("Surv(days, died) ~ age", patients);
 * console.log(proportionalHazardsTest(fit).summary());
 * ```
 */
export function proportionalHazardsTest(fit: CoxFit, options?: ProportionalHazardsOptions): ProportionalHazardsTest {
  const cox = internalOf(fit, COX);
  if (!cox)
    throw new MidrankError(
      "invalid-argument",
      "proportionalHazardsTest needs a fit as coxRegression returned it, with its data.",
    );
  const { transform } = readOptions("proportionalHazardsTest", options, proportionalHazardsOptions);
  const { problem, point } = cox.solution;
  const drift = driftOf(cox.solution, TRANSFORMS[transform](cox.times));
  const [first, second] = withArena((arena) => {
    const likelihood = new PartialLikelihood(arena, problem);
    likelihood.at(point.coordinates);
    return [drift, drift.map((value) => value * value)].map((g) => likelihood.derivatives(arena.f64From(g)));
  });
  const variance = addMatrices(second.information, sandwich(first.information, point.inverse), -1);
  const statistic = variance.every((row, j) => row[j] > 1e-12 * second.gross[j])
    ? inverseQuadraticForm(variance, first.score)
    : undefined;
  if (statistic === undefined) {
    throw new MidrankError(
      "singular",
      "Some covariate varies within the risk sets of too few event times to show a drift. Fit fewer terms.",
    );
  }

  const toTerms = transpose(problem.toCoordinates);
  const [scores, variances] = [matrixVector(toTerms, first.score), sandwich(toTerms, variance)];
  const chiSquare = (value: number, df: number): Omit<ProportionalHazardsRow, "term"> => ({
    statistic: value,
    df,
    pValue: chiSquareUpper(value, df),
  });
  return buildTest<ProportionalHazardsTest>(
    {
      kind: "proportionalHazardsTest",
      method: "Test of proportional hazards",
      ...chiSquare(statistic, scores.length),
      rows: fit.terms.map((term, j) => ({ term, ...chiSquare(scores[j] ** 2 / variances[j][j], 1) })),
      warnings: unconvergedFitWarnings(fit.converged, "this test"),
    },
    {
      statisticName: "chi-square",
      formula: cox.formula,
      summary: ({ rows }) => ({
        lines: [{ "Time scale": transform }],
        tables: [{ rows, columns: { term: "", statistic: "Chi-square", df: "df", pValue: "p-value" } }],
      }),
    },
  );
}
