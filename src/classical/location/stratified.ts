import type { DataOptions } from "../../data/common-options";
import { splitByGroup } from "../../data/factor";
import { groupsOf } from "../../data/parts";
import type { ColumnOption } from "../../data/shapes";
import { prepareGroups } from "../../formula/groups";
import { scoreFunction } from "../../scores/scores";
import { pool, type RowsUsed } from "../calls";
import { noEvidence, normalTest, type Outcome } from "../inference";
import { rankWithin } from "../ranking";
import { scoreSum, scoresOfRanks } from "../score-statistics";
import type { RankSumRules } from "./two-sample-ranks";

/**
 * The test of van Elteren (1960): the score sums of the strata, each ranked by itself, are added.
 * Wilcoxon's scores R / (N + 1) give a stratum of N values his weight 1 / (N + 1).
 */
export function testStrata(
  formula: string,
  data: unknown,
  strata: ColumnOption,
  rules: RankSumRules & DataOptions,
): Outcome & RowsUsed & { readonly comparison: string } {
  const { y, groups, extras, n, dropped } = prepareGroups(formula, data, rules, {
    groups: "two",
    extras: { strata: groupsOf(strata) },
  });
  const shiftOf = (row: number): number => (groups.codes[row] === 0 ? rules.nullValue : 0);
  const magnitudes = y.map((value, row) => Math.max(Math.abs(value), Math.abs(shiftOf(row))));
  const { ranks, warnings } = rankWithin(
    y.map((value, row) => value - shiftOf(row)),
    extras.strata.codes,
    rules.digits,
    magnitudes,
  );
  const score = scoreFunction(rules.scores);
  const labels = splitByGroup(groups.codes, extras.strata);
  const total = { value: 0, variance: 0 };
  for (const [stratum, own] of splitByGroup(ranks, extras.strata).entries()) {
    const samples = [0, 1].map((code) => own.filter((_, i) => labels[stratum][i] === code));
    const { value, variance } = scoreSum(scoresOfRanks(pool(samples), score), samples[0].length);
    total.variance += variance;
    if (variance > 0) total.value += value;
  }
  const test =
    total.variance > 0
      ? normalTest(total, rules.alternative)
      : noEvidence("No stratum has both groups and differing values");
  return { ...test, comparison: groups.levels.join(" - "), n, dropped, warnings: [...warnings, ...test.warnings] };
}
