import { readOptions } from "../../data/options";
import { bracketRoot, findRoot } from "../../numeric/calculus/roots";
import { firstWhere } from "../../numeric/search";
import { sum } from "../../numeric/sums";
import { buildTest } from "../../results/test";
import type { Test } from "../../results/types";
import { type InferenceOptions, inferenceOptions, noEvidence, sidedInterval, tailSize } from "../inference";
import { NO_LIKELIER } from "./outcomes";
import { readTwoByTwo } from "./read";

/** The result of `fisherExactTest`. Its `statistic` is the first cell. */
export interface FisherExactTest extends Test {
  /** The total count. */
  readonly n: number;
  /** The conditional maximum-likelihood odds ratio of the first row to the second; `null` if a row or column is empty. */
  readonly estimate: number | null;
  /** The odds ratios that neither one-sided test rejects. */
  readonly interval: readonly [number, number];
}

/** The mean of `term` over the tables with the observed margins, whose first cell exceeds the observed one by `excess`. */
type Expectation = (term: (excess: number, mass: number) => number) => number;

/** The noncentral hypergeometric law, summed outwards from its mode until the masses fall below `least` times that at the mode. */
function conditionalLaw([a, b, c, d]: readonly number[], odds: number, least: number): Expectation {
  const ratio = (excess: number): number =>
    (odds * (b - excess) * (c - excess)) / ((a + excess + 1) * (d + excess + 1));
  const mode = firstWhere(-Math.min(a, d), Math.min(b, c) - 1, (excess) => ratio(excess) < 1);
  return (term) => {
    let [weighted, total] = [0, 0];
    const add = (excess: number, mass: number): void => {
      weighted += mass * term(excess, mass);
      total += mass;
    };
    for (let excess = mode, mass = 1; mass > least; mass *= ratio(excess++)) add(excess, mass);
    for (
      let excess = mode - 1, mass = 1 / ratio(excess);
      excess >= -Math.min(a, d) && mass > least;
      mass /= ratio(--excess)
    )
      add(excess, mass);
    return weighted / total;
  };
}

function unlikelyTables(expectation: Expectation): number {
  let observed = 0;
  expectation((excess, mass) => {
    if (excess === 0) observed = mass;
    return 0;
  });
  return expectation((_, mass) => Number(mass <= observed * NO_LIKELIER));
}

/** The odds ratio at which the mean of a monotone `term` is `target`. */
function oddsWhere(cells: readonly number[], term: (excess: number) => number, target: number): number {
  const gap = (logOdds: number): number => conditionalLaw(cells, Math.exp(logOdds), 1e-35)(term) - target;
  const [a, b, c, d] = cells.map((count) => count + 0.5);
  const [center, reach] = [Math.log((a * d) / (b * c)), 3 * Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d)];
  const [lower, upper] = bracketRoot(gap, center - reach, center + reach) ?? [center, center];
  return Math.exp(findRoot(gap, lower, upper, 1e-14));
}

/**
 * The exact test of Fisher (1935) for a 2 x 2 table, given its margins. The two-sided p-value sums the
 * tables that are no likelier than the observed one.
 *
 * @example
 * ```ts
 * const { pValue, estimate, interval } = fisherExactTest([[9, 3], [2, 8]]);
 * ```
 */
export function fisherExactTest(table: readonly ArrayLike<number>[], options?: InferenceOptions): FisherExactTest {
  const settings = readOptions("fisherExactTest", options, inferenceOptions);
  const { alternative, level } = settings;
  const cells = readTwoByTwo("fisherExactTest", table);
  const [a, b, c, d] = cells;
  const [isLeast, isGreatest] = [a === 0 || d === 0, b === 0 || c === 0];
  const beyond =
    (side: number) =>
    (excess: number): number =>
      Number(side * excess >= 0);

  const nullLaw = conditionalLaw(cells, 1, 2.3e-308);
  const pValue =
    alternative === "two-sided" ? unlikelyTables(nullLaw) : nullLaw(beyond(alternative === "less" ? -1 : 1));
  const limit = (side: number): number =>
    (side < 0 ? isLeast : isGreatest) ? side * Infinity : oddsWhere(cells, beyond(-side), tailSize(settings));
  const isFixed = isLeast && isGreatest;
  const extreme = isLeast ? 0 : Infinity;
  const estimate = isLeast || isGreatest ? extreme : oddsWhere(cells, (excess) => excess, 0);
  return buildTest<FisherExactTest>(
    {
      kind: "fisherExactTest",
      method: "Fisher's exact test",
      statistic: a,
      pValue,
      alternative,
      exact: true,
      estimate: isFixed ? null : estimate,
      interval: sidedInterval(alternative, limit, [0, Infinity]),
      comparison: "row 0 / row 1",
      n: sum(cells),
      warnings: isFixed ? noEvidence("A row or column is empty").warnings : [],
    },
    { statisticName: "first cell", parameter: "odds ratio", nullValue: 1, level },
  );
}
